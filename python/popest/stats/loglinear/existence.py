"""Which cells a fit forces to zero, and whether the unseen cells can still be estimated.

With empty cells the likelihood can keep rising as parameters run to infinity, and a fit then
stops at an arbitrary size. The cells that stay positive are found by linear programming
(Fienberg and Rinaldo 2012; Chan, Silverman and Vincent 2021).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import lapack, solve_triangular

from popest.stats.loglinear.design import Design
from popest.stats.loglinear.table import Floats, Integers, Mask

# The design is all 0 and 1, so a true pivot or projection is far above this, and noise far below.
_ZERO = 1e-6


@dataclass(frozen=True)
class Support:
    cells: Mask  # The observable cells whose fitted value is positive
    columns: Integers  # Parameters that are independent on those cells
    is_identified: Mask  # By parameter
    is_finite: Mask  # By stratum: its unseen count is positive and determined
    is_zero: Mask  # By stratum: its unseen count can only tend to zero


def find_support(design: Design, occupied: Mask, *, drop_empty: bool = False) -> Support:
    columns, free = _split(design, occupied)
    cells = occupied
    is_zero = np.zeros(len(design.table.strata), dtype=bool)
    if not drop_empty:
        cells = np.ones_like(occupied)
        if free.size:
            is_zero, forced = np.split(design.in_empty_margin(occupied), [len(is_zero)])
            cells = ~_add_forced(design, forced, occupied, free)
            columns, free = _split(design, cells)

    drift = np.asarray(design.unseen @ free)
    is_finite = _is_nil(drift)
    undecided = np.flatnonzero(~is_finite & ~is_zero)
    if drop_empty:
        is_zero = ~is_finite & (design.table.by_stratum(occupied.astype(float)) == 0)
    elif undecided.size and not cells.all():
        sinking = np.unique(design.predict(free)[~cells].round(9), axis=0)
        is_zero[undecided] = [_is_in_cone(drift[stratum], sinking) for stratum in undecided]
    return Support(cells, columns, _is_nil(free), is_finite, is_zero)


def _is_nil(rows: Floats) -> Mask:
    return np.asarray((np.abs(rows) < _ZERO).all(axis=1))


def _split(design: Design, cells: Mask) -> tuple[Integers, Floats]:
    """Independent parameters on these cells, and the directions that leave them all unchanged."""
    factor, pivots, rank, _ = lapack.dpstrf(design.gram(cells.astype(float)), tol=_ZERO)
    order = pivots.astype(np.int64) - 1
    free = np.zeros((design.parameters, design.parameters - rank))
    if free.size:
        free[order[rank:]] = np.eye(design.parameters - rank)
        free[order[:rank]] = -solve_triangular(factor[:rank, :rank], factor[:rank, rank:])
    return np.sort(order[:rank]), free


def _add_forced(design: Design, forced: Mask, occupied: Mask, free: Floats) -> Mask:
    """Add the empty cells that some free direction lowers while it raises no other."""
    moves = design.predict(free)
    movable = np.flatnonzero(~occupied & ~forced & ~_is_nil(moves))
    if not movable.size:
        return forced
    from scipy import optimize, sparse

    # Maximise the sum of s, with moves d + s <= 0 and s from 0 to 1.
    directions, cells = free.shape[1], len(movable)
    constraints: Any = sparse.hstack(
        [sparse.csr_array(moves[movable].round(12)), sparse.eye_array(cells)]
    )
    solution = optimize.linprog(
        np.concatenate([np.zeros(directions), -np.ones(cells)]),
        A_ub=constraints,
        b_ub=np.zeros(cells),
        bounds=[(None, None)] * directions + [(0, 1)] * cells,
    )
    if solution.x is None:
        raise np.linalg.LinAlgError(solution.message)
    forced = forced.copy()
    forced[movable] = solution.x[directions:] > 0.5
    return forced


def _is_in_cone(drift: Floats, sinking: Floats) -> bool:
    """By Farkas's lemma, whether a cell must sink whenever all the forced cells do."""
    from scipy.optimize import nnls

    return bool(nnls(sinking.T, drift, maxiter=30 * len(sinking))[1] < _ZERO)
