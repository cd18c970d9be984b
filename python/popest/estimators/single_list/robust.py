"""The other families that the times seen cannot rule out, and Chao's bound on them all."""

from collections.abc import Iterator, Mapping

import numpy as np

from popest.core.warnings import CodedWarning, warning
from popest.estimators.numerics.arrays import Mask
from popest.estimators.numerics.uncertainty import Uncertainty
from popest.estimators.results import ModelFit
from popest.estimators.single_list.families import FAMILIES
from popest.estimators.single_list.fit import Fit
from popest.estimators.single_list.options import SingleListOptions

# A family whose AIC is over this much above the lowest has next to no support.
_ABOUT_EQUAL = 10


def plausible_families(models: Mapping[str, ModelFit]) -> list[str]:
    """Chao's, which assumes no family, and those that fit all the persons about best.

    Where one rate is rejected the geometric counts too, as the unseen may differ even more.
    """
    criteria = {
        name: model.aic
        for name, model in models.items()
        if model.aic is not None and not FAMILIES[name].pair
    }
    lowest = min(criteria.values(), default=0)
    plausible = [name for name, aic in criteria.items() if aic <= lowest + _ABOUT_EQUAL]
    return ["chao", *plausible, *([] if "poisson" in plausible else ["geometric"])]


def limits_of(other: Fit, chosen: Fit, rows: Mask, confidence: float) -> Uncertainty:
    """Rows for which the other family has no estimate keep the chosen family's size."""
    own = rows & ~np.isnan(other.unseen)
    if not own.any():
        return Uncertainty()
    rest = float((chosen.sample.persons + chosen.unseen)[rows & ~own].sum())
    return other.uncertainty(own, confidence).plus(rest)


def about_lower_bound(
    fits: Mapping[str, Fit], options: SingleListOptions
) -> Iterator[CodedWarning]:
    """Half of all sound estimates fall under the bound, so its lower limit is the test."""
    fit, is_inflated = fits[options.family], FAMILIES[options.family].is_inflated
    name = "one_inflated_chao" if is_inflated else "chao"
    bound = limits_of(fits[name], fit, np.ones(len(fit.unseen), dtype=bool), 0.9)
    if not fit.family.pair and fit.sample.persons.sum() + fit.unseen.sum() < bound.lower:
        kind = " under one-inflation" if is_inflated else ""
        yield warning("estimate_below_chao", kind=kind, bound_persons=bound.mean, family=name)
