"""Projects that have only some parts, and the file itself."""

import shutil

import duckdb
import pytest

from popest.core.errors import ConfigError, DataError
from popest.report.document import write_report
from report_support import COUNTS, Page, write_country
from support import MIGRATION, Project, run_cli

pytestmark = pytest.mark.xdist_group("report_projects")

ALWAYS = {"headlines", "revisions", "quality", "dictionary"}

METHODS = """
    [loglinear.apart]
    source = "apart"
    lists = ["a", "b"]

    [loglinear.stale]
    source = "overlap"
    lists = ["a", "b"]
    erroneous = { a = 0.1 }

    [single_list.repeats]
    source = "sightings"

    [trimmed_dual_system.trimmed]
    source = "suspect"
    lists = ["a", "b"]
    trim_by = "seen"
    trim_levels = ["never"]

    [residual_method.residual]
    source = "census"

    [multiplier_method.multiplied]
    source = "clinic"
"""


@pytest.fixture(scope="module")
def methods(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("methods"))
    for name, rows in {
        "apart": ["a,b,count", "1,0,30", "0,1,20"],
        "overlap": ["a,b,count", "1,0,60", "0,1,30", "1,1,40"],
        "sightings": ["captures,count", "1,600", "2,150", "3,25"],
        "suspect": ["a,b,seen,count", "1,0,never,50", "1,0,now,100", "1,1,now,100", "0,1,now,100"],
        "census": ["foreigners,legal_residents", "900,700"],
        "clinic": ["count,share,share_lower,share_upper", "50,0.25,0.2,0.5"],
    }.items():
        project.source(name, rows, COUNTS)
    return project.build(METHODS)


def test_each_method_has_its_card_even_with_no_estimate_or_limits(methods, tmp_path):
    output = tmp_path / "new folder" / "звіт.html"
    result = run_cli("report", "-p", methods.folder, "-o", output)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", f"Wrote {output}.\n")
    page = Page(output)
    assert set(page.parts) - ALWAYS == {"studies", "diagnostics"}
    assert page.cards["Apart"].startswith("Apart No estimate 50 were on a list.")
    assert "no one is on more than one list" in page.parts["headlines"]
    assert page.cards["Multiplied"].startswith("Multiplied 200 Range: 100 to 250")
    assert page.cards["Residual"].startswith("Residual 200 No interval can be given")
    assert page.cards["Trimmed"].startswith("Trimmed 368 to 447 Robust range. Estimate: 400")
    assert [row[2] for row in page.table("The estimate by step of trimming").values()] == [
        "500",
        "400",
    ]
    assert "120 were on a list, less the erroneous records" in page.cards["Stale"]
    assert "of the records of a are taken to belong to no one" in page.parts["studies"]
    assert "775 were seen" in page.cards["Repeats"]
    assert "None" not in page.text


def test_the_doubt_of_the_linkage_reaches_the_headlines(methods, tmp_path):
    """The two marts are given here, since training a linkage takes seconds."""
    shutil.copytree(methods.folder, tmp_path, dirs_exist_ok=True)
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        connection.execute("""
            CREATE TABLE marts.linkage_error AS
            SELECT 'chosen' AS setting, 0.5::DOUBLE AS threshold, 100 AS links,
                2.5::DOUBLE AS expected_false, 4::DOUBLE AS expected_missed;
            CREATE TABLE marts.population_size_linkage AS
            SELECT study, year, dimension, level, estimate, 420 AS strict_estimate,
                390 AS loose_estimate, 310 AS ci_lower, 520 AS ci_upper, warnings
            FROM marts.population_size WHERE study = 'trimmed';
            INSERT INTO meta.models (model)
            VALUES ('marts.linkage_error'), ('marts.population_size_linkage');
        """)
    page = Page(write_report(tmp_path).path)
    assert "one person's, the interval is 310 to 520." in page.parts["headlines"]
    assert page.table("Links, and the errors expected among them") == {
        "Chosen used": ["0.500", "100", "2.5", "4.0"]
    }
    assert page.table("Trimmed: how the estimate depends on the linkage") == {
        "400": ["420", "390", "310 to 520"]
    }


def test_a_partial_build_says_so_and_shows_what_it_has(project):
    write_country(project).build(MIGRATION, select=["marts.migration_by_month"])
    page = Page(write_report(project.folder).path)
    assert set(page.parts) - ALWAYS == {"migration"}
    assert "the last build was partial" in page.text
    assert page.figure("Migrants by month, 2019") is not None
    assert page.cards == {}


@pytest.fixture(scope="module")
def accounts(tmp_path_factory):
    """20 districts of 1,000 women, where each has 5 births a year for 20 years."""
    project = Project(tmp_path_factory.mktemp("accounts"))
    names = [f"D{number:02}" for number in range(20)]
    project.source(
        "base_population", ["district_id,sex,age,population", *(f"{n},F,30,1000" for n in names)]
    )
    births = (f"{year},{name},M,0,5" for year in range(2000, 2020) for name in names)
    project.source("components", ["year,district_id,sex,age,births", *births])
    return project.build("[accounts]\nbase_year = 2000")


def test_a_warehouse_without_the_marts_of_totals_is_summed_from_its_cells(accounts, tmp_path):
    shutil.copytree(accounts.folder, tmp_path, dirs_exist_ok=True)
    kept = ("population", "population_balance", "population_totals", "data_quality")
    with duckdb.connect(tmp_path / "warehouse.duckdb") as connection:
        tables = connection.execute(
            "SELECT schema_name || '.' || table_name FROM duckdb_tables() "
            "WHERE schema_name = 'marts' AND table_name NOT IN ? "
            "OR table_name IN ('lineage', 'vintages')",
            [kept],
        )
        for (name,) in tables.fetchall():
            connection.execute(f"DROP TABLE {name}")
    page = Page(write_report(tmp_path).path)
    assert set(page.parts) - ALWAYS == {"population", "change", "districts"}
    assert "22,000 From records" in page.cards["Population on 1 January 2020"]
    assert "+100" in page.cards["Natural change in 2019"] and len(page.cards) == 2
    assert page.table("The population account (continued)")["2000"][:2] == ["20,000", "100"]
    assert page.table("Residents on 1 January 2020")["15–19"] == ["500", "0"]
    caption = "Population on 1 January 2020, and its change in a year"
    districts = page.table(caption) | page.table(f"{caption} (continued)")
    assert list(districts.values()) == [["1,100", "+0.5%"]] * 20
    assert "no record of their lineage" in page.parts["dictionary"]

    # Those sums would be of rounded cells.
    (tmp_path / "popest.secret").write_text("a secret for the tests of the report")
    page = Page(write_report(tmp_path, disclosure_control=True).path)
    assert set(page.parts) - ALWAYS == {"population"}
    assert "rounded on their own. A full build adds them" in page.parts["population"]


@pytest.mark.parametrize(
    ("name", "message"), [("warehouse.duckdb", "must end in .html"), ("", "is a folder")]
)
def test_only_a_web_page_is_written(methods, name, message):
    with pytest.raises(ConfigError, match=message):
        write_report(methods.folder, methods.folder / name)


def test_a_project_that_is_not_built_is_told_so(tmp_path):
    with pytest.raises(ConfigError, match="Run `popest build`"):
        write_report(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_failed_write_leaves_the_last_report_and_a_good_one_keeps_its_mode(
    methods, tmp_path, monkeypatch
):
    def fill_disk(_):
        raise OSError(28, "No space left on device")

    output = tmp_path / "report.html"
    output.write_text("the last report")
    output.chmod(0o640)
    with monkeypatch.context() as patch, pytest.raises(DataError, match="No space left"):
        patch.setattr("os.fsync", fill_disk)
        write_report(methods.folder, output)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the last report"]
    write_report(methods.folder, output)
    assert output.stat().st_mode & 0o777 == 0o640
    assert "Apart" in Page(output).cards
