"""A whole Gamma-Poisson analysis: one fit to all years, and each year's total and countries."""

from collections.abc import Collection, Iterator
from dataclasses import astuple, dataclass, replace
from itertools import groupby
from math import isfinite, isinf, log, sqrt

import numpy as np

from popest.errors import DataError
from popest.stats.gamma_poisson import residuals
from popest.stats.gamma_poisson.fit import Fit, fit_model, predictors
from popest.stats.gamma_poisson.pooling import Row, pool_rows
from popest.stats.gamma_poisson.results import GammaPoissonAnalysis, Residual
from popest.stats.results import (
    Estimate,
    ModelFit,
    Parameter,
    join_warnings,
    name_some,
    normal_quantile,
)

# One more than the parameters, or the fit is perfect and says nothing of its own error.
_FEWEST_ROWS = 4


@dataclass(frozen=True)
class Settings:
    likelihood: str
    pool: str
    leave_out: Collection[str]
    confidence: float


def analyse(given: list[Row], settings: Settings) -> GammaPoissonAnalysis:
    rows = sorted(pool_rows(sorted(given), settings.pool, settings.leave_out))
    fitted = [row for row in rows if row.can_be_fitted and row.country not in settings.leave_out]
    fit = _fit(fitted, settings.likelihood)
    analysis = GammaPoissonAnalysis()
    for year, group in groupby(rows, key=lambda row: row.year):
        in_year = list(group)
        total = _estimate(in_year, "total", "total", fit, settings)
        if repeated := _repeated([row for row in given if row.year == year], fitted):
            total = replace(total, warnings=join_warnings([total.warnings, repeated]))
        analysis.estimates.append(total)
        analysis.estimates.extend(
            _estimate(list(own), "country", country, fit, settings)
            for country, own in groupby(in_year, key=lambda row: row.country)
        )
        analysis.models.append(_model_fit(total, fit, fitted))
    analysis.parameters.extend(_parameters(fit, settings.likelihood))
    m = np.array([row.apprehended for row in fitted])
    values = (f(m, fit.fitted, fit.phi) for f in (residuals.pearson, residuals.anscombe))
    for row, *own_values in zip(fitted, fit.fitted, *values, strict=True):
        analysis.residuals.append(Residual(*astuple(row), *map(float, own_values)))
    return analysis


def _fit(rows: list[Row], likelihood: str) -> Fit:
    with_apprehensions = sum(row.apprehended > 0 for row in rows)
    if with_apprehensions < _FEWEST_ROWS:
        raise DataError(
            f"after pooling and leave_out, {with_apprehensions} rows have apprehended, police and "
            f"registered all above 0, and a fit needs {_FEWEST_ROWS}. Supply more countries."
        )
    m, n, registered = np.array([astuple(row)[2:] for row in rows]).T
    design = predictors(n, registered)
    if np.linalg.matrix_rank(design[m > 0], tol=1e-8) < 2:
        raise DataError(
            "ln(police / registered) is proportional to ln(registered) in every row, so alpha "
            "and beta cannot be told apart. Check that those two columns are the right ones."
        )
    try:
        return fit_model(m, design, likelihood)
    except np.linalg.LinAlgError:
        raise DataError(
            "the fit did not converge. Try another likelihood, or leave out extreme countries."
        ) from None


def _estimate(
    rows: list[Row], dimension: str, level: str, fit: Fit, settings: Settings
) -> Estimate:
    """The sum of N^alpha, with alpha's Wald limits put into the same sum."""
    observed = sum(row.apprehended for row in rows)
    log_registered = np.log([row.registered for row in rows if row.registered > 0])
    alpha_error = sqrt(fit.covariance[0, 0])
    margin = normal_quantile(settings.confidence) * alpha_error
    with np.errstate(over="ignore"):
        lower, size, upper = (
            float(np.exp((fit.alpha + shift) * log_registered).sum())
            for shift in (-margin, 0, margin)
        )
    std_error = float(np.exp(fit.alpha * log_registered) @ log_registered) * alpha_error
    warnings = [*_fit_warnings(fit, settings.likelihood), *_row_warnings(rows, settings)]
    if size < observed:
        warnings.append("The estimate is under the number apprehended.")
    elif lower < observed:
        warnings.append("The lower limit is under the number apprehended.")
    return Estimate(
        year=rows[0].year,
        dimension=dimension,
        level=level,
        observed=observed,
        estimate=size,
        std_error=std_error,
        relative_error=std_error / size if size else None,
        ci_lower=lower,
        ci_upper=upper if isfinite(upper) else None,
        model=settings.likelihood,
        warnings=join_warnings(warnings),
    )


def _fit_warnings(fit: Fit, likelihood: str) -> Iterator[str]:
    if not 0 < fit.alpha < 1:
        yield f"alpha is {fit.alpha:.3g}, outside (0, 1), so the model is implausible here."
    if fit.beta < 0:
        yield f"beta is {fit.beta:.3g}: more police contacts go with fewer apprehensions."
    if isinf(fit.phi) and likelihood != "poisson":
        yield "phi ran to its bound: the counts vary no more than Poisson ones, which were fitted."


def _row_warnings(rows: list[Row], settings: Settings) -> Iterator[str]:
    fitted = [row for row in rows if row.country not in settings.leave_out]
    if names := [row.country for row in fitted if row.police >= row.registered > 0]:
        remedy = "" if settings.pool == "strict" else "; pool = 'strict' pools such rows"
        yield f"The model assumes police < registered, which fails for {name_some(names)}{remedy}."
    if names := [row.country for row in rows if not row.registered]:
        yield f"No one is registered for {name_some(names)}, which adds 0 to the estimate."
    if names := [row.country for row in fitted if row.registered and not row.police]:
        yield f"police is 0 for {name_some(names)}, which is summed but not fitted."


def _repeated(given: list[Row], fitted: list[Row]) -> str | None:
    repeated = [row for row, same in groupby(sorted(given)) if len(list(same)) > 1]
    if names := [row.country for row in repeated if row in fitted]:
        return f"The same row occurs twice for {name_some(names)}, and counts twice."
    return None


def _model_fit(total: Estimate, fit: Fit, rows: list[Row]) -> ModelFit:
    parameters = 2 if total.model == "poisson" else 3
    bic = -2 * fit.log_likelihood + parameters * log(len(rows))
    note = "The Stirling likelihood drops constants: compare its criteria with no other's."
    return ModelFit(
        year=total.year,
        model=total.model,
        is_chosen=True,
        parameters=parameters,
        log_likelihood=fit.log_likelihood,
        deviance=residuals.deviance(np.array([r.apprehended for r in rows]), fit.fitted, fit.phi),
        df=len(rows) - 2,
        aic=-2 * fit.log_likelihood + 2 * parameters,
        bic=bic,
        bic_cells=bic,
        estimate=total.estimate,
        warnings=note if total.model == "stirling" else None,
    )


def _parameters(fit: Fit, likelihood: str) -> Iterator[Parameter]:
    errors = np.sqrt(np.diag(fit.covariance)).tolist()
    yield Parameter.with_wald_test(None, "alpha", fit.alpha, errors[0])
    yield Parameter.with_wald_test(None, "beta", fit.beta, errors[1])
    if isfinite(fit.phi):
        yield Parameter.with_wald_test(None, "phi", fit.phi, fit.phi * errors[2])
    elif likelihood != "poisson":
        yield Parameter(None, "phi")
