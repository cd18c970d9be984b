"""Covariates that are NULL for some persons."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from capture_support import call, table, total

AB = ["a", "b"]
# Only a records sex. Among those on b it is then as in the overlap, 1 to 3, so b alone holds
# 20 women and 60 men, and Lincoln-Petersen gives 100 x 30 / 10 and 60 x 90 / 30.
ONLY_A_HAS_SEX = [
    (1, 0, "F", 90),
    (1, 1, "F", 10),
    (1, 0, "M", 30),
    (1, 1, "M", 30),
    (0, 1, None, 80),
]


def by_sex(db, rows=ONLY_A_HAS_SEX, macro="loglinear", **options):
    return call(db, macro, table(db, "a b sex count", rows), AB, covariates=["sex"], **options)


@pytest.mark.parametrize("model", ["two_way", "stepwise", "best"])
@pytest.mark.parametrize("scale", [1, 10**9])
def test_a_covariate_that_one_list_lacks(db, model, scale):
    rows = by_sex(
        db, [(*row[:3], row[3] * scale) for row in ONLY_A_HAS_SEX], model=model, bootstrap=20
    )
    assert [row["level"] for row in rows] == ["total", "F", "M"]
    assert [row["estimate"] / scale for row in rows] == approx([480, 300, 180])
    assert [row["observed"] / scale for row in rows] == approx([240, 120, 120])
    assert (rows[0]["model"], rows[0]["warnings"]) == ("[a][b sex]", None)


def test_the_saturated_model_has_no_degree_of_freedom(db):
    [fit] = by_sex(db, macro="loglinear_models", model="two_way")
    assert (fit["parameters"], fit["df"], fit["deviance"]) == (5, 0, approx(0, abs=1e-8))


def test_a_term_that_the_data_cannot_show_gives_no_number(db):
    rows = by_sex(db, model="[a sex][b sex]", bootstrap=0)
    assert [row["estimate"] for row in rows] == [None] * 3
    assert "which only that list records" in rows[0]["warnings"]


def test_values_missing_at_random_change_no_estimate(db):
    known = [
        (1, 0, "F", 90),
        (0, 1, "F", 40),
        (1, 1, "F", 10),
        (1, 0, "M", 20),
        (0, 1, "M", 40),
        (1, 1, "M", 40),
    ]
    blanked = [(a, b, level, n / 2) for a, b, sex, n in known for level in (sex, "" if a else None)]
    rows = by_sex(db, blanked, model="two_way", bootstrap=0)
    assert [row["estimate"] for row in rows] == approx([620, 500, 120])
    [fit] = by_sex(db, blanked, macro="loglinear_models", model="two_way")
    assert fit["df"] == 0


def test_a_level_that_no_known_person_in_the_overlap_has_gives_no_number(db):
    rows = [(1, 0, "F", 90), (0, 1, "F", 40), (1, 0, "M", 20), (0, 1, "M", 40), (1, 1, "M", 40)]
    found = by_sex(db, [*rows, (1, 1, None, 5)], model="two_way", bootstrap=0)
    assert [row["estimate"] for row in found] == [None, None, approx(65 * 85 / 45)]


def test_no_overlap_gives_no_number(db):
    rows = by_sex(db, [row for row in ONLY_A_HAS_SEX if row[:2] != (1, 1)], bootstrap=0)
    assert rows[0]["estimate"] is None


@pytest.mark.parametrize("bootstrap", [0, 1000])
def test_standard_errors_match_a_simulation_of_the_closed_form(db, bootstrap):
    random = np.random.default_rng(1)
    # a's chance is a third. By sex: on a alone, on both, on b alone, on neither.
    means = 100 * np.array([[90, 10, 20, 180], [30, 30, 60, 60]])
    drawn = random.poisson(means, (20_000, 2, 4))
    on_a = drawn[:, :, :2].sum(axis=2)
    estimates = on_a * (drawn[:, :, 1:3].sum(axis=(1, 2)) / drawn[:, :, 1].sum(axis=1))[:, None]
    errors = estimates - drawn.sum(axis=2)
    rows = by_sex(
        db,
        [(*row[:3], row[3] * 100) for row in ONLY_A_HAS_SEX],
        model="two_way",
        bootstrap=bootstrap,
    )
    expected = [errors.sum(axis=1).std(), *errors.std(axis=0)]
    assert [row["std_error"] for row in rows] == approx(expected, rel=0.07 if bootstrap else 0.02)


def test_three_lists_that_each_lack_a_variable(db):
    rows = [
        (a, b, c, x if a or b else None, y if c else None, 64 * 2 ** (a * x + b * y + x * y - c))
        for a, b, c, x, y in list(product((0, 1), repeat=5))[4:]
    ]
    row = total(
        db,
        table(db, "a b c x y count", rows),
        ["a", "b", "c"],
        covariates=["x", "y"],
        model="two_way",
    )
    assert row["estimate"] - row["observed"] == approx(64 * 5)


def test_a_likelihood_without_one_clear_peak_gives_a_warning(db):
    rows = [
        (1, 0, "q", "q", 40), (1, 0, None, "p", 3), (1, 0, None, "q", 3), (1, 0, None, None, 40),
        (0, 1, "p", "q", 3), (0, 1, None, "p", 3), (0, 1, None, "q", 40),
        (1, 1, "p", None, 3), (1, 1, "q", "q", 40), (1, 1, None, None, 40),
    ]  # fmt: skip
    row = total(db, table(db, "a b x y count", rows), AB, covariates=["x", "y"], model="two_way")
    assert "From another start, EM finds other sizes" in row["warnings"]
