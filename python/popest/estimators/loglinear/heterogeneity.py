"""The columns by which a model lets persons differ in their chance of being listed.

Each is a function of k, the number of lists that a cell's persons are on, and is 0 for the unseen
(Rivest and Baillargeon 2007). The names are those of the R package Rcapture.
"""

from functools import cache

import numpy as np

from popest.estimators.numerics.arrays import Floats

_GAMMA_SHAPE = 3.5


@cache
def heterogeneity_columns(heterogeneity: str | None, lists: int) -> dict[str, Floats]:
    """Each column's value at k = 0, 1 and so on. Latent classes are a covariate, and need none."""
    k = np.arange(lists + 1.0)
    match heterogeneity:
        case "chao":
            return {f"eta{j}": np.maximum(k - j + 1, 0) for j in range(3, lists + 1)}
        case "darroch":
            return {"tau": k**2 / 2}
        case "poisson":
            return {"tau": 2**k - 1}
        case "gamma":
            return {"tau": -np.log1p(k / _GAMMA_SHAPE)}
    return {}
