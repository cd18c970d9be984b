"""Whether a model fits its table."""

import numpy as np
from scipy.special import chdtrc

from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.observation import deviance
from popest.estimators.numerics.arrays import Floats, ratio

_DEVIANCE_P_VALUE = 0.01
# A cell that expects two persons adds 1.14 to the deviance on average, and not 1, so hundreds of
# those would reject a true model. Pearson's statistic has no such bias, and must agree.
_PEARSON_P_VALUE = 0.05


def misfit(fit: Fit) -> tuple[float, int] | None:
    """The deviance and the degrees of freedom of a test that rejects the model, if one does.

    Among thousands of cells a missing term between lists goes unnoticed. So the patterns of lists
    are also tested alone, summed over the covariates.
    """
    table, observation = fit.table, fit.table.observation
    fixed = len(fit.support.columns) + observation.free_shares
    found = _test(table.counts, observation.expected(fit.fitted), fixed)
    if found or len(table.strata) == 1 or table.has_classes:
        return found
    patterns = (
        each.reshape(-1, len(table.strata)).sum(axis=1) for each in (fit.completed, fit.fitted)
    )
    of_lists = [term for term in fit.design.ordered if max(term, default=0) < len(table.lists)]
    return _test(next(patterns), next(patterns), len(of_lists) + len(fit.design.extra))


def _test(counts: Floats, expected: Floats, fixed: int) -> tuple[float, int] | None:
    df = int(np.count_nonzero(expected)) - fixed
    statistic = float(deviance(counts, expected))
    pearson = ratio((counts - expected) ** 2, expected).sum()
    if df < 1 or chdtrc(df, statistic) >= _DEVIANCE_P_VALUE:
        return None
    return (statistic, df) if chdtrc(df, pearson) < _PEARSON_P_VALUE else None
