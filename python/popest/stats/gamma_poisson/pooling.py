"""Which rows are fitted as they are, which are pooled, and which are only summed."""

from collections.abc import Collection
from dataclasses import dataclass

from popest.errors import DataError
from popest.stats.results import name_some

POOLED = "other"


@dataclass(frozen=True, order=True)
class Row:
    year: int | None
    country: str
    apprehended: float
    police: float
    registered: float

    @property
    def can_be_fitted(self) -> bool:
        return self.police > 0 and self.registered > 0


def pool_rows(rows: list[Row], rule: str, leave_out: Collection[str]) -> list[Row]:
    """Sum each year's rows that break the rule into one. A country left out keeps its own."""
    if rule == "none":
        unfit = [r.country for r in rows if not r.can_be_fitted and r.country not in leave_out]
        if unfit:
            raise DataError(
                f"police or registered is 0 for {name_some(unfit)}, and 0 has no logarithm. "
                "Pool such rows with pool = 'zeros', or name them in leave_out."
            )
        return rows

    def breaks_rule(row: Row) -> bool:
        has_zero = not (row.can_be_fitted and row.apprehended > 0)
        too_many = rule == "strict" and row.police >= row.registered
        return (has_zero or too_many) and row.country not in leave_out

    years = {row.year for row in rows if breaks_rule(row)}
    kept: list[Row] = []
    pools: dict[int | None, list[Row]] = {}
    for row in rows:
        if row.year in years and (row.country == POOLED or breaks_rule(row)):
            pools.setdefault(row.year, []).append(row)
        else:
            kept.append(row)
    return kept + [
        Row(
            year,
            POOLED,
            sum(row.apprehended for row in pool),
            sum(row.police for row in pool),
            sum(row.registered for row in pool),
        )
        for year, pool in pools.items()
    ]
