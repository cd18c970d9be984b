"""Copying a UTF-8 text file's cells to a table with DuckDB's CSV reader, where that is exact."""

import glob
import re
from collections.abc import Mapping
from pathlib import Path

import duckdb

from popest.core.quoting import Sql
from popest.ingest import limits
from popest.ingest.database import create_in_order, query_from
from popest.ingest.formats.date_forms import usual_forms
from popest.ingest.formats.header import TextLayout, sample
from popest.ingest.tables import DateForm, FileInfo, Grid

_ISO_DATE = re.compile(r"(\d{4}-\d\d-\d\d([ T]\d\d:\d\d[\d:.]*(Z|[+-][\d:]+)?)?)?")
_SPARE_FIELDS = 3  # A row with more fields than this beyond the header's fails the scan


def scan_text(
    info: FileInfo,
    path: Path,
    layout: TextLayout,
    table: Sql,
    types: Mapping[int, str],
    date_forms: Mapping[int, DateForm] | None = None,
    *,
    is_ragged: bool = False,
) -> Grid:
    """Raises DuckDB's error for a cell that is not of its type, or a row that it cannot split."""
    forms = date_forms or {}
    query = query_from(
        "formats/scan_text.sql",
        path=glob.escape(str(path.resolve())),
        layout=layout,
        types=types,
        spare=_SPARE_FIELDS if is_ragged else 0,
        line_bytes=limits.LINE_BYTES,
    )
    if forms:
        query = query_from("formats/parse_dates.sql", cells=Sql(query), date_forms=forms)
    create_in_order(info.connection, table, query)
    cells = query_from("formats/scanned_cells.sql", table=table, date_forms=forms)
    return Grid(Sql(f"({cells})"), types, date_forms=forms, is_ragged=is_ragged)


def scan_if_regular(
    info: FileInfo,
    path: Path,
    layout: TextLayout,
    table: Sql,
    columns: Mapping[int, str],
    *,
    head: str,
    is_large: bool,
) -> Grid | None:
    """None if the file must be read row by row. `columns` has each one's preferred type.

    A ragged grid is right only if the file has one line for each of its rows.
    """
    rows = [f for line, f in sample(head, layout.separator) if layout.fits(f)]
    as_text = dict.fromkeys(columns, "VARCHAR")
    # DuckDB may parse a column of dates itself if a sample of them is in ISO form.
    cells = {n: ["".join(row[n : n + 1]) for row in rows[-20:][1:]] for n in columns}
    typed = as_text | {n: columns[n] for n in cells if all(map(_ISO_DATE.fullmatch, cells[n]))}
    has_many_records = is_large and info.request.kind.holds_persons
    dates = [n for n, type_ in columns.items() if type_ != "VARCHAR" and has_many_records]
    forms = usual_forms(path, layout.separator, dates)
    for types in [typed] if typed == as_text else [typed, as_text]:
        of_text = {n: form for n, form in forms.items() if types[n] == "VARCHAR"}
        try:
            grid = scan_text(info, path, layout, table, types, of_text)
        except duckdb.ConversionException:
            continue
        except duckdb.InvalidInputException:
            if not has_many_records:
                return None
            return _scan_ragged(info, path, layout, table, as_text, forms)
        if _has_empty_row(info, grid):
            return None
        # DuckDB takes 31-12-19 for a day in the year 31.
        early = [f"c{n} < '1800-01-01'" for n, type_ in types.items() if type_ != "VARCHAR"]
        if not early or not info.any_row(table, " OR ".join(early)):
            return grid
    return None


def _scan_ragged(
    info: FileInfo,
    path: Path,
    layout: TextLayout,
    table: Sql,
    types: Mapping[int, str],
    forms: Mapping[int, DateForm],
) -> Grid | None:
    try:
        grid = scan_text(info, path, layout, table, types, forms, is_ragged=True)
    except (duckdb.OutOfMemoryException, duckdb.InterruptException):
        raise
    except duckdb.Error:  # That of a line end inside quotation marks has no class of its own
        return None
    if info.any_row(table, "_wrong_width = 'doubtful'") or _has_empty_row(info, grid):
        return None
    # The cells of such a row are in the wrong columns, and must say nothing about the others.
    names = [f"c{n}" for n in types] + [f"_parsed_{n}" for n in forms]
    emptied = ", ".join(f"{name} = NULL" for name in names)
    info.connection.execute(f"UPDATE {table} SET {emptied} WHERE _wrong_width IS NOT NULL")
    return grid


def _has_empty_row(info: FileInfo, grid: Grid) -> bool:
    """Whether a row has nothing in the columns that are read."""
    tests = ["_wrong_width IS NULL"] * grid.is_ragged
    for n, type_ in grid.types.items():
        if n in grid.date_forms:
            tests.append(f"_parsed_{n} IS NULL AND coalesce(_unparsed_{n} < '!', true)")
        else:
            tests.append(f"coalesce(c{n} < '!', true)" if type_ == "VARCHAR" else f"c{n} IS NULL")
    return info.any_row(grid.relation, " AND ".join(tests))
