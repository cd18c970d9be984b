"""Why some persons of a single list have no estimate, or what limits the one that they have."""

from collections.abc import Iterator

import numpy as np

from popest.core.warnings import CodedWarning, warning
from popest.estimators.numerics.arrays import Mask
from popest.estimators.results import Names, Warnings
from popest.estimators.single_list.bias_corrected import lacks_repeats
from popest.estimators.single_list.fit import Fit
from popest.estimators.single_list.results import Frequency
from popest.estimators.single_list.sample import Sample

_BAD_FIT_P_VALUE = 0.001
_AGAIN = {None: "more than once", 1: "exactly twice", 2: "exactly three times"}


def about_rows(fit: Fit, rows: Mask) -> Iterator[CodedWarning]:
    sample, unknown, pair = fit.sample, rows & np.isnan(fit.unseen), fit.family.pair
    if fit.family.is_bias_corrected:
        if (lacking := lacks_repeats(sample))[rows].any():
            yield warning("estimate_has_no_repeats", among=_among(sample, lacking, rows))
        elif not fit.unseen[rows].any():
            yield warning("correction_leaves_no_unseen")
    elif unknown.any() and fit.parameters is None and fit.support.is_finite[rows].all():
        yield warning("likelihood_has_no_maximum")
    elif unknown.any():
        has_covariates = sample.design.shape[1] > 1
        undetermined = ~fit.support.is_finite & ~fit.support.is_certain
        yield warning(
            "no_one_seen_again",
            among=_among(sample, undetermined, rows),
            times=_AGAIN[pair],
            remedy="Merge levels or drop a covariate" if has_covariates else "Try a longer period",
        )
    elif (rows & fit.support.is_certain).any() or not fit.unseen[rows].any():
        among = _among(sample, fit.unseen == 0, rows)
        yield warning("no_one_seen_just_once", among=among, times="twice" if pair == 2 else "once")
    if fit.reduces_to == "poisson":
        yield warning("family_reduces_to_poisson")
    if fit.reduces_to == "geometric":
        yield warning("family_reduces_to_geometric")
    if (sample.persons % 1).any():
        yield warning("interval_from_fractional_counts")


def about_goodness(row: Frequency) -> Warnings:
    if row.p_value is None or row.p_value >= _BAD_FIT_P_VALUE:
        return ()
    return (warning("family_fits_badly", chi_square=row.chi_square, df=row.df),)


def _among(sample: Sample, faulty: Mask, rows: Mask) -> str:
    """The levels that are wholly at fault, and that hold some of `rows`."""
    if faulty.all():
        return ""
    concerned = faulty & rows
    whole = [
        f"{name} = {level}"
        for name, level, members in sample.levels
        if faulty[members].all() and concerned[members].any()
    ]
    return f" with {Names(whole): or }" if whole else " with certain values of the covariates"
