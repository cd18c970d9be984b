"""popest's own marts under disclosure control, in a country of small counts."""

import re
from itertools import product
from random import Random

import pytest

from popest.core.quoting import literal
from popest.core.resources import SQL
from popest.publishing.disclosure import read_rules
from popest.publishing.publication import open_publication
from support import LOCALITIES, MIGRATION, Project, itinerary, with_crossings

pytestmark = pytest.mark.xdist_group("disclosure")

CONFIG = f"""
{MIGRATION}backtest_months = [3]
[accounts]
base_year = 2019
[loglinear.three]
source = "three"
lists = ["pesel", "zus", "udsc"]
model = "two_way"
bootstrap = 0
[loglinear.pair]
source = "pair"
lists = ["a", "b"]
bootstrap = 40
[loglinear.thin]
source = "thin"
lists = ["a", "b", "c"]
bootstrap = 0
[multiplier_method.clinic]
source = "clinic"
covariates = ["town"]
[gamma_poisson.irregular]
source = "irregular"
bootstrap = 10
"""
COUNTS = 'kind = "counts"'


def small_country(project, random):
    """Most cells hold a few persons. Locality 0201 is alone in its district."""
    places = ["0101", "0102", "0103", "0201", ""]
    moves = [
        itinerary(
            f"{random.choice(['in', 'out'])} 2019-{random.randint(1, 12):02}-01",
            person=f"p{number}",
            born=f"{random.randint(1980, 1999)}-06-01",
            sex=random.choice("FM"),
            locality=random.choice(places),
        )
        for number in range(250)
    ]
    with_crossings(project, *moves).source("localities", LOCALITIES + "    0103,01,urban,false")
    cells = product(["01,urban", "01,rural", "02,urban"], "FM", range(70))
    base = [f"{place},{sex},{age},{random.randint(1, 9)}" for place, sex, age in cells]
    project.source("base_population", ["district_id,area,sex,age,population", *base])
    births = [f"2019-{month % 12 + 1:02}-01,F,{random.choice(places)}" for month in range(40)]
    return project.source("births", ["born_on,sex,locality_id", *births])


@pytest.fixture(scope="module")
def country(tmp_path_factory, published):
    """The publication after a revision, with the warehouse attached as `exact`."""
    folder = tmp_path_factory.mktemp("disclosure")
    (folder / "popest.secret").write_text("a secret that only the tests use")
    project = small_country(Project(folder), Random(1))
    for name, file in (("three", "registers_2015_2016"), ("irregular", "irregular_2018")):
        project.source(name, (published / f"poland_{file}.csv").read_text("utf-8"), COUNTS)
    thin = ["1,0,0,2000", "0,1,0,2000", "0,0,1,2000", "1,1,0,60", "1,0,1,60", "0,1,1,60", "1,1,1,2"]
    project.source("thin", ["a,b,c,count", *thin], COUNTS)
    for both, in_town, deaths in ((2, 100, 14), (1, 130, 25)):
        project.source("pair", f"a,b,count\n1,0,500\n0,1,400\n1,1,{both}", COUNTS)
        project.source("clinic", f"town,count,share\nx,4,0.01\ny,{in_town},0.01", COUNTS)
        dead = [f"2019-{n % 12 + 1:02}-01,{1951 + n}-01-01,M,0101" for n in range(deaths)]
        project.source("deaths", ["died_on,birth_date,sex,locality_id", *dead]).build(CONFIG)
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("POPEST_SECRET", raising=False)
        with open_publication(folder, disclosure_control=True) as publication:
            publication.connection.execute(
                f"ATTACH {literal(project.warehouse)} AS exact (READ_ONLY)"
            )
            yield publication


def rows(country, query):
    return country.connection.execute(query).fetchall()


def test_every_mart_of_popests_has_a_rule(country):
    marts = {path.stem for path in (SQL / "marts").glob("*.sql")}
    assert read_rules(country.connection, []).keys() == marts
    assert country.warnings == []


NOT_COUNTS = re.compile(
    r".*(rate|ratio|share|error|deviance|ratio_to_registered)|log_.*|median_age|relative_change|"
    r"[ab]ic.*|chi_square|p_value|alpha|beta|pearson|anscombe|normal_quantile|weight|linearised"
)


def test_every_count_is_a_multiple_of_three(country):
    checked = 0
    for table in country.tables:
        if table.name in ("model_parameters", "gamma_poisson_linearised"):
            continue
        if table.name == "migration_correction":  # Empty here; test_unrecorded.py rounds one
            continue
        where = "NOT ends_with(measure, '_share')" if table.name == "data_quality" else "true"
        for column in table.columns:
            if column.type == "DOUBLE" and not NOT_COUNTS.fullmatch(column.name):
                query = f'SELECT max(abs("{column.name}" % 3)) FROM {table.sql} WHERE {where}'
                assert rows(country, query) == [(0,)], (table.name, column.name)
                checked += 1
    assert checked > 100


CELL = "year, district_id, area, sex, age"


@pytest.mark.parametrize(
    ("table", "cell", "column"),
    [
        ("population", CELL, "population"),
        ("population_balance", CELL, "deaths"),
        ("population_totals", "year", "population"),
        ("population_by_age", "year, sex, age_from", "population"),
        ("migration_by_locality", "year, locality_id, sex, age", "emigrants"),
        ("migration_by_age", "year, sex, age_from", "immigrants"),
        ("indicators", "year, district_id", "births"),
        ("list_overlap", "study, year, registers", "persons"),
    ],
)
def test_cells_and_totals_alike_are_within_three_of_the_truth(country, table, cell, column):
    [(error,)] = rows(
        country,
        f"SELECT max(abs(coalesce(own.{column}, 0) - truth.{column})) FROM marts.{table} AS own "
        f"FULL JOIN exact.marts.{table} AS truth USING ({cell}) WHERE year IS NOT NULL",
    )
    assert 0 < error < 3


FLOWS = "year, immigrants, emigrants, net_migration"
TOTALS = "FROM marts.population_size WHERE dimension = 'total'"
SAME = {
    "closing": (
        "SELECT year + 1, district_id, area, sex, age, closing FROM marts.population_balance",
        f"SELECT {CELL}, population FROM marts.population",
    ),
    "opening": (
        "SELECT year, district_id, area, sex, age - 1, opening FROM marts.population_balance "
        "WHERE age BETWEEN 1 AND 99",
        f"SELECT {CELL}, population FROM marts.population",
    ),
    "a cohort to which nothing happens": (
        f"SELECT {CELL}, opening FROM marts.population_balance SEMI JOIN "
        f"(FROM exact.marts.population_balance WHERE opening = closing) USING ({CELL})",
        f"SELECT {CELL}, closing FROM marts.population_balance",
    ),
    "flows": (
        f"SELECT {CELL}, immigrants, emigrants FROM marts.population_balance "
        "WHERE immigrants + emigrants > 0",
        f"SELECT {CELL}, immigrants, emigrants FROM marts.migration_flows",
    ),
    "the only locality": (
        "SELECT sex, age, emigrants FROM marts.migration_by_locality WHERE locality_id = '0201'",
        "SELECT sex, age, emigrants FROM marts.migration_flows WHERE district_id = '02'",
    ),
    "national flows": (
        f"SELECT {FLOWS} FROM marts.indicator_totals "
        f"UNION SELECT {FLOWS} FROM marts.migration_by_citizenship "
        f"UNION SELECT {FLOWS} FROM marts.migration_sensitivity WHERE is_published",
        f"SELECT {FLOWS} FROM marts.migration_totals",
    ),
    "national figures": (
        "SELECT year, replace(measure, 'population', 'opening'), value FROM marts.headlines "
        "WHERE subject = 'nation' AND year = 2019 "
        "UNION SELECT year, subject, value FROM marts.data_quality "
        "WHERE measure = 'counted' AND subject IN ('births', 'deaths') "
        "UNION SELECT year, replace(flow, 'tion', 'nts'), final FROM marts.migration_backtest",
        "SELECT year, name, value "
        "FROM (UNPIVOT marts.indicator_totals ON COLUMNS(* EXCLUDE (year, is_provisional)))",
    ),
    "estimates": (
        "SELECT subject, year, value FROM marts.headlines WHERE topic = 'study' "
        "UNION SELECT study, year, estimate FROM marts.model_fit WHERE is_chosen "
        "UNION SELECT study, year, estimate FROM marts.gamma_poisson_totals WHERE level = 'total'",
        f"SELECT study, year, estimate {TOTALS}",
    ),
    "the apprehended": (
        "SELECT study, country, apprehended, registered FROM marts.gamma_poisson_residuals "
        "WHERE country <> 'other'",
        "SELECT study, level, observed, registered FROM marts.gamma_poisson_totals",
    ),
    "revisions": (
        "SELECT topic, year, measure, value FROM marts.revisions",
        "SELECT topic, year, measure, value FROM marts.headlines",
    ),
}


@pytest.mark.parametrize("quantity", SAME)
def test_a_quantity_rounds_the_same_wherever_it_appears(country, quantity):
    here, there = SAME[quantity]
    found = set(rows(country, here))
    assert found
    assert found <= set(rows(country, there))


@pytest.mark.parametrize(
    ("table", "condition"),
    [
        ("indicators", "abs(death_rate * mid_year_population / 1000 - deaths) < 1e-9"),
        ("indicators", "abs(sex_ratio * females / 100 - males) < 1e-9"),
        ("indicators", "median_age % 1 = 0 AND median_age BETWEEN 20 AND 50"),
        ("migration_flows", "net_migration = immigrants - emigrants"),
        ("migration_flows", "net_migration_lower = net_migration AND emigrants_upper = emigrants"),
        ("migration_by_locality", "immigrants + emigrants > 0"),
        ("gamma_poisson_totals", "abs(apprehended_share * estimate - observed) < 1e-9"),
        ("gamma_poisson_residuals", "least(apprehended, police) > 9 OR pearson IS NULL"),
        ("gamma_poisson_residuals", "log_apprehended_rate = ln(apprehended / registered)"),
        ("population_size", "estimate BETWEEN ci_lower AND ci_upper"),
        ("population_size", "estimate > 9 OR relative_error IS NULL"),
        ("revisions", "change = value - previous_value AND change <> 0"),
    ],
)
def test_what_is_derived_comes_from_the_rounded_counts(country, table, condition):
    assert rows(country, f"SELECT bool_and({condition}) FROM marts.{table}") == [(True,)]


def test_an_estimate_that_would_give_a_small_overlap_is_withheld_everywhere(country):
    [(estimate, warning)] = rows(country, f"SELECT estimate, warnings {TOTALS} AND study = 'pair'")
    assert estimate is None
    assert "withheld" in warning
    for source in (
        "estimate, deviance, aic FROM marts.model_fit WHERE study",
        "estimate FROM marts.model_parameters WHERE study",
        "estimate FROM marts.bootstrap_replicates WHERE study",
        "value, previous_value FROM marts.revisions WHERE subject",
        "value, lower, upper FROM meta.vintages WHERE subject",
    ):
        assert not any(map(any, rows(country, f"SELECT {source} = 'pair'")))
        assert any(
            map(any, rows(country, f"SELECT {source} = 'pair'".replace("FROM ", "FROM exact.")))
        )


def test_a_robust_limit_that_hangs_on_a_small_cell_is_withheld(country):
    """The two persons on all three lists hardly move the estimate, but they set the range."""
    limits = "SELECT robust_lower, robust_upper FROM marts.headlines WHERE subject = "
    assert rows(country, limits + "'thin'") == [(None, None)]
    [(estimate, codes)] = rows(
        country, f"SELECT estimate, warning_codes {TOTALS} AND study = 'thin'"
    )
    assert estimate > 70_000 and codes.endswith("robust_limit_withheld")
    for study in ("'three' AND year = 2015", "'irregular'"):
        [shown] = rows(country, limits + study)
        [exact] = rows(country, limits.replace("FROM ", "FROM exact.") + study)
        assert shown == pytest.approx(exact, abs=3) and shown != exact


def test_no_code_tells_of_an_empty_cell(country):
    codes = "SELECT DISTINCT unnest(split(warning_codes, ', ')) FROM {}marts.population_size"
    telling = {("no_one_known_to_police",), ("lower_limit_below_apprehended",)}
    assert telling & set(rows(country, codes.format("exact.")))
    shown = set(rows(country, codes.format("")))
    assert shown >= {("warning_withheld",), ("estimate_withheld",)}
    assert not telling & shown


def test_a_multiplier_gives_back_only_the_rounded_count(country):
    query = "SELECT level, observed, estimate FROM marts.population_size WHERE study = 'clinic'"
    found = {level: figures for level, *figures in rows(country, query)}
    assert found["x"] in ([3, None], [6, None])
    assert found["y"] in ([129, 12900], [132, 13200])
    assert rows(country, "SELECT vintage FROM meta.vintages WHERE subject = 'clinic'") == [(2,)]


def test_the_builds_messages_are_withheld(country):
    text = str(rows(country, "FROM meta.warnings") + rows(country, "FROM meta.audits"))
    messages = rows(country, "SELECT message FROM exact.meta.audits WHERE NOT passed")
    assert messages
    assert not any(message[:30] in text for (message,) in messages)
