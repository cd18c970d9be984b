"""The multinomial profile likelihood of a group's size (Cormack 1992)."""

from collections.abc import Callable
from math import copysign, exp, inf, log, log1p, pi, sqrt

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln, xlogy

from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.fit import Fit, occupancy_of, without_negative_columns
from popest.estimators.loglinear.likelihood import Likelihood
from popest.estimators.loglinear.observation import Observation
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.numerics.arrays import Mask
from popest.estimators.progress import progress
from popest.estimators.results import normal_quantile

# There is no upper limit if it would exceed this many times the estimate's unseen count.
_FARTHEST = 1e6


def profile_limits(fit: Fit, strata: Mask, options: LoglinearOptions) -> tuple[float, float]:
    """The sizes whose likelihood ratio is within the chi-square quantile."""
    observed, unseen = fit.table.known_in(strata), float(fit.unseen[strata].sum())
    curve = _profile(fit, strata, observed, drop_empty=options.drop_empty)
    # On the scale of log(1 + unseen) the curve is nearly a parabola of this width.
    centre, width = log1p(unseen), min(sqrt(fit.variance(strata)) / (1 + unseen), 1)
    lowest = minimize_scalar(
        curve,
        bounds=(max(centre - 3 * width, 0), centre + width),
        method="bounded",
        options={"xatol": 1e-4 * width},
    )
    level = lowest.fun + normal_quantile(options.confidence) ** 2

    def limit(end: float) -> float | None:
        near, stride = float(lowest.x), copysign(width, end - lowest.x)
        while near != end:
            far = end if abs(stride) >= abs(end - near) else near + stride
            if curve(far) > level:
                root = brentq(lambda x: curve(x) - level, near, far, xtol=1e-7 * width)
                return observed + exp(root) - 1
            near, stride = far, 2 * stride
        return None

    return limit(0) or observed, limit(centre + log(_FARTHEST)) or inf


def _profile(
    fit: Fit, strata: Mask, observed: float, *, drop_empty: bool
) -> Callable[[float], float]:
    """Minus twice the log-likelihood, as a function of log(1 + the group's unseen count).

    That count is put into the table as one more margin, over the group's unseen cells. Chao's
    model chooses its columns afresh at each size.
    """
    unseen_cells = np.zeros(len(fit.fitted))
    unseen_cells[: len(strata)] = np.where(strata, fit.unseen, 0)
    observation = Observation(
        np.array([unseen_cells > 0], dtype=float), np.append(fit.table.observable, 1.0)
    )
    whole, supports = Design(fit.table, fit.design.terms), {fit.design.dropped: fit.support}
    occupancy = occupancy_of(fit.table, fit.table.counts, drop_empty=drop_empty)

    def curve(position: float) -> float:
        progress.report("profiling the likelihood")
        unseen = exp(position) - 1
        counts = np.append(fit.table.counts, unseen)
        start = fit.fitted + unseen_cells * max(unseen, 0.1) / unseen_cells.sum()

        def fit_design(design: Design) -> Fit:
            if design.dropped not in supports:
                supports[design.dropped] = occupancy.support(design)
            support = supports[design.dropped]
            cells = support.cells | (unseen_cells > 0)
            likelihood = Likelihood(design, observation, counts, cells, support.columns)
            return Fit(likelihood, support, likelihood.maximise(start))

        refit = without_negative_columns(whole, fit_design)
        deviance = observation.deviance(counts, refit.fitted)
        return float(deviance) + 2 * (
            _stirling_remainder(unseen) - _stirling_remainder(observed + unseen)
        )

    return curve


def _stirling_remainder(count: float) -> float:
    """ln(n!) - n ln n + n, without the cancellation that large counts bring."""
    if count > 1e4:
        return log(2 * pi * count) / 2 + 1 / (12 * count)
    return float(gammaln(count + 1) - xlogy(count, count) + count)
