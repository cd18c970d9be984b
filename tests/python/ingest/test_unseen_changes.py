"""Sources whose rows can change while their files and settings do not."""

import duckdb
import pytest

from support import CROSSINGS, MIGRATION, itinerary


def test_a_view_in_a_duckdb_file_is_read_by_every_build(project):
    rows = project.folder / "elsewhere.csv"
    rows.write_text("\n".join([CROSSINGS, *itinerary("out 2019-03-01")]))
    with duckdb.connect(project.folder / "border.duckdb") as db:
        db.execute(f"CREATE VIEW crossings AS FROM read_csv('{rows}', all_varchar = true)")
    project.build(f'[sources.crossings]\npath = "border.duckdb"\n{MIGRATION}')
    rows.write_text("\n".join([CROSSINGS, *itinerary("in 2019-03-01")]))
    assert project.build().value("SELECT flow FROM migration.migrants") == "immigration"


@pytest.mark.parametrize(
    ("where", "is_steady"),
    [
        ("crossed_at < current_date", False),
        ("random() < 2", False),
        ("sex IN (SELECT 'F')", False),
        ("lower(sex) = 'f'", True),
    ],
)
def test_a_where_that_can_change_by_itself_is_applied_by_every_build(project, where, is_steady):
    project.source("crossings", [CROSSINGS, *itinerary("out 2019-03-01")], f'where = "{where}"')
    project.build(MIGRATION, select=["migration.daily_crossings"])
    again = project.build(select=["migration.daily_crossings"]).result
    assert ("migration.daily_crossings" not in again.rebuilt) is is_steady
