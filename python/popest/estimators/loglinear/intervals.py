"""Each group's standard error and interval, by the method that the options name."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import hypot, inf, sqrt

import numpy as np

from popest.core.warnings import warning
from popest.estimators.loglinear.bootstrap import replicate
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.refit import Refitter
from popest.estimators.loglinear.search import Search
from popest.estimators.loglinear.terms import SEARCHES
from popest.estimators.numerics.arrays import Floats, Mask
from popest.estimators.numerics.uncertainty import (
    Uncertainty,
    lognormal_uncertainty,
    percentile_limits,
)
from popest.estimators.results import Warnings, normal_quantile

# A replicate chooses among this many models at most, whose criterion is within this much of the
# chosen model's (after Silverman, Chan and Vincent 2024).
_MOST_MODELS = 10
_LARGEST_GAP = 30


class Intervals:
    def __init__(self, fit: Fit, search: Search, options: LoglinearOptions) -> None:
        self.fit = fit
        self.options = options
        self._replicated = None
        if options.ci == "profile" or not options.bootstrap or np.isnan(fit.unseen).all():
            return
        if options.ci == "reselect" and options.model in SEARCHES and fit.exists:
            # Drawn from the chosen model's fit, replicates would nearly always choose it again.
            counts, candidates = fit.table.counts, _best_models(fit, search)
        else:
            counts, candidates = fit.table.observation.expected(fit.fitted), [fit]
        self._replicated = replicate(counts, candidates, options)
        masks = (np.packbits(strata).tobytes() for *_, strata in fit.table.groups())
        self._places = {mask: place for place, mask in enumerate(masks)}

    def sizes(self, strata: Mask) -> Floats | None:
        """Each replicate's size of one of the table's groups, or NaN where it has no estimate."""
        if self._replicated is None:
            return None
        place = self._places[np.packbits(strata).tobytes()]
        sizes, drawn = (each[:, place] for each in self._replicated)
        if self.options.ci == "fixed" or strata.all():
            return sizes
        # A level's true size differs between replicates, and that is no error of the estimate.
        errors: Floats = sizes - drawn
        return errors + float(self.fit.sizes[strata].sum())

    def uncertainty(self, strata: Mask) -> Uncertainty:
        return self._with_audits(self._sampling_uncertainty(strata), strata)

    @cached_property
    def _audited_sizes(self) -> list[list[Floats]]:
        """For each audited list, each stratum's size at the two limits of its erroneous share."""
        refitter = Refitter(self.fit, drop_empty=self.options.drop_empty)

        def sizes(counts: Floats) -> Floats:
            with suppress(np.linalg.LinAlgError):
                return refitter.refit_one(counts).sizes
            return np.full(len(self.fit.sizes), np.nan)

        return [list(map(sizes, ends)) for ends in self.fit.table.audited_counts]

    def _with_audits(self, sampling: Uncertainty, strata: Mask) -> Uncertainty:
        """On each side, the interval's distance and each audit's are added as squares."""
        if not self.fit.table.audited_counts:
            return sampling
        size, unseen = float(self.fit.sizes[strata].sum()), float(self.fit.unseen[strata].sum())
        moves = np.array(
            [[end[strata].sum() - size for end in ends] for ends in self._audited_sizes]
        )
        # A share that leaves no one on the list alone may leave no estimate, and no one unseen.
        moves = np.nan_to_num(moves, nan=-unseen)
        down, up = moves.min(axis=1).clip(max=0), moves.max(axis=1).clip(min=0)
        errors = (up - down) / (2 * normal_quantile(self.options.confidence))
        return replace(
            sampling,
            std_error=hypot(sampling.std_error, *errors),
            lower=max(size - hypot(size - sampling.lower, *down), 0.0),
            upper=size + hypot(sampling.upper - size, *up),
        )

    def _sampling_uncertainty(self, strata: Mask) -> Uncertainty:
        fit, confidence = self.fit, self.options.confidence
        known, size = fit.table.known_in(strata), float(fit.sizes[strata].sum())
        if not fit.unseen[strata].any():
            return Uncertainty(size, lower=known)
        if (sizes := self.sizes(strata)) is not None:
            return _percentiles(sizes, known, confidence)
        if self.options.ci == "profile":
            return self._profile(strata, size)
        return lognormal_uncertainty(known, size, fit.variance(strata), confidence)

    def _profile(self, strata: Mask, size: float) -> Uncertainty:
        from popest.estimators.loglinear.profile import profile_limits

        std_error = sqrt(self.fit.variance(strata))
        try:
            lower, upper = profile_limits(self.fit, strata, self.options)
        except np.linalg.LinAlgError:
            return Uncertainty(size, std_error, warnings=(warning("profile_did_not_converge"),))
        warnings = () if upper < inf else (warning("profile_has_no_upper_limit"),)
        return Uncertainty(size, std_error, lower, upper, warnings)


def _best_models(chosen: Fit, search: Search) -> list[Fit]:
    cutoff = search.score(search.tried[chosen.design.terms]) + _LARGEST_GAP
    others = [
        model.terms
        for model in search.ranked()
        if model.size is not None
        and search.score(model) <= cutoff
        and model.terms != chosen.design.terms
    ]
    return [chosen, *map(search.fit, others[: _MOST_MODELS - 1])]


def _percentiles(sizes: Floats, known: float, confidence: float) -> Uncertainty:
    """A replicate with no estimate ranks above the rest: too little overlap means a large size."""
    finite = np.sort(sizes[np.isfinite(sizes)])
    failed = len(sizes) - len(finite)
    lower, upper = (max(end, known) for end in percentile_limits(sizes, confidence))
    warnings: Warnings = ()
    if failed and 0 < upper < inf:
        warnings = (warning("some_replicates_failed", failed=failed, replicates=len(sizes)),)
    elif failed:
        warnings = (warning("too_many_replicates_failed", failed=failed, replicates=len(sizes)),)
    if len(finite) < 2:
        return Uncertainty(warnings=warnings)
    return Uncertainty(float(finite.mean()), float(finite.std(ddof=1)), lower, upper, warnings)
