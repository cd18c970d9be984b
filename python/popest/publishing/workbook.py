"""A publication as an Excel workbook: the data dictionary, and then a sheet for each mart."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import count, islice
from math import ceil, isfinite
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import python_calamine
import xlsxwriter

from popest.errors import DataError
from popest.publishing import dictionary
from popest.publishing.publication import Publication
from popest.publishing.staging import has_content, not_ours, replacing
from popest.publishing.tables import Column, Table
from popest.quoting import identifier

ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the header
_LONGEST_NAME = 31
_LONGEST_TEXT = 32_767
_LARGEST_EXACT = 10**15  # Excel keeps 15 digits
_DICTIONARY = "Data dictionary"


def write_workbook(publication: Publication, target: Path) -> list[str]:
    sheets = _plan_sheets(publication)
    with replacing(target) as draft:
        _refuse_others_work(target)
        book = _Book(draft)
        entries = (
            (table, ", ".join(sheets.get(table, ())), *rest)
            for table, *rest in dictionary.entries(publication)
        )
        book.add(_DICTIONARY, ("table", "sheet", *dictionary.HEADER[1:]), entries, width=30)
        for table in publication.tables:
            rows = _rows(publication, table)
            for name in sheets[table.name]:
                book.add(name, [c.name for c in table.columns], islice(rows, ROWS_PER_SHEET))
        book.close()
    return [
        f"marts.{name} has more rows than a sheet holds, and runs over {len(names)} sheets."
        for name, names in sheets.items()
        if len(names) > 1
    ]


def _plan_sheets(publication: Publication) -> dict[str, list[str]]:
    taken = {_DICTIONARY.lower(), "history"}  # Excel keeps that name for itself
    sheets: dict[str, list[str]] = {}
    for table in publication.tables:
        [(rows,)] = publication.connection.execute(f"SELECT count(*) FROM {table.sql}").fetchall()
        stem = re.sub(r"[\[\]:*?/\\']", "_", table.name)
        endings = (f" ({n})" if n > 1 else "" for n in count(1))
        names = (stem[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
        free = (name for name in names if name.lower() not in taken)
        sheets[table.name] = list(islice(free, ceil(rows / ROWS_PER_SHEET) or 1))
        taken.update(name.lower() for name in sheets[table.name])
    return sheets


def _rows(publication: Publication, table: Table) -> Iterator[tuple[Any, ...]]:
    fields = ", ".join(map(_field, table.columns))
    return iter(publication.connection.sql(f"SELECT {fields} FROM {table.sql}").iter_rows())


def _field(column: Column) -> str:
    is_native = column.is_number or column.type in ("BOOLEAN", "DATE", "TIMESTAMP")
    return identifier(column.name) + ("" if is_native else "::VARCHAR")


class _Book:
    def __init__(self, path: Path) -> None:
        options = {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True}
        self._book = xlsxwriter.Workbook(path, options)
        self._bold = self._book.add_format({"bold": True})
        self._date = self._book.add_format({"num_format": "yyyy-mm-dd"})
        self._time = self._book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

    def add(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], width: int = 12
    ) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, title in enumerate(header):
            sheet.set_column(column, column, max(width, len(title) + 4))
            sheet.write_string(0, column, title, self._bold)
        row = 0
        for row, values in enumerate(rows, start=1):
            for column, value in enumerate(values):
                if value is not None:
                    self._write(sheet, row, column, value)
        sheet.autofilter(0, 0, row, len(header) - 1)

    def close(self) -> None:
        names = [sheet.name for sheet in self._book.worksheets()]
        self._book.set_custom_property("popest", _signature(names))
        try:
            self._book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        """By type, since xlsxwriter's own `write` takes text for formulas and links."""
        match value:
            case bool():
                sheet.write_boolean(row, column, value)
            case date() if value.year >= 1900:
                style = self._time if isinstance(value, datetime) else self._date
                sheet.write_datetime(row, column, value, style)
            case float() if isfinite(value):
                sheet.write_number(row, column, value)
            case str() if len(value) > _LONGEST_TEXT:
                raise DataError(
                    f"{sheet.name}, row {row + 1}: a text is longer than Excel's "
                    f"{_LONGEST_TEXT:,} characters. Shorten it, or choose another kind of target."
                )
            case str() if value.startswith("<r>") and value.endswith("</r>"):
                # xlsxwriter would take this for markup of its own
                sheet.write_rich_string(row, column, value[0], value[1], value[2:])
            case str() | date() | float():
                sheet.write_string(row, column, str(value))
            case _ if abs(value) < _LARGEST_EXACT:
                sheet.write_number(row, column, value)
            case _:
                sheet.write_string(row, column, str(value))


def _signature(sheet_names: list[str]) -> str:
    return hashlib.sha256("/".join(sorted(sheet_names)).encode()).hexdigest()


def _refuse_others_work(target: Path) -> None:
    """A workbook is ours while it has our property, and just the sheets that this signs."""
    if not has_content(target):
        return
    try:
        with ZipFile(target) as archive:
            properties = archive.read("docProps/custom.xml")
        with python_calamine.CalamineWorkbook.from_path(target) as book:
            signature = _signature(book.sheet_names)
    except (BadZipFile, KeyError, python_calamine.CalamineError):
        raise not_ours(target) from None
    if signature.encode() not in properties:
        raise not_ours(f"A sheet of {target}")
