"""From the rows and options of the `loglinear` macros to one table of cells per year."""

from collections import defaultdict
from math import fsum

from popest.config.loglinear import LoglinearOptions
from popest.errors import DataError
from popest.stats.loglinear.analysis import Settings, analyse
from popest.stats.loglinear.results import LoglinearAnalysis
from popest.stats.loglinear.table import Table
from popest.stats.loglinear.terms import check_model
from popest.udfs.rows import Rows

_Cells = dict[tuple[tuple[int, ...], tuple[str, ...]], list[float]]


def run(rows: Rows, arguments: object) -> LoglinearAnalysis:
    options = LoglinearOptions.model_validate(arguments)
    lists = options.lists or []
    check_model(options.model, lists, options.covariates)
    settings = Settings(
        model=options.model,
        criterion=options.criterion,
        drop_empty=options.empty_cells == "drop",
        bootstrap=options.bootstrap,
        confidence=options.confidence,
        seed=options.seed,
    )
    return analyse(_tables(rows, lists, options.covariates), settings)


def _tables(rows: Rows, lists: list[str], covariates: list[str]) -> list[Table]:
    flags = [rows.flags(name) for name in lists]
    levels = [rows.codes(name) for name in covariates]
    years: dict[int | None, _Cells] = defaultdict(lambda: defaultdict(list))
    for row, (year, count) in enumerate(zip(rows.years(), rows.counts("count"), strict=True)):
        pattern = tuple(column[row] for column in flags)
        if count and not any(pattern):
            raise DataError(
                "a row counts persons who are on none of the lists, and they are what is "
                "estimated. Remove such rows, or name the other lists."
            )
        years[year][pattern, tuple(column[row] for column in levels)].append(
            count * rows.times[row]
        )

    tables = []
    for year in sorted(years, key=lambda year: year or 0):
        counts = {cell: fsum(parts) for cell, parts in years[year].items()}
        if not any(counts.values()):
            raise DataError(f"every count{f' for {year}' if year else ''} is 0. Check the input.")
        tables.append(Table.from_counts(year, lists, covariates, counts))
    return tables
