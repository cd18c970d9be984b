"""Why a group of strata has no estimate, or what limits the one that it has."""

from collections.abc import Iterator

import numpy as np

from popest.stats.loglinear.fit import Fit
from popest.stats.loglinear.table import Mask, Table
from popest.stats.results import name_some


def fit_warnings(fit: Fit, strata: Mask) -> Iterator[str]:
    table = fit.design.table
    undetermined = strata & np.isnan(fit.unseen)
    if undetermined.any():
        yield _no_estimate(fit, undetermined)
        return
    at_limit = strata & fit.support.is_zero & (table.observed > 0)
    if at_limit.any():
        yield (
            f"The unseen count{_where(table, at_limit)} can only tend to zero, as the lists leave "
            "too many cells empty. That limit stands, and the interval does not allow for it."
        )


def table_warnings(table: Table) -> Iterator[str]:
    on_list = table.codes[: len(table.lists), len(table.strata) :] @ table.counts
    if empty := [name for name, persons in zip(table.lists, on_list, strict=True) if not persons]:
        yield f"No one is on {name_some(empty)}."
    if (table.counts % 1).any():
        yield "Some counts are fractional, and the interval treats them as counts of persons."


def _where(table: Table, strata: Mask) -> str:
    if not table.covariates:
        return ""
    return " for " + name_some(
        (table.describe_stratum(int(s)) for s in np.flatnonzero(strata)), "; "
    )


def _no_estimate(fit: Fit, strata: Mask) -> str:
    table = fit.design.table
    if tuple(range(len(table.lists))) in fit.design.terms:
        return (
            "No estimate exists: the model has the term of all the lists at once, which only the "
            "unseen could show. Take that term out."
        )
    cells = np.flatnonzero(~fit.support.cells) + len(table.strata)
    patterns = (" + ".join(table.lists_of(int(c))) for c in cells if strata[c % len(table.strata)])
    remedy = "merge levels, " if table.covariates else ""
    return (
        f"No estimate exists{_where(table, strata)}: the overlap of the lists does not fix the "
        f"unseen count, as no one is on exactly {name_some(patterns, ', or ')}. "
        f"Try a smaller model, {remedy}or check the linkage."
    )
