"""Agreement with the R package uncounted 2.1.0, and with exact optima of the same models."""

import json

import pytest
from pytest import approx

from support import records

CASES = [
    "nb_2018h1",
    "poisson_2018h1",
    "nb_2017_2018_alpha_sex",
    "nb_positive_cells_alpha_year",
    "poisson_fixed_gamma_alpha_year_cluster",
    "poisson_gamma_alpha_year_sex",
    "nb_gamma_alpha_year_sex_cluster",
    "poisson_gamma_year_x_ukr_sex",
]
UKRAINE = [f"ukr{year}" for year in range(2020, 2025)]
COVARIATES = {
    "~1": [],
    "~sex": ["sex"],
    "~year": ["year"],
    "~year+sex": ["year", "sex"],
    "~year*ukr+sex": ["year", "ukr", "sex", *UKRAINE],
}


@pytest.fixture(scope="module")
def expected(reference):
    found = json.loads((reference / "irregular" / "expected.json").read_text())
    return found | {"cases": {case["id"]: case for case in found["cases"]}}


@pytest.fixture
def load(db, reference, expected):
    """Make a case's table, and return the case and a function that calls a macro on it."""

    def load_case(name):
        case = expected["cases"][name]
        model = case["model"]
        if "2017" in case["dataset"]:
            # Totals come by `year`, so half-years are numbered from 1 in its place.
            year = "2 * (year - 2017) + half" if model["totals_by"] == "~period" else "year"
            columns = f"{year} AS year, iso3n AS country"
        else:
            columns = "year, country_code AS country, (country_code = 'UKR')::INT AS ukr"
            columns += "".join(f", ukr * (year = {c[3:]})::INT AS {c}" for c in UKRAINE)
        db.execute(
            f"CREATE TABLE counts AS SELECT {columns}, sex, apprehended, police, registered "
            f"FROM (FROM read_csv(?) WHERE {(case['filter'] or 'true').replace('&', 'AND')})",
            [str(reference / "irregular" / case["dataset"])],
        )
        options = {
            "likelihood": {"nb": "exact", "poisson": "poisson"}[model["family"]],
            "pool": "none",
            "alpha_by": COVARIATES[model["alpha"]],
            "beta_by": COVARIATES[model["beta"]],
            "gamma": model["gamma"],
        }

        def call(macro, where="true", **more):
            arguments = ", ".join(f"{k} := {v!r}" for k, v in (options | more).items() if v)
            return records(db, f"FROM {macro}('counts', {arguments}) WHERE {where}")

        return case, call

    return load_case


def in_r(parameter):
    """Our name for a coefficient, as R spells it."""
    exponent, _, contrast = parameter.partition(":")
    covariate, _, level = contrast.partition("=")
    if covariate.startswith("ukr"):
        return f"{exponent}:year{covariate[3:]}:ukr" if covariate[3:] else f"{exponent}:ukr"
    return f"{exponent}:{covariate + level or '(Intercept)'}"


def column(rows, name):
    return {in_r(r["parameter"]): r[name] for r in rows if r["parameter"] not in ("phi", "gamma")}


def test_no_case_is_left_out(expected):
    assert list(expected["cases"]) == CASES


@pytest.mark.parametrize("name", CASES)
def test_case_reaches_the_exact_optimum(load, name):
    case, call = load(name)
    exact = case["exact_optimum"]
    variance = "clustered" if case["model"]["cluster"] else "robust"

    parameters = call("gamma_poisson_parameters", variance=variance)
    assert column(parameters, "estimate") == approx(exact["coef"], abs=1e-7)
    assert column(parameters, "std_error") == approx(exact["se_robust"], rel=1e-6)
    estimates = {row["parameter"]: row["estimate"] for row in parameters}
    assert (estimates.get("phi"), estimates.get("gamma")) == approx((exact["phi"], exact["gamma"]))
    # The thesis's own model has the thesis's variance; a negligible gamma makes it uncounted's.
    by_model = call("gamma_poisson_parameters", gamma=case["model"]["gamma"] or 1e-14)
    assert column(by_model, "std_error") == approx(exact["se_model"], rel=1e-6)

    for macro, names in {
        "gamma_poisson": {
            "xi": "estimate",
            "xi_se": "std_error",
            "xi_lower": "ci_lower",
            "xi_upper": "ci_upper",
        },
        "gamma_poisson_totals": {
            "xi_bc": "bias_corrected",
            "xi_bc_lower": "bias_corrected_lower",
            "xi_bc_upper": "bias_corrected_upper",
        },
    }.items():
        totals = call(macro, "dimension = 'total'", variance=variance)
        for theirs, ours in names.items():
            assert [t[ours] for t in totals] == approx([t[theirs] for t in exact["totals"]])
        assert [t["observed"] for t in totals] == [t["observed"] for t in case["values"]["totals"]]

    fit = call("gamma_poisson_models", "is_chosen")[0]
    assert (fit["rows_fitted"], fit["log_likelihood"]) == (case["rows"], approx(exact["loglik"]))
    for criterion in ("aic", "bic", "deviance"):
        assert fit[criterion] == approx(case["values"][criterion], rel=2e-4)


def test_leaving_out_each_country(load, expected):
    """uncounted drops the country from the sum as well as from the fit."""
    case, call = load(expected["leave_one_country_out"]["case"])
    total = case["exact_optimum"]["totals"][0]["xi"]
    changes = {
        row["country"]: row["estimate_of_others"] - total for row in call("gamma_poisson_influence")
    }
    assert changes == approx(expected["leave_one_country_out"]["delta_xi"], abs=1e-4 * total)


@pytest.mark.parametrize(("place", "replicates", "tolerance"), [(0, 3000, 0.08), (1, 199, 0.35)])
def test_reweighting_countries_agrees_within_monte_carlo_error(
    load, expected, place, replicates, tolerance
):
    theirs = expected["bootstrap"][place]
    _, call = load(theirs["case"])
    options = {"where": "dimension = 'total'", "bootstrap": replicates, "resample": "countries"}
    sizes, totals = call("gamma_poisson", **options), call("gamma_poisson_totals", **options)
    for size, total, values in zip(sizes, totals, theirs["values"], strict=True):
        assert total["replicates"] == replicates
        ours = (
            size["ci_lower"],
            size["ci_upper"],
            total["bootstrap_median"],
            total["bootstrap_mean"],
        )
        wanted = [values[key] for key in ("lower", "upper", "boot_median", "boot_mean")]
        assert ours == approx(wanted, rel=tolerance)
