import random
from math import exp, log, sqrt

import duckdb
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from capture_support import call, table

FAMILIES = [
    "poisson",
    "geometric",
    "negative_binomial",
    "one_inflated_poisson",
    "chao",
    "zelterman",
    "bias_corrected_chao",
    "one_inflated_chao",
    "one_inflated_geometric",
    "truncated_one_inflated_poisson",
    "truncated_one_inflated_geometric",
]
# The bias-corrected formula always has a value.
FITTED = [family for family in FAMILIES if family != "bias_corrected_chao"]
# Immigrants apprehended in four Dutch cities in 1995 (van der Heijden and others 2003).
DUTCH = [1645, 183, 37, 13, 1, 1]


def seen(db, counts):
    return table(db, "captures count", enumerate(counts, start=1))


def by_sex(db, women, men):
    rows = [
        (k, sex, n) for sex, ns in (("F", women), ("M", men)) for k, n in enumerate(ns, start=1)
    ]
    return table(db, "captures sex count", rows)


@pytest.mark.parametrize(
    ("family", "expected"),
    [
        ("poisson", 7079.9),
        ("one_inflated_poisson", 3454.5),
        ("geometric", 1880 * 2185 / (2185 - 1880)),
        ("chao", 1880 + 1645**2 / (2 * 183)),
        ("zelterman", 1880 / (1 - exp(-2 * 183 / 1645))),
    ],
)
@pytest.mark.parametrize("scale", [1, 10**9])
def test_the_dutch_police_data(db, family, expected, scale):
    [row] = call(db, "single_list", seen(db, [n * scale for n in DUTCH]), family=family)
    assert (row["observed"], row["model"]) == (1880 * scale, family)
    assert row["estimate"] / scale == approx(expected, abs=0.05)
    assert row["observed"] < row["ci_lower"] < row["estimate"] < row["ci_upper"]


def test_the_negative_binomial_agrees_with_a_general_optimiser(db):
    women, men = [410, 230, 120, 66, 30, 18, 6, 4], [200, 150, 110, 70, 50, 30, 20, 11, 9, 4]
    times = np.array([*range(1, 9), *range(1, 11)])
    persons, is_man = np.array(women + men), np.arange(18) >= 8

    def distribution(p):
        return stats.nbinom(exp(-p[2]), 1 / (1 + np.exp(p[0] + p[1] * is_man + p[2])))

    def loss(p):
        return -persons @ (distribution(p).logpmf(times) - distribution(p).logsf(0))

    def size(p):
        return persons @ (1 / distribution(p).sf(0))

    best = optimize.minimize(loss, [0, 0, 0], method="Nelder-Mead", tol=1e-10).x
    steps = 1e-3 * np.eye(3)
    hessian = [
        [
            loss(best + s + t) - loss(best + s - t) - loss(best - s + t) + loss(best - s - t)
            for s in steps
        ]
        for t in steps
    ]
    slope = np.array([size(best + s) - size(best - s) for s in steps])
    zero = distribution(best).pmf(0)
    variance = slope @ np.linalg.solve(hessian, slope) + persons @ (zero / (1 - zero) ** 2)

    options = {"family": "negative_binomial", "covariates": ["sex"]}
    row = call(db, "single_list", by_sex(db, women, men), **options)[0]
    assert (row["estimate"], row["std_error"]) == approx((size(best), sqrt(variance)), rel=1e-4)
    parameters = call(db, "single_list_parameters", "cells", **options)
    assert [p["parameter"] for p in parameters] == ["intercept", "sex=M", "log_dispersion"]
    assert [p["estimate"] for p in parameters] == approx(best, abs=1e-4)


def test_a_negative_binomial_that_runs_off_gives_no_number(db):
    [row] = call(db, "single_list", seen(db, DUTCH), family="negative_binomial")
    assert row["estimate"] is None and "Try the family geometric" in row["warnings"]


@pytest.mark.parametrize("family", ["negative_binomial", "one_inflated_poisson"])
def test_a_family_at_its_bound_is_the_poisson(db, family):
    [poisson] = call(db, "single_list", seen(db, [30, 50, 20]))
    [row] = call(db, "single_list", "cells", family=family)
    assert row["estimate"] == poisson["estimate"] and "runs to its bound" in row["warnings"]


@pytest.mark.parametrize("family", FITTED)
def test_everyone_seen_once_gives_no_number(db, family):
    [row] = call(db, "single_list", seen(db, [500]), family=family)
    assert row["estimate"] is row["ci_upper"] is None
    assert "No estimate exists: no one was seen" in row["warnings"]


@pytest.mark.parametrize("family", FITTED)
def test_a_level_seen_only_once_takes_only_itself_and_the_total(db, family):
    men = [410, 230, 120, 66, 30, 18, 6, 4]
    rows = call(db, "single_list", by_sex(db, [40], men), family=family, covariates=["sex"])
    [alone] = call(db, "single_list", seen(db, men), family=family)
    assert [row["estimate"] for row in rows] == [None, None, approx(alone["estimate"])]
    assert rows[2]["std_error"] == approx(alone["std_error"])
    assert "no one with sex = F was seen" in rows[0]["warnings"]


@pytest.mark.parametrize("family", ["chao", "zelterman"])
def test_a_level_with_no_one_seen_once_has_no_unseen(db, family):
    cells = by_sex(db, [0, 7, 3], DUTCH)
    women = call(db, "single_list", cells, family=family, covariates=["sex"])[1]
    assert (women["estimate"], women["ci_upper"]) == (10, None)
    assert "can only tend to zero" in women["warnings"]


def test_the_bias_corrected_chao_is_summed_over_strata(db):
    options = {"family": "bias_corrected_chao", "covariates": ["sex"]}
    total, women, men = call(db, "single_list", by_sex(db, [10, 4, 1], [5, 0, 2]), **options)
    assert [row["estimate"] for row in (total, women, men)] == approx([22 + 9 + 10, 24, 17])
    # The unseen, and the squared slopes in f1 and f2 times each count
    assert women["std_error"] == approx(sqrt(9 + 1.9**2 * 10 + 1.8**2 * 4))
    assert men["ci_upper"] is total["ci_upper"] is total["robust_upper"] is None
    assert "No one with sex = M was seen exactly twice" in men["warnings"]
    [row] = call(db, "single_list", seen(db, [1, 3]), family="bias_corrected_chao")
    assert (row["estimate"], row["warning_codes"]) == (4, "correction_leaves_no_unseen")


def test_the_truncated_one_inflated_geometric_in_closed_form(db):
    """Only the 235 persons seen again count. They were seen 70 times beyond the second."""
    again, ratio = 235, 70 / (235 + 70)
    unseen = again * (1 - ratio) / ratio**2
    of_ratio = (1 / (1 - ratio) + 2 / ratio) ** 2 * ratio * (1 - ratio) ** 2 / again
    [row] = call(db, "single_list", seen(db, DUTCH), family="truncated_one_inflated_geometric")
    assert row["estimate"] == approx(1880 + unseen)
    assert row["std_error"] == approx(sqrt(unseen**2 * (of_ratio + 1 / again) + unseen), rel=1e-5)


def test_the_one_inflated_chao_names_the_count_that_it_lacks(db):
    [row] = call(db, "single_list", seen(db, [90, 20, 0, 1]), family="one_inflated_chao")
    assert row["estimate"] is None and "no one was seen exactly three times" in row["warnings"]


def test_the_dutch_poisson_estimate_is_under_chaos_bound_and_the_range_spans_the_literature(db):
    [row] = call(db, "single_list", seen(db, DUTCH))
    assert "under Chao's lower bound of 9,274" in row["warnings"]
    assert row["robust_lower"] < 3_455 and row["robust_upper"] > 12_690  # Both are published


@pytest.mark.parametrize(
    ("distribution", "codes"), [(stats.poisson(1), None), (stats.nbinom(3, 0.75), "below_chao")]
)
def test_the_robust_limits_hold_the_size_behind_expected_counts(db, distribution, codes):
    counts = (20_000 * distribution.pmf(range(1, 15))).round().astype(int).tolist()
    total, *levels = call(db, "single_list", by_sex(db, counts, counts), covariates=["sex"])
    assert total["robust_lower"] < 40_000 < total["robust_upper"] < 70_000
    assert all(row["robust_lower"] < 20_000 < row["robust_upper"] for row in levels)
    assert (total["ci_upper"] < 40_000) == bool(codes)
    assert codes in total["warning_codes"] if codes else total["warning_codes"] is None


def test_the_goodness_of_fit_table_pools_its_tail(db):
    rows = call(db, "single_list_frequencies", seen(db, DUTCH))
    rate = optimize.brentq(lambda r: r / (1 - exp(-r)) - 2185 / 1880, 0.1, 1)
    shares = [*stats.poisson.pmf([1, 2], rate), stats.poisson.sf(2, rate)]
    fitted = 1880 * np.array(shares) / sum(shares)
    assert [(r["captures_from"], r["captures_to"], r["observed"]) for r in rows] == [
        (1, 1, 1645), (2, 2, 183), (3, None, 52)
    ]  # fmt: skip
    assert [row["fitted"] for row in rows] == approx(fitted)
    test = stats.chisquare([1645, 183, 52], fitted, ddof=1)
    assert (rows[0]["chi_square"], rows[0]["df"], rows[0]["p_value"]) == approx(
        (test[0], 1, test[1])
    )
    assert "fits the times seen badly" in call(db, "single_list", "cells")[0]["warnings"]


def test_models_compare_only_fits_to_the_same_persons(db):
    fits = call(db, "single_list_models", seen(db, DUTCH), family="chao")
    assert [(fit["model"], fit["is_chosen"]) for fit in fits] == [
        (f, f == "chao") for f in FAMILIES
    ]
    assert [fit["fitted_to"] for fit in fits] == [
        *["all persons"] * 4,
        *["seen once or twice"] * 3,
        "seen twice or three times",
        *["all persons"] * 3,
    ]


def test_a_continuous_covariate_in_any_units(db):
    # Seen twice against once, the odds are 1/8, 1/4 and 1/2 at the three ages.
    rows = [(k, 1e6 + 1e3 * x, n) for x in range(3) for k, n in ((1, 80), (2, 10 * 2**x))]
    options = {"family": "chao", "continuous": ["age"]}
    [row] = call(db, "single_list", table(db, "captures age count", rows), **options)
    assert row["estimate"] == approx(310 + sum(80**2 / (2 * twice) for twice in (10, 20, 40)))
    found = [p["estimate"] for p in call(db, "single_list_parameters", "cells", **options)]
    assert found == approx([-1003 * log(2), log(2) / 1000])


def test_years_are_apart_and_rows_are_weights_in_any_order(db):
    level = 'o\'ka "ж"'
    rows = [
        (year, k, level, 1) for year, once in ((2020, 8), (2019, 4)) for k in [1] * once + [2, 2]
    ]
    random.Random(1).shuffle(rows)
    found = call(
        db, "single_list", table(db, "year captures x count", rows), family="chao", covariates=["x"]
    )
    assert [(row["year"], row["level"], row["estimate"]) for row in found] == [
        (year, name, approx(size))
        for year, size in ((2019, 10), (2020, 26))
        for name in ("total", level)
    ]


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        ((0, "F", 3), {}, "whole number from 1"),
        ((1.5, "F", 3), {}, "whole number from 1"),
        ((1, "F", -3), {}, "negative"),
        ((1, None, 3), {"covariates": ["sex"]}, "level of their own"),
        ((1, "F", 3), {"continuous": ["sex"]}, "must be a number"),
        ((1, "F", 3), {"covariates": ["captures"]}, "cannot be called"),
        ((1, "F", 3), {"family": "binomial"}, "'poisson', 'geometric'"),
    ],
)
def test_invalid_input_is_refused(db, row, options, message):
    cells = table(db, "captures sex count", [(1, "F", 9), (2, "M", 4), row])
    with pytest.raises(duckdb.InvalidInputException, match=message):
        call(db, "single_list", cells, **options)
