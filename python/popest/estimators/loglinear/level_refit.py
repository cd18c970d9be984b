"""Refitting replicates of a table in which one covariate has many small levels.

Each such replicate has empty cells of its own, so a full fit would need its own linear programme
and large factorisations. But a level's own parameters reach only that level's few cells. Which of
those are forced to zero then depends only on which are empty, and is worked out once for each
such pattern. Newton's step is solved level by level, and then for the few shared parameters.
"""

from dataclasses import dataclass, replace

import numpy as np

from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.existence import Occupancy
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.observation import deviance
from popest.estimators.loglinear.terms import Terms
from popest.estimators.numerics.arrays import Floats, Mask

_FEWEST_LEVELS = 10
_MOST_CELLS = 32  # In a level
_MAX_ITERATIONS = 20
_LAST_CHANGE = 1e-6  # In the log of any mean
_NO_INFORMATION = 1e-6


@dataclass(frozen=True)
class Refits:
    deviance: Floats  # By replicate; a little too high where it is not settled
    sizes: Floats  # By replicate and stratum
    is_settled: Mask  # It converged, and it is known which of its strata have an estimate


class LevelRefitter:
    @classmethod
    def of(cls, fit: Fit, *, drop_empty: bool) -> "LevelRefitter | None":
        """None unless the table has that shape."""
        table = fit.table
        levels = max(table.shape)
        is_suited = levels >= _FEWEST_LEVELS and len(table.observable) <= levels * _MOST_CELLS
        if not is_suited or table.observation.is_partial:
            return None
        return cls(fit, table.shape.index(levels), drop_empty=drop_empty)

    def __init__(self, fit: Fit, variable: int, *, drop_empty: bool) -> None:
        table, terms = fit.table, fit.design.terms
        self._table, self._drop_empty = table, drop_empty
        places = np.arange(len(table.observable)).reshape(table.shape)
        self._cells = np.moveaxis(places, variable, 0).reshape(table.shape[variable], -1)
        self._offset = np.broadcast_to(table.offset, places.size)[self._cells]

        # One level's table, in which the covariate has that level alone.
        covariate = variable - len(table.lists)
        levels = [names[:1] if c == covariate else names for c, names in enumerate(table.levels)]
        level = replace(table, levels=levels, counts=np.zeros(self._cells.shape[1]), offset=0.0)
        own: Terms = frozenset(t for t in terms if tuple(sorted({*t, variable})) in terms)
        self._design = Design(replace(level, heterogeneity=None), own)
        self._own = self._design.predict(np.eye(self._design.parameters)).T
        shared = Design(level, terms - own, fit.design.dropped)
        self._shared = shared.predict(np.eye(shared.parameters))[1:].T
        self._patterns: dict[bytes, tuple[Floats, Floats, Floats]] = {}

    def refit(self, counts: Floats) -> Refits:
        """`counts` has a replicate in each row."""
        by_level = counts[:, self._cells]
        occupied = (by_level > 0).reshape(-1, by_level.shape[-1])
        codes = occupied @ (1 << np.arange(occupied.shape[1], dtype=np.int64))
        _, firsts, places = np.unique(codes, return_index=True, return_inverse=True)
        cells, is_held, factors = (
            np.array(part)[places].reshape(*by_level.shape[:2], -1)
            for part in zip(*map(self._support, occupied[firsts]), strict=True)
        )
        logs, is_settled = self._maximise(by_level, cells, is_held)
        means = np.empty_like(counts)
        means[:, self._cells] = np.exp(logs) * factors
        seen, unseen = self._table.by_stratum(counts), means[:, : len(self._table.strata)]
        fitted = np.where(self._table.observable, means, 0)
        return Refits(deviance(counts, fitted), seen + unseen, is_settled)

    def _support(self, occupied: Mask) -> tuple[Floats, Floats, Floats]:
        """Of a level: 1 for each cell with a positive mean; 1 for each parameter that is held at 0;
        and what each cell's prediction is multiplied by, which is NaN if it has no estimate.
        """
        if (key := occupied.tobytes()) not in self._patterns:
            level = self._design.table
            cells, is_held = np.zeros(len(occupied)), np.ones(self._design.parameters)
            factors = cells.copy()
            if occupied.any():
                support = Occupancy(level, occupied, self._drop_empty).support(self._design)
                cells[support.cells], is_held[support.columns] = 1, 0
                factors[support.cells] = 1
                factors[: len(level.strata)] = np.select(
                    [support.is_finite, support.is_zero], [1, 0], np.nan
                )
            self._patterns[key] = cells, is_held, factors
        return self._patterns[key]

    def _maximise(self, counts: Floats, cells: Floats, is_held: Floats) -> tuple[Floats, Mask]:
        """Iterated least squares. Arrays are by replicate and level."""
        both, own = np.hstack([self._own, self._shared]), self._own.shape[1]
        size = both.shape[1]
        products = (both[:, :, None] * both[:, None]).reshape(len(both), -1)
        is_free = np.concatenate([1 - is_held, np.ones((*counts.shape[:2], size - own))], axis=-1)
        logs = np.log(counts + 0.5)
        for _ in range(_MAX_ITERATIONS):
            means = np.exp(logs) * cells
            information = (means @ products).reshape(*is_free.shape, size)
            information *= is_free[..., None] * is_free[..., None, :]
            target = (means * (logs - self._offset) + counts - means) @ both * is_free
            system = np.concatenate([information, target[..., None]], axis=-1)
            blocks = information[..., :own, :own] + (is_held[..., None] + 1e-13) * np.eye(own)
            given_shared = np.linalg.solve(blocks, system[..., :own, own:])
            rest = system[..., own:, own:] - information[..., own:, :own] @ given_shared
            rest = rest.sum(axis=1)
            shared = np.linalg.solve(rest[..., :-1] + 1e-11 * np.eye(size - own), rest[..., -1:])
            of_level = given_shared[..., -1] - (given_shared[..., :-1] @ shared[:, None])[..., 0]
            new = of_level @ self._own.T + (shared[..., 0] @ self._shared.T)[:, None] + self._offset
            has_converged = np.abs((new - logs) * cells).max(axis=(1, 2)) < _LAST_CHANGE
            logs = new.clip(-100, 100)
            if has_converged.all():
                break
        least = np.linalg.eigvalsh(rest[..., :-1]).min(axis=1, initial=np.inf)
        return logs, has_converged & (least > _NO_INFORMATION)
