"""The other fits whose limits make the robust limits.

Small countries are pooled when their count is 0 by chance, which lowers alpha, and N^alpha of a
pool is less than the sum over its countries. So one fit pools nothing. The Poisson likelihood's
interval ignores how countries differ, so each fit has a phi.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from popest.estimators.gamma_poisson.fit import Fit
from popest.estimators.gamma_poisson.intervals import Intervals
from popest.estimators.gamma_poisson.options import GammaPoissonOptions
from popest.estimators.gamma_poisson.pooling import APART, POOLED, Row, is_pooled
from popest.estimators.gamma_poisson.specification import NoFitError
from popest.estimators.gamma_poisson.totals import Group
from popest.estimators.numerics.uncertainty import Uncertainty


class Alternative:
    def __init__(self, fit: Fit, chosen: Fit, confidence: float) -> None:
        self._intervals = Intervals(fit, GammaPoissonOptions(confidence=confidence))
        # This fit's rows, by the groups of the chosen fit that they belong to
        self._rows: dict[tuple[int | None, str, str], list[Row]] = defaultdict(list)
        pools = chosen.specification.pooling_rule != "none"
        for row in fit.rows:
            country = POOLED if pools and is_pooled(row, chosen.specification) else row.country
            for dimension, level in (
                dict(row.levels) | {"total": "total", "country": country}
            ).items():
                self._rows[row.year, dimension, level].append(row)

    def uncertainty(self, group: Group) -> Uncertainty:
        if not (rows := self._rows[group.year, group.dimension, group.level]):
            return Uncertainty()
        return self._intervals.uncertainty(
            Group(self._intervals.fit, group.dimension, group.level, rows)
        )


def alternatives(chosen: Fit, options: GammaPoissonOptions) -> Iterator[Alternative]:
    given = chosen.specification
    pooled = replace(given, likelihood="exact") if given.likelihood == "poisson" else given
    specifications = [pooled]
    if given.pooling_rule != "none":
        specifications.append(replace(pooled, pool=APART))
    for specification in specifications:
        with suppress(NoFitError):
            fit = chosen if specification == given else Fit(chosen.given, specification)
            yield Alternative(fit, chosen, options.confidence)
