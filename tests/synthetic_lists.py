"""Synthetic lists of a population of known size, with and without the faults of real ones."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit, logit

CHANCES = (0.45, 0.35, 0.25, 0.3)  # Of being on each list, for an average person
THIN = (0.2, 0.15, 0.25, 0.12)
_POINTS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
# How persons differ: the shifts of their log odds on every list, and each shift's share of them
ALIKE = ((0,), (1,))
LOGIT_NORMAL = (tuple(0.5 * _POINTS), tuple(_WEIGHTS))
TWO_CLASSES = ((-1, 1), (1, 1))
HARD_TO_REACH = ((-3, 0), (0.3, 0.7))
# Each stratum's share of the population, and the shifts of each list's log odds by sex and by age
STRATA = dict(zip(product("FM", "123"), (0.15, 0.2, 0.1, 0.2, 0.25, 0.1), strict=True))
BY_SEX = {"F": (-0.3, -0.2, 0.2, 0), "M": (0.3, 0.2, -0.2, 0)}
BY_AGE = {"1": (-0.4, 0, -0.3, 0.3), "2": (0, 0, 0, 0), "3": (0.4, 0, 0.3, -0.3)}


@dataclass(frozen=True)
class Truth:
    persons: tuple = ALIKE
    first_pair: float = 1  # Odds ratios
    every_pair: float = 1
    first_three: float = 1
    erroneous: float = 0  # The share of the first list's records that are no one's
    chances: tuple = CHANCES

    def patterns(self, lists, shifts=0):
        """Each pattern of lists, and its probability."""
        on = np.array(list(product((0, 1), repeat=lists)))
        log_odds, k = (logit(self.chances) + shifts)[:lists], on.sum(axis=1)
        weights = sum(
            share * np.where(on, expit(log_odds + shift), expit(-log_odds - shift)).prod(axis=1)
            for shift, share in zip(*self.persons, strict=True)
        )
        weights *= self.first_pair ** on[:, :2].prod(axis=1) * self.every_pair ** (k * (k - 1) / 2)
        weights *= self.first_three ** on[:, :3].prod(axis=1)
        return list(map(tuple, on.tolist())), weights / weights.sum()

    def draw(self, random, lists, size, *, covariates=False):
        """The counts by pattern and stratum, and each stratum's true size."""
        strata = STRATA if covariates else {(): 1}
        sizes = dict(zip(strata, random.multinomial(size, list(strata.values())), strict=True))
        counts = {}
        for stratum, persons in sizes.items():
            shifts = np.add(BY_SEX[stratum[0]], BY_AGE[stratum[1]]) if stratum else 0
            patterns, chances = self.patterns(lists, shifts)
            drawn = random.multinomial(persons, chances)
            on_first = drawn[len(drawn) // 2 :].sum()
            drawn[len(drawn) // 2] += round(on_first * self.erroneous / (1 - self.erroneous))
            counts |= {
                (on, stratum): int(n) for on, n in zip(patterns, drawn, strict=True) if any(on)
            }
        return counts, sizes
