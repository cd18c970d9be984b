import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st


def split(db, counts, ages=None):
    ages = ages or [5 * position for position in range(len(counts))]
    return db.execute(
        "WITH groups AS (SELECT unnest(?) AS age_from, unnest(?) AS count) FROM sprague('groups')",
        [ages[::-1], counts[::-1]],
    ).fetchall()


@pytest.mark.parametrize(
    "dataset", ["india_census_male", "russia_2010_male", "qeqertalik_2019_female_internal_arrivals"]
)
@pytest.mark.parametrize("final_group", ["open", "closed"])
def test_agrees_with_demotools(db, reference, dataset, final_group):
    case = f"dataset = '{dataset}' AND final_group = '{final_group}'"
    given_, expected = (
        reference / "accounts" / f"graduation_{n}.csv" for n in ("input", "expected")
    )
    ours = db.execute(
        f"WITH groups AS (FROM '{given_}' WHERE {case} AND age_to IS NOT NULL) "
        "FROM sprague('groups')"
    ).fetchall()
    theirs = db.execute(
        f"SELECT age, sprague FROM '{expected}' WHERE {case} AND is_open = 0 ORDER BY age"
    ).fetchall()
    assert len(ours) >= 85
    assert ours == [pytest.approx(row, abs=1e-6) for row in theirs]


@given(st.lists(st.integers(0, 10**6), min_size=5, max_size=20))
def test_each_group_keeps_its_total(db, counts):
    singles = [count for _, count in split(db, counts)]
    assert [sum(singles[n : n + 5]) for n in range(0, len(singles), 5)] == pytest.approx(
        counts, abs=1e-6
    )


def test_a_straight_line_is_recovered_from_any_first_age(db):
    counts = [sum(range(start, start + 5)) for start in range(15, 45, 5)]
    assert split(db, counts, list(range(15, 45, 5))) == [
        pytest.approx((age, age)) for age in range(15, 45)
    ]


@pytest.mark.parametrize(
    ("counts", "ages", "message"),
    [
        ([1] * 4, None, "at least five"),
        ([1, 1, -1, 1, 1], None, "negative"),
        ([1, 1, None, 1, 1], None, "missing"),
        ([1] * 5, [0, 5, 10, 15, 25], "steps of five"),
        ([1] * 5, [0, 5, 5, 15, 20], "steps of five"),
        ([1] * 5, ["Under 5", "10", "15", "20", "25"], "must be like 5"),
        ([1] * 5, ["0", "5-9", "10", "15", "20-99"], "must be like 5"),
        ([1] * 5, [0, 1, 10, 15, 20], "steps of five"),
    ],
)
def test_bad_groups_are_refused(db, counts, ages, message):
    with pytest.raises(duckdb.Error, match=message):
        split(db, counts, ages)


def test_an_open_last_group_stays_whole(db):
    ages = ["0", "5", "10", "15", "20", "25+"]
    assert split(db, [50] * 5 + [77], ages) == [
        *(pytest.approx((n, 10)) for n in range(25)),
        (25, 77),
    ]
    with pytest.raises(duckdb.Error, match="only the last group can be open"):
        split(db, [50] * 6, ["0", "5+", "10", "15", "20", "25"])


def test_negatives_can_be_removed_and_each_group_keeps_its_total(db):
    groups = "WITH g (age_from, count) AS (VALUES (0, 0), (5, 100), (10, 10), (15, 0), (20, 0))"
    kept, removed = (
        [
            count
            for _, count in db.sql(f"{groups} FROM sprague('g', non_negative := {own})").fetchall()
        ]
        for own in (False, True)
    )
    # The middle panel on 0, 100, 10, 0, 0 gives 9.984, 3.664, -0.816, -1.936 and -0.896
    assert kept[10:15] == pytest.approx([9.984, 3.664, -0.816, -1.936, -0.896])
    assert removed[10:15] == pytest.approx([99.84 / 13.648, 36.64 / 13.648, 0, 0, 0])
    assert removed[:5] == pytest.approx([0] * 5)
