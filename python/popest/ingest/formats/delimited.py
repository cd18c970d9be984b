"""Loading delimited text. DuckDB reads a regular UTF-8 file in place; any other is copied first."""

import csv
import filecmp
import io
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from popest.core.errors import DataError
from popest.core.quoting import Sql
from popest.ingest import limits
from popest.ingest.database import numbered, private_folder
from popest.ingest.formats import aligned
from popest.ingest.formats.encodings import (
    UTF_8,
    chunks,
    copy_as_utf8,
    detect_encoding,
    is_gzip,
    warn_if_guessed,
)
from popest.ingest.formats.header import TextLayout, sample
from popest.ingest.formats.rows import Notes, Rows, is_footnote
from popest.ingest.formats.scanning import scan_if_regular, scan_text
from popest.ingest.tables import FIGURE, File, Grid


@dataclass(frozen=True)
class TextFile(File):
    layout: TextLayout
    text: Path  # The file itself, or what was exported from a workbook or a database
    head: str
    encoding: str  # As far as `head`, the start of the file, shows
    is_query: bool = False
    spans: list[aligned.Span] = field(default_factory=list)  # Where spaces line up its columns

    @property
    def _is_export(self) -> bool:
        return self.text != self.path

    def read_grid(self, table: Sql, columns: Mapping[int, str]) -> Grid:
        info, request = self.info, self.info.request
        if self.layout.rows_above:
            info.warn("rows_above_header", rows=self.layout.rows_above)
        typed = any(request.kind.column(n).type != "text" for n in request.config.columns)
        if not (self.layout.has_header or typed):
            info.warn("no_header")
        figures = [n for n, type_ in columns.items() if type_ == FIGURE and not self.is_query]
        preferred = {n: "VARCHAR" if type_ == FIGURE else type_ for n, type_ in columns.items()}
        is_export = self._is_export or self.is_query
        path, found = self.text, None
        if is_untouched := self.encoding == UTF_8 and not is_gzip(path) and not self.spans:
            found = self._read_above_notes(path, table, preferred, figures)
        if found is None:
            path = self._as_utf8()
            if not is_untouched or not filecmp.cmp(path, self.text, shallow=False):
                found = self._read_above_notes(path, table, preferred, figures)
        grid, notes = found or (Grid(numbered(table), dict.fromkeys(columns, "VARCHAR")), None)
        grid = replace(
            grid,
            unit="row" if is_export else "line",
            separator=None if is_export or self.spans else self.layout.separator,
            decimal="." if self.is_query else None,
            ends_abruptly=not _tail(path).endswith((b"\n", b"\r")),
        )
        if notes is None:
            return self._read_row_by_row(path, table, grid, figures)
        return self._with_notes(grid, notes)

    def _as_utf8(self) -> Path:
        info = self.info
        encoding = detect_encoding(chunks(self.text, info.label), info)
        if not self._is_export:
            info.detected["encoding"] = encoding
        warn_if_guessed(encoding, info)
        target = private_folder(info.connection) / "utf8.csv"
        copy_as_utf8(self.text, target, encoding, info.label, info.request.section)
        if self.spans:
            aligned.copy_as_csv(target, target.with_name("aligned.csv"), self.spans)
            return target.with_name("aligned.csv").replace(target)
        return target

    def _read_above_notes(
        self, path: Path, table: Sql, columns: Mapping[int, str], figures: list[int]
    ) -> tuple[Grid, Notes] | None:
        """Have DuckDB read the table, less its footnotes. None if it must be read row by row."""
        size, tail = path.stat().st_size, _tail(path)
        is_large = size > len(tail) + limits.LINE_BYTES
        # Only the row-by-row reader finds headings, or a second table in an aggregated file.
        if self.layout.headings or (figures and not is_large):
            return None
        kept, notes = self._notes_in(tail) if is_large else (len(tail), Notes())
        copy = path
        if kept < len(tail):
            copy = shutil.copyfile(path, private_folder(self.info.connection) / "table.csv")
            os.truncate(copy, size - len(tail) + kept)
        grid = None
        if self._looks_regular(copy):
            grid = scan_if_regular(
                self.info, copy, self.layout, table, columns, head=self.head, is_large=is_large
            )
        if copy != path:
            copy.unlink()
        if grid is None:
            return None
        last_line = cache(
            lambda: _count_lines(chunks(path, path.name)) - _count_lines([tail[kept:]])
        )
        last_row = self.layout.header_line + self.info.count_rows(table)
        if figures and last_row < last_line():  # A gap may mean a second table
            return None
        if (
            grid.is_ragged and last_row != last_line()
        ):  # A stray quotation mark may have joined rows
            return None
        lines = partial(self._lines, path, figures, is_line_a_row=lambda: last_row == last_line())
        notes = replace(notes, lines=[last_line() + line for line in notes.lines])
        return replace(grid, lines=lines), notes

    def _notes_in(self, tail: bytes) -> tuple[int, Notes]:
        """How many bytes of a file's tail belong to the table, and the footnotes that follow.

        The footnotes' lines are counted from the end of the table.
        """
        lines = tail.splitlines(keepends=True)[1:]  # The first line may be incomplete
        text = b"".join(lines).decode(UTF_8, "replace")
        rows = Rows(io.StringIO(text, newline=""), replace(self.layout, header_line=0), self.label)
        try:
            last = [line for line, _ in rows][-1:]
        except DataError:  # The tail starts inside quotation marks, or the file is damaged
            last = []
        if not last or lines[last[0] - 1].count(b'"') % 2:
            return len(tail), Notes()
        notes = [line - last[0] for line in rows.notes.lines]
        return len(tail) - sum(map(len, lines[last[0] :])), replace(rows.notes, lines=notes)

    def _with_notes(self, grid: Grid, notes: Notes) -> Grid:
        info, unit = self.info, grid.unit
        if notes.lines:
            info.detected["footnotes"] = f"{len(notes.lines)} from {unit} {notes.lines[0]}"
        if notes.second_table:
            info.warn("second_table_not_read", unit=unit, line=notes.second_table)
        if notes.are_guessed:
            info.warn("footnotes_guessed", unit=unit, line=notes.lines[0])
        ends_abruptly = grid.ends_abruptly and not notes.lines
        return replace(grid, footnotes=len(notes.lines), ends_abruptly=ends_abruptly)

    def _looks_regular(self, path: Path) -> bool:
        """Rule out the faults of layout that DuckDB would misread instead of reporting."""
        layout = self.layout
        above = re.split(r"\r\n|\r|\n", self.head, maxsplit=max(layout.header_line, 1))[:-1]
        last_lines = _tail(path).decode(UTF_8, "replace").rstrip().splitlines()[-1:]
        return not (
            any(line.count('"') % 2 for line in above)
            or len(set(re.findall(r"\r\n|\r|\n", self.head[:65_536].rstrip("\r")))) > 1
            or f'{layout.separator}  "' in self.head
            or any(
                is_footnote(fields, layout, after_gap=True)
                for _, fields in sample("".join(last_lines), layout.separator)
            )
        )

    def _read_row_by_row(self, path: Path, table: Sql, grid: Grid, figures: list[int]) -> Grid:
        """Copy the needed fields to a regular file, with one that marks rows of a wrong width."""
        positions = list(grid.types)
        target = private_folder(self.info.connection) / "grid.csv"
        wrong_width, is_ragged = [*[""] * len(positions), "1"], False
        with (
            self._rows(path, figures) as rows,
            target.open("w", encoding=UTF_8, newline="") as stream,
        ):
            writer = csv.writer(stream)
            writer.writerow(wrong_width)
            for _, fields in rows.fitted():
                if fields is not None:
                    writer.writerow([*[fields[n] for n in positions], ""])
                else:
                    is_ragged = True
                    writer.writerow(wrong_width)
        as_text = dict.fromkeys(range(len(wrong_width)), "VARCHAR")
        layout = TextLayout(",", wrong_width, 1, 0)
        scan_text(self.info, target, layout, table, as_text)
        target.unlink()
        names = ", ".join(f"c{n}" for n in positions)
        relation = Sql(f"(FROM {numbered(table)} AS grid ({names}, _wrong_width))")
        lines = partial(self._lines, path, figures)
        grid = replace(grid, relation=relation, lines=lines, is_ragged=is_ragged)
        return self._with_notes(grid, rows.notes)

    @contextmanager
    def _rows(self, path: Path, figures: list[int]) -> Iterator[Rows]:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
            yield Rows(stream, self.layout, self.label, figures)

    def _lines(
        self,
        path: Path,
        figures: list[int],
        rows: list[int],
        is_line_a_row: Callable[[], bool] = lambda: False,
    ) -> list[int]:
        """The line on which each of these rows starts."""
        first = self.layout.header_line + 1
        if self.is_query:  # A query's result has rows, and no lines
            return [row + 1 for row in rows]
        if is_line_a_row():
            return [first + row for row in rows]
        found, last = dict.fromkeys(rows, 0), max(rows)
        with self._rows(path, figures) as records:
            for row, (line, _) in zip(range(last + 1), records.fitted(), strict=False):
                if row in found:
                    found[row] = line
        return [found[row] for row in rows]


def _tail(path: Path) -> bytes:
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - 65_536))
        return stream.read()


def _count_lines(parts: Iterable[bytes]) -> int:
    ends, is_open = 0, False
    for part in filter(None, parts):
        ends, is_open = ends + part.count(b"\n"), not part.endswith(b"\n")
    return ends + is_open
