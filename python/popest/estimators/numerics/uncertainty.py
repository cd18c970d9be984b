"""An estimate's standard error, its interval and its robust limits."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import exp, inf, isnan, log1p, nan, sqrt

import numpy as np

from popest.estimators.numerics.arrays import Floats, finite_or_none, ratio_or_none
from popest.estimators.results import Estimate, Warnings, normal_quantile


@dataclass(frozen=True)
class Uncertainty:
    """A value that is not finite is unknown or unbounded, and is shown as NULL."""

    mean: float = nan
    std_error: float = nan
    lower: float = nan
    upper: float = nan
    warnings: Warnings = ()

    def plus(self, persons: float) -> "Uncertainty":
        """Of a size with so many more persons."""
        mean, lower, upper = (each + persons for each in (self.mean, self.lower, self.upper))
        return replace(self, mean=mean, lower=lower, upper=upper)

    def added_to(self, row: Estimate) -> Estimate:
        return replace(
            row,
            std_error=finite_or_none(self.std_error),
            relative_error=ratio_or_none(self.std_error, self.mean),
            ci_lower=finite_or_none(self.lower),
            ci_upper=finite_or_none(self.upper),
            warnings=row.warnings + self.warnings,
        )


def with_robust_limits(row: Estimate, others: Iterable[Uncertainty]) -> Estimate:
    """The row, with the lowest and the highest of its own limits and those of other models.

    Another model that sets no upper limit is skipped. If the row has none, the range has none.
    """
    if row.estimate is None:
        return row
    usable = [other for other in others if not isnan(other.upper)]
    lower = row.estimate if row.ci_lower is None else row.ci_lower
    upper = inf if row.ci_upper is None else row.ci_upper
    lowers = [other.lower for other in usable if not isnan(other.lower)]
    return replace(
        row,
        robust_lower=None if row.ci_lower is None else min(row.estimate, lower, *lowers),
        robust_upper=finite_or_none(max(row.estimate, upper, *(each.upper for each in usable))),
    )


def lognormal_uncertainty(
    observed: float, size: float, variance: float, confidence: float
) -> Uncertainty:
    """Limits symmetric in the log of the unseen count, so that both exceed the observed."""
    unseen = size - observed
    if unseen <= 0:
        return Uncertainty(size, lower=observed)
    factor = exp(normal_quantile(confidence) * sqrt(log1p(variance / unseen**2)))
    return Uncertainty(size, sqrt(variance), observed + unseen / factor, observed + unseen * factor)


def percentile_limits(sizes: Floats, confidence: float, *, inclusive: bool = False) -> list[float]:
    """A bootstrap's two limits. A size that is not finite ranks last, and makes a limit infinite.

    The k-th of n sizes is the k / (n + 1) quantile, or if `inclusive` the (k - 1) / (n - 1) one, as
    by default in R. The second gives narrower limits, so neither can take the other's place without
    changing intervals that have been published.
    """
    finite, count = np.sort(sizes[np.isfinite(sizes)]), len(sizes)
    shares = np.array([1 - confidence, 1 + confidence]) / 2
    places = shares * (count - 1) if inclusive else (shares * (count + 1)).clip(1, count) - 1
    known = np.arange(len(finite))
    return [float(np.interp(p, known, finite)) if p <= len(finite) - 1 else inf for p in places]
