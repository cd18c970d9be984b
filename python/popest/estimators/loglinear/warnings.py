"""Why a group of strata has no estimate, or what limits the one that it has."""

from collections.abc import Iterator

import numpy as np

from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.table import Table
from popest.estimators.numerics.arrays import Mask
from popest.estimators.numerics.separation import basis_and_null_space
from popest.estimators.results import Names


def fit_warnings(fit: Fit, strata: Mask) -> Iterator[CodedWarning]:
    undetermined = strata & np.isnan(fit.unseen)
    if undetermined.any():
        yield _no_estimate(fit, undetermined)
        return
    if not fit.sizes[strata].any():
        yield warning("no_one_observed")
    tends_to_zero = strata & fit.support.is_zero & (fit.sizes > 0)
    if tends_to_zero.any():
        yield warning("unseen_tends_to_zero", where=_where(fit.table, tends_to_zero))


def table_warnings(fit: Fit) -> Iterator[CodedWarning]:
    table = fit.table
    on_list = table.codes[: len(table.lists)] @ fit.completed
    if empty := [name for name, persons in zip(table.lists, on_list, strict=True) if not persons]:
        yield warning("no_one_on_list", lists=Names(empty))
    if table.is_weighted:
        yield warning("interval_from_fractional_counts")


def _where(table: Table, strata: Mask) -> str:
    if not table.covariates:
        return ""
    for dimension, level, members in list(table.groups())[1:]:
        if (members == strata).all():
            return f" for {dimension} = {level}"
    return f" for {Names(map(table.describe_stratum, np.flatnonzero(strata).tolist())):; }"


def _is_collinear(design: Design) -> bool:
    """Whether the parameters would be undetermined even if no cell were empty."""
    return bool(basis_and_null_space(design.gram(design.table.observable * 1.0))[1].size)


def _no_estimate(fit: Fit, strata: Mask) -> CodedWarning:
    table = fit.table
    if tuple(range(len(table.lists))) in fit.design.terms:
        return warning("model_joins_all_lists")
    where = _where(table, strata)
    on_several = table.by_stratum(fit.completed * (table.list_counts > 1))
    if not on_several.any():
        return warning("no_one_on_two_lists", where="", there="", remedy="Check the linkage")
    if table.has_classes:
        return warning("classes_not_determined", where="" if strata.all() else where)
    if fit.design.extra and _is_collinear(fit.design):
        return warning("heterogeneity_not_determined")
    is_sparse = not table.barred & fit.design.terms
    if is_sparse and not on_several[strata].any():
        remedy = "Merge levels, or try a smaller model"
        return warning("no_one_on_two_lists", where=where, there=" there", remedy=remedy)
    forced = (table.observable & ~fit.support.cells).reshape(-1, len(strata))[:, strata]
    if not (forced.any() and is_sparse):
        return warning("covariates_too_rarely_known", where=where)
    patterns = [table.lists_of(int(p) * len(strata)) for p in np.flatnonzero(forced.any(axis=1))]
    return warning(
        "overlap_too_sparse",
        where=where,
        patterns=Names(" + ".join(on) for on in sorted(patterns, key=lambda on: (len(on), on))),
        remedy="merge levels, " if table.covariates else "",
    )
