"""A project that replaces one of popest's models, in a publication and in the report."""

from fnmatch import filter as matching

import duckdb
import pytest

from popest.core.resources import SQL
from popest.core.templates import render
from popest.publishing.disclosure import read_rules
from popest.publishing.publication import open_publication
from popest.publishing.publish import publish_project
from popest.report.document import write_report
from report_support import Page, write_country
from support import MIGRATION, Project

pytestmark = pytest.mark.xdist_group("replaced")

CONFIG = "[accounts]\nbase_year = 2019\n"
# The birth rate per 100, and ten-year age groups
CHANGES = {
    "accounts/indicators.sql": ("1000 * _ratio(births,", "100 * _ratio(births,"),
    "marts/population_by_age.sql": ("age // 5 * 5", "age // 10 * 10"),
}


def with_replacements(project):
    """990 women, and 20 births: the mid-year population is 1,000."""
    project.source("base_population", "district_id,sex,age,population\n01,F,29,990")
    project.source("components", "year,district_id,sex,age,births\n2019,01,F,0,20")
    for name, change in CHANGES.items():
        lines = (SQL / name).read_text("utf-8").replace(*change).splitlines()
        path = project.folder / "sql" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        query = [line for line in lines if not line.startswith("--")]
        path.write_text("\n".join(["-- Ours.", "-- Replaces: popest", *query]))
    return project


@pytest.fixture(scope="module")
def replaced(tmp_path_factory):
    return with_replacements(Project(tmp_path_factory.mktemp("replaced"))).build(CONFIG)


def test_a_mart_is_not_rounded_by_a_rule_written_for_popests_model(replaced, secret):
    replaced.configure(CONFIG)
    with open_publication(replaced.folder, disclosure_control=True) as publication:
        left_out = {(w.code, w.subject, w.values["models"]) for w in publication.warnings}
        published = {table.name for table in publication.tables}
    assert left_out == {
        ("rounding_rule_does_not_fit", "marts.indicators", "accounts.indicators"),
        ("rounding_rule_does_not_fit", "marts.indicator_totals", "accounts.indicators"),
        ("rounding_rule_does_not_fit", "marts.population_by_age", "marts.population_by_age"),
    }
    assert published & {"population", "indicators", "population_by_age"} == {"population"}


def test_a_replaced_mart_is_rounded_as_the_project_declares(replaced, secret):
    replaced.configure(
        CONFIG + "[publish.tables.population_by_age]\ncell = ['year', 'sex', 'age_from']\n"
        "counts = ['population']\nkeep = ['is_provisional']"
    )
    with open_publication(replaced.folder, disclosure_control=True) as publication:
        found = publication.connection.sql(
            "SELECT age_from, population FROM marts.population_by_age "
            "WHERE year = 2020 AND population > 0 ORDER BY ALL"
        ).fetchall()
    assert found in ([(0, 18), (30, 990)], [(0, 21), (30, 990)])


def test_the_report_and_the_dictionary_say_what_was_replaced(replaced, tmp_path):
    replaced.configure(CONFIG)
    page = Page(write_report(replaced.folder).path)
    assert page.table("Rates per 1,000 of the mid-year population")["2019"][0] == "2.0"
    notice = page.text[: page.text.index("Population on 1 January")]
    assert "accounts.indicators (by sql/accounts/indicators.sql)" in notice
    publish_project(replaced.folder, str(tmp_path))
    dictionary = (tmp_path / "_dictionary.csv").read_text("utf-8")
    assert "replaced popest's model accounts.indicators with its own" in dictionary
    assert "of this table with its own, sql/marts/population_by_age.sql." in dictionary


def test_popests_model_does_not_stand_in_for_a_replacement_that_was_not_built(project):
    with_replacements(project).build(CONFIG, select=["marts.population_totals"])
    page = Page(write_report(project.folder).path)
    assert "990" in page.parts["population"]
    assert "by age and sex" not in page.text and "Rates per 1,000" not in page.text


def test_the_report_does_not_state_the_days_of_a_rule_that_is_replaced(project):
    write_country(project).build(MIGRATION)
    days = "at least 275 of the next 365 days"
    for model, is_in_use in (("migration.rule_12_16", False), ("migration.rule_9_12", True)):
        with duckdb.connect(project.warehouse) as connection:
            connection.execute(
                "INSERT INTO meta.replacements (model, file) VALUES (?, 'x')", [model]
            )
        text = Page(write_report(project.folder).path).parts["migration"]
        assert (days not in text, "this project's own rule" in text) == (is_in_use, is_in_use)


def test_each_model_that_a_rule_relies_on_exists():
    """A model that is renamed must be renamed in rules.sql, or its replacement would go unseen."""
    models = [f"{path.parent.name}.{path.stem}" for path in SQL.glob("[!_]*/*.sql")]
    query = render(SQL / "_disclosure" / "rules.sql").rpartition("\nSELECT")[0]
    patterns = duckdb.sql(f"{query} SELECT DISTINCT unnest(relies_on) FROM rules").fetchall()
    assert len(patterns) > 5
    assert [pattern for (pattern,) in patterns if not matching(models, pattern)] == []


def test_the_headlines_go_with_the_net_migration_that_they_repeat():
    with duckdb.connect() as connection:
        rules = read_rules(connection, ["migration.flow_limits", "migration.rule_9_12"])
    assert {mart for mart, rule in rules.items() if not rule.fits} == {
        "migration_flows",
        "migration_totals",
        "migration_correction",
        "headlines",
        "revisions",
    }
