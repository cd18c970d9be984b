"""Chao's bias-corrected estimator, f1 (f1 - 1) / (2 (f2 + 1)), in each stratum.

f1 and f2 are the persons seen once and twice.
"""

from math import inf

import numpy as np

from popest.estimators.numerics.arrays import Floats, Mask
from popest.estimators.single_list.sample import Sample


def unseen(sample: Sample) -> Floats:
    """By row. A stratum's unseen are put in its row of those seen once."""
    once, twice = _seen(sample, 1), _seen(sample, 2)
    return np.where(sample.times == 1, (once * (once - 1)).clip(min=0) / (2 * (twice + 1)), 0)


def variance(sample: Sample, rows: Mask) -> float:
    """The unseen's own variance, and the delta method's. Infinite if no one was seen twice."""
    ones = rows & (sample.times == 1)
    once, twice, count = _seen(sample, 1)[ones], _seen(sample, 2)[ones], unseen(sample)[ones]
    if not twice.all():
        return inf
    by_once, by_twice = (2 * once - 1) / (2 * (twice + 1)), count / (twice + 1)
    return float((count + by_once**2 * once + by_twice**2 * twice).sum())


def lacks_repeats(sample: Sample) -> Mask:
    """The rows of strata in which some were seen once, and no one twice."""
    return np.asarray((_seen(sample, 1) > 0) & (_seen(sample, 2) == 0))


def _seen(sample: Sample, times: int) -> Floats:
    """For each row, the persons of its stratum who were seen so many times."""
    persons = np.bincount(sample.strata, sample.persons * (sample.times == times))
    return np.asarray(persons[sample.strata], dtype=float)
