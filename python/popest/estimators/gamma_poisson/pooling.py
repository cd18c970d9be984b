"""Which rows are fitted as they are, which are pooled, and which are only summed."""

from dataclasses import dataclass

from popest.core.warnings import warning
from popest.estimators.gamma_poisson.specification import NoFitError, Specification
from popest.estimators.results import Names

POOLED = "other"
# The robust limits' own rule: as `none`, but a row that cannot be fitted is only summed.
APART = "apart"

Levels = tuple[tuple[str, str], ...]  # Each covariate's name and level


@dataclass(frozen=True, order=True)
class Row:
    year: int | None
    country: str
    apprehended: float
    police: float
    registered: float
    levels: Levels = ()

    def level(self, covariate: str) -> str:
        return dict(self.levels)[covariate]


def is_fitted(row: Row, specification: Specification) -> bool:
    return _has_logarithms(row, specification) and row.country not in specification.leave_out


def pool_rows(rows: list[Row], specification: Specification) -> list[Row]:
    """Sum the rows that `pool` selects into one for each year and level, and sort the result.

    A country that is left out keeps its own rows.
    """
    if specification.pooling_rule == "none":
        _check_unpooled(rows, specification)
    if specification.pooling_rule in ("none", APART):
        return sorted(rows)

    def cell(row: Row) -> tuple[int | None, Levels]:
        return row.year, tuple((name, row.level(name)) for name in specification.covariates)

    pools: dict[tuple[int | None, Levels], list[Row]] = {
        cell(row): [] for row in rows if is_pooled(row, specification)
    }
    kept = []
    for row in rows:
        if is_pooled(row, specification) or (row.country == POOLED and cell(row) in pools):
            pools[cell(row)].append(row)
        else:
            kept.append(row)
    for (year, levels), pool in pools.items():
        counts = zip(*((row.apprehended, row.police, row.registered) for row in pool), strict=True)
        apprehended, police, registered = map(sum, counts)
        kept.append(Row(year, POOLED, apprehended, police, registered, levels))
    return sorted(kept)


def _has_logarithms(row: Row, specification: Specification) -> bool:
    return row.registered > 0 and (row.police > 0 or specification.gamma is not None)


def is_pooled(row: Row, specification: Specification) -> bool:
    has_zero = 0 in (row.apprehended, row.police, row.registered)
    too_many = specification.pooling_rule == "strict" and row.police >= row.registered
    return (has_zero or too_many) and row.country not in specification.leave_out


def _check_unpooled(rows: list[Row], specification: Specification) -> None:
    if specification.gamma is not None:
        return
    wanted = [row for row in rows if row.country not in specification.leave_out]
    if names := sorted(row.country for row in wanted if not _has_logarithms(row, specification)):
        raise NoFitError(warning("no_fit_with_zero_counts", countries=Names(names)))
