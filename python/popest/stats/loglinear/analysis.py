"""A whole log-linear analysis: each year's model, estimates, fit statistics and cells."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isfinite, sqrt

import numpy as np
from scipy.special import chdtrc

from popest.errors import DataError
from popest.stats.loglinear.cautions import fit_warnings, table_warnings
from popest.stats.loglinear.fit import Fit, deviance
from popest.stats.loglinear.intervals import bootstrap_sizes, bootstrap_spread, delta_spread
from popest.stats.loglinear.results import Cell, LoglinearAnalysis, Replicates
from popest.stats.loglinear.search import Search
from popest.stats.loglinear.table import Table
from popest.stats.loglinear.terms import brackets
from popest.stats.results import (
    Estimate,
    ModelFit,
    Parameter,
    join_warnings,
)


@dataclass(frozen=True)
class Settings:
    model: str
    criterion: str
    drop_empty: bool
    bootstrap: int
    confidence: float
    seed: int


def analyse(tables: list[Table], settings: Settings) -> LoglinearAnalysis:
    """Each year is selected and fitted on its own."""
    analysis = LoglinearAnalysis()
    for table in tables:
        search = Search(table, settings.criterion, settings.drop_empty)
        try:
            chosen = search.choose(settings.model)
        except np.linalg.LinAlgError:
            raise DataError(
                f"a fit{f' for {table.year}' if table.year else ''} did not converge. "
                "Try a smaller model, or merge the levels that hold very few persons."
            ) from None
        _add_estimates(analysis, chosen, settings)
        ranked = sorted(search.tried.values(), key=lambda fit: fit.criterion(settings.criterion))
        analysis.models.extend(_model_fit(fit, chosen) for fit in ranked)
        analysis.parameters.extend(_parameters(chosen))
        analysis.cells.extend(_cells(chosen))
    return analysis


def _finite(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _add_estimates(analysis: LoglinearAnalysis, fit: Fit, settings: Settings) -> None:
    table = fit.design.table
    model = brackets(fit.design.terms, table.names)
    replicates = settings.bootstrap if np.isfinite(fit.unseen).any() else 0
    drawn = bootstrap_sizes(fit, replicates, settings.seed, drop_empty=settings.drop_empty)
    about_table = list(table_warnings(table))
    for group in table.groups():
        observed = float(table.observed[group.strata].sum())
        size = _finite(observed + fit.unseen[group.strata].sum())
        warnings = [*fit_warnings(fit, group.strata), *about_table]
        spread = None
        if size is not None and not replicates:
            spread = delta_spread(fit, group.strata, settings.confidence)
        elif size is not None:
            sizes = drawn[:, group.strata].sum(axis=1)
            failed = int((~np.isfinite(sizes)).sum())
            spread = bootstrap_spread(sizes[np.isfinite(sizes)], observed, settings.confidence)
            moments = (spread.mean, spread.std_error) if spread else (None, None)
            analysis.replicates.append(
                Replicates(table.year, group.dimension, group.level, replicates, failed, *moments)
            )
            if failed:
                warnings.append(
                    f"{failed} of {replicates} bootstrap replicates have no estimate. The interval "
                    "comes from the rest, so its upper limit is too low."
                )
        analysis.estimates.append(
            Estimate(
                year=table.year,
                dimension=group.dimension,
                level=group.level,
                observed=observed,
                estimate=size,
                std_error=spread.std_error if spread else None,
                relative_error=spread.std_error / spread.mean if spread and spread.mean else None,
                ci_lower=spread.lower if spread else None,
                ci_upper=spread.upper if spread else None,
                model=model,
                warnings=join_warnings(warnings),
            )
        )


def _model_fit(fit: Fit, chosen: Fit) -> ModelFit:
    table, terms = fit.design.table, fit.design.terms
    counts = fit.counts[fit.is_fitted]
    extra = abs(fit.design.parameters - chosen.design.parameters)
    is_nested = extra > 0 and (terms < chosen.design.terms or terms > chosen.design.terms)
    difference = abs(fit.deviance - chosen.deviance)
    return ModelFit(
        year=table.year,
        model=brackets(terms, table.names),
        is_chosen=fit is chosen,
        parameters=fit.design.parameters,
        rows_fitted=len(counts),
        log_likelihood=fit.log_likelihood,
        deviance=fit.deviance,
        df=len(counts) - fit.design.parameters,
        null_deviance=deviance(counts, np.full_like(counts, counts.mean())),
        null_df=len(counts) - 1,
        aic=fit.criterion("aic"),
        bic=fit.criterion("bic"),
        bic_cells=fit.criterion("bic_cells"),
        chi_square=difference if is_nested else None,
        chi_square_df=extra if is_nested else None,
        p_value=float(chdtrc(extra, difference)) if is_nested else None,
        estimate=_finite(counts.sum() + fit.unseen.sum()),
        warnings=join_warnings(fit_warnings(fit, next(table.groups()).strata)),
    )


def _parameters(fit: Fit) -> Iterator[Parameter]:
    year = fit.design.table.year
    for column, name in enumerate(fit.design.parameter_names()):
        if fit.support.is_identified[column]:
            std_error = sqrt(fit.covariance[column, column])
            yield Parameter.with_wald_test(year, name, float(fit.coefficients[column]), std_error)
        else:
            yield Parameter(year, name)


def _cells(fit: Fit) -> Iterator[Cell]:
    table = fit.design.table
    unknown = np.full_like(fit.unseen, np.nan)
    observed = np.concatenate([unknown, fit.counts])
    fitted = np.concatenate([fit.unseen, np.where(fit.is_fitted, fit.fitted, np.nan)])
    for cell, values in enumerate(zip(observed, fitted, strict=True)):
        levels = list(table.strata[cell % len(table.strata)])
        yield Cell(table.year, table.lists_of(cell), levels, *map(_finite, values))
