"""One year's full table of cells: every pattern of lists, crossed with every stratum."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from popest.errors import DataError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

MAX_CELLS = 200_000


@dataclass(frozen=True)
class Group:
    """The strata that one row of the result sums over."""

    dimension: str
    level: str
    strata: Mask


@dataclass(frozen=True)
class Table:
    """Cells run through the strata within each pattern. The unseen pattern comes first."""

    year: int | None
    lists: list[str]
    covariates: list[str]
    levels: list[list[str]]
    counts: Floats  # Of the observable cells only

    @classmethod
    def from_counts(
        cls,
        year: int | None,
        lists: list[str],
        covariates: list[str],
        counts: Mapping[tuple[tuple[int, ...], tuple[str, ...]], float],
    ) -> "Table":
        """`counts` is keyed by pattern and stratum. A cell that it lacks is empty."""
        levels = [sorted({stratum[c] for _, stratum in counts}) for c in range(len(covariates))]
        shape = [2] * len(lists) + [len(names) for names in levels]
        if prod(shape) > MAX_CELLS:
            raise DataError(
                f"the table would have {prod(shape):,} cells, and the limit is {MAX_CELLS:,}. "
                "Use fewer lists or covariates, or group their levels."
            )
        codes = [{name: code for code, name in enumerate(names)} for names in levels]
        full = np.zeros(shape)
        for (pattern, stratum), count in counts.items():
            full[*pattern, *(code[name] for code, name in zip(codes, stratum, strict=True))] = count
        return cls(year, lists, covariates, levels, full.ravel()[prod(shape[len(lists) :]) :])

    @property
    def names(self) -> list[str]:
        return self.lists + self.covariates

    @property
    def shape(self) -> list[int]:
        return [2] * len(self.lists) + [len(names) for names in self.levels]

    @cached_property
    def strata(self) -> list[tuple[str, ...]]:
        return list(product(*self.levels))

    @cached_property
    def codes(self) -> Integers:
        """Each variable's level in each cell, the unseen cells included."""
        return np.indices(self.shape, dtype=np.int64).reshape(len(self.shape), -1)

    @cached_property
    def observed(self) -> Floats:
        return self.by_stratum(self.counts)

    def by_stratum(self, counts: Floats) -> Floats:
        sums: Floats = counts.reshape(-1, len(self.strata)).sum(axis=0)
        return sums

    def groups(self) -> Iterator[Group]:
        yield Group("total", "total", np.ones(len(self.strata), dtype=bool))
        codes = self.codes[len(self.lists) :, : len(self.strata)]
        for covariate, names, code in zip(self.covariates, self.levels, codes, strict=True):
            for number, name in enumerate(names):
                yield Group(covariate, name, code == number)

    def lists_of(self, cell: int) -> list[str]:
        """The lists that hold the persons in a cell; the unseen cells count in its number."""
        return [name for name, code in zip(self.lists, self.codes[:, cell], strict=False) if code]

    def describe_stratum(self, stratum: int) -> str:
        levels = zip(self.covariates, self.strata[stratum], strict=True)
        return ", ".join(f"{covariate} = {level}" for covariate, level in levels)
