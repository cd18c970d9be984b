"""Fitting a named model, or searching for one."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import inf

import numpy as np

from popest.core.warnings import warning
from popest.estimators.loglinear.design import MAX_PARAMETERS, Design, count_parameters
from popest.estimators.loglinear.fit import Fit, fit_counts, occupancy_of, without_negative_columns
from popest.estimators.loglinear.latent_class import class_terms, starting_shares
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.table import Table
from popest.estimators.loglinear.terms import (
    Term,
    Terms,
    bracket_terms,
    hierarchical_models,
    independence,
    interactions,
    neighbours,
)
from popest.estimators.loglinear.warnings import fit_warnings
from popest.estimators.numerics.arrays import Floats, Mask, finite_or_none
from popest.estimators.progress import progress
from popest.estimators.results import Warnings

MAX_ENUMERATED = 2_048
_CLASS_STARTS = 6
# Beyond stepwise's path, every model is tried where there are no more cells and terms than these.
_FEW_CELLS, _FEW_TERMS = 32, 10
# Otherwise a second search starts from the terms whose loss raises two_way's criterion this much.
_NEEDED = 30
# Then the neighbours are tried of models within this much of the best, up to so many new models.
_WORTH_A_LOOK = 10
_MOST_LOOKED_AT = 150


@dataclass(frozen=True)
class TriedModel:
    """What is kept of each model tried. Thousands of whole fits would not fit in memory."""

    terms: Terms
    parameters: int
    deviance: float  # Infinite if the fit did not converge
    size: float | None
    warnings: Warnings


def penalty(criterion: str, counts: Floats, is_fitted: Mask) -> Floats:
    """What a criterion charges for each parameter, in one table or in each row of a stack."""
    if criterion == "aic":
        return np.full(counts.shape[:-1], 2.0)
    observations = counts if criterion == "bic" else np.broadcast_to(is_fitted, counts.shape)
    return np.asarray(np.log(np.maximum(observations.sum(axis=-1), 1e-300)))


class Search:
    def __init__(self, table: Table, options: LoglinearOptions) -> None:
        self.table = table
        self.tried: dict[Terms, TriedModel] = {}
        self.warnings: Warnings = ()
        self.is_fitted = table.counts > 0 if options.drop_empty else table.is_recorded
        self._options = options
        self._occupancy = occupancy_of(table, table.counts, drop_empty=options.drop_empty)
        self._penalty = float(penalty(options.criterion, table.counts, self.is_fitted))
        self._candidates = self.candidates(options.max_order)
        self._smallest = independence(len(table.shape)) | class_terms(table)
        self._two_way = self._smallest | {term for term in self._candidates if len(term) == 2}

    def choose(self) -> TriedModel:
        match self._options.model:
            case "independence":
                return self._try(self._smallest)
            case "two_way":
                return self._try(self._two_way)
            case "stepwise":
                # With every pair of lists, little or nothing is left to show that persons differ.
                differ = self.table.heterogeneity
                return self._stepwise(self.apart(self._two_way) if differ else self._two_way)
            case "best":
                return self._best()
        return self._try(bracket_terms(self._options.model, self.table.names) | self._smallest)

    def candidates(self, max_order: int) -> list[Term]:
        """The terms that a search may add or drop."""
        table = self.table
        shape = table.shape[:-1] if table.has_classes else table.shape
        return interactions(shape, len(table.lists), max_order, table.barred)

    def joins_lists(self, term: Term) -> bool:
        return len(term) > 1 and term[1] < len(self.table.lists)

    def apart(self, terms: Terms) -> Terms:
        """The model without its terms that join two lists or more."""
        return frozenset(term for term in terms if not self.joins_lists(term))

    def join_lists(self, terms: Terms, max_order: int = 2) -> TriedModel:
        """Stepwise from these terms, among those alone that join lists."""
        candidates = list(filter(self.joins_lists, self.candidates(max_order)))
        return self._stepwise(terms | self._smallest, candidates)

    def look_further(self) -> None:
        """Try the good models that stepwise did not pass. It can stop far from the best one.

        It runs again from the other end, and then tries the neighbours of the best models so far.
        """
        is_quick = len(self.table.counts) <= _FEW_CELLS and not self.table.observation.is_partial
        if is_quick and len(self._candidates) <= _FEW_TERMS:
            self._best()
            return
        full = self.score(self._try(self._two_way))
        optional = self._two_way - self._smallest
        needed = {
            t for t in optional if self.score(self._try(self._two_way - {t})) > full + _NEEDED
        }
        self._stepwise(self._smallest | needed)
        last, seen_from = len(self.tried) + _MOST_LOOKED_AT, set()
        while len(self.tried) < last:
            ranked = sorted(self.tried.values(), key=self._rank)
            cutoff = self.score(ranked[0]) + _WORTH_A_LOOK
            good = (m for m in ranked if m.terms not in seen_from and self.score(m) <= cutoff)
            if (model := next(good, None)) is None:
                return
            seen_from.add(model.terms)
            start = self._start_near(model)
            for near in self._neighbours(model.terms, self._candidates):
                self._try(near, start)

    def ranked(self) -> list[TriedModel]:
        return sorted(self.tried.values(), key=self.score)

    def score(self, model: TriedModel) -> float:
        """The criterion less a constant. It is rounded, so that noise does not break a tie."""
        return round(model.deviance + self._penalty * model.parameters, 6)

    def fit(self, terms: Terms, start: Floats | None = None) -> Fit:
        if start is None and self.table.has_classes:
            start = self._class_start
        counts, support = self.table.counts, self._occupancy.support
        return without_negative_columns(
            Design(self.table, terms), lambda each: fit_counts(each, counts, support(each), start)
        )

    @cached_property
    def _class_start(self) -> Floats:
        """Near the best of several fits of the smallest model, whose likelihood has many peaks."""
        table, random = self.table, np.random.default_rng(0)
        even = table.evenly(table.counts) + 0.5
        best, lowest = even * starting_shares(table), inf
        for number in range(_CLASS_STARTS):
            start = even * starting_shares(table, random if number else None)
            with suppress(np.linalg.LinAlgError):
                fit = self.fit(self._smallest, start)
                if fit.deviance < lowest - 1e-6:
                    best, lowest = 0.99 * fit.fitted + 0.01 * start, fit.deviance
        return best

    def _try(self, terms: Terms, start: Floats | None = None) -> TriedModel:
        if terms not in self.tried:
            progress.report(f"{len(self.tried):,} models tried")
            try:
                fit = self.fit(terms, start)
                everyone = np.ones(len(self.table.strata), dtype=bool)
                parameters, deviance = fit.design.parameters, fit.deviance
                size = finite_or_none(fit.sizes.sum())
                warnings = tuple(fit_warnings(fit, everyone))
            except np.linalg.LinAlgError:
                parameters, deviance = Design(self.table, terms).parameters, inf
                size, warnings = None, (warning("fit_did_not_converge"),)
            self.tried[terms] = TriedModel(terms, parameters, deviance, size, warnings)
        return self.tried[terms]

    def _neighbours(self, terms: Terms, among: list[Term], *, add: bool = True) -> Iterator[Terms]:
        """Those that stay within the limit on parameters."""
        most = MAX_PARAMETERS - len(self.table.lists)
        for near in neighbours(terms, among, add=add):
            if near < terms or count_parameters(self.table.shape, near) <= most:
                yield near

    def _stepwise(self, terms: Terms, candidates: list[Term] | None = None) -> TriedModel:
        """Drop or restore one term at a time while the criterion falls.

        From a model with no estimate, terms are dropped whatever the criterion says, until one
        has. From then on, only models with an estimate are candidates.
        """
        current = self._try(terms)
        candidates = self._candidates if candidates is None else candidates
        while True:
            exists = current.size is not None
            nearby = self._neighbours(current.terms, candidates, add=exists)
            start = self._start_near(current)
            best = min((self._try(near, start) for near in nearby), key=self._rank, default=None)
            if best is None or (exists and self._rank(best) >= self._rank(current)):
                return current
            current = best

    def _start_near(self, model: TriedModel) -> Floats | None:
        """Its fitted cells, where they are a sound start for a neighbouring model."""
        if model.size is None or self.table.observation.is_partial:
            return None
        fit = self.fit(model.terms)
        return fit.fitted if (fit.support.cells == self.table.observable).all() else None

    def _best(self) -> TriedModel:
        every = hierarchical_models(self._smallest, self._candidates)
        models = list(islice(every, MAX_ENUMERATED + 1))
        if len(models) <= MAX_ENUMERATED:
            return min(map(self._try, models), key=self._rank)
        ends = [self._stepwise(self._two_way), self._stepwise(self._smallest)]
        for terms in self._two_terms_from(min(ends, key=self._rank).terms):
            self._try(terms)
        best = self._stepwise(min(self.tried.values(), key=self._rank).terms)
        self.warnings = (
            warning("search_not_exhaustive", limit=MAX_ENUMERATED, models=len(self.tried)),
        )
        return best

    def _two_terms_from(self, terms: Terms) -> Iterator[Terms]:
        nearest = sorted(
            neighbours(terms, self._candidates), key=lambda t: self._rank(self._try(t))
        )
        further = (second for first in nearest for second in neighbours(first, self._candidates))
        return islice(further, MAX_ENUMERATED)

    def _rank(self, model: TriedModel) -> tuple[bool, float]:
        return model.size is None, self.score(model)
