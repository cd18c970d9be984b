"""Erroneous records: an assumed share, and one that an audit sample measures."""

from math import hypot

import duckdb
import pytest
from pytest import approx
from scipy import stats

from capture_support import call, overlap, table, total
from support import records

AB = ["a", "b"]


def given(db, erroneous, options="", macro="loglinear", lists="['a', 'b']"):
    arguments = f"'cells', {lists}, erroneous := {erroneous}, bootstrap := 0 {options}"
    return records(db, f"FROM {macro}({arguments})")


def test_the_estimate_as_a_function_of_each_lists_share(db):
    # A register of 1,000 and a survey of 500, with 400 on both: n1 n2 / m on the sound records
    rows = call(
        db, "loglinear_erroneous", overlap(db, "ab", a=600, b=100, ab=400), AB,
        shares=[0.1, 0, 0.3], bootstrap=0,
    )  # fmt: skip
    assert [(r["erroneous_list"], r["erroneous_share"], r["estimate"]) for r in rows] == [
        ("a", 0, approx(1250)), ("a", 0.1, approx(1125)), ("a", 0.3, approx(875)),
        ("b", 0, approx(1250)), ("b", 0.1, approx(1125)), ("b", 0.3, None),
        ("all lists", 0, approx(1250)), ("all lists", 0.1, approx(1012.5)),
        ("all lists", 0.3, None),
    ]  # fmt: skip
    assert "30.0% of the records on b cannot be erroneous" in rows[5]["warnings"]
    assert (rows[1]["observed"], rows[1]["warnings"]) == (approx(1000), None)
    assert rows[1]["model"] == "[a][b] less 10% of a as erroneous"


def test_three_lists_lose_the_records_that_are_on_one_alone(db):
    counts = {"a": 500, "b": 300, "c": 200, "ab": 250, "ac": 150, "bc": 90, "abc": 100}
    sound = total(db, overlap(db, **counts | {"a": 400}), list("abc"))
    overlap(db, **counts)
    [row] = given(db, "{'A': 0.1}", lists="['a', 'b', 'c']")
    for key in ("estimate", "ci_lower", "robust_lower", "robust_upper"):
        assert row[key] == approx(sound[key])


def test_each_level_loses_the_same_share_as_far_as_it_can(db):
    rows = [(1, 0, "F", 600), (0, 1, "F", 100), (1, 1, "F", 400)]
    table(db, "a b sex count", [*rows, (1, 0, "M", 150), (0, 1, "M", 100), (1, 1, "M", 850)])
    options = ", covariates := ['sex'], model := 'two_way'"
    observed = [row["observed"] for row in given(db, "{'a': 0.1}", options)]
    assert observed == approx([2000, 1000, 1000])
    observed = [row["observed"] for row in given(db, "{'a': 0.2}", options)]
    assert observed == approx([1800, 1100 - 250, 1100 - 150])


def test_persons_who_lack_a_covariate_lose_their_share_too(db):
    rows = [(1, 0, "F", 200), (1, 0, "M", 200), (1, 0, None, 200), (0, 1, "F", 50), (0, 1, "M", 50)]
    table(db, "a b sex count", [*rows, (1, 1, "F", 200), (1, 1, "M", 200)])
    sizes = [row["estimate"] for row in given(db, "{'a': 0.1}", ", covariates := ['sex']")]
    assert sizes == approx([1125, 562.5, 562.5])


@pytest.mark.parametrize(
    ("audit", "limits"),
    [
        ("{'checked': 200, 'found': 20}", stats.beta(20.5, 180.5).interval(0.95)),
        ("{'share': 0.1, 'std_error': 0.02}", stats.norm(0.1, 0.02).interval(0.95)),
    ],
)
def test_an_audits_error_widens_the_interval(db, audit, limits):
    overlap(db, "ab", a=600, b=100, ab=400)
    [known], [row] = given(db, "{'a': 0.1}"), given(db, f"{{'a': {audit}}}")
    up, down = (1250 * abs(share - 0.1) for share in limits)  # The size is 1,250 (1 - share)
    assert row["estimate"] == approx(1125)
    assert row["robust_lower"] == approx(1125 - hypot(1125 - known["ci_lower"], down))
    assert row["ci_upper"] == approx(1125 + hypot(known["ci_upper"] - 1125, up))
    assert row["std_error"] == approx(hypot(known["std_error"], (up + down) / 3.92), rel=1e-4)


@pytest.mark.parametrize(
    ("erroneous", "message"),
    [
        ("{'z': 0.1}", 'erroneous names "z"'),
        ("{'a': 5}", "less than 1"),
        ("{'a': {'checked': 10}}", "`checked` and `found`"),
        ("{'a': {'checked': 10, 'found': 12}}", "must be under"),
        ("0.05", "name each list"),
    ],
)
def test_a_share_that_makes_no_sense_is_refused(db, erroneous, message):
    overlap(db, "ab", a=600, b=100, ab=400)
    with pytest.raises(duckdb.InvalidInputException, match=message):
        given(db, erroneous)


def test_a_study_takes_an_audit_and_a_heterogeneity(project):
    rows = ["1,0,0,500", "0,1,0,400", "0,0,1,400", "1,1,0,200", "1,0,1,200", "0,1,1,200"]
    project.source("cells", ["a,b,c,count", *rows, "1,1,1,100"], 'kind = "counts"')
    project.build("""
        [loglinear.all]
        source = "cells"
        lists = ["a", "b", "c"]
        heterogeneity = "chao"
        erroneous = { a = { checked = 100, found = 10 }, b = 0 }
    """)
    # Each list holds a third of 2,700 persons, once 100 records are gone from the first.
    [(size, lower, upper)] = project.rows(
        "SELECT value, robust_lower, robust_upper FROM marts.headlines"
    )
    assert lower < size == approx(2700) and upper > size
    assert project.rows("SELECT robust_lower, robust_upper FROM marts.population_size") == [
        (lower, upper)
    ]
