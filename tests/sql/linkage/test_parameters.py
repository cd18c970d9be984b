"""The models follow a table of `parameters` that a project has replaced."""

from popest.core.words import UNKNOWN_WORDS

REGISTER = 'kind = "register"'
HEADER = "given_name,family_name,birth_date,sex"
PROBABILISTIC = "[linkage]\nprobabilistic = true\n"


def replace(project, name, sql):
    return project.write(f"sql/parameters/{name}.sql", f"-- Replaces: popest\n{sql}")


def test_the_default_groupings_follow_their_tables(project):
    rows = "national_id,birth_date,sex,citizenship\n1,1960-01-01,F,GBR\n2,1952-01-01,F,DEU"
    project.source("a", rows, REGISTER).source("b", rows, REGISTER)
    replace(
        project,
        "country_groups",
        "FROM (VALUES ('GBR', 'EU'), ('Germany', 'EU')) AS t (country, citizenship_group)",
    )
    replace(
        project,
        "age_groups",
        "FROM (VALUES ('F', 0, 'young'), ('F', 67, 'old')) AS t (sex, age_from, age_group)",
    )
    project.build(
        '[loglinear.s]\nregisters = ["a", "b"]\nmodel = "independence"\nbootstrap = 0\n'
        'years = [2019]\ncovariates = ["age_group", "citizenship_group"]'
    )
    cells = "SELECT age_group, citizenship_group FROM estimation.input_s ORDER BY ALL"
    assert project.rows(cells) == [("old", "other"), ("young", "EU")]
    assert "country = Germany" in project.warnings


def test_placeholders_follow_their_table_and_the_config_adds_to_it(project):
    rows = ["000000000,", "ask,", "later,", ",1900-01-01", ",1999-09-09"]
    for name in "ab":
        lines = [f"{name}{n},{row}" for n, row in enumerate(rows)]
        project.source(name, ["record_id,national_id,birth_date", *lines], REGISTER)
    project.build('[linkage]\nkeys = [["national_id"], ["birth_date"]]\nplaceholders = ["later"]')
    linked = "SELECT list(record_id ORDER BY record_id) FROM linkage.records "
    linked += "WHERE register = 'a' AND matched_by IS NOT NULL"
    assert project.value(linked) == ["a1", "a4"]
    assert set(UNKNOWN_WORDS) <= set(
        project.value("SELECT list(value) FROM parameters.placeholders")
    )

    replace(project, "placeholders", "SELECT unnest([' Ask', '1999-09-09', NULL]) AS value").build()
    assert project.value(linked) == ["a0", "a3"]


def test_blocking_follows_its_table_unless_the_config_has_rules(project):
    a = ["Anna,Nowak,1980-02-03,F", "Ewa,Nowicka,1980-05-06,F", "Jan,Nowacki,1971-07-08,M"]
    project.source("a", [HEADER, *a], REGISTER)
    project.source("b", [HEADER, "Ola,Nowosad,1980-09-10,F", "Iga,Lis,1980-11-12,F"], REGISTER)
    rule = "SELECT ['family_name: first 3'] AS agree_on, ['birth_date: year'] AS split_by"
    replace(project, "blocking_rules", rule)
    thresholds = (
        "SELECT 3 AS split_blocks_over, 500000 AS training_pairs, 200000 AS random_pairs, "
        "50 AS starting_m_weight, 5000 AS starting_u_weight, -12 AS least_match_weight"
    )
    replace(project, "linkage_thresholds", thresholds)
    # The four whose names start with Now are split, and two of a and one of b were born in 1980.
    assert project.build(PROBABILISTIC).quality("probabilistic", "pairs_compared") == 2
    # The four women are split by the start of the given name, which no two share.
    project.build(PROBABILISTIC + 'blocking = [["sex"]]')
    assert project.quality("probabilistic", "pairs_compared") == 0
