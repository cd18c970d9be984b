"""One family fitted to one sample: which rates exist, and the unseen that each row stands for."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import isfinite

import numpy as np

from popest.estimators.numerics.arrays import Floats, Integers, Mask
from popest.estimators.numerics.separation import (
    basis_and_null_space,
    can_fall,
    is_zero_row,
    must_fall,
)
from popest.estimators.numerics.uncertainty import Uncertainty, lognormal_uncertainty
from popest.estimators.single_list import bias_corrected
from popest.estimators.single_list.families import FAMILIES, Family
from popest.estimators.single_list.regression import Regression, slopes
from popest.estimators.single_list.sample import Sample

# Where the likelihood falls as the extra parameter rises from here, the base family fits best.
_NEARLY_BASE = -10.0


@dataclass(frozen=True)
class Support:
    is_fitted: Mask  # The rows in the family's likelihood
    is_active: Mask  # Of those, the rows whose rate does not tend to zero or to infinity
    is_finite: Mask  # The rows whose rate is positive and determined
    is_certain: Mask  # The rows whose rate can only tend to infinity, so that no one is unseen
    columns: Integers  # Coefficients that are independent on the active rows
    free: Floats  # The directions of the coefficients that leave the active rows unchanged


@dataclass(frozen=True)
class Fit:
    sample: Sample
    support: Support
    regression: Regression
    parameters: Floats | None  # None if the likelihood has no maximum
    reduces_to: str | None = None  # The family that it is, if the extra parameter ran to its bound

    @property
    def family(self) -> Family:
        return self.regression.family

    @cached_property
    def predictors(self) -> tuple[Floats, float]:
        """Each row's linear predictor, and the extra parameter."""
        design = self.sample.design[:, self.support.columns]
        if self.parameters is None:
            return np.zeros(len(design)), 0
        eta = (design @ self.parameters[: design.shape[1]]).clip(-100, 100)
        return eta, float(self.parameters[-1]) if self.family.extra else 0

    @cached_property
    def unseen(self) -> Floats:
        """By row: the unseen persons, or NaN where they have no estimate."""
        if self.family.is_bias_corrected:
            return bias_corrected.unseen(self.sample)
        times, pair = self.sample.times, self.family.pair
        each = self.family.unseen(times, *self.predictors)
        # Chao's estimator adds no one for those seen often, whatever their rate.
        needs_no_rate = (times > pair + 1) & (each == 0) if pair else False
        otherwise = np.where(self.support.is_certain | needs_no_rate, 0, np.nan)
        is_known = self.support.is_finite & (self.parameters is not None)
        return np.where(is_known, each * self.sample.persons, otherwise)

    @cached_property
    def covariance(self) -> Floats:
        if self.parameters is None:
            return np.zeros((0, 0))
        return np.asarray(np.linalg.inv(self.regression.information(self.parameters)), dtype=float)

    def variance(self, rows: Mask) -> float:
        """The parameters' part by the delta method, plus that of who happened to be seen."""
        times, family = self.sample.times, self.family
        if family.is_bias_corrected:
            return bias_corrected.variance(self.sample, rows)
        rows = rows & self.support.is_finite
        times, persons = times[rows], self.sample.persons[rows]
        predictors = self.predictors[0][rows], self.predictors[1]
        by_eta, by_extra = slopes(lambda *at: family.unseen(times, *at), *predictors)
        design = self.sample.design[rows][:, self.support.columns]
        gradient = np.append((persons * by_eta) @ design, persons @ by_extra)[
            : len(self.covariance)
        ]
        each = family.unseen(times, *predictors)
        sampling = each * (1 + each)
        if family.sampling_variance:
            sampling = family.sampling_variance(times, *predictors)
        return float(gradient @ self.covariance @ gradient + persons @ sampling)

    def uncertainty(self, rows: Mask, confidence: float) -> Uncertainty:
        observed, unseen = float(self.sample.persons[rows].sum()), float(self.unseen[rows].sum())
        if not isfinite(unseen):
            return Uncertainty()
        return lognormal_uncertainty(observed, observed + unseen, self.variance(rows), confidence)


def fit_family(sample: Sample, family: Family) -> Fit:
    support = _find_support(sample, pair=family.pair)
    rows = support.is_active
    regression = Regression(
        FAMILIES[family.base] if family.extra else family,
        sample.design[rows][:, support.columns],
        sample.times[rows],
        sample.persons[rows],
    )
    start = regression.maximise(np.zeros(len(support.columns))) if rows.any() else None
    if start is None or not family.extra:
        return Fit(sample, support, regression, start)
    extended = replace(regression, family=family)
    if extended.score(np.append(start, _NEARLY_BASE))[-1] <= 0:
        return Fit(sample, support, regression, start, reduces_to=family.base)
    return Fit(sample, support, extended, extended.maximise(np.append(start, -1.0)))


def _find_support(sample: Sample, *, pair: int | None) -> Support:
    """Which rows have a rate that the data determine.

    The likelihood of someone seen once rises as their rate tends to zero. In a fit to a pair of
    times, that of the lower rises so, and that of the higher as it tends to infinity. Other rows
    bound it.
    """
    design, times = sample.design, sample.times
    is_lower, is_higher = times == (pair or 1), times == (pair + 1 if pair else 0)
    is_fitted = is_lower | is_higher if pair else np.ones(len(times), dtype=bool)
    signs = (1.0 * is_lower - is_higher)[:, None]
    bounding = design[is_fitted & (signs[:, 0] == 0)]
    is_separated = can_fall(signs * (design @ basis_and_null_space(bounding.T @ bounding)[1]))

    is_active = is_fitted & ~is_separated
    columns, free = basis_and_null_space(design[is_active].T @ design[is_active])
    effects = design @ free
    is_finite = is_zero_row(effects)
    is_certain = is_separated & is_higher
    if is_certain.any() and (others := ~is_finite & ~is_fitted).any():
        is_certain[others] = must_fall(-effects[others], (signs * effects)[is_separated])
    return Support(is_fitted, is_active, is_finite, is_certain, columns, free)
