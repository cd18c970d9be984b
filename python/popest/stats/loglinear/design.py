"""A model's 0/1 design matrix, with each variable's first level as the reference."""

from itertools import product
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from popest.errors import DataError
from popest.stats.loglinear.table import Floats, Integers, Mask, Table
from popest.stats.loglinear.terms import Term, Terms, in_order

if TYPE_CHECKING:
    Matrix = sparse.csr_array[np.float64, tuple[int, int]]

MAX_PARAMETERS = 2_000

# Under this many entries, a sparse product costs more in overhead than it saves.
_DENSE_LIMIT = 20_000


class Design:
    def __init__(self, table: Table, terms: Terms) -> None:
        self.table = table
        self.terms = terms
        self._ordered: list[Term] = [(), *in_order(terms)]
        widths = [prod(table.shape[v] - 1 for v in term) for term in self._ordered]
        self.parameters = sum(widths)
        if self.parameters > MAX_PARAMETERS:
            raise DataError(
                f"the model would have {self.parameters:,} parameters, and the limit is "
                f"{MAX_PARAMETERS:,}. Group the covariates' levels, or give a smaller model."
            )
        rows, columns = [], []
        for term, first in zip(self._ordered, np.cumsum([0, *widths]), strict=False):
            cells = np.flatnonzero((table.codes[list(term)] > 0).all(axis=0))
            rows.append(cells)
            columns.append(first + self._position(term, cells, lowest=1))
        entries = np.concatenate(rows), np.concatenate(columns)
        shape = (table.codes.shape[1], self.parameters)
        matrix = sparse.csr_array((np.ones(len(entries[0])), entries), shape=shape)

        strata = len(table.strata)
        self.unseen: Matrix = matrix[:strata]
        self.seen: Matrix = matrix[strata:]
        self._transposed: Matrix = sparse.csr_array(self.seen.T)
        self._dense = self.seen.toarray() if prod(shape) < _DENSE_LIMIT else None

    def predict(self, coefficients: Floats) -> Floats:
        """X b over the observable cells."""
        return np.asarray((self.seen if self._dense is None else self._dense) @ coefficients)

    def totals(self, values: Floats) -> Floats:
        """X' v."""
        return np.asarray((self._transposed if self._dense is None else self._dense.T) @ values)

    def gram(self, weights: Floats) -> Floats:
        """X' W X."""
        if self._dense is not None:
            return (self._dense.T * weights) @ self._dense
        pattern = self._transposed
        weighted = (weights[pattern.indices], pattern.indices, pattern.indptr)
        return (sparse.csr_array(weighted, shape=pattern.shape) @ self.seen).toarray()

    def in_empty_margin(self, occupied: Mask) -> Mask:
        """The cells, unseen ones first, of each margin whose observable cells are all empty."""
        strata = len(self.table.strata)
        cells = np.arange(strata + len(occupied))
        empty = np.zeros(len(cells), dtype=bool)
        for term in self._ordered:
            margin = self._position(term, cells, lowest=0)
            size = prod(self.table.shape[v] for v in term)
            observable = np.bincount(margin[strata:], minlength=size)
            filled = np.bincount(margin[strata:][occupied], minlength=size)
            empty |= ((observable > 0) & (filled == 0))[margin]
        return empty

    def parameter_names(self) -> list[str]:
        table = self.table
        labels = [[name] for name in table.lists] + [
            [f"{covariate}={level}" for level in levels[1:]]
            for covariate, levels in zip(table.covariates, table.levels, strict=True)
        ]
        return [
            ":".join(parts) or "intercept"
            for term in self._ordered
            for parts in product(*(labels[v] for v in term))
        ]

    def _position(self, term: Term, cells: Integers, lowest: int) -> Integers:
        """Each cell's place among the term's combinations of levels from `lowest` up."""
        position = np.zeros(len(cells), dtype=np.int64)
        for variable in term:
            levels = self.table.shape[variable] - lowest
            position = position * levels + self.table.codes[variable, cells] - lowest
        return position
