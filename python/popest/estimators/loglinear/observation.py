"""How cells become the counts that are observed.

A vector of counts has one entry for each cell, and then one for each margin: a set of cells that
cannot be told apart, as some covariate is unknown. Arrays may stack such vectors in rows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from popest.estimators.numerics.arrays import Floats, ratio

# Under this many entries, a sparse product costs more in overhead than it saves.
_DENSE_LIMIT = 10_000


@dataclass(frozen=True)
class Observation:
    margins: Any = None  # 0/1, margins by cells, sparse or dense; None where all values are known
    shares: Floats | None = None  # Of each entry's persons, the share that is recorded that way
    free_shares: int = 0  # The degrees of freedom that those shares take

    @property
    def is_partial(self) -> bool:
        return self.margins is not None

    def expected(self, fitted: Floats) -> Floats:
        """The counts that these fitted cells would give."""
        if self.shares is None:
            return fitted
        return np.concatenate([fitted, self._by_margin(fitted)], axis=-1) * self.shares

    def completed(self, counts: Floats, fitted: Floats) -> Floats:
        """EM's E step: each margin's persons, shared among its cells as the fitted values are."""
        if not self.is_partial:
            return counts
        cells = fitted.shape[-1]
        scale = ratio(counts[..., cells:], self._by_margin(fitted))
        completed: Floats = counts[..., :cells] + fitted * (self.margins.T @ scale.T).T
        return completed

    def deviance(self, counts: Floats, fitted: Floats) -> Floats:
        return deviance(counts, self.expected(fitted))

    def _by_margin(self, fitted: Floats) -> Floats:
        return np.asarray(self.margins @ fitted.T).T


def dense_if_small(margins: Any) -> Any:
    return margins.toarray() if margins.shape[0] * margins.shape[1] < _DENSE_LIMIT else margins


def deviance(counts: Floats, expected: Floats) -> Floats:
    occupied = counts > 0
    with np.errstate(divide="ignore", over="ignore"):
        logs = np.log(np.divide(counts, expected, out=np.ones_like(expected), where=occupied))
    return np.asarray(np.maximum(2 * (counts * logs - (counts - expected)).sum(axis=-1), 0))
