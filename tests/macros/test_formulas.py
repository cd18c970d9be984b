"""The residual and the multiplier method."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from pytest import approx

from capture_support import call, table

OLD_CLIENT = Path(__file__).parents[2] / ".venv" / "duckdb-1.4"
PLAIN_QUERY = """
import json, sys
sys.path.insert(0, sys.argv[2])
import duckdb
print(json.dumps([duckdb.__version__, *duckdb.connect(sys.argv[1], read_only=True).execute('''
    WITH mine AS (SELECT 900 AS foreigners, 0.9 AS coverage, 700 AS legal_residents, 'F' AS sex),
        known AS (SELECT 50 AS "count", 0.25 AS share)
    SELECT level, estimate FROM residual_method('mine', covariates := ['sex'])
    UNION ALL SELECT level, estimate FROM multiplier_method('known')
    UNION ALL SELECT standardise_name('ნინო') || ' ' || comparable_name('Щербак'), 0 ORDER BY ALL
''').fetchall()]))
"""


def brief(rows):
    return [(r["year"], r["level"], r["estimate"], r["ci_lower"], r["ci_upper"]) for r in rows]


def test_the_residual_by_year_and_level(db):
    columns = "Year Sex foreigners coverage coverage_lower coverage_upper legal_residents"
    rows = [
        (2020, "M", 400, 0.8, 0.5, 1.0, 450),
        (2020, "F", 900, 0.9, 0.75, 1.0, 700),
        (2019, "F", 600, 0.75, None, None, 700),
    ]
    found = call(db, "residual_method", table(db, columns, rows), covariates=["sex"])
    assert brief(found) == [
        (2019, "total", 100, None, None),
        (2019, "F", 100, None, None),
        (2020, "total", 350, 150, 850),
        (2020, "F", 300, 200, 500),
        (2020, "M", 50, 0, 350),
    ]
    assert list(found[0]) == list(call(db, "single_list", table(db, "captures count", [(2, 1)]))[0])


def test_a_negative_residual_is_no_estimate(db):
    [row] = call(db, "residual_method", table(db, "foreigners legal_residents", [(90, 100)]))
    assert row["estimate"] is None and "outnumber all foreigners by 10" in row["warnings"]


def test_the_multiplier_from_a_file(db, tmp_path):
    path = tmp_path / "known.csv"
    path.write_text(
        "area,count,share,share_lower,share_upper\n04,3000000000,0.25,0.2,0.5\n4,10,0.5,0.25,1\n"
    )
    found = call(db, "multiplier_method", path, covariates=["area"])
    assert brief(found) == [
        (None, level, 12e9 + 20, 6e9 + 10, 15e9 + 40) for level in ("total", "04")
    ]
    assert found[0]["observed"] == 3e9 + 10


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT 5 AS count, 0.5 AS share WHERE false", "has no rows"),
        ("SELECT 5 AS count", 'no column "share"'),
        ("SELECT 0.5 AS share", 'no column "count"'),
        ("SELECT -5 AS count, 0.5 AS share", "negative, or not a number: -5"),
        ("SELECT NULL::INT AS count, 0.5 AS share", "NULL in some rows"),
        ("SELECT 5 AS count, 0 AS share", "above 0"),
        ("SELECT 5 AS count, 25 AS share", "0.25"),
        ("SELECT 5 AS count, 2 AS share", "above 1"),
        ("SELECT 5 AS count, 0.5 AS share, 0.6 AS share_lower", "outside its own limits"),
        ("SELECT 5 AS count, 0.5 AS share, unnest([2019, NULL]) AS year", "whole year"),
    ],
)
@pytest.mark.parametrize("columns", ["*", "estimate"])
def test_invalid_input_is_refused(db, query, message, columns):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        db.execute(f"WITH t AS ({query}) SELECT {columns} FROM multiplier_method('t')").fetchall()


def test_a_coverage_in_per_cent_or_an_unknown_covariate_is_refused(db):
    cells = table(db, "foreigners legal_residents coverage", [(90, 10, 5)])
    with pytest.raises(duckdb.InvalidInputException, match='"coverage" is 5'):
        call(db, "residual_method", cells)
    cells = table(db, "foreigners legal_residents", [(90, 10)])
    with pytest.raises(duckdb.InvalidInputException, match='no column "sex"'):
        call(db, "residual_method", cells, covariates=["sex"])


def test_a_plain_old_client_can_call_them(project):
    if not OLD_CLIENT.is_dir():
        pytest.skip("DuckDB 1.4 is not installed; `make test` installs it")
    project.source("known", ["count,share", "50,0.25"], 'kind = "counts"')
    project.build('[multiplier_method.m]\nsource = "known"')
    command = [sys.executable, "-c", PLAIN_QUERY, project.warehouse, OLD_CLIENT]
    assert json.loads(subprocess.check_output(command)) == [
        "1.4.0", ["F", approx(300)], ["nino serbak", 0], ["total", 200], ["total", approx(300)]
    ]  # fmt: skip
