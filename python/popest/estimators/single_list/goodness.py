"""The observed and the fitted frequencies of the times seen, with Pearson's test."""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from popest.estimators.single_list.fit import Fit
from popest.estimators.single_list.results import Frequency

# The chi-square approximation needs about this many persons expected in each class.
_LEAST_EXPECTED = 5
_MOST_TIMES = 1_000


def frequencies(fit: Fit) -> list[Frequency]:
    sample = fit.sample
    if fit.family.pair or fit.parameters is None:
        return [
            Frequency(sample.year, int(n), int(n), float(sample.persons[sample.times == n].sum()))
            for n in np.unique(sample.times)
        ]
    firsts, fitted = map(np.array, zip(*_classes(fit), strict=True))
    position = np.searchsorted(firsts, sample.times, side="right") - 1
    observed = np.bincount(position, sample.persons, minlength=len(firsts))
    residuals = (observed - fitted) / np.sqrt(fitted)
    chi_square, df = float(residuals @ residuals), len(firsts) - 2 - bool(fit.family.extra)
    test = (chi_square, df, float(chdtrc(df, chi_square))) if df > 0 else (None, None, None)
    lasts = [*(int(first) - 1 for first in firsts[1:]), None]
    return [
        Frequency(sample.year, int(first), last, float(seen), float(expected), float(gap), *test)
        for first, last, seen, expected, gap in zip(
            firsts, lasts, observed, fitted, residuals, strict=True
        )
    ]


def _classes(fit: Fit) -> Iterator[tuple[int, float]]:
    """Each class's first number of times, and its expected persons. The last class is open."""
    rows = fit.support.is_active
    eta, extra = fit.predictors[0][rows], fit.predictors[1]
    persons, remaining = fit.sample.persons[rows], float(fit.sample.persons.sum())
    # Persons whose rate tends to zero are all expected to be seen once.
    first, expected = 1, float(fit.sample.persons[~rows].sum())
    for times in range(1, min(int(fit.sample.times.max()) + 1, _MOST_TIMES)):
        logs = fit.family.log_probability(np.full_like(eta, times), eta, extra)
        expected += float(persons @ np.exp(logs))
        if remaining - expected < _LEAST_EXPECTED:
            break
        if expected >= _LEAST_EXPECTED:
            yield first, expected
            first, remaining, expected = times + 1, remaining - expected, 0
    yield first, remaining
