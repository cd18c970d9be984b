"""The rows that describe a fit: the models tried, the parameters and the cells."""

from collections.abc import Iterator
from math import isfinite, sqrt

import numpy as np
from scipy.special import chdtrc, gammaln, xlogy

from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.observation import deviance
from popest.estimators.loglinear.results import Cell
from popest.estimators.loglinear.search import Search, TriedModel, penalty
from popest.estimators.numerics.arrays import Mask, finite_or_none
from popest.estimators.results import ModelFit, Parameter


def model_fits(search: Search, models: list[TriedModel], chosen: TriedModel) -> Iterator[ModelFit]:
    """Each model, tested against the chosen one where they are nested."""
    table = search.table
    counts = table.counts[search.is_fitted]
    saturated = float((xlogy(counts, counts) - counts - gammaln(counts + 1)).sum())
    even = table.observation.expected(table.observable.astype(float))[search.is_fitted]
    null_deviance = float(deviance(counts, even * counts.sum() / even.sum()))
    free = len(counts) - table.observation.free_shares
    penalties = [
        penalty(name, table.counts, search.is_fitted) for name in ("aic", "bic", "bic_cells")
    ]
    for model in models:
        log_likelihood = saturated - model.deviance / 2
        aic, bic, bic_cells = (float(p) * model.parameters - 2 * log_likelihood for p in penalties)
        extra = abs(model.parameters - chosen.parameters)
        gap = abs(model.deviance - chosen.deviance)
        is_nested = model.terms < chosen.terms or model.terms > chosen.terms
        is_tested = is_nested and extra > 0 and isfinite(gap)
        yield ModelFit(
            year=table.year,
            model=table.describe_model(model.terms),
            is_chosen=model is chosen,
            parameters=model.parameters,
            rows_fitted=len(counts),
            fitted_to="all cells" if search.is_fitted is table.is_recorded else "occupied cells",
            log_likelihood=finite_or_none(log_likelihood),
            deviance=finite_or_none(model.deviance),
            df=free - model.parameters,
            null_deviance=null_deviance,
            null_df=free - 1,
            aic=finite_or_none(aic),
            bic=finite_or_none(bic),
            bic_cells=finite_or_none(bic_cells),
            chi_square=gap if is_tested else None,
            chi_square_df=extra if is_tested else None,
            p_value=float(chdtrc(extra, gap)) if is_tested else None,
            estimate=model.size,
            warnings=model.warnings,
        )


def parameters(fit: Fit) -> Iterator[Parameter]:
    year = fit.table.year
    for column, name in enumerate(fit.design.parameter_names()):
        if fit.support.is_identified[column]:
            unit = float(fit.design.units[column])
            value, std_error = float(fit.coefficients[column]), sqrt(fit.covariance[column, column])
            yield Parameter.with_wald_test(year, name, value / unit, std_error / unit)
        else:
            yield Parameter(year, name)


def cells(fit: Fit, is_fitted: Mask) -> Iterator[Cell]:
    table, strata = fit.table, len(fit.table.strata)
    observed = np.where(table.observable, fit.completed, np.nan)
    fitted = fit.fitted.copy()
    if not table.observation.is_partial:
        fitted[~is_fitted] = np.nan
    fitted[:strata] = fit.unseen
    for first in range(0, len(fitted), strata):
        lists, pattern = table.lists_of(first), slice(first, first + strata)
        for levels, *values in zip(table.strata, observed[pattern], fitted[pattern], strict=True):
            yield Cell(table.year, lists, list(levels), *map(finite_or_none, values))
