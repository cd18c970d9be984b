"""A model's 0/1 design matrix X, with each variable's first level as the reference.

X is never stored. A parameter is named by a cell: its term's variables at their levels, and the
rest at 0. The saturated design is then a Kronecker product of one small matrix per variable, so a
product with X takes a few dense multiplications, and each entry of X'WX is one margin of W.
The few columns for persons who differ are not 0/1. They come last, and are stored.
"""

from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import Any

import numpy as np

from popest.core.errors import DataError
from popest.estimators.loglinear.heterogeneity import heterogeneity_columns
from popest.estimators.loglinear.table import Table
from popest.estimators.loglinear.terms import Term, Terms, in_order
from popest.estimators.numerics.arrays import Floats, Integers
from popest.estimators.results import numbered_apart

MAX_PARAMETERS = 2_000

# Neighbouring variables' matrices are multiplied out up to this size, as a few larger products
# are faster than many tiny ones.
_FACTOR_SIZE = 32


class Design:
    def __init__(self, table: Table, terms: Terms, dropped: tuple[str, ...] = ()) -> None:
        """`dropped` names the columns of Chao's model that are left out."""
        self.table = table
        self.terms = terms
        self.ordered: list[Term] = [(), *in_order(terms)]
        self.dropped = dropped
        columns = heterogeneity_columns(table.heterogeneity, len(table.lists))
        self.extra = {name: column for name, column in columns.items() if name not in dropped}
        self.parameters = count_parameters(table.shape, terms) + len(self.extra)
        check_parameters(self.parameters)
        self._cells = np.concatenate([_cells_of(table.shape, term) for term in self.ordered])
        self._factors = _factors(table.shape)
        # The tolerances suit 0/1 columns. So each extra one is stored in a unit of its own, in
        # which its largest second difference in the number of lists is 1.
        self.units = np.ones(self.parameters)
        self._extra = np.zeros((len(self.extra), len(table.observable)))
        for place, column in enumerate(self.extra.values()):
            self.units[len(self._cells) + place] = unit = np.abs(np.diff(column, 2)).max()
            self._extra[place] = column[table.list_counts] / unit
        self.largest_entry = float(np.abs(self._extra).max(initial=1))

    def predict(self, coefficients: Floats) -> Floats:
        """X b, for one vector or for each row of a stack."""
        stack = coefficients.shape[:-1]
        values: Floats = np.zeros((len(self.table.observable), *stack))
        values[self._cells] = coefficients.T[: len(self._cells)]
        for factor in self._factors:  # Each product turns the first axis into the last
            values = values.reshape(len(factor), -1).T @ factor
        values = values.reshape(*stack, len(self.table.observable))
        return (
            values + coefficients[..., len(self._cells) :] @ self._extra if self.extra else values
        )

    def totals(self, values: Floats) -> Floats:
        """X' v, for one vector or for each row of a stack."""
        totals: Floats = self._margins(values)[self._cells].T
        return np.concatenate([totals, values @ self._extra.T], axis=-1) if self.extra else totals

    def gram(self, weights: Floats) -> Floats:
        """X' W X."""
        gram: Floats = np.append(self._margins(weights), 0)[self._shared_margins]
        if not self.extra:
            return gram
        border = self.totals(self._extra * weights)
        return np.vstack([np.hstack([gram, border[:, : len(gram)].T]), border])

    @cached_property
    def matrix(self) -> Any:
        """X as a sparse array. It is needed only where some persons lack a covariate."""
        from scipy import sparse

        codes, rows, columns, first = self.table.codes, [], [], 0
        for term in self.ordered:
            widths = [self.table.shape[variable] - 1 for variable in term]
            cells = np.flatnonzero((codes[list(term)] > 0).all(axis=0))
            rows.append(cells)
            columns.append(first + _strides(widths) @ (codes[list(term)][:, cells] - 1))
            first += prod(widths)
        entries = np.concatenate(rows), np.concatenate(columns)
        flags = sparse.csr_array((np.ones(len(entries[0])), entries), (codes.shape[1], first))
        return sparse.hstack([flags, sparse.csr_array(self._extra.T)], format="csr")

    def parameter_names(self) -> list[str]:
        table = self.table
        labels = [[name] for name in table.lists] + [
            [f"{covariate}={level}" for level in levels[1:]]
            for covariate, levels in zip(table.covariates, table.levels, strict=True)
        ]
        of_terms = (
            ":".join(parts) or "intercept"
            for term in self.ordered
            for parts in product(*(labels[v] for v in term))
        )
        return numbered_apart([*of_terms, *self.extra])

    def _margins(self, values: Floats) -> Floats:
        """For every parameter of the saturated model, the sum over the cells that it enters."""
        stack = values.shape[:-1]
        for factor in reversed(self._factors):  # Each product turns the last axis into the first
            values = factor @ values.reshape(-1, len(factor)).T
        return values.reshape(-1, *stack)

    @cached_property
    def _shared_margins(self) -> Integers:
        """For each two parameters, the margin of the cells that both enter, or -1 if none does."""
        levels = self.table.codes[:, self._cells].T.astype(float)
        in_term = np.sign(levels)
        shared = (levels * _strides(self.table.shape)) @ in_term.T
        margins: Integers = np.add.outer(self._cells, self._cells) - shared.astype(np.int64)
        squares = levels**2 @ in_term.T
        margins[squares + squares.T != 2 * levels @ levels.T] = -1
        return margins


def check_parameters(parameters: int) -> None:
    if parameters > MAX_PARAMETERS:
        raise DataError(
            f"the model would have {parameters:,} parameters, and the limit is "
            f"{MAX_PARAMETERS:,}. Group the covariates' levels, or give a smaller model."
        )


def count_parameters(shape: tuple[int, ...], terms: Terms) -> int:
    return 1 + sum(_width(shape, term) for term in terms)


@lru_cache(maxsize=4096)
def _width(shape: tuple[int, ...], term: Term) -> int:
    return prod(shape[variable] - 1 for variable in term)


def margin_of_cells(table: Table, term: Term) -> Integers:
    """Each cell's place among the combinations of the term's levels."""
    return _strides([table.shape[variable] for variable in term]) @ table.codes[list(term)]


def _strides(sizes: tuple[int, ...] | list[int]) -> Integers:
    return np.array([prod(sizes[axis + 1 :]) for axis in range(len(sizes))], dtype=np.int64)


@lru_cache(maxsize=4096)
def _cells_of(shape: tuple[int, ...], term: Term) -> Integers:
    cells = np.zeros(1, dtype=np.int64)
    for variable in term:
        steps = np.arange(1, shape[variable]) * prod(shape[variable + 1 :])
        cells = np.add.outer(cells, steps).ravel()
    return cells


@lru_cache(maxsize=4)
def _factors(shape: tuple[int, ...]) -> list[Floats]:
    """Parameters by cells: a parameter at level 0 enters every level, and any other its own."""
    factors: list[Floats] = [np.ones((1, 1))]
    for size in shape:
        factor = np.eye(size)
        factor[0] = 1
        if len(factors[-1]) * size <= _FACTOR_SIZE:
            factors[-1] = np.kron(factors[-1], factor).astype(float)
        else:
            factors.append(factor)
    return factors
