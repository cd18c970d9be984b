"""Taking erroneous records, such as those of persons who have left, out of a table.

An erroneous record is taken to be on its own list alone, where it inflates the unseen as a missed
link does.
"""

from dataclasses import replace

import numpy as np
from scipy.special import betaincinv

from popest.core.warnings import CodedWarning, warning
from popest.estimators.loglinear.options import Erroneous, LoglinearOptions
from popest.estimators.loglinear.table import Table
from popest.estimators.numerics.arrays import Floats, ratio
from popest.estimators.results import normal_quantile


def without_erroneous(table: Table, options: LoglinearOptions) -> Table | CodedWarning:
    """The table of the sound records, or why a share cannot be right."""
    given = {name.lower(): each for name, each in (options.erroneous or {}).items()}
    counts, changes, words = table.counts, [], []
    for place, name in enumerate(table.lists):
        if (erroneous := given.get(name.lower())) is None:
            continue
        records = _Records(table, place)
        if erroneous.value > records.largest_share * (1 + 1e-9):
            return warning("erroneous_share_too_large", list=name, share=erroneous.value)
        removed = records.erroneous(erroneous.value)
        counts = counts - removed
        if limits := _limits(erroneous, options.confidence):
            changes.append([removed - records.erroneous(share) for share in limits])
        if erroneous.value:
            words.append(f"{100 * erroneous.value:.3g}% of {name}")
    return replace(
        table,
        counts=counts,
        audited_counts=tuple((counts + a, (counts + b).clip(min=0)) for a, b in changes),
        assumption=table.assumption + (f" less {', '.join(words)} as erroneous" if words else ""),
    )


class _Records:
    """One list's records."""

    def __init__(self, table: Table, place: int) -> None:
        self._table = table
        self._persons = table.evenly(table.counts)
        on_list = self._persons * table.codes[place]
        self._alone = on_list * (table.list_counts == 1)
        self._total = float(on_list.sum())
        self.largest_share = float(self._alone.sum()) / self._total if self._total else 1
        # For each cell of persons on this list alone: its stratum's records, over its own
        in_stratum = np.tile(table.by_stratum(on_list), 2 ** len(table.lists))
        self._concentration = ratio(in_stratum, self._alone)

    def erroneous(self, share: float) -> Floats:
        """By entry of the counts. Every stratum has the same share, as far as it has records that
        are on no other list. The other strata make up what it lacks.
        """
        from scipy.optimize import brentq

        wanted = share * self._total
        if not wanted or self._at(1).sum() <= wanted:
            return self._at(1 if wanted else 0)
        return self._at(brentq(lambda at: self._at(at).sum() - wanted, 0, 1, xtol=1e-15))

    def _at(self, share: float) -> Floats:
        expected = self._table.observation.expected
        removed = self._alone * np.minimum(share * self._concentration, 1)
        return self._table.counts * ratio(expected(removed), expected(self._persons))


def _limits(erroneous: Erroneous, confidence: float) -> tuple[float, float] | None:
    """Of a share that was estimated. An audit sample gets Jeffreys's interval."""
    if erroneous.checked:
        found, tail = erroneous.found or 0, (1 - confidence) / 2
        lower, upper = betaincinv(found + 0.5, erroneous.checked - found + 0.5, [tail, 1 - tail])
        return float(lower) if found else 0, float(upper)
    if erroneous.std_error:
        margin = normal_quantile(confidence) * erroneous.std_error
        return max(erroneous.value - margin, 0), erroneous.value + margin
    return None
