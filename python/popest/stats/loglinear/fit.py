"""The Poisson fit of one model to one table."""

from dataclasses import dataclass
from functools import cached_property
from math import log

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.special import gammaln, xlogy

from popest.stats.loglinear.design import Design
from popest.stats.loglinear.existence import Support
from popest.stats.loglinear.table import Floats, Mask

_MAX_ITERATIONS = 200
# Newton's method squares the error at each step, so the last step leaves about 1e-12.
_LAST_STEP = 1e-6


@dataclass(frozen=True)
class Fit:
    design: Design
    counts: Floats
    support: Support
    is_fitted: Mask  # The cells in the likelihood: all, or only the occupied ones
    coefficients: Floats
    fitted: Floats

    @cached_property
    def unseen(self) -> Floats:
        """The unseen count of each stratum, or NaN where it has no estimate."""
        log_unseen = np.asarray(self.design.unseen @ self.coefficients)
        otherwise = np.where(self.support.is_zero, -np.inf, np.nan)
        return np.exp(np.where(self.support.is_finite, log_unseen, otherwise))

    @property
    def exists(self) -> bool:
        return bool(np.isfinite(self.unseen).all())

    @cached_property
    def deviance(self) -> float:
        return deviance(self.counts, self.fitted)

    @cached_property
    def log_likelihood(self) -> float:
        counts = self.counts
        saturated = (xlogy(counts, counts) - counts - gammaln(counts + 1)).sum()
        return float(saturated) - self.deviance / 2

    def criterion(self, name: str) -> float:
        sizes = {"bic": self.counts.sum(), "bic_cells": self.is_fitted.sum()}
        penalty = 2 if name == "aic" else log(sizes[name])
        return -2 * self.log_likelihood + penalty * self.design.parameters

    @cached_property
    def covariance(self) -> Floats:
        block = np.ix_(self.support.columns, self.support.columns)
        covariance = np.zeros((self.design.parameters,) * 2)
        covariance[block] = np.linalg.inv(self.design.gram(self.fitted)[block])
        return covariance

    def unseen_variance(self, strata: Mask) -> float:
        """The delta method's variance of the fitted unseen count of these strata."""
        gradient = self.design.unseen.T @ np.where(strata, self.unseen, 0)
        return float(gradient @ self.covariance @ gradient)


def deviance(counts: Floats, fitted: Floats) -> float:
    ratio = np.divide(counts, fitted, out=np.ones_like(counts), where=counts > 0)
    return max(float(2 * (xlogy(counts, ratio) - (counts - fitted)).sum()), 0)


def fit_counts(
    design: Design,
    counts: Floats,
    support: Support,
    *,
    drop_empty: bool = False,
    start: Floats | None = None,
) -> Fit:
    """Newton's method on the supported cells. Raises LinAlgError unless it converges."""
    cells, columns = support.cells, support.columns

    def solve(weights: Floats, values: Floats) -> Floats:
        information = design.gram(weights)
        if len(columns) < design.parameters:
            information = information[np.ix_(columns, columns)]
        solution = np.zeros(design.parameters)
        solution[columns] = cho_solve(
            cho_factor(information, check_finite=False),
            design.totals(values)[columns],
            check_finite=False,
        )
        return solution

    def mean(coefficients: Floats) -> Floats:
        return np.exp(np.where(cells, design.predict(coefficients).clip(-300, 300), -np.inf))

    fitted = np.where(cells, counts + 0.5 if start is None else start, 0)
    coefficients = solve(fitted, xlogy(fitted, fitted) + counts - fitted)
    fitted = mean(coefficients)
    rounding = 1e-12 * counts.sum()
    for _ in range(_MAX_ITERATIONS):
        step = solve(fitted, counts - fitted)
        size = np.abs(step).max()
        if size > 0.01:  # Far from the optimum a whole step can overshoot
            limit = deviance(counts, fitted) + rounding
            while deviance(counts, mean(coefficients + step)) > limit:
                step /= 2
        coefficients = coefficients + step
        fitted = mean(coefficients)
        if size < _LAST_STEP:
            is_fitted = counts > 0 if drop_empty else np.ones_like(cells)
            return Fit(design, counts, support, is_fitted, coefficients, fitted)
    raise np.linalg.LinAlgError("no convergence")
