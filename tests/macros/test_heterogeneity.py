"""Models for persons who differ, against Rcapture and against a general optimiser."""

import json
from itertools import product
from math import log

import duckdb
import numpy as np
import pytest
from pytest import approx
from scipy import optimize
from scipy.special import expit

from capture_support import call, dense_design, fit_alone, overlap, slow_unseen, table, total
from synthetic_lists import LOGIT_NORMAL, Truth

NAMES = {
    "mth_chao": "chao",
    "mth_poisson2": "poisson",
    "mth_darroch": "darroch",
    "mth_gamma3.5": "gamma",
}
ABC, ABCD = list("abc"), list("abcd")


def cases(reference):
    return json.loads((reference / "capture" / "heterogeneity.json").read_text())["cases"]


def test_rcaptures_models(db, reference):
    found = [case for case in cases(reference) if case["model"] in NAMES]
    assert len(found) == 20
    for case in found:
        print(case["id"])  # Shown when the case fails
        path, values = reference / "capture" / case["dataset"], case["values"]
        db.execute(f"CREATE TABLE IF NOT EXISTS {path.stem} AS FROM '{path}'")
        options = {"model": "independence", "heterogeneity": NAMES[case["model"]]}
        fit = fit_alone(db, path.stem, case["lists"], ci="profile", **options)
        [row], [model] = fit["estimates"], fit["models"]
        assert (row["estimate"], model["deviance"], model["df"], model["aic"]) == approx(
            [values[key] for key in ("N", "deviance", "df", "aic")], rel=1e-6
        )
        assert row["std_error"] == approx(values["se"], rel=1e-4)
        # Where few are unseen, Rcapture's limits are a little off the exact ones.
        limits = values["profile_low"], values["profile_high"]
        assert (row["ci_lower"], row["ci_upper"]) == approx(limits, rel=1e-4, abs=0.04)
        extra = {p["parameter"]: p["estimate"] for p in fit["parameters"][len(case["lists"]) + 1 :]}
        assert extra == approx(values["coef"], rel=1e-5, abs=1e-7)


def test_the_closed_forms_of_one_list(db, reference):
    found = [case for case in cases(reference) if case["model"] == "closed_forms"]
    assert len(found) == 3
    for case in found:
        fits = call(db, "single_list_models", reference / "capture" / case["dataset"])
        sizes = {fit["model"]: fit["estimate"] for fit in fits}
        assert [sizes[name] for name in ("chao", "bias_corrected_chao", "zelterman")] == approx(
            [case["values"][name] for name in ("chao", "chao_bias_corrected", "zelterman")]
        )


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("darroch", lambda k: k**2 / 2),
        ("poisson", lambda k: 2**k - 1),
        ("gamma", lambda k: log(3.5) - log(3.5 + k)),
        ("chao", lambda k: max(k - 2, 0)),
    ],
)
def test_with_a_pair_and_a_covariate(db, name, column):
    counts, _ = Truth(LOGIT_NORMAL).draw(np.random.default_rng(1), 3, 20_000, covariates=True)
    cells = table(db, "a b c sex age count", [(*on, *at, n) for (on, at), n in counts.items()])
    rows = call(
        db, "loglinear", cells, ABC, ["sex"], model="[a b][c sex]", heterogeneity=name, bootstrap=0
    )
    keys = list(product((0, 1), (0, 1), (0, 1), "FM"))
    seen = np.array([sum(counts.get((k[:3], (k[3], age)), 0) for age in "123") for k in keys])
    design = dense_design((2, 2, 2, 2), [(0,), (1,), (2,), (3,), (0, 1), (2, 3)])
    design = np.column_stack([design, [column(sum(key[:3])) for key in keys]])
    unseen = [row["estimate"] - row["observed"] for row in rows[1:]]
    assert unseen == approx(slow_unseen(design, seen, 2), rel=1e-6)
    assert rows[0]["model"] == f"[a b][c sex] + {name}"


def test_two_latent_classes_agree_with_a_general_optimiser(db):
    counts, _ = Truth(((-1, 1.5), (2, 1))).draw(np.random.default_rng(2), 4, 30_000)
    on, seen = np.array([key for key, _ in counts]), np.array(list(counts.values()))

    def chances(p, patterns):
        classes = [np.where(patterns, expit(q), expit(-q)).prod(axis=-1) for q in (p[1:5], p[5:])]
        return expit(p[0]) * classes[0] + expit(-p[0]) * classes[1]

    def loss(p):
        return -seen @ np.log(chances(p, on) / (1 - chances(p, 0)))

    best = optimize.minimize(loss, [0] + [-1] * 4 + [1] * 4, jac="3-point", tol=1e-9).x
    cells = table(db, "a b c d count", [(*key, n) for (key, _), n in counts.items()])
    options = {"model": "independence", "heterogeneity": "latent_class"}
    row = total(db, cells, ABCD, **options)
    assert row["estimate"] == approx(seen.sum() / (1 - chances(best, 0)), rel=1e-4)
    assert row["estimate"] == approx(30_000, abs=3 * row["std_error"])
    assert total(db, cells, ABCD, bootstrap=100, **options)["std_error"] == approx(
        row["std_error"], rel=0.3
    )
    assert call(db, "loglinear_models", cells, ABCD, **options)[0]["df"] == 15 - 10


def test_latent_classes_with_covariates_give_each_levels_size(db):
    rows = []
    for sex, share in (("F", 0.3), ("M", 0.7)):  # Of persons who are hard to list
        patterns, chances = Truth(((-1, 1.5), (share, 1 - share))).patterns(3)
        rows += [(*on, sex, 1e5 * p) for on, p in zip(patterns, chances.tolist(), strict=True)][1:]
    options = {"heterogeneity": "latent_class", "model": "independence", "bootstrap": 0}
    found = call(db, "loglinear", table(db, "a b c sex count", rows), ABC, ["sex"], **options)
    sizes = {row["level"]: row["estimate"] for row in found}
    assert sizes == approx({"total": 2e5, "F": 1e5, "M": 1e5}, rel=1e-5)


def test_every_pair_leaves_nothing_to_show_differences(db):
    cells = overlap(db, a=69, b=55, c=63, ab=21, ac=17, bc=18, abc=28)
    row = total(db, cells, ABC, model="two_way", heterogeneity="gamma")
    assert (row["estimate"], row["warning_codes"]) == (None, "heterogeneity_not_determined")
    assert total(db, cells, ABC, heterogeneity="gamma")["model"] == "[a][b][c] + gamma"


@pytest.mark.parametrize(
    ("lists", "options", "message"),
    [
        ("ab", {"heterogeneity": "chao"}, "two lists cannot show"),
        ("abc", {"heterogeneity": "latent_class"}, "3 lists cannot determine 2 latent"),
        ("abc", {"model": "chao"}, "as `heterogeneity`"),
        ("abc", {"classes": 3}, "applies only"),
    ],
)
def test_a_model_that_cannot_be_fitted_is_refused(db, lists, options, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        total(db, overlap(db, lists, a=9, b=9, ab=9), list(lists), **options)
