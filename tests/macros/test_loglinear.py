"""The log-linear macros on published tables, and on tables that can be checked by hand."""

import random
from itertools import product
from math import log, prod, sqrt

import duckdb
import pytest
from pytest import approx

from capture_support import call, overlap, table, total

AB, ABC = ["a", "b"], ["a", "b", "c"]
# Lincoln-Petersen gives 100 x 50 / 10 women and 60 x 80 / 40 men.
BY_SEX = [
    (1, 0, "F", 90), (0, 1, "F", 40), (1, 1, "F", 10),
    (1, 0, "M", 20), (0, 1, "M", 40), (1, 1, "M", 40),
]  # fmt: skip
# Hepatitis A in Taiwan (Chao and others 1997).
HEPATITIS = {"a": 69, "b": 55, "c": 63, "ab": 21, "ac": 17, "bc": 18, "abc": 28}


def sizes(rows):
    return {row["level"]: row["estimate"] for row in rows}


def by_sex(db, rows=BY_SEX, **options):
    options = {"covariates": ["sex"], "model": "two_way", "bootstrap": 0, **options}
    return call(db, "loglinear", table(db, "a b sex count", rows), AB, **options)


@pytest.mark.parametrize(
    ("model", "expected"),
    [("two_way", [109_948.5, 209_454.9]), ("independence", [81_418.0, 174_945.2])],
)
def test_the_polish_registers_year_by_year(db, published, model, expected):
    path = published / "poland_registers_2015_2016.csv"
    rows = call(db, "loglinear", path, ["pesel", "zus", "udsc"], model=model)
    assert [(row["year"], row["observed"]) for row in rows] == [(2015, 68_503), (2016, 154_407)]
    assert [row["estimate"] for row in rows] == approx(expected, abs=0.05)
    assert all(row["ci_lower"] < row["estimate"] < row["ci_upper"] for row in rows)


def test_each_level_has_its_own_estimate(db):
    rows = by_sex(db)
    assert " ".join(rows[0]) == (
        "year dimension level observed estimate std_error relative_error ci_lower ci_upper model "
        "warnings warning_codes robust_lower robust_upper"
    )
    assert sizes(rows) == approx({"total": 620, "F": 500, "M": 120})
    assert [row["observed"] for row in rows] == [240, 140, 100]
    assert rows[1]["std_error"] == approx(sqrt(100 * 50 * 90 * 40 / 10**3))
    assert (rows[0]["model"], rows[0]["warnings"]) == ("[a sex][b sex]", None)


def test_models_carry_their_criteria_and_a_nested_test(db):
    fits = call(db, "loglinear_models", overlap(db, **HEPATITIS), ABC, model="best")
    assert len(fits) == 8
    assert [fit["bic"] for fit in fits] == sorted(fit["bic"] for fit in fits)
    full, [main] = fits[0], [fit for fit in fits if fit["model"] == "[a][b][c]"]
    assert full["is_chosen"] and full["estimate"] == approx(
        271 + 69 * 55 * 63 * 28 / (21 * 17 * 18)
    )
    assert (main["chi_square"], main["chi_square_df"]) == (approx(main["deviance"]), 3)
    assert main["bic"] - main["aic"] == approx(4 * (log(271) - 2))
    assert main["null_deviance"] == approx(
        2 * sum(n * log(n * 7 / 271) for n in HEPATITIS.values())
    )


def test_the_criterion_decides_the_model(db):
    # The a-b pair lowers the deviance by more than AIC's 2, and by less than ln 1,520.
    cells = overlap(db, a=200, b=200, c=200, ab=260, ac=200, bc=200, abc=260)
    assert total(db, cells, ABC, model="best", criterion="aic")["model"] == "[a b][c]"
    assert total(db, cells, ABC, model="best", criterion="bic")["model"] == "[a][b][c]"


def exact_table(db, lists, weight):
    """Counts that follow a model exactly, so that the unseen count is weight(0, 0, ...)."""
    patterns = list(product((0, 1), repeat=len(lists)))[1:]
    return table(db, [*lists, "count"], [(*on, weight(*on)) for on in patterns])


@pytest.mark.parametrize("model", ["best", "stepwise"])
def test_max_order_admits_three_way_terms(db, model):
    cells = exact_table(db, "abcd", lambda a, b, c, d: 1000 * 3 ** (a * b * c))
    row = total(db, cells, list("abcd"), model=model, max_order=3)
    assert (row["model"], row["estimate"] - row["observed"]) == ("[a b c][d]", approx(1000))


def test_best_says_how_it_searched_where_it_cannot_try_all(db):
    cells = exact_table(db, "abcdef", lambda a, b, *_: 500 * 2 ** (a * b))
    row = total(db, cells, list("abcdef"), model="best")
    assert (row["model"], row["estimate"] - row["observed"]) == ("[a b][c][d][e][f]", approx(500))
    assert "too many to try all" in row["warnings"]


def test_ten_lists_with_covariates(db):
    lists = list("abcdefghij")
    rows = [
        (*on, sex, area, 2**10 * (1 + sex) * (1 + area) * prod(2 ** (x * (sex - 1)) for x in on))
        for *on, sex, area in list(product(*[(0, 1)] * 11, (0, 1, 2)))[6:]
    ]
    cells = table(db, [*lists, "sex", "area", "count"], rows)
    row = total(db, cells, lists, covariates=["sex", "area"], model="two_way", bootstrap=20)
    assert row["estimate"] - row["observed"] == approx(2**10 * 3 * 6)


def test_close_models_with_different_sizes_give_a_warning(db):
    # Korea (Ball, Shin and Yang 2018). One pair model gives 157 and another 269.
    cells = overlap(db, a=5, b=5, c=41, ab=54, ac=6, abc=12)
    assert (
        "fit about equally well and give sizes from 157 to 269" in total(db, cells, ABC)["warnings"]
    )


@pytest.mark.parametrize("model", ["independence", "two_way", "stepwise", "best"])
@pytest.mark.parametrize(
    ("lists", "counts", "named"),
    [
        ("ab", {"a": 30, "b": 20}, "a + b"),
        ("ab", {"a": 30}, "No one is on b"),
        ("abc", {"a": 30, "b": 20, "c": 9}, "a + b, or a + c"),
    ],
)
def test_no_overlap_gives_no_number(db, model, lists, counts, named):
    row = total(db, overlap(db, lists, **counts), list(lists), model=model, bootstrap=20)
    assert row["estimate"] is row["std_error"] is row["ci_lower"] is row["ci_upper"] is None
    assert named in row["warnings"]
    assert "check the linkage" in row["warnings"]


def test_an_empty_pair_cell_leaves_two_way_without_an_estimate(db):
    cells = overlap(db, **{**HEPATITIS, "bc": 0})
    assert (
        "no one is on exactly b + c. Try a smaller model"
        in (total(db, cells, ABC, model="two_way")["warnings"])
    )
    searched = total(db, cells, ABC)
    assert 253 < searched["estimate"] < 1000


@pytest.mark.parametrize("options", [{}, {"bootstrap": 50}, {"ci": "profile"}])
def test_a_level_with_no_overlap_takes_only_itself_and_the_total(db, options):
    rows = by_sex(db, [row for row in BY_SEX if row[:3] != (1, 1, "F")], **options)
    assert sizes(rows) == {"total": None, "F": None, "M": approx(120)}
    assert "for sex = F" in rows[0]["warnings"] and "merge levels" in rows[0]["warnings"]
    assert 100 < rows[2]["ci_lower"] < 120 < rows[2]["ci_upper"] < 170


def test_a_search_says_when_the_better_model_has_no_estimate(db):
    rows = by_sex(db, [row for row in BY_SEX if row[:3] != (1, 1, "F")], model="stepwise")
    assert "[a sex][b sex] fits better but has no estimate" in rows[0]["warnings"]


def test_a_list_inside_another_gives_the_limit_and_no_upper_bound(db):
    row = total(db, overlap(db, "ab", a=30, ab=20), AB, bootstrap=20)
    assert (row["estimate"], row["ci_lower"], row["ci_upper"]) == (50, 50, None)
    assert "can only tend to zero" in row["warnings"]


def test_the_term_of_all_lists_has_no_estimate(db):
    row = total(db, overlap(db, **HEPATITIS), ABC, model="[a b c]")
    assert row["estimate"] is None and "all the lists at once" in row["warnings"]


def test_sensitivity_scales_the_unseen_by_the_odds_ratio(db):
    cells = overlap(db, "ab", a=90, b=40, ab=10)
    rows = call(db, "loglinear_sensitivity", cells, AB, odds_ratios=[3, 0.5], bootstrap=0)
    assert [(r["odds_ratio"], r["estimate"]) for r in rows] == [
        (0.5, approx(320)),
        (3, approx(1220)),
    ]
    assert rows[1]["model"] == "[a][b] with odds ratio 3 between a and b"
    row = total(db, cells, AB, odds_ratio=3, bootstrap=200)
    assert 600 < row["ci_lower"] < 1220 < row["ci_upper"]


@pytest.mark.parametrize(
    ("dependence", "weight"),
    [([], lambda a, b, c: 2 ** (a * b * c + a * b)), (["c", "A"], lambda a, b, c: 2 ** (a * c))],
)
def test_the_true_odds_ratio_recovers_the_unseen(db, dependence, weight):
    cells = exact_table(db, "abc", lambda *on: 700 * weight(*on))
    row = total(db, cells, ABC, model="two_way", odds_ratio=2, dependence=dependence)
    assert row["estimate"] - row["observed"] == approx(700)


def test_row_order_repeats_and_threads_change_nothing(db):
    expected = by_sex(db, model="stepwise", bootstrap=100)
    halves = [(*row[:3], row[3] // 2) for row in BY_SEX] * 2 + [(0, 0, "F", 0)]
    random.Random(1).shuffle(halves)
    db.execute("SET threads = 1")
    assert by_sex(db, halves, model="stepwise", bootstrap=100) == expected
    assert by_sex(db, model="stepwise", bootstrap=100, seed=2) != expected


@pytest.mark.parametrize("options", [{}, {"bootstrap": 50}, {"ci": "profile"}])
@pytest.mark.parametrize("scale", [10**9, 10**12])
def test_counts_in_the_billions(db, scale, options):
    rows = by_sex(db, [(*row[:3], row[3] * scale) for row in BY_SEX], **options)
    assert sizes(rows) == approx(
        {"total": 620 * scale, "F": 500 * scale, "M": 120 * scale}, rel=1e-9
    )
    width = 2 * 1.96 * sqrt(18_000 * scale)
    assert rows[1]["ci_upper"] - rows[1]["ci_lower"] == approx(width, rel=0.35 if options else 1e-3)


def test_billions_beside_a_handful(db):
    rows = by_sex(db, [(*row[:3], row[3] * (10**9 if row[2] == "M" else 1)) for row in BY_SEX])
    assert sizes(rows)["F"] == approx(500, rel=1e-6)


def test_any_text_can_be_a_level_or_a_name(db):
    names = {"F": 'it\'s "x", [y]; --', "M": "Україна 越南"}
    columns = ["list one", 'b"2', "płeć [x]", "count"]
    cells = table(db, columns, [(a, b, names[sex], n) for a, b, sex, n in BY_SEX])
    options = {"covariates": columns[2:3], "bootstrap": 0}
    rows = call(db, "loglinear", cells, columns[:2], model="two_way", **options)
    assert sizes(rows) == approx({"total": 620, names["F"]: 500, names["M"]: 120})
    assert call(db, "loglinear", cells, columns[:2], model=rows[0]["model"], **options) == rows


def test_codes_match_with_or_without_leading_zeros(db):
    codes = ["04", "4", "004", "7", "07", "7"]
    rows = [(a, b, code, n) for (a, b, _, n), code in zip(BY_SEX, codes, strict=True)]
    assert sizes(by_sex(db, rows)) == approx({"total": 620, "004": 500, "07": 120})


def test_a_cte_is_a_source(db):
    overlap(db, "ab", a=90, b=40, ab=10)
    query = "WITH mine AS (FROM cells) SELECT estimate FROM loglinear('mine', ['a', 'b'])"
    assert db.execute(query).fetchall() == [(approx(500),)]


def test_cells_put_the_empty_ones_back(db):
    cells = call(
        db, "loglinear_cells", overlap(db, a=40, b=30, c=20, ab=6), ABC, model="independence"
    )
    assert [cell["observed"] for cell in cells] == [None, 20, 30, 0, 40, 0, 6, 0]
    assert sum(cell["fitted"] for cell in cells if "a" in cell["lists"]) == approx(46)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ("DELETE FROM cells", {}, "has no rows"),
        ("ALTER TABLE cells DROP count", {}, 'no column "count"'),
        ("ALTER TABLE cells DROP b", {}, 'no column "b"'),
        ("INSERT INTO cells VALUES (1, 0, 'F', -1)", {}, "negative: -1"),
        ("INSERT INTO cells VALUES (1, 0, 'F', NULL)", {}, "missing, or not a number"),
        ("INSERT INTO cells VALUES (2, 0, 'F', 1)", {}, "must be 0 or 1"),
        ("INSERT INTO cells VALUES (0, 0, 'F', 1)", {}, "on none of the lists"),
        ("UPDATE cells SET count = 0", {}, "every count is 0"),
        ("ALTER TABLE cells ADD year DOUBLE DEFAULT 2019.5", {}, "whole year"),
        ("UPDATE cells SET sex = NULL", {"covariates": ["sex"]}, "NULL for everyone"),
        ("", {"covariates": ["age"]}, 'no column "age"'),
        ("", {"covariates": ["A"]}, "named twice"),
        ("", {"model": "step"}, 'Did you mean "stepwise"'),
        ("", {"model": "[a sex]"}, 'names "sex"'),
        ("", {"criterion": "dic"}, "criterion"),
        ("", {"ci": "wald"}, "'reselect', 'fixed' or 'profile'"),
        ("", {"confidence": 95}, "less than 1"),
        ("", {"bootstrap": 1}, "one replicate"),
        ("", {"model": "two_way", "max_order": 3}, "only to the models stepwise and best"),
        ("", {"odds_ratio": 0}, "odds_ratio"),
        ("", {"dependence": AB}, "needs an odds_ratio"),
        ("", {"odds_ratio": 2, "model": "[a b]"}, "term that odds_ratio fixes"),
        (
            "INSERT INTO cells VALUES (1, 1, 'X', 1)",
            {"covariates": ["sex"], "odds_ratio": 2, "dependence": ["a", "sex"]},
            "does not have two levels",
        ),
        (
            "INSERT INTO cells VALUES (1, 1, NULL, 1)",
            {"covariates": ["sex"], "ci": "profile"},
            "needs every covariate to be known",
        ),
    ],
)
def test_invalid_input_is_refused(db, change, options, message):
    table(db, "a b sex count", BY_SEX)
    db.execute(change or "SELECT 1")
    with pytest.raises(duckdb.InvalidInputException, match=message) as refusal:
        total(db, "cells", AB, **options)
    assert "Traceback" not in str(refusal.value)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (300, "360,000 cells, and the limit is 200,000. Use fewer"),
        (60, "the limit is 2,000. Group"),
    ],
)
def test_too_large_a_table_is_refused_with_advice(db, levels, message):
    cells = table(db, "a b x y count", [(1, 1, n, n, 5) for n in range(levels)])
    with pytest.raises(duckdb.InvalidInputException, match=message):
        total(db, cells, AB, covariates=["x", "y"])


def test_a_list_called_intercept_has_a_parameter_of_its_own(db):
    cells = table(db, "intercept b count", [(1, 0, 40), (0, 1, 30), (1, 1, 10)])
    found = call(db, "loglinear_parameters", cells, ["intercept", "b"])
    assert {row["parameter"]: row["estimate"] for row in found} == approx(
        {"intercept": log(40 * 30 / 10), "intercept (2)": log(10 / 30), "b": log(10 / 40)}
    )
