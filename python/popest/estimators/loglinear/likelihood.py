"""Maximising a Poisson likelihood: by Newton's method, or by EM where counts are of margins."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.observation import Observation
from popest.estimators.numerics import newton
from popest.estimators.numerics.arrays import Floats, Integers, Mask, ratio

_MAX_ITERATIONS = 500
# The information is factorised again once some mean has changed by more than this share.
_LARGEST_CHANGE = 0.15
# EM ends when a step would lower the deviance by less than this.
_LAST_GAIN = 1e-12

_Solver = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Likelihood:
    design: Design
    observation: Observation
    counts: Floats
    cells: Mask  # The cells with a positive mean
    columns: Integers  # The parameters that are free

    def maximise(self, start: Floats) -> Floats:
        """The coefficients, from rough cell means. Raises LinAlgError unless it converges."""
        means = np.where(self.cells, np.maximum(start, 1e-9 * start.mean()), 0)
        logs = np.log(means, where=self.cells, out=np.zeros_like(means)) - self.design.table.offset
        solve = self._solver(self.design.gram(means))
        coefficients = solve(self.design.totals(means * logs))
        if self.observation.is_partial:
            return self._em(coefficients)
        return self._newton(coefficients, solve, means)

    def means(self, coefficients: Floats) -> Floats:
        logs = self.design.predict(coefficients) + self.design.table.offset
        return np.asarray(np.exp(logs.clip(-300, 300)) * self.cells)

    def missing_information(self, counts: Floats, means: Floats) -> Floats:
        """What the margins' persons would add to the information if their cells were known."""
        margins, cells = self.observation.margins, len(means)
        totals = margins @ means
        if_known = self.design.gram(means * (margins.T @ ratio(counts[cells:], totals)))
        if isinstance(margins, np.ndarray):
            rows = self.design.totals(margins * means)
        else:
            rows = (margins.multiply(means) @ self.design.matrix).toarray()
        return np.asarray(if_known - (rows.T * ratio(counts[cells:], totals**2)) @ rows)

    def _newton(self, start: Floats, solve: _Solver, weights: Floats) -> Floats:
        """Newton's method, which keeps a factorisation while the means stay near its weights."""
        means = weights

        def step_at(coefficients: Floats) -> tuple[Floats, bool]:
            nonlocal means, solve, weights
            means = self.means(coefficients)
            if (np.abs(means - weights) > _LARGEST_CHANGE * weights).any():
                solve, weights = self._solver(self.design.gram(means)), means
            return solve(self.design.totals(self.counts - means)), True

        def shorten(coefficients: Floats, step: Floats) -> Floats:
            can_overshoot = np.abs(step).max() * self.design.largest_entry > 0.5
            return self._shortened(coefficients, step, means) if can_overshoot else step

        return newton.maximise(
            step_at, shorten, start, tolerance=1e-9, rounding=1e-6, iterations=_MAX_ITERATIONS
        )

    def _em(self, coefficients: Floats) -> Floats:
        """EM, whose steps lengthen towards Newton's for as long as the likelihood keeps rising.

        `damping` is the share of the missing information that a step counts as if it were known:
        1 gives EM's step, and 0 Newton's. Plain EM can take thousands of steps.
        """
        damping = 1.0
        for _ in range(_MAX_ITERATIONS):
            means = self.means(coefficients)
            score = self.design.totals(self.observation.completed(self.counts, means) - means)
            missing = self.missing_information(self.counts, means)
            information = self.design.gram(means) - (1 - damping) * missing
            # Cells that tend to zero take their information with them.
            information[np.diag_indices_from(information)] += 1e-14 * means.sum()
            try:
                step = self._solver(information)(score)
            except np.linalg.LinAlgError:
                if damping == 1:
                    raise
                damping = min(damping * 30, 1)
                continue
            if step @ score < _LAST_GAIN * max(1, 1e-9 * self.counts.sum()):
                return coefficients
            bounded = step / max(1, np.abs(step).max() / 3)
            shorter = self._shortened(coefficients, bounded, means)
            damping = max(damping / 10, 1e-7) if shorter is bounded else min(damping * 30, 1)
            coefficients = coefficients + shorter
        raise np.linalg.LinAlgError("no convergence")

    def _shortened(self, coefficients: Floats, step: Floats, means: Floats) -> Floats:
        def value_of(means: Floats) -> float:
            return -float(self.observation.deviance(self.counts, means))

        return newton.halve_until_uphill(
            lambda at: value_of(self.means(at)),
            coefficients,
            step,
            value_of(means),
            self.counts.sum(),
        )

    def _solver(self, information: Floats) -> _Solver:
        columns = self.columns
        if len(columns) < len(information):
            information = information[columns][:, columns]
        factor, failed = lapack.dpotrf(information.T, lower=True, overwrite_a=True, clean=False)
        if failed or not np.isfinite(factor.diagonal()).all():
            raise np.linalg.LinAlgError("the information is singular")

        def solve(score: Floats) -> Floats:
            step = np.zeros(len(score))
            step[columns] = lapack.dpotrs(factor, score[columns], lower=True)[0]
            return step

        return solve
