"""The rows that give a fit's estimates, with their uncertainty, and its parameters."""

from collections.abc import Iterator
from dataclasses import replace
from math import exp, isfinite, sqrt

import numpy as np

from popest.core.warnings import warning
from popest.estimators.gamma_poisson import warnings
from popest.estimators.gamma_poisson.intervals import Intervals
from popest.estimators.gamma_poisson.results import Influence, Total
from popest.estimators.gamma_poisson.robust import alternatives
from popest.estimators.gamma_poisson.totals import all_groups, bias_corrected, yearly_totals
from popest.estimators.gamma_poisson.variance import expected_covariance
from popest.estimators.numerics.arrays import finite_or_none, ratio_or_none
from popest.estimators.numerics.uncertainty import with_robust_limits
from popest.estimators.results import Bootstrap, Estimate, Names, Parameter


def estimates(
    intervals: Intervals, influence: list[Influence], alike: list[tuple[int | None, str]]
) -> Iterator[Estimate]:
    """`alike` has the year and country of rows that may be two versions of one row."""
    fit = intervals.fit
    general = [*warnings.about_parameters(fit), *warnings.about_intervals(intervals)]
    others = list(alternatives(fit, intervals.options))
    for group in all_groups(fit):
        size, uncertainty = group.size(fit.theta), intervals.uncertainty(group)
        is_total = group.dimension == "total"
        found = [*general, *warnings.about_size(group.observed, size, uncertainty.lower)]
        if is_total:
            found += warnings.about_pooling(fit)
            found += warnings.about_influence([row for row in influence if row.year == group.year])
        found += warnings.about_rows(group, fit)
        if not isfinite(uncertainty.upper):
            found.append(warning("interval_not_determined"))
        if is_total and (names := Names(country for year, country in alike if year == group.year)):
            found.append(warning("rows_not_told_apart", countries=names))
        row = Estimate(
            year=group.year,
            dimension=group.dimension,
            level=group.level,
            observed=group.observed,
            estimate=finite_or_none(size),
            model=fit.specification.label,
            warnings=tuple(found),
        )
        limits = (other.uncertainty(group) for other in others)
        # The apprehended exist, whatever another fit says.
        limits = (replace(each, lower=max(each.lower, group.observed)) for each in limits)
        yield with_robust_limits(uncertainty.added_to(row), limits)


def totals(intervals: Intervals) -> Iterator[Total]:
    fit, expected = intervals.fit, expected_covariance(intervals.fit)
    for group in all_groups(fit):
        size, uncertainty = group.size(fit.theta), intervals.uncertainty(group)
        corrected = bias_corrected(group, fit, expected)
        registered = sum(row.registered for row in group.rows)
        sizes = intervals.sizes(group)
        yield Total(
            year=group.year,
            dimension=group.dimension,
            level=group.level,
            observed=group.observed,
            registered=registered,
            estimate=finite_or_none(size),
            bias_corrected=finite_or_none(corrected),
            bias_corrected_lower=ratio_or_none(uncertainty.lower * corrected, size),
            bias_corrected_upper=ratio_or_none(uncertainty.upper * corrected, size),
            apprehended_share=ratio_or_none(group.observed, size),
            ratio_to_registered=ratio_or_none(size, registered),
            bootstrap_mean=None if sizes is None else finite_or_none(float(sizes.mean())),
            bootstrap_median=None if sizes is None else finite_or_none(float(np.median(sizes))),
            replicates=len(intervals.replicates),
        )


def bootstraps(intervals: Intervals) -> Iterator[Bootstrap]:
    failed = [None] * (intervals.options.bootstrap - len(intervals.replicates))
    for total in yearly_totals(intervals.fit):
        if (sizes := intervals.sizes(total)) is not None:
            yield Bootstrap(total.year, [*map(finite_or_none, sizes), *failed])


def parameters(intervals: Intervals) -> Iterator[Parameter]:
    fit = intervals.fit
    names = fit.design.names + ["phi"] * fit.model.has_phi
    for place, name in enumerate(names):
        value, error = float(fit.theta[place]), sqrt(max(intervals.covariance[place, place], 0))
        if place >= fit.design.betas.stop:  # Fitted on the log scale
            value, error = exp(value), exp(value) * error
        if error:
            yield Parameter.with_wald_test(None, name, value, error)
        else:
            is_infinite = name == "phi" and not fit.is_free[place]
            yield Parameter(None, name, None if is_infinite else value)
    if fit.gamma and not fit.design.estimates_gamma:
        yield Parameter(None, "gamma", fit.gamma)
