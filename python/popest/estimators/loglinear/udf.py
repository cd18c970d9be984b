"""A whole log-linear analysis: each year's model, estimates, fit statistics and cells."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from popest.core.errors import DataError
from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.erroneous import without_erroneous
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.intervals import Intervals
from popest.estimators.loglinear.latent_class import with_heterogeneity
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.reports import cells, model_fits, parameters
from popest.estimators.loglinear.results import LoglinearAnalysis, Replicates, RobustModel
from popest.estimators.loglinear.rivals import ABOUT_EQUAL, Rivals
from popest.estimators.loglinear.robust import Alternatives
from popest.estimators.loglinear.search import Search
from popest.estimators.loglinear.table import Table
from popest.estimators.loglinear.tabulate import tables
from popest.estimators.loglinear.warnings import fit_warnings, table_warnings
from popest.estimators.numerics.arrays import finite_or_none
from popest.estimators.numerics.uncertainty import with_robust_limits
from popest.estimators.results import Bootstrap, Estimate, Warnings
from popest.estimators.rows import Rows

_EM_RESTARTS = 8


def run(rows: Rows, arguments: dict[str, Any]) -> LoglinearAnalysis:
    """Each year is selected and fitted on its own."""
    # How far beyond the chosen model to look: at none, at its rivals, or at all that the robust
    # limits need. A caller that reads only the chosen model's results saves that work.
    compare = arguments.pop("compare", "all")
    options = LoglinearOptions.model_validate(arguments)
    # glibc returns a freed block to the system unless a larger one has been freed before. So one
    # large array is made and freed at once. Temporary arrays then reuse their memory, which halves
    # the time of a large search.
    np.empty(3_000_000)
    analysis = LoglinearAnalysis()
    for table in list(tables(rows, options)):
        try:
            analyse(table, options, analysis, compare)
        except np.linalg.LinAlgError:
            raise DataError(
                f"the fit{f' for {table.year}' if table.year else ''} did not converge. "
                "Try a smaller model, or merge the levels that hold very few persons."
            ) from None
    return analysis


def analyse(
    recorded: Table, options: LoglinearOptions, analysis: LoglinearAnalysis, compare: str = "all"
) -> None:
    """Add one year's rows to the analysis."""
    table = without_erroneous(recorded, options)
    if isinstance(table, CodedWarning):
        analysis.estimates.extend(_without_estimates(recorded, options.model, table))
        return
    search = Search(with_heterogeneity(table, options.heterogeneity, options.classes), options)
    chosen = search.choose()
    fit = search.fit(chosen.terms)
    intervals = Intervals(fit, search, options)
    rivals = Rivals(search, chosen, look_further=options.model == "stepwise" and compare != "none")
    about_total = (*rivals.warnings(intervals), *_about_other_maxima(search, fit), *search.warnings)
    others = None
    if compare == "all" and not np.isnan(fit.unseen).all():
        others = Alternatives(table, fit, rivals.fits(), options)
        about_total += tuple(others.warnings())
    _add_estimates(analysis, table, intervals, others, about_total)
    analysis.models.extend(model_fits(search, rivals.listed, chosen))
    analysis.parameters.extend(parameters(fit))
    analysis.cells.extend(cells(fit, search.is_fitted))


def _without_estimates(table: Table, model: str, reason: CodedWarning) -> Iterator[Estimate]:
    seen = table.by_stratum(table.evenly(table.counts))
    for dimension, level, strata in table.groups():
        yield Estimate(
            year=table.year,
            dimension=dimension,
            level=level,
            observed=float(seen[strata].sum()),
            model=model,
            warnings=(reason,),
        )


def _add_estimates(
    analysis: LoglinearAnalysis,
    without_classes: Table,
    intervals: Intervals,
    others: Alternatives | None,
    about_total: Warnings,
) -> None:
    fit, table = intervals.fit, intervals.fit.table
    seen, about_table = table.by_stratum(fit.completed), list(table_warnings(fit))
    models = others.models if others else []
    own_sizes = fit.sizes.reshape(len(without_classes.strata), -1).sum(axis=1)
    for dimension, level, strata in table.groups():
        is_total = dimension == "total"
        observed = float(table.counts.sum() if is_total else seen[strata].sum())
        row = Estimate(
            year=table.year,
            dimension=dimension,
            level=level,
            observed=observed,
            estimate=finite_or_none(observed + fit.unseen[strata].sum()),
            model=table.describe_model(fit.design.terms),
            warnings=(*fit_warnings(fit, strata), *about_table, *(about_total if is_total else ())),
        )
        if row.estimate is None:
            analysis.estimates.append(row)
            continue
        uncertainty = intervals.uncertainty(strata)
        row = uncertainty.added_to(row)
        known = strata[:: len(strata) // len(without_classes.strata)]
        limits = [other.uncertainty(known, own_sizes) for other in models]
        analysis.estimates.append(with_robust_limits(row, limits))
        if is_total:
            own = row.estimate, row.ci_lower, row.ci_upper
            analysis.robust_models.append(RobustModel(row.year, "chosen", row.model, *own))
            for other, each in zip(models, limits, strict=True):
                values = map(finite_or_none, (each.mean, each.lower, each.upper))
                analysis.robust_models.append(
                    RobustModel(row.year, other.role, other.name, *values)
                )
        if (sizes := intervals.sizes(strata)) is not None:
            tally = len(sizes), int(np.isnan(sizes).sum())
            moments = finite_or_none(uncertainty.mean), finite_or_none(uncertainty.std_error)
            analysis.replicates.append(Replicates(row.year, dimension, level, *tally, *moments))
            if is_total:
                analysis.bootstraps.append(Bootstrap(row.year, list(map(finite_or_none, sizes))))


def _about_other_maxima(search: Search, fit: Fit) -> Iterator[CodedWarning]:
    """With unknown covariates or classes a likelihood can have several maxima, so EM restarts."""
    if not (fit.table.observation.is_partial and fit.exists):
        return
    random, groups = np.random.default_rng(0), [strata for *_, strata in fit.table.groups()]
    for _ in range(_EM_RESTARTS):
        with suppress(np.linalg.LinAlgError):
            shifts = fit.design.predict(random.normal(size=fit.design.parameters)).clip(-5, 5)
            other = search.fit(fit.design.terms, fit.fitted * np.exp(shifts))
            here, there = ([each.sizes[group].sum() for group in groups] for each in (fit, other))
            is_elsewhere = not np.allclose(here, there, rtol=0.01, atol=0.5)
            if is_elsewhere and other.deviance < fit.deviance + ABOUT_EQUAL:
                if fit.table.has_classes:
                    yield warning("classes_have_other_maxima")
                else:
                    yield warning("em_finds_other_maxima")
                return
