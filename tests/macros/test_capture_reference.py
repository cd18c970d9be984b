"""Every usable case of reference/capture/expected.json whose method popest has."""

import csv
import json
import re
from itertools import combinations

import pytest
from pytest import approx

from capture_support import call, fit_alone, total

FAMILIES = {
    "ztpoisson": "poisson",
    "ztgeom": "geometric",
    "oiztpoisson": "one_inflated_poisson",
    "chao": "chao",
    "zelterman": "zelterman",
    "oiztgeom": "one_inflated_geometric",
    "ztoipoisson": "truncated_one_inflated_poisson",
    "ztoigeom": "truncated_one_inflated_geometric",
    "oichao": "one_inflated_chao",
}


@pytest.fixture
def cases(reference, db):
    """The cases whose `model/tool` matches a pattern, of which there must be `count`."""
    folder = reference / "capture"
    every = json.loads((folder / "expected.json").read_text())["cases"]

    def matching(pattern, count):
        found = [case for case in every if re.fullmatch(pattern, case["id"].split("/", 1)[1])]
        assert len(found) == count
        for case in found:
            path = folder / case["dataset"]
            with path.open() as stream:
                rows = list(csv.DictReader(stream))
            names = [name for name in rows[0] if name != "count"]
            lists = [name for name in names if {row[name] for row in rows} == {"0", "1"}]
            print(case["id"])  # Shown when the case fails
            db.execute(f"CREATE TABLE IF NOT EXISTS {path.stem} AS FROM '{path}'")
            yield case, case["values"], (path.stem, lists), [n for n in names if n not in lists]

    return matching


def alone(db, *given, **options):
    return fit_alone(db, *given, **options)["estimates"][0]


def brackets(terms):
    return "".join(f"[{term.replace(':', ' ')}]" for term in terms)


def pairs(model):
    terms = [term.split() for term in re.findall(r"\[(.+?)\]", model)]
    return {frozenset(term) for term in terms if len(term) > 1}


def test_glm_fits(db, cases):
    for case, values, given, covariates in cases(r"(independence|all_two_way|step_.*)/glm", 54):
        options = {"covariates": covariates, "model": brackets(case["terms"])}
        results = fit_alone(db, *given, **options)
        row, [fit] = results["estimates"][0], results["models"]
        assert row["observed"] == values["n"]
        assert (fit["parameters"], fit["df"]) == (values["npar"], values["df"])
        assert [
            fit[name] for name in ("deviance", "log_likelihood", "aic", "bic", "bic_cells")
        ] == (
            approx(
                [values[n] for n in ("deviance", "loglik", "aic", "bic_persons", "bic_cells")],
                abs=1e-5,
            )
        )
        if values["unseen_estimable"]:
            assert row["estimate"] == approx(values["N"], rel=1e-6)
            assert row["std_error"] == approx(values["se"], rel=1e-4)
        elif "N_limit" in values:
            assert row["estimate"] == approx(values["N_limit"], rel=1e-6)
            assert "eth = other can only tend to zero" in row["warnings"]
        else:
            assert row["estimate"] is row["ci_upper"] is None
            assert "No estimate exists" in row["warnings"]
        if "coef" in values and not covariates:
            found = [p["estimate"] for p in results["parameters"]]
            assert sorted(found) == approx(sorted(values["coef"].values()), abs=1e-6)


def test_two_way_is_every_pair(db, cases):
    for case, _, given, covariates in cases("all_two_way/glm", 11):
        row = alone(db, *given, covariates=covariates, model="two_way")
        assert pairs(row["model"]) == pairs(brackets(case["terms"]))


def test_stepwise_ends_where_r_does(db, cases):
    for case, values, given, covariates in cases("step_.*_from_two_way/glm", 20):
        criterion = "bic_cells" if "cells" in case["model"] else "bic"
        row = alone(db, *given, covariates=covariates, criterion=criterion)
        if case.get("usable_as_reference", True):
            assert pairs(row["model"]) == pairs(brackets(case["terms"]))
            assert row["estimate"] == approx(values["N"], rel=1e-6)
        else:
            assert row["estimate"] < 1000  # R ends on a model with no estimate, at 1e17


def test_dropping_empty_cells_is_an_option(db, cases):
    for case, values, given, covariates in cases(".*zero_rows_dropped/glm", 3):
        model = "two_way" if "two_way" in case["model"] else "independence"
        [fit] = call(
            db, "loglinear_models", *given, covariates=covariates, model=model, empty_cells="drop"
        )
        assert (fit["estimate"], fit["deviance"], fit["df"]) == approx(
            (values["N"], values["deviance"], values["df"]), rel=1e-6
        )


def test_profile_limits_are_rcaptures(db, cases):
    for case, values, given, _ in cases(r"(independence|all_two_way|step_.*)/Rcapture", 27):
        row = alone(db, *given, model=brackets(case["terms"]), ci="profile")
        if not case["usable_as_reference"]:
            assert row["estimate"] is None
            continue
        assert row["estimate"] == approx(values["abundance"], rel=1e-6)
        # Where few are unseen, Rcapture's limits are up to a tenth of a person from the exact ones,
        # which test_loglinear_intervals.py checks.
        lower, upper = values["profile"]["infCL"], values["profile"]["supCL"]
        assert row["ci_lower"] == approx(lower, rel=1e-4, abs=0.1)
        if isinstance(upper, str):  # Rcapture gave up there
            assert row["ci_upper"] > float(upper[1:])
        else:
            assert row["ci_upper"] == approx(upper, rel=1e-4, abs=0.1)


def test_best_is_the_exhaustive_search(db, cases):
    searched = {}
    for case, values, given, _ in cases("exhaustive_bic/(Rcapture|Multiple.*)", 12):
        if not case.get("usable_as_reference", True):
            continue
        order = int(re.search(r"order (\d)", case["search"])[1])
        if given[0] not in searched:
            searched[given[0]] = call(db, "loglinear_models", *given, model="best", max_order=order)
        fits = searched[given[0]]
        [chosen] = [fit for fit in fits if fit["is_chosen"]]
        if "top3" in values:
            assert len(fits) == values["models_fitted"]
            values = {"N": values["top3"][0]["abundance"], "BIC": values["top3"][0]["BIC"]}
        assert (chosen["estimate"], chosen["bic"]) == approx((values["N"], values["BIC"]), rel=1e-6)


def test_existence_is_sparsemses(db, cases):
    for _, values, (source, lists), _ in cases("existence/SparseMSE", 9):
        named = {"main": "independence", "all_two_way": "two_way"}
        for model in values.keys() - {"non_overlapping_pairs"}:
            row = alone(db, source, lists, model=named.get(model) or brackets(model.split("+")))
            assert (row["estimate"] is None) == bool(values[model]), model


def test_sparsemses_models_give_its_sizes(db, cases):
    for _, values, given, _ in cases(".*(stepwise_p0.02|all_two_way)/SparseMSE", 16):
        terms = [*values["terms"], *values["terms_at_minus_infinity"]]
        assert total(db, *given, model=brackets(terms))["estimate"] == approx(values["N"], rel=1e-6)


def test_chaos_bound_from_the_number_of_lists(db, cases):
    for _, values, (source, lists), _ in cases("chao_closed_form/formula", 10):
        times = " + ".join(f'"{name}"' for name in lists)
        db.execute(
            f"CREATE OR REPLACE TABLE seen AS SELECT {times} AS captures, count FROM {source}"
        )
        [row] = call(db, "single_list", "seen", family="chao")
        assert row["estimate"] == approx(values["N"], rel=1e-6)


def test_a_fixed_odds_ratio(db, cases):
    expected = list(cases("fixed_odds_ratio.*", 5))
    rows = call(db, "loglinear_sensitivity", *expected[0][2], bootstrap=0)
    assert [(row["odds_ratio"], row["estimate"]) for row in rows] == [
        approx((values["odds_ratio"], values["N"]), rel=1e-6) for _, values, *_ in expected
    ]


def test_the_papers_bootstrap(db, cases):
    [(_, values, (source, _), _)] = cases(".*multinomial_bootstrap/glm", 1)
    given = source, ["S1", "S2", "S3", "S4"]
    options = {"covariates": ["Region", "Gender", "Age"], "model": "two_way", "ci": "fixed"}
    row = alone(db, *given, **options, bootstrap=2000)
    tally = call(db, "loglinear_bootstrap", *given, **options, bootstrap=2000)[0]
    # About three standard errors of the difference between two runs of 2,000.
    assert tally["mean"] == approx(values["mean"], rel=0.02)
    assert row["std_error"] == approx(values["sd"], rel=0.08)
    assert (row["ci_lower"], row["ci_upper"]) == approx((values["q025"], values["q975"]), rel=0.06)
    assert row["relative_error"] == approx(row["std_error"] / tally["mean"])


def test_em(db, cases):
    for case, values, (source, _), _ in cases(".*/own-EM", 9):
        options = {"covariates": ["X1", "X2"], "model": "[A X2][X1 X2][B X1]"}
        if case["model"] == "[AX2][BX1]":
            options["model"] = "[A X2][B X1]"
        if fixed := re.fullmatch(r"maximal_fixed_(.)(.+)_odds_ratio_(.+)", case["model"]):
            ratio = {"0.667": 2 / 3, "1.500": 1.5}[fixed[3]]
            options |= {"dependence": [fixed[1], fixed[2]], "odds_ratio": ratio}
        rows = call(db, "loglinear", source, ["A", "B"], **options, bootstrap=0)
        assert (rows[0]["observed"], rows[0]["estimate"]) == approx(
            (values["n"], values["N"]), rel=1e-6
        )
        by_level = {row["level"]: row["estimate"] for row in rows if row["dimension"] == "X1"}
        assert by_level == approx(values["N_by_X1"], rel=1e-6)
        [fit] = call(db, "loglinear_models", source, ["A", "B"], **options)
        assert fit["deviance"] == approx(values["deviance"], abs=1e-6)
        cells = call(db, "loglinear_cells", source, ["A", "B"], **options)
        assert {tuple(c["levels"]): c["fitted"] for c in cells if not c["lists"]} == approx(
            {(str(c["X1"]), str(c["X2"])): c["fitted"] for c in values["unseen_cells"]}, rel=1e-5
        )


def test_single_list(db, cases):
    for case, values, (source, _), _ in cases(f"({'|'.join(FAMILIES)})_.*/singleRcapture", 51):
        db.execute(f"CREATE OR REPLACE TABLE seen AS FROM {source}")
        names = [name for name in case["formula"].split(" ~ ")[1].split(" + ") if name != "1"]
        if "nation5" in names:
            db.execute("""
                CREATE OR REPLACE TABLE seen AS
                SELECT *, replace(nation, 'Asia', 'American and Australia') AS nation5 FROM seen
            """)
        options = {
            "family": FAMILIES[case["family"]],
            "covariates": [name for name in names if not name.startswith("log_")],
            "continuous": [name for name in names if name.startswith("log_")],
        }
        row = call(db, "single_list", "seen", **options)[0]
        assert (row["observed"], row["estimate"]) == approx((values["n"], values["N"]), rel=1e-6)
        # For ztoigeom the tool's error is 0.4% under the one that test_single_list.py works out.
        assert (row["std_error"], row["ci_lower"], row["ci_upper"]) == approx(
            (values["se"], values["lognormal_low"], values["lognormal_high"]),
            rel=5e-3 if case["family"] == "ztoigeom" else 1e-4,
        )
        if options["continuous"] and case["family"] != "chao":
            continue  # The 12,000 rows are slow, and one family shows their parameters
        [fit] = [m for m in call(db, "single_list_models", "seen", **options) if m["is_chosen"]]
        assert (fit["log_likelihood"], fit["aic"]) == approx((values["loglik"], values["aic"]))
        found = [p["estimate"] for p in call(db, "single_list_parameters", "seen", **options)]
        assert sorted(found) == approx(sorted(values["coef"].values()), abs=1e-5)


def test_the_national_table(db, reference):
    given = reference / "capture" / "national_size_table.csv", ["pesel", "zus", "udsc"]
    covariates = ["region", "sex", "age", "citizenship"]
    two_way = alone(db, *given, covariates=covariates, model="two_way")
    assert two_way["estimate"] == approx(294_959.5503, rel=1e-8)
    assert len(pairs(two_way["model"])) == len(list(combinations(range(7), 2)))
    stepwise = total(db, *given, covariates=covariates, bootstrap=100)
    assert stepwise["estimate"] == approx(274_910.0326, rel=1e-8)
    assert (
        stepwise["robust_lower"] < stepwise["ci_lower"] < 300_000 < stepwise["ci_upper"]
    )  # The true size
