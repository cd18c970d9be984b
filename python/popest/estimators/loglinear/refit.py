"""Refitting one model to many replicates of its table at once.

Replicates lie near the original fit, so they share its information matrix as the preconditioner of
conjugate gradients, and none needs a factorisation or a linear programme of its own.
"""

from contextlib import suppress

import numpy as np

from popest.estimators.loglinear.design import margin_of_cells
from popest.estimators.loglinear.existence import Support
from popest.estimators.loglinear.fit import Fit, fit_counts, occupancy_of
from popest.estimators.loglinear.level_refit import LevelRefitter, Refits
from popest.estimators.loglinear.terms import Term, highest_terms, in_order
from popest.estimators.numerics.arrays import Floats, Integers, Mask, ratio

_MAX_ITERATIONS = 30
# The squared distance from the optimum, in standard errors, at which a replicate is done.
_CLOSE = 1e-5
# A margin with fewer persons than this may be far from its original in a replicate, or empty.
_SMALL_MARGIN = 30
# Replicates of a small table often have the same empty cells, so what those imply is cached.
_KEPT_SUPPORTS = 256
_LEAST_INFORMATION = 1e-4


class Refitter:
    def __init__(self, fit: Fit, *, drop_empty: bool) -> None:
        self.fit = fit
        self._drop_empty = drop_empty
        self._strata = len(fit.table.strata)
        self._is_good_start = not fit.table.observation.is_partial or _is_interior(fit)
        self._by_level = LevelRefitter.of(fit, drop_empty=drop_empty)
        self._supports: dict[bytes, Support] = {}
        self._small_margins = [
            cells
            for term in in_order(highest_terms(fit.design.terms))
            if (cells := self._small(term))
        ]

    def refit(self, counts: Floats) -> Refits:
        """`counts` has a replicate in each row, with no one in a cell that the fit forces to 0.

        One that is not settled needs `refit_one`.
        """
        refits = self._from_original(counts)
        if self._by_level and (rows := np.flatnonzero(~refits.is_settled)).size:
            with suppress(np.linalg.LinAlgError):
                again = self._by_level.refit(counts[rows])
                done, rows = again.is_settled, rows[again.is_settled]
                has_estimate = np.isfinite(again.sizes[done]).all(axis=1)
                refits.deviance[rows] = np.where(has_estimate, again.deviance[done], np.inf)
                refits.sizes[rows], refits.is_settled[rows] = again.sizes[done], True
        return refits

    def _from_original(self, counts: Floats) -> Refits:
        fit, observation = self.fit, self.fit.table.observation
        start = self._start(counts)
        means, unseen = start * fit.table.observable, start[:, : self._strata]
        is_like_original = self._loses_only_whole_strata(start) & (
            self._is_good_start and not self._drop_empty
        )
        shift, means, last_steps, has_converged = _conjugate_gradients(fit, counts, means)

        # The means plus the last step's linear effect have the replicate's sufficient statistics.
        # Where they stay well above zero they solve the linear programme, and no cell tends to 0.
        effect = np.abs(fit.fitted * fit.design.predict(last_steps))
        is_positive = ((effect <= means / 20) | (means == 0)).all(axis=1)
        unseen = unseen * np.exp(
            fit.design.predict(shift + last_steps)[:, : self._strata].clip(max=300)
        )
        seen = fit.table.by_stratum(observation.completed(counts, means))
        return Refits(
            observation.deviance(counts, means),
            np.where(np.isnan(fit.unseen), np.nan, seen + unseen),
            has_converged & is_positive & is_like_original,
        )

    def refit_one(self, counts: Floats) -> Fit:
        """The full fit of one replicate, with its own check of existence."""
        design, zeros = self.fit.design, np.packbits(counts > 0).tobytes()
        if (support := self._supports.get(zeros)) is None:
            occupancy = occupancy_of(design.table, counts, drop_empty=self._drop_empty)
            support = occupancy.support(design)
            if len(self._supports) < _KEPT_SUPPORTS:
                self._supports[zeros] = support
        return fit_counts(design, counts, support, self.fit.fitted if self._is_good_start else None)

    def _small(self, term: Term) -> tuple[Integers, Integers] | None:
        """The cells of the term's small margins, margin by margin, and each margin's length."""
        margin = margin_of_cells(self.fit.table, term)
        totals = np.bincount(margin, self.fit.fitted)
        cells = np.flatnonzero(((totals > 0) & (totals < _SMALL_MARGIN))[margin])
        lengths = np.unique_counts(margin[cells]).counts
        return (cells[np.argsort(margin[cells], kind="stable")], lengths) if cells.size else None

    def _start(self, counts: Floats) -> Floats:
        """The original's cells, unseen included, with small margins scaled to the replicate's."""
        fit, table = self.fit, self.fit.table
        start = np.tile(fit.fitted, (len(counts), 1))
        completed = table.observation.completed(counts, start)
        if self._drop_empty:
            start *= counts > 0
        start[:, : self._strata] = np.nan_to_num(fit.unseen)
        for cells, lengths in self._small_margins:
            firsts = np.cumsum(lengths) - lengths
            wanted = np.add.reduceat(completed[:, cells], firsts, axis=1)
            present = np.add.reduceat(start[:, cells] * table.observable[cells], firsts, axis=1)
            start[:, cells] *= np.repeat(ratio(wanted, present), lengths, axis=1)
        return start

    def _loses_only_whole_strata(self, start: Floats) -> Mask:
        """Whether the margins that a replicate leaves empty still determine its unseen counts.

        A stratum with all its cells determines its own unseen count, and one with none has none.
        """
        kept, original = start > 0, self.fit.fitted > 0
        original[: self._strata] = self.fit.unseen > 0
        by_stratum = kept.reshape(len(start), -1, self._strata)
        is_whole = np.asarray(by_stratum.all(axis=1) | ~by_stratum.any(axis=1))
        return np.asarray((kept == original).all(axis=1) | is_whole.all(axis=1))


def _is_interior(fit: Fit) -> bool:
    """Whether EM emptied no cell and left no direction of the parameters undetermined.

    Otherwise the fit is a poor start for a replicate, in which EM may do neither.
    """
    support = occupancy_of(fit.table, fit.table.counts, drop_empty=False).support(fit.design)
    is_flat = fit.information_shares[0].min() < _LEAST_INFORMATION
    return bool((support.cells == fit.support.cells).all() and not is_flat)


def _conjugate_gradients(
    fit: Fit, counts: Floats, means: Floats
) -> tuple[Floats, Floats, Floats, Mask]:
    """Each replicate's change of coefficients, means, next step, and whether it converged."""
    design, observation = fit.design, fit.table.observation
    shift, last_steps, direction = np.zeros((3, len(counts), design.parameters))
    final_means, has_converged = np.empty_like(means), np.zeros(len(counts), dtype=bool)
    active, distance = np.arange(len(counts)), np.ones(len(counts))
    for _ in range(_MAX_ITERATIONS):
        score = design.totals(observation.completed(counts, means) - means)
        step = score @ fit.covariance
        # Polak and Ribière's rule, which restarts by itself when progress stalls.
        carried = ratio(np.vecdot(score, step - last_steps[active]), distance).clip(min=0)
        direction = step + carried[:, None] * direction
        last_steps[active], distance = step, np.vecdot(score, step)
        done = distance < _CLOSE
        if done.any():
            final_means[active[done]], has_converged[active[done]] = means[done], True
            active, counts, means, score, direction, distance = (
                rows[~done] for rows in (active, counts, means, score, direction, distance)
            )
            if not active.size:
                break
        change = design.predict(direction)
        length = ratio(np.vecdot(score, direction), _curvature(fit, means, change))
        reach = np.maximum(change.max(axis=1), -change.min(axis=1))
        length /= np.maximum(1, np.abs(length) * reach / 2)
        shift[active] += length[:, None] * direction
        change *= length[:, None]
        means *= np.exp(change, out=change)
    final_means[active] = means
    return shift, final_means, last_steps, has_converged


def _curvature(fit: Fit, means: Floats, change: Floats) -> Floats:
    observation = fit.table.observation
    if not observation.is_partial:
        return np.asarray(np.einsum("rc,rc,rc->r", means, change, change))
    shift = observation.expected(means * change)
    return np.asarray(ratio(shift**2, observation.expected(means)).sum(axis=1))
