"""The models that fit about as well as the chosen one, or better."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.intervals import Intervals
from popest.estimators.loglinear.search import Search, TriedModel
from popest.estimators.loglinear.terms import brackets

# A difference in the criterion of up to this much is not strong evidence for either model.
ABOUT_EQUAL = 6
_AS_GOOD = 2  # And one of this much is no evidence at all
_VERY_DIFFERENT = 1.25  # The ratio of two sizes
_MOST_FITTED = 10


class Rivals:
    def __init__(self, search: Search, chosen: TriedModel, *, look_further: bool) -> None:
        self._search, self._chosen = search, chosen
        on_path = set(search.tried)
        if look_further and chosen.size:
            search.look_further()
        cutoff, ranked = search.score(chosen) + ABOUT_EQUAL, search.ranked()
        self._close = [model for model in ranked if search.score(model) <= cutoff]
        # What the list of models shows
        self.listed = [m for m in ranked if m.terms in on_path or search.score(m) <= cutoff]

    def fits(self) -> list[Fit]:
        """Those with an estimate. Of many, those with the smallest and the largest sizes."""
        others = [model for model in self._close if model.size and model is not self._chosen]
        others.sort(key=lambda model: model.size or 0)
        del others[_MOST_FITTED // 2 : -_MOST_FITTED // 2]
        fits = []
        for model in others:
            with suppress(np.linalg.LinAlgError):
                fits.append(self._search.fit(model.terms))
        return fits

    def warnings(self, intervals: Intervals) -> Iterator[CodedWarning]:
        if not (size := self._chosen.size):
            return
        sizes = [model.size for model in self._close if model.size]
        limits = intervals.uncertainty(np.ones(len(intervals.fit.sizes), dtype=bool))
        # In a small table, any model with one more term is close and has another size by chance.
        if any(
            max(rival.size / size, size / rival.size) > _VERY_DIFFERENT
            and (
                self._search.score(rival) <= self._search.score(self._chosen) + _AS_GOOD
                or not limits.lower <= rival.size <= limits.upper
            )
            for rival in self._close
            if rival.size
        ):
            yield warning(
                "models_disagree",
                models=len(sizes),
                lowest_persons=min(sizes),
                highest_persons=max(sizes),
            )
        if self._close[0].size is None:
            better = brackets(self._close[0].terms, self._search.table.names)
            yield warning("better_model_has_no_estimate", model=better)
