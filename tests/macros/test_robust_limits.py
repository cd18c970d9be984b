"""The robust limits, the warnings that go with them, and the limits on a design's size."""

import duckdb
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from capture_support import call, fit_alone, overlap, table, total
from synthetic_lists import LOGIT_NORMAL, TWO_CLASSES, Truth

ABC, ABCD = list("abc"), list("abcd")
# Killings in Kosovo in 1999, on four lists (Ball and others 2002). A later count found 10,401.
KOSOVO = {
    "a": 1131, "b": 845, "c": 936, "d": 306, "ab": 177, "ac": 228, "ad": 106, "bc": 217, "bd": 31,
    "cd": 123, "abc": 181, "abd": 18, "acd": 42, "bcd": 32, "abcd": 27,
}  # fmt: skip


def drawn(db, truth, lists, size, seed=1, covariates=False):
    counts, sizes = truth.draw(np.random.default_rng(seed), lists, size, covariates=covariates)
    names = [*ABCD[:lists], *["sex", "age"] * covariates, "count"]
    return table(db, names, [(*on, *stratum, n) for (on, stratum), n in counts.items()]), sizes


def test_kosovo(db):
    row = total(db, overlap(db, "abcd", **KOSOVO), ABCD)
    assert row["robust_lower"] < 10_401 < row["ci_lower"]
    assert "(deviance 39.9 on 5 df)" in row["warnings"] and "max_order := 3" in row["warnings"]
    models = {
        each["role"]: each for each in call(db, "loglinear_robust", "cells", ABCD, bootstrap=0)
    }
    assert models["three_way"]["estimate"] == approx(10_356, abs=1)  # The authors' own estimate
    assert row["robust_lower"] == min(each["lower"] for each in models.values())
    assert row["robust_upper"] == max(each["upper"] for each in models.values())
    assert "model_fits_badly" not in total(db, "cells", ABCD, max_order=3)["warning_codes"]


@pytest.mark.parametrize(
    ("name", "lists", "size"),
    [("hepatitis_taiwan", list("PQE"), 545), ("golf_tees", [f"o{n}" for n in range(1, 9)], 250)],
)
def test_a_known_total_is_within_the_limits(db, reference, name, lists, size):
    row = total(db, reference / "capture" / f"{name}.csv", lists)
    assert not row["ci_lower"] < size < row["ci_upper"]
    assert row["robust_lower"] < size < row["robust_upper"]
    assert row["warning_codes"] == "persons_differ"


@pytest.mark.parametrize("is_enumerated", [True, False])
def test_a_better_model_off_stepwises_path_is_found(db, reference, monkeypatch, is_enumerated):
    if not is_enumerated:
        monkeypatch.setattr("popest.estimators.loglinear.search._FEW_TERMS", 0)
    lists = ["LA", "NG", "PFNCA", "GO", "GP"]
    fit = fit_alone(db, reference / "capture" / "uk_slavery_5.csv", lists, compare="all")
    [row], best = fit["estimates"], fit["models"][0]
    assert (row["estimate"], best["estimate"]) == approx((12_262, 22_991), abs=1)
    assert row["warning_codes"] == "models_disagree" and row["robust_upper"] > 22_991


@pytest.mark.parametrize(
    "truth", [Truth(every_pair=1.15), Truth(LOGIT_NORMAL), Truth(TWO_CLASSES)], ids=range(3)
)
def test_the_limits_hold_each_level_where_the_interval_misses(db, truth):
    cells, sizes = drawn(db, truth, 4, 5_000, covariates=True)
    rows = call(db, "loglinear", cells, ABCD, ["sex", "age"], bootstrap=0)
    assert rows[0]["ci_upper"] < 5_000 and "persons_differ" in rows[0]["warning_codes"]
    for row in rows:
        size = sum(n for stratum, n in sizes.items() if row["level"] in ("total", *stratum))
        assert 0.7 * size < row["robust_lower"] < size < row["robust_upper"] < 1.3 * size


def test_independent_lists_seldom_warn(db):
    random, rows = np.random.default_rng(1), []
    for year in range(1900, 2000):
        rows += [(year, *on, n) for (on, _), n in Truth().draw(random, 3, 5_000)[0].items()]
    totals = call(db, "loglinear", table(db, "year a b c count", rows), ABC, bootstrap=0)
    assert 2 < sum(bool(row["warnings"]) for row in totals) <= 20
    assert sum(row["robust_lower"] < 5_000 < row["robust_upper"] for row in totals) >= 96


def test_many_small_cells_do_not_reject_a_true_model(db):
    random = np.random.default_rng(1)
    patterns = [(1, 0), (0, 1), (1, 1)]
    rows = [
        (*on, x, y, int(random.poisson(1.5)))
        for on in patterns
        for x in range(30)
        for y in range(30)
    ]
    options = {"covariates": ["x", "y"], "model": "independence"}
    [fit] = call(db, "loglinear_models", table(db, "a b x y count", rows), ["a", "b"], **options)
    assert fit["deviance"] > fit["df"] + 3 * (2 * fit["df"]) ** 0.5
    assert total(db, "cells", ["a", "b"], **options)["warnings"] is None


def test_three_lists_are_not_advised_to_try_a_term_that_they_lack(db):
    row = total(db, drawn(db, Truth(first_pair=3), 3, 5_000)[0], ABC, model="independence")
    assert "fits badly" in row["warnings"] and "max_order" not in row["warnings"]
    assert row["robust_lower"] < 5_000 < row["robust_upper"]


@settings(max_examples=25)
@given(st.lists(st.sampled_from([0, 0, 1, 3, 40]), min_size=14, max_size=14).filter(any))
def test_the_limits_hold_the_interval_and_no_null_lacks_a_reason(db, counts):
    keys = [(n >> 2, n >> 1 & 1, n & 1, sex) for n in range(1, 8) for sex in "FM"]
    cells = table(db, "a b c sex count", [(*key, n) for key, n in zip(keys, counts, strict=True)])
    for row in call(db, "loglinear", cells, ABC, ["sex"], model="[a sex][b c]", bootstrap=0):
        limits = [row[key] for key in ("robust_lower", "ci_lower", "ci_upper", "robust_upper")]
        if None in limits:
            reasons = {"no_one_on_two_lists", "overlap_too_sparse", "unseen_tends_to_zero"}
            assert set(row["warning_codes"].split(", ")) & {*reasons, "no_one_observed"}
        else:
            assert limits == sorted(limits)


def test_gamma_poissons_limits_span_the_fit_that_pools_nothing(db, published):
    # Poland's table, as if no one from its 25 smallest countries had been apprehended
    db.execute(f"""
        CREATE TABLE few AS
        SELECT *
            REPLACE (apprehended * (rank() OVER (ORDER BY registered) > 25)::INT AS apprehended)
        FROM '{published / "poland_irregular_2018.csv"}' WHERE police > 0
    """)
    pooled, *countries = call(db, "gamma_poisson", "few")
    apart = call(db, "gamma_poisson", "few", pool="none")[0]
    # The other fit's lower limit stops at the number apprehended.
    assert apart["ci_lower"] < pooled["robust_lower"] == pooled["ci_lower"] < pooled["observed"]
    assert pooled["robust_upper"] == apart["ci_upper"] > pooled["ci_upper"]
    assert sum(row["robust_upper"] for row in countries) >= pooled["robust_upper"] * (1 - 1e-9)
    poisson = call(db, "gamma_poisson", "few", likelihood="poisson")[0]
    assert poisson["robust_lower"] == poisson["observed"] < poisson["ci_lower"]


def test_trimming_spans_the_steps_at_which_the_estimate_is_level(db):
    rows = [(1, 0, "ok", 200), (1, 1, "ok", 200), (0, 1, None, 100), (1, 0, "gone", 200)]
    cells = table(db, "a b sign count", [*rows, (1, 0, "old", 210), (1, 1, "old", 200)])
    found, untrimmed, first, last = call(
        db, "trimmed_dual_system", cells, ["a", "b"], "sign", ["gone", "old"]
    )
    assert found["robust_lower"] == min(first["ci_lower"], last["ci_lower"])
    assert found["robust_upper"] == max(first["ci_upper"], last["ci_upper"]) < untrimmed["ci_lower"]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("gamma_poisson('wide', alpha_by := ['level'])", "20,001 parameters, and the limit is 500"),
        ("gamma_poisson('wide')", "countries times rows times parameters, and the limit"),
        ("single_list('wide', covariates := ['level'])", "20,000 parameters, and the limit"),
        ("loglinear('wide', ['a', 'b'], ['level'])", "parameters, and the limit is 2,000"),
        ("loglinear('wide', ['a', 'b'], ['few'], bootstrap := 100000)", "sizes, one for each"),
        ("trimmed_dual_system('wide', ['a', 'b'], 'level', range(20000))", "the limit is 1,000"),
    ],
)
def test_a_design_past_a_limit_is_refused(db, query, message):
    db.execute("""
        CREATE VIEW wide AS
        SELECT
            n AS level, n % 300 AS few, n AS country, 1 AS a, n % 2 AS b, 1 + n % 2 AS captures,
            3 AS "count", 2 AS apprehended, 5 AS police, 90 + n AS registered
        FROM range(20000) AS numbers (n)
    """)
    with pytest.raises(duckdb.InvalidInputException, match=message):
        db.execute(f"FROM {query}").fetchall()


def test_a_level_of_one_person_does_not_take_a_model_out_of_the_range(db):
    rows = [(1, 0, "z", 1), (1, 1, "x", 400), (1, 1, "y", 40)]
    rows += [(a, 1 - a, level, 400) for a in (0, 1) for level in "xy"]
    found = call(db, "loglinear", table(db, "a b g count", rows), ["a", "b"], covariates=["g"])
    assert found[0]["robust_upper"] > 800 * 800 / 400 + 440 * 440 / 40  # Each level on its own
    assert found[0]["robust_upper"] > max(level["robust_upper"] for level in found[1:])


def test_a_level_of_three_persons_does_not_silence_chaos_bound(db):
    seen = {1: 500, 2: 100, 3: 30, 4: 12, 5: 6, 8: 3, 20: 2, 100: 1}
    rows = [(1, "y", 2), (3, "y", 1), *((times, "x", n) for times, n in seen.items())]
    row = call(db, "single_list", table(db, "captures g count", rows), covariates=["g"])[0]
    assert "estimate_below_chao" in row["warning_codes"]
    assert row["robust_upper"] > 654 + 500**2 / (2 * 100)


def test_no_one_on_all_three_lists_does_not_narrow_the_range(db):
    cells = overlap(db, "abc", a=200, b=150, c=120, ab=15, ac=12, bc=10)
    models = {model["role"]: model for model in call(db, "loglinear_robust", cells, ABC)}
    assert models["two_way"]["estimate"] == approx(507.5 + 0.5 * 200 * 150 * 120 / (15 * 12 * 10))
    row = total(db, cells, ABC)
    assert row["robust_lower"] < row["ci_lower"] / 2 and row["robust_upper"] > 2 * row["ci_upper"]


def test_an_odds_ratio_that_chaos_model_would_absorb_is_refused(db):
    cells = overlap(db, "abc", a=200, b=150, c=120, ab=15, ac=12, bc=10, abc=4)
    with pytest.raises(duckdb.Error, match="changes nothing"):
        call(db, "loglinear_sensitivity", cells, ABC, heterogeneity="chao")
