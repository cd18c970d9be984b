"""Why a group of strata has no estimate, or what limits the one that it has."""

from collections.abc import Iterator

import numpy as np

from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.design import Design
from popest.estimators.loglinear.existence import Occupancy
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.table import Table
from popest.estimators.numerics.arrays import Mask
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


def _is_too_large(design: Design) -> bool:
    """Whether the unseen would be undetermined even if no cell were empty."""
    support = Occupancy(design.table, design.table.observable, drop_empty=False).support(design)
    return not support.is_finite.all()


def _no_estimate(fit: Fit, strata: Mask) -> CodedWarning:
    table = fit.table
    if tuple(range(len(table.lists))) in fit.design.terms:
        return warning("model_joins_all_lists")
    where, is_several = _where(table, strata), table.list_counts > 1
    on_several = table.by_stratum(fit.completed * is_several)
    is_unrecorded = table.observation.is_partial and bool(table.barred & fit.design.terms)
    if not on_several.any():
        where, remedy = "", ""
    elif table.has_classes:
        return warning("classes_not_determined", where="" if strata.all() else where)
    elif fit.design.extra and _is_too_large(fit.design):
        return warning("heterogeneity_not_determined")
    else:
        remedy = ". If it is sound, merge levels or try a smaller model"
    if not (on_several[strata].any() or is_unrecorded):
        pairs = _patterns(table, table.list_counts == 2, np.ones_like(strata))
        return warning("no_one_on_two_lists", where=where, patterns=pairs, remedy=remedy)
    patterns = _patterns(table, table.observable & ~fit.support.cells, strata)
    if is_unrecorded or not patterns:
        return warning("covariates_too_rarely_known", where=where)
    remedy = "merge levels, " if table.covariates else ""
    return warning("overlap_too_sparse", where=where, patterns=patterns, remedy=remedy)


def _patterns(table: Table, cells: Mask, strata: Mask) -> Names:
    """The patterns of lists that have one of these cells in these strata."""
    found = np.flatnonzero(cells.reshape(-1, len(strata))[:, strata].any(axis=1))
    patterns = [table.lists_of(int(pattern) * len(strata)) for pattern in found]
    return Names(" + ".join(on) for on in sorted(patterns, key=lambda on: (len(on), on)))
