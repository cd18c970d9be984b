"""Lincoln-Petersen, Chapman, and trimmed dual-system estimation."""

from math import sqrt

import duckdb
import pytest
from pytest import approx

from capture_support import call, table

# 1,000 persons, half of them on each list, and 300 erroneous records on the register.
CELLS = [
    (1, 0, "dead", 200), (1, 0, "idle", 100 + 50), (1, 1, "idle", 50), (1, 0, "old", 40),
    (1, 1, "old", 40), (1, 0, None, 160), (1, 1, None, 160), (0, 1, "idle", 250),
]  # fmt: skip


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ("100, 50, 10", (500, 101 * 51 / 11 - 1)),
        ("100, 50, 0", (None, 101 * 51 - 1)),
        ("100, 50, NULL", (None, None)),
        ("2000000000, 2000000000, 1000000000", (4e9, 4e9 - 1)),
    ],
)
def test_lincoln_petersen_and_chapman(db, counts, expected):
    found = db.execute(f"SELECT lincoln_petersen({counts}), chapman({counts})").fetchone()
    assert found == tuple(size and approx(size, rel=1e-12) for size in expected)


@pytest.mark.parametrize("macro", ["lincoln_petersen", "chapman"])
@pytest.mark.parametrize(
    ("counts", "message"), [("-1, 5, 0", "negative"), ("9, 5, 6", "more than")]
)
def test_impossible_counts_are_refused(db, macro, counts, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        db.execute(f"SELECT {macro}({counts})").fetchall()


def trimmed(db, levels, lists=("register", "survey"), rows=CELLS):
    cells = table(db, "register survey signs count", rows)
    return call(db, "trimmed_dual_system", cells, lists, "signs", levels)


def test_the_estimate_levels_off_once_the_errors_are_trimmed(db):
    rows = trimmed(db, ["dead", "idle", "old"])
    assert [(row["level"], row["estimate"]) for row in rows] == [
        ("total", 1000), ("0", 1600), ("1", 1200), ("2", 1000), ("3", 1000)
    ]  # fmt: skip
    assert (rows[3]["dimension"], rows[3]["model"]) == (
        "trim_step",
        "register less signs dead, idle",
    )
    assert rows[3]["observed"] == 400 + 500 - 200
    assert rows[3]["std_error"] == approx(sqrt(400 * 500 * 200 * 300 / 200**3))
    assert rows[4]["std_error"] > rows[3]["std_error"]


def test_trimming_away_the_overlap_gives_no_number(db):
    rows = trimmed(db, ["idle"], rows=[*CELLS[:3], CELLS[-1]])
    assert [row["estimate"] for row in rows] == [None, 400 * 300 / 50, None]
    assert "Trim less" in rows[0]["warnings"]


def test_trimming_refuses_what_names_nothing(db):
    with pytest.raises(duckdb.InvalidInputException, match='Did you mean "dead"'):
        trimmed(db, ["deed"])
    with pytest.raises(duckdb.InvalidInputException, match="exactly two lists"):
        trimmed(db, ["dead"], lists=["register"])
