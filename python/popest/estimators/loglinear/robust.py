"""The other models that the lists cannot rule out, whose limits make the robust limits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf, log, sqrt

import numpy as np

from popest.core.errors import DataError
from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.goodness import misfit
from popest.estimators.loglinear.intervals import Intervals
from popest.estimators.loglinear.latent_class import with_heterogeneity
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.rivals import ABOUT_EQUAL
from popest.estimators.loglinear.search import Search
from popest.estimators.loglinear.table import Table
from popest.estimators.loglinear.terms import SEARCHES, Terms
from popest.estimators.numerics.arrays import Floats, Mask
from popest.estimators.numerics.uncertainty import Uncertainty

# The Gamma model's term exceeds this many standard errors in a tenth of tables where it is 0.
_SIGN_OF_DIFFERENCES = 1.28
# Latent classes are slow to fit, so larger tables get them only on request.
_MOST_CELLS_WITH_CLASSES = 128


@dataclass(frozen=True)
class Alternative:
    role: str
    intervals: Intervals

    @property
    def name(self) -> str:
        fit = self.intervals.fit
        return fit.table.describe_model(fit.design.terms)

    def uncertainty(self, strata: Mask, chosen_sizes: Floats) -> Uncertainty:
        """A stratum for which this model has no estimate keeps the chosen model's size.

        Both arguments are by stratum of the table without latent classes.
        """
        unseen = self.intervals.fit.unseen.reshape(len(strata), -1)
        own = strata & ~np.isnan(unseen).any(axis=1)
        if not own.any():
            return Uncertainty()
        found = self.intervals.uncertainty(np.repeat(own, unseen.shape[1]))
        found = found.plus(float(chosen_sizes[strata & ~own].sum()))
        # Gamma's model is here for the most that differences between persons may add to the size.
        # Chao's has the least, so Gamma's lower limit would only widen the range.
        return replace(found, lower=found.mean) if self.role == "gamma" else found


class Alternatives:
    def __init__(
        self, table: Table, chosen: Fit, rivals: list[Fit], options: LoglinearOptions
    ) -> None:
        """`table` has no heterogeneity, whatever the chosen model's has."""
        self._table, self._chosen, self._options = table, chosen, options
        self._quick = options.model_copy(
            update={"model": "two_way", "criterion": "bic", "ci": "fixed", "bootstrap": 0}
        )
        self._plain = plain = Search(table, self._quick)
        terms = frozenset(term for term in chosen.design.terms if term[-1] < len(table.shape))
        found = [*(("rival", fit) for fit in rivals), ("two_way", self._fit(None, None))]
        self._gamma = None
        if len(table.lists) > 2:
            self._gamma = self._fit("gamma", plain.apart(terms))
            found += [("chao", self._fit("chao", plain.apart(terms))), ("gamma", self._gamma)]

        # Larger models are tried only where the smaller ones are rejected.
        self._misfit, larger = misfit(chosen), []
        if self._misfit and options.max_order < 3:
            larger.append(("three_way", self._fit(None, terms, max_order=3)))
        is_small = len(table.observable) <= _MOST_CELLS_WITH_CLASSES
        if len(table.lists) > 3 and is_small and self._gamma and misfit(self._gamma):
            larger.append(("latent_class", self._fit("latent_class", plain.apart(terms))))
        cutoff = min(_bic(chosen), *(_bic(fit) for _, fit in found + larger)) + ABOUT_EQUAL
        found += [(role, fit) for role, fit in larger if _bic(fit) <= cutoff]
        self.models = [
            Alternative(role, Intervals(fit, plain, self._quick)) for role, fit in found if fit
        ]

    def warnings(self) -> Iterator[CodedWarning]:
        if self._misfit:
            deviance, df = self._misfit
            yield warning("model_fits_badly", deviance=deviance, df=df, remedy=self._remedy())
        gamma = self._gamma
        if gamma and gamma.support.is_identified[-1] and not self._chosen.table.heterogeneity:
            z = float(gamma.coefficients[-1]) / sqrt(gamma.covariance[-1, -1])
            if z > _SIGN_OF_DIFFERENCES:
                yield warning("persons_differ", z=z)

    def _remedy(self) -> str:
        order, candidates = self._options.max_order, self._plain.candidates
        if order < 4 and candidates(order + 1) != candidates(order):
            model = "" if self._options.model in SEARCHES else "the model stepwise with "
            return f"Try {model}max_order := {order + 1}"
        return "Try a model with more terms, such as two_way"

    def _fit(
        self, heterogeneity: str | None, terms: Terms | None, max_order: int = 2
    ) -> Fit | None:
        """Two_way; or these terms, with terms between lists added stepwise by BIC.

        None if the fit does not converge, or is past a limit on size.
        """

        def fit_to(table: Table) -> Fit:
            search = Search(with_heterogeneity(table, heterogeneity, 2), self._quick)
            model = search.choose() if terms is None else search.join_lists(terms, max_order)
            return search.fit(model.terms)

        with suppress(np.linalg.LinAlgError, DataError):
            fit = fit_to(self._table)
            if not fit.unseen.any() and self._chosen.unseen.any():
                fit = fit_to(_without_empty_patterns(self._table))
            return fit if np.isfinite(fit.covariance).all() else None
        return None


def _without_empty_patterns(table: Table) -> Table:
    """With no one on all the lists, a larger model's unseen tend to zero and have no limits.

    Half a person, spread over the empty patterns of lists, gives it some.
    """
    by_pattern = table.evenly(table.counts).reshape(-1, len(table.strata))
    is_empty = table.observable & np.repeat(~by_pattern.any(axis=1), len(table.strata))
    persons = is_empty * np.tile(by_pattern.sum(axis=0), len(by_pattern))
    added = table.observation.expected(0.5 * persons / (persons.sum() or 1))
    return replace(table, counts=table.counts + added)


def _bic(fit: Fit | None) -> float:
    """Less a constant. Infinite for a model with no estimate."""
    if fit is None or not fit.exists:
        return inf
    return fit.deviance + fit.design.parameters * log(fit.table.counts.sum())
