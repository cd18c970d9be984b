"""The fast paths of the log-linear fit, against slow ones."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from capture_support import dense_design, slow_unseen
from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.fit import fit_counts, occupancy_of
from popest.estimators.loglinear.level_refit import LevelRefitter
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.refit import Refitter
from popest.estimators.loglinear.search import Search
from popest.estimators.loglinear.tabulate import tabulate
from popest.estimators.loglinear.terms import hierarchical_models, independence, interactions


@st.composite
def designs(draw, most_levels=3, sizes=(0, 0, 1, 2, 5, 30), unknowns=False):
    lists = draw(st.integers(2, 4))
    levels = draw(
        st.lists(st.integers(2, most_levels), min_size=unknowns, max_size=2 if lists < 4 else 1)
    )
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    counts = {
        (pattern, stratum): float(random.choice(sizes))
        for pattern in list(product((0, 1), repeat=lists))[1:]
        for stratum in product(*([*map(str, range(n)), *[None] * unknowns] for n in levels))
    }
    assume(any(count and None not in stratum for (_, stratum), count in counts.items()))
    table = tabulate(None, list("abcd"[:lists]), list("xy"[: len(levels)]), counts)
    terms = set(independence(len(table.shape)))
    for term in interactions(table.shape, lists, 3, table.barred):
        if terms.issuperset(combinations(term, len(term) - 1)) and random.random() < 0.6:
            terms.add(term)
    return Design(table, frozenset(terms))


def fit(design, counts):
    occupancy = occupancy_of(design.table, counts, drop_empty=False)
    return fit_counts(design, counts, occupancy.support(design))


@settings(max_examples=20)
@given(designs(most_levels=7))
def test_products_equal_those_of_the_dense_design(design):
    dense, random = dense_design(design.table.shape, design.terms), np.random.default_rng(0)
    coefficients, values = random.normal(size=(3, dense.shape[1])), random.random((3, len(dense)))
    assert np.allclose(design.predict(coefficients), coefficients @ dense.T)
    assert np.allclose(design.totals(values), values @ dense)
    assert np.allclose(design.gram(values[0]), (dense.T * values[0]) @ dense)
    assert (design.matrix.toarray() == dense).all()


def test_existence_agrees_with_fits_whose_zeros_are_nearly_zero():
    met = set()

    @settings(max_examples=25)
    @given(designs(most_levels=2))
    def compare(design):
        table, dense = design.table, dense_design(design.table.shape, design.terms)
        assume(table.by_stratum(table.counts).all())  # An empty stratum is 0 by convention
        expected = slow_unseen(dense, table.counts, len(table.strata))
        assert fit(design, table.counts).unseen == approx(expected, rel=0.01, abs=0.01, nan_ok=True)
        met.update("none" if np.isnan(n) else "positive" if n else "zero" for n in expected)

    compare()
    assert met == {"none", "positive", "zero"}


@pytest.mark.parametrize("unknowns", [False, True])
def test_settled_refits_equal_fits_made_one_by_one(unknowns):
    compared = []

    @settings(max_examples=15)
    @given(designs(unknowns=True, sizes=(0, 3, 9, 40)) if unknowns else designs())
    def compare(design):
        counts = design.table.counts
        original = fit(design, counts)
        assume(original.exists)
        replicates = np.random.default_rng(0).poisson(counts, (12, len(counts))).astype(float)
        refits = Refitter(original, drop_empty=False).refit(replicates)
        for row in np.flatnonzero(refits.is_settled & replicates.any(axis=1)):
            exact = fit(design, replicates[row])
            assert refits.sizes[row] == approx(exact.sizes, rel=0.01)
            assert refits.deviance[row] == approx(exact.deviance, abs=0.01)
            compared.append(row)

    compare()
    assert len(compared) >= 100  # Of 180. If no refit settled, none would be compared


@settings(max_examples=25)
@given(designs(unknowns=True, sizes=(3, 9, 40)))
def test_em_ends_on_a_fixed_point_of_plain_em(design):
    table, found = design.table, fit(design, design.table.counts)
    cells, completed = len(found.fitted), table.counts[: len(found.fitted)].copy()
    for margin, persons in zip(
        table.observation.margins @ np.eye(cells), table.counts[cells:], strict=True
    ):
        completed += persons * margin * found.fitted / (margin @ found.fitted)
    dense = dense_design(table.shape, design.terms)
    assert found.fitted @ dense == approx(completed @ dense, rel=1e-6)


def test_the_number_of_hierarchical_models():
    # Those with every main effect number 9, 114 and 6,894, of which one holds all the lists.
    for lists, expected in [(3, 8), (4, 113), (5, 6893)]:
        candidates = interactions([2] * lists, lists, 4, frozenset())
        assert len(set(hierarchical_models(independence(lists), candidates))) == expected


@pytest.mark.parametrize(
    ("lists", "model", "heterogeneity"),
    [("ab", "two_way", None), ("abc", "two_way", None), ("abc", "[a g][b][c]", "gamma")],
)
def test_refits_level_by_level_agree_with_the_slow_fit(lists, model, heterogeneity):
    random, levels = np.random.default_rng(3), 10
    patterns = list(product((0, 1), repeat=len(lists)))
    counts = {(on, (f"g{g}",)): 2.0 for on in patterns[1:] for g in range(levels)}
    table = replace(tabulate(None, list(lists), ["g"], counts), heterogeneity=heterogeneity)
    search = Search(table, LoglinearOptions(lists=list(lists), covariates=["g"], model=model))
    fit = search.fit(search.choose().terms)
    replicates = random.poisson(table.counts / 2, (2, len(table.counts))).astype(float)
    refits = LevelRefitter.of(fit, drop_empty=False).refit(replicates)
    design = dense_design(table.shape, fit.design.terms)
    if heterogeneity:
        design = np.column_stack([design, -np.log1p(table.list_counts / 3.5)])
    assert refits.is_settled.all()
    for replicate, sizes in zip(replicates, refits.sizes, strict=True):
        seen = table.by_stratum(replicate)
        expected = np.where(seen > 0, slow_unseen(design, replicate, levels), 0)
        assert sizes - seen == approx(expected, rel=1e-3, abs=1e-3, nan_ok=True)
