"""One year's full table of cells: every pattern of lists, crossed with every stratum."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np

from popest.core.errors import DataError
from popest.estimators.loglinear.observation import Observation
from popest.estimators.loglinear.terms import Term, Terms, brackets
from popest.estimators.numerics.arrays import Floats, Integers, Mask

MAX_CELLS = 200_000


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise DataError(
            f"the table would have {cells:,} cells, and the limit is {MAX_CELLS:,}. "
            "Use fewer lists or covariates, or group their levels."
        )


@dataclass(frozen=True)
class Table:
    """Cells run through the strata within each pattern. The unseen pattern comes first."""

    year: int | None
    lists: list[str]
    covariates: list[str]
    levels: list[list[str]]
    counts: Floats  # Laid out as `Observation` says; 0 in the unseen cells
    observation: Observation = field(default_factory=Observation)
    barred: frozenset[Term] = frozenset()  # No search uses these terms, or any that contains one
    offset: Floats | float = 0.0
    assumption: str = ""  # In words: a fixed odds ratio, and any erroneous records taken out
    heterogeneity: str | None = None  # How every model of this table lets persons differ
    # For each list whose erroneous share is itself an estimate: the counts at its two limits
    audited_counts: tuple[tuple[Floats, Floats], ...] = ()
    is_weighted: bool = False  # Whether the input had fractional counts

    @property
    def names(self) -> list[str]:
        return self.lists + self.covariates

    @property
    def has_classes(self) -> bool:
        """Whether the last covariate is the latent class."""
        return self.heterogeneity == "latent_class"

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return (2,) * len(self.lists) + tuple(len(names) for names in self.levels)

    @cached_property
    def strata(self) -> list[tuple[str, ...]]:
        return list(product(*self.levels))

    @cached_property
    def codes(self) -> Integers:
        """Each variable's level in each cell."""
        return np.indices(self.shape, dtype=np.int64).reshape(len(self.shape), -1)

    @cached_property
    def list_counts(self) -> Integers:
        """The number of lists that each cell's persons are on."""
        counts: Integers = self.codes[: len(self.lists)].sum(axis=0)
        return counts

    @cached_property
    def observable(self) -> Mask:
        return np.arange(self.codes.shape[1]) >= len(self.strata)

    @cached_property
    def is_recorded(self) -> Mask:
        """The entries of `counts` that could hold someone."""
        return self.observation.expected(self.observable.astype(float)) > 0

    def evenly(self, counts: Floats) -> Floats:
        """Each cell's persons, with those who lack a covariate shared equally among its levels."""
        return self.observation.completed(counts, self.observable.astype(float))

    def by_stratum(self, cells: Floats) -> Floats:
        sums: Floats = cells.reshape(*cells.shape[:-1], -1, len(self.strata)).sum(axis=-2)
        return sums

    def by_group(self, strata: Floats) -> Floats:
        """From a row for each replicate and a column for each stratum, one for each of `groups`."""
        stack = strata.reshape(-1, *self.shape[len(self.lists) :])
        axes = range(1, stack.ndim)
        levels = [stack.sum(axis=tuple(a for a in axes if a != kept)) for kept in axes]
        return np.hstack(
            [strata.sum(axis=1, keepdims=True), *levels[: len(axes) - self.has_classes]]
        )

    def known_in(self, strata: Mask) -> float:
        """The persons who are certainly in these strata."""
        inside = np.tile(strata, 2 ** len(self.lists))
        if self.observation.is_partial:
            inside = np.concatenate([inside, self.observation.margins @ (~inside * 1.0) == 0])
        return float(self.counts[inside].sum())

    def groups(self) -> Iterator[tuple[str, str, Mask]]:
        """For each row of the result: its dimension, its level, and the strata that it sums."""
        yield "total", "total", np.ones(len(self.strata), dtype=bool)
        codes = self.codes[len(self.lists) :, : len(self.strata)]
        known = self.covariates[:-1] if self.has_classes else self.covariates
        for covariate, names, code in zip(known, self.levels, codes, strict=False):
            for number, name in enumerate(names):
                yield covariate, name, code == number

    def lists_of(self, cell: int) -> list[str]:
        return [name for name, code in zip(self.lists, self.codes[:, cell], strict=False) if code]

    def describe_model(self, terms: Terms) -> str:
        is_named = self.heterogeneity and not self.has_classes
        suffix = f" + {self.heterogeneity}" if is_named else ""
        return brackets(terms, self.names) + suffix + self.assumption

    def describe_stratum(self, stratum: int) -> str:
        levels = zip(self.covariates, self.strata[stratum], strict=True)
        return ", ".join(f"{covariate} = {level}" for covariate, level in levels)
