"""A whole single-list analysis: each year's estimates, every family's fit, and the frequencies."""

from collections.abc import Iterator
from math import log, sqrt

import numpy as np

from popest.estimators.numerics.arrays import finite_or_none
from popest.estimators.numerics.separation import is_zero_row
from popest.estimators.numerics.uncertainty import with_robust_limits
from popest.estimators.progress import progress
from popest.estimators.results import Estimate, ModelFit, Parameter, Warnings, numbered_apart
from popest.estimators.rows import Rows
from popest.estimators.single_list.families import FAMILIES
from popest.estimators.single_list.fit import Fit, fit_family
from popest.estimators.single_list.goodness import frequencies
from popest.estimators.single_list.options import SingleListOptions
from popest.estimators.single_list.results import SingleListAnalysis
from popest.estimators.single_list.robust import about_lower_bound, limits_of, plausible_families
from popest.estimators.single_list.sample import samples
from popest.estimators.single_list.warnings import about_goodness, about_rows

_FITTED_TO = {None: "all persons", 1: "seen once or twice", 2: "seen twice or three times"}


def run(rows: Rows, arguments: object) -> SingleListAnalysis:
    """Each year is fitted on its own. The other families are fitted too, for comparison."""
    options = SingleListOptions.model_validate(arguments)
    analysis = SingleListAnalysis()
    for sample in list(samples(rows, options)):
        fits, models = {}, {}
        for name, family in FAMILIES.items():
            if family.is_bias_corrected and options.continuous:
                continue
            progress.report(f"fitting {name}")
            fits[name] = fit = fit_family(sample, family)
            misfit = about_goodness(frequencies(fit)[0])
            models[name] = _model_fit(fit, name, misfit, is_chosen=name == options.family)
        fit = fits[options.family]
        table = frequencies(fit)
        analysis.frequencies.extend(table)
        analysis.parameters.extend(_parameters(fit))
        analysis.models.extend(models.values())
        others = [fits[name] for name in plausible_families(models)]
        about_total = (*about_goodness(table[0]), *about_lower_bound(fits, options))
        analysis.estimates.extend(_estimates(fit, others, about_total, options))
    return analysis


def _estimates(
    fit: Fit, others: list[Fit], about_total: Warnings, options: SingleListOptions
) -> Iterator[Estimate]:
    sample = fit.sample
    everyone = np.ones(len(sample.times), dtype=bool)
    for dimension, level, rows in [("total", "total", everyone), *sample.levels]:
        observed = float(sample.persons[rows].sum())
        row = Estimate(
            year=sample.year,
            dimension=dimension,
            level=level,
            observed=observed,
            estimate=finite_or_none(observed + fit.unseen[rows].sum()),
            model=options.family,
            warnings=(*about_rows(fit, rows), *(about_total if rows is everyone else ())),
        )
        row = fit.uncertainty(rows, options.confidence).added_to(row)
        yield with_robust_limits(
            row, (limits_of(each, fit, rows, options.confidence) for each in others)
        )


def _model_fit(fit: Fit, name: str, misfit: Warnings, *, is_chosen: bool) -> ModelFit:
    sample, rows = fit.sample, fit.support.is_fitted
    count = len(sample.parameter_names) + bool(FAMILIES[name].extra)
    log_likelihood = (
        np.nan if fit.parameters is None else fit.regression.log_likelihood(fit.parameters)
    )
    return ModelFit(
        year=sample.year,
        model=name,
        is_chosen=is_chosen,
        parameters=count,
        rows_fitted=int(rows.sum()),
        fitted_to=_FITTED_TO[fit.family.pair],
        log_likelihood=finite_or_none(log_likelihood),
        aic=finite_or_none(2 * count - 2 * log_likelihood),
        bic=finite_or_none(log(sample.persons[rows].sum() or 1) * count - 2 * log_likelihood),
        estimate=finite_or_none(sample.persons.sum() + fit.unseen.sum()),
        warnings=(*about_rows(fit, np.ones_like(rows)), *misfit),
    )


def _parameters(fit: Fit) -> Iterator[Parameter]:
    sample, columns = fit.sample, fit.support.columns
    if fit.parameters is None:
        yield from (Parameter(sample.year, name) for name in sample.parameter_names)
        return
    change, fitted = sample.to_own_units[:, columns], slice(len(columns))
    values = change @ fit.parameters[fitted]
    errors = np.sqrt(np.diag(change @ fit.covariance[fitted, fitted] @ change.T))
    scale = np.abs(sample.to_own_units).max(axis=1, keepdims=True)
    is_identified = is_zero_row(sample.to_own_units / scale @ fit.support.free)
    for column, name in enumerate(sample.parameter_names):
        if is_identified[column]:
            value, error = float(values[column]), float(errors[column])
            yield Parameter.with_wald_test(sample.year, name, value, error)
        else:
            yield Parameter(sample.year, name)
    if fit.family.extra:
        name = numbered_apart([*sample.parameter_names, fit.family.extra])[-1]
        value, error = float(fit.parameters[-1]), sqrt(fit.covariance[-1, -1])
        yield Parameter.with_wald_test(sample.year, name, value, error)
