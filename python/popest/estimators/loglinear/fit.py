"""The fit of one model to one table."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import eigh

from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.existence import Occupancy, Support
from popest.estimators.loglinear.latent_class import starting_shares
from popest.estimators.loglinear.likelihood import Likelihood
from popest.estimators.loglinear.table import Table
from popest.estimators.numerics.arrays import Floats, Mask
from popest.estimators.numerics.separation import is_zero_row

# EM leaves a cell that tends to zero with far less than this share of the smallest count.
_VANISHED = 1e-7
# A direction with less than this share of its complete information is not identified.
_NO_INFORMATION = 1e-8


@dataclass(frozen=True)
class Fit:
    likelihood: Likelihood
    support: Support
    coefficients: Floats

    @property
    def design(self) -> Design:
        return self.likelihood.design

    @property
    def table(self) -> Table:
        return self.design.table

    @cached_property
    def fitted(self) -> Floats:
        """Each cell's mean; 0 in the unseen cells."""
        return self.likelihood.means(self.coefficients)

    @cached_property
    def completed(self) -> Floats:
        """Each cell's persons, with those who lack a covariate shared out."""
        return self.table.observation.completed(self.likelihood.counts, self.fitted)

    @cached_property
    def unseen(self) -> Floats:
        """The unseen count of each stratum, or NaN where it has no estimate."""
        return self.unseen_at(self.coefficients)

    def unseen_at(self, coefficients: Floats) -> Floats:
        logs = self.design.predict(coefficients)[..., : len(self.table.strata)]
        offset = np.broadcast_to(self.table.offset, self.fitted.shape)[: len(self.table.strata)]
        otherwise = np.where(self.support.is_zero, -np.inf, np.nan)
        return np.exp(np.where(self.support.is_finite, logs + offset, otherwise))

    @cached_property
    def sizes(self) -> Floats:
        return self.table.by_stratum(self.completed) + self.unseen

    @property
    def exists(self) -> bool:
        return bool(np.isfinite(self.unseen).all())

    @cached_property
    def deviance(self) -> float:
        return float(self.table.observation.deviance(self.likelihood.counts, self.fitted))

    @cached_property
    def covariance(self) -> Floats:
        columns = self.support.columns
        covariance = np.zeros((self.design.parameters,) * 2)
        block = np.ix_(columns, columns)
        if self.table.observation.is_partial:
            shares, directions = self.information_shares
            known = shares > _NO_INFORMATION
            directions = directions[:, known]
            return (directions / shares[known]) @ directions.T
        covariance[block] = np.linalg.inv(self.design.gram(self.fitted)[block])
        return covariance

    @cached_property
    def information_shares(self) -> tuple[Floats, Floats]:
        """Directions of the parameters, each with the share of information that is not missing."""
        columns, expected = self.support.columns, self.table.observation.expected(self.fitted)
        block = np.ix_(columns, columns)
        complete = self.design.gram(self.fitted)[block]
        missing = self.likelihood.missing_information(expected, self.fitted)[block]
        shares, vectors = eigh(complete - missing, complete)
        directions = np.zeros((self.design.parameters, len(columns)))
        directions[columns] = vectors
        return shares, directions

    def variance(self, strata: Mask) -> float:
        """The variance of these strata's estimated size about their true size: delta method."""
        unseen = np.zeros(len(self.fitted))
        unseen[: len(strata)] = np.where(strata, self.unseen, 0)
        if not self.table.observation.is_partial or strata.all():
            gradient = self.design.totals(unseen)
            return float(gradient @ self.covariance @ gradient + unseen.sum())
        # With unknown covariates, the number seen in these strata is estimated too. The true size
        # is Poisson, so its own variance, which is no error of the estimate, equals its mean.
        cells = unseen + self.fitted * np.resize(strata, len(unseen))
        gradient = self.design.totals(cells)
        return max(float(gradient @ self.covariance @ gradient - cells.sum()), 0)


def without_negative_columns(design: Design, fit_design: Callable[[Design], Fit]) -> Fit:
    """The design's fit. Chao's model first loses each column whose coefficient is negative, from
    the first on, as differences between persons cannot make one (Rivest and Baillargeon 2007).
    """
    while True:
        fit, table = fit_design(design), design.table
        if table.heterogeneity != "chao" or not design.extra:
            return fit
        # Where no one is on exactly j lists, the coefficient of column j is minus infinity.
        likelihood = fit.likelihood
        seen = likelihood.observation.completed(likelihood.counts, fit.fitted)
        persons = np.bincount(table.list_counts, seen)
        first = design.parameters - len(design.extra)
        negative = (
            name
            for place, (name, column) in enumerate(design.extra.items(), start=first)
            if not persons[(column > 0).argmax()]
            or (fit.support.is_identified[place] and fit.coefficients[place] < 0)
        )
        if (name := next(negative, None)) is None:
            return fit
        design = Design(table, design.terms, (*design.dropped, name))


def occupancy_of(table: Table, counts: Floats, *, drop_empty: bool) -> Occupancy:
    return Occupancy(table, table.evenly(counts) > 0, drop_empty)


def fit_counts(
    design: Design, counts: Floats, support: Support, start: Floats | None = None
) -> Fit:
    """The extended maximum likelihood fit. Raises LinAlgError unless it converges."""
    table = design.table
    if start is None:
        start = table.evenly(counts)
        start = start + min(0.5, start.mean())
        if table.has_classes:
            start = start * starting_shares(table)
    fit = _fit_on(support, design, counts, start)
    if not table.observation.is_partial:
        return fit
    # EM may put none of a margin's persons in some of its cells. Whether an estimate exists depends
    # on which cells are empty, so it is then decided again.
    occupied = fit.completed > _VANISHED * min(1, counts[counts > 0].min())
    if (occupancy_of(table, counts, drop_empty=False).occupied & ~occupied).any():
        support = Occupancy(table, occupied, drop_empty=False).support(design)
        fit = _fit_on(support, design, counts, fit.fitted)
    return _without_unidentified(fit)


def _fit_on(support: Support, design: Design, counts: Floats, start: Floats) -> Fit:
    observation = design.table.observation
    likelihood = Likelihood(design, observation, counts, support.cells, support.columns)
    return Fit(likelihood, support, likelihood.maximise(start))


def _without_unidentified(fit: Fit) -> Fit:
    """A stratum has no estimate if one of its cells can change while no observed count does."""
    shares, directions = fit.information_shares
    free = directions[:, shares <= _NO_INFORMATION]
    if not free.size:
        return fit
    free = free / np.abs(free).max(axis=0)
    support, strata = fit.support, len(fit.table.strata)
    matters = np.concatenate([support.is_finite, support.cells[strata:]])
    can_move = matters & ~is_zero_row(fit.design.predict(free.T).T)
    is_fixed = fit.table.by_stratum(can_move.astype(float)) == 0
    return replace(
        fit,
        support=replace(
            support,
            is_identified=support.is_identified & is_zero_row(free),
            is_finite=support.is_finite & is_fixed,
            is_zero=support.is_zero & is_fixed,
        ),
    )
