"""The uncertainty of a group's size under a fixed model: by bootstrap, or by the delta method."""

from contextlib import suppress
from dataclasses import dataclass
from math import exp, log1p, sqrt

import numpy as np

from popest.stats.loglinear.existence import Support, find_support
from popest.stats.loglinear.fit import Fit, fit_counts
from popest.stats.loglinear.table import Floats, Mask
from popest.stats.results import normal_quantile


@dataclass(frozen=True)
class Spread:
    mean: float
    std_error: float
    lower: float
    upper: float


def delta_spread(fit: Fit, strata: Mask, confidence: float) -> Spread:
    """A log-normal interval for the unseen count, so that it stays above the observed."""
    observed = float(fit.design.table.observed[strata].sum())
    unseen = float(fit.unseen[strata].sum())
    variance = fit.unseen_variance(strata) + unseen
    factor = exp(normal_quantile(confidence) * sqrt(log1p(variance / unseen**2))) if unseen else 1
    return Spread(
        observed + unseen, sqrt(variance), observed + unseen / factor, observed + unseen * factor
    )


def bootstrap_spread(sizes: Floats, observed: float, confidence: float) -> Spread | None:
    """Percentile limits, but never under the number already observed."""
    if len(sizes) < 2:
        return None
    limits = np.quantile(sizes, [(1 - confidence) / 2, (1 + confidence) / 2]).clip(min=observed)
    return Spread(float(sizes.mean()), float(sizes.std(ddof=1)), float(limits[0]), float(limits[1]))


def bootstrap_sizes(fit: Fit, replicates: int, seed: int, *, drop_empty: bool) -> Floats:
    """Each replicate's size of each stratum, or NaN where it has no estimate.

    A replicate is a multinomial draw of the estimated size over all cells, the unseen included,
    refitted to the observable ones (Beręsewicz, Gudaszewski and Szymkowiak 2019).
    """
    design, table = fit.design, fit.design.table
    expected = np.concatenate([np.nan_to_num(fit.unseen), fit.fitted])
    possible = expected > 0
    random = np.random.default_rng(seed)
    supports: dict[bytes, Support] = {}
    sizes = np.full((replicates, len(table.strata)), np.nan)
    for replicate in range(replicates):
        drawn = np.zeros(len(expected))
        drawn[possible] = random.multinomial(
            round(expected.sum()), expected[possible] / expected.sum()
        )
        counts = drawn[len(table.strata) :]
        if not counts.any():
            continue
        with suppress(np.linalg.LinAlgError):  # Its sizes stay NaN, and count as failures
            zeros = np.packbits(counts > 0).tobytes()
            if zeros not in supports:
                supports[zeros] = find_support(design, counts > 0, drop_empty=drop_empty)
            refit = fit_counts(
                design, counts, supports[zeros], drop_empty=drop_empty, start=fit.fitted
            )
            sizes[replicate] = table.by_stratum(counts) + refit.unseen
    return sizes
