"""CSV and its kin. DuckDB reads a regular file where it lies; any other is copied first."""

import csv
import glob
import re
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import duckdb

from popest.errors import DataError
from popest.ingest import limits
from popest.ingest.formats.encodings import (
    CODE_PAGES,
    UTF_8,
    chunks,
    copy_as_utf8,
    detect_encoding,
    is_gzip,
    line_too_long,
    marked_encoding,
)
from popest.ingest.layout.rows import Layout, Rows, find_layout, is_footnote, rows_above, sample
from popest.ingest.request import Findings, Request, private_folder
from popest.ingest.tables import Staged, create_in_order, numbered
from popest.quoting import Sql, literal
from popest.templates import render

_SCAN = Path(__file__).with_name("scan_text.sql")
_ISO_DATE = re.compile(r"(\d{4}-\d\d-\d\d([ T]\d\d:\d\d[\d:.]*(Z|[+-][\d:]+)?)?)?")
_NOT_TABLES = (
    (r"<(!doctype html|html|head|body|h1|table|title|meta|!--)", "an HTML page, perhaps an error"),
    (r"<\?xml", "XML"),
    (r'(\[\s*)?\{\s*"', "JSON"),
    (r"%PDF", "a PDF document"),
    (r"(?s:.{0,200}?[\x02-\x08\x0e-\x19])|\0{8}", "binary data of an unknown kind"),
)


@dataclass(frozen=True)
class TextFile:
    path: Path
    label: str
    findings: Findings
    request: Request
    layout: Layout
    text: Path  # The file itself, or what was exported from a workbook or a database
    head: str
    encoding: str  # As far as the head shows
    is_query: bool = False

    @property
    def headers(self) -> list[str]:
        return self.layout.headers

    @property
    def _is_export(self) -> bool:
        return self.text != self.path

    def stage(
        self, connection: duckdb.DuckDBPyConnection, table: Sql, columns: Mapping[int, str]
    ) -> Staged:
        if above := rows_above(self.head, self.layout):
            self.findings.warnings.append(
                f"{self.label}: {len(above)} rows above the header look like data, and are not "
                "read. If they are data, move the header to the top."
            )
        path, types = self.text, None
        if is_untouched := self.encoding == UTF_8 and not is_gzip(path):
            types = self._read_directly(connection, path, table, columns)
        if types is None:
            path = self._as_utf8(connection)
            if path != self.text or not is_untouched:
                types = self._read_directly(connection, path, table, columns)
        is_export = self._is_export or self.is_query
        staged = Staged(
            numbered(table),
            types or dict.fromkeys(columns, "VARCHAR"),
            lines=partial(self._lines, path),
            unit="row" if is_export else "line",
            separator=None if is_export else self.layout.separator,
            decimal="." if self.is_query else None,
            ends_abruptly=not _tail(path).endswith(("\n", "\r")),
        )
        if types is None:
            return self._read_row_by_row(connection, path, table, staged)
        [(rows,)] = connection.execute(f"SELECT count(*) FROM {table}").fetchall()
        return replace(staged, lines=partial(self._lines, path, total=rows))

    def _as_utf8(self, connection: duckdb.DuckDBPyConnection) -> Path:
        encoding = detect_encoding(chunks(self.text, self.label), self.label, self.request)
        if not self._is_export:
            self.findings.detected["encoding"] = encoding
        if encoding in CODE_PAGES and not self.request.config.encoding:
            self.findings.warnings.append(
                f"{self.label} is not in UTF-8, and was read as {encoding}, which is a guess. "
                f'Set encoding = "{encoding}" under {self.request.place} to confirm it.'
            )
        target = private_folder(connection) / "utf8.csv"
        copy_as_utf8(self.text, target, encoding, self.label, self.request.place)
        return target

    def _read_directly(
        self,
        connection: duckdb.DuckDBPyConnection,
        path: Path,
        table: Sql,
        columns: Mapping[int, str],
    ) -> dict[int, str] | None:
        """The columns' types, or None if the file is not a plain grid of UTF-8."""
        if not self._looks_regular(path):
            return None
        rows = [f for line, f in sample(self.head, self.layout.separator) if self.layout.fits(f)]
        as_text = dict.fromkeys(columns, "VARCHAR")
        typed = {
            n: type_ if all(_ISO_DATE.fullmatch(row[n]) for row in rows[-20:][1:]) else "VARCHAR"
            for n, type_ in columns.items()
        }
        for types in [typed] if typed == as_text else [typed, as_text]:
            try:
                self._create(connection, table, path, types, self.layout)
            except duckdb.ConversionException:
                continue
            except duckdb.InvalidInputException:
                return None
            empty = " AND ".join(
                f"coalesce(c{n} < '!', true)" if type_ == "VARCHAR" else f"c{n} IS NULL"
                for n, type_ in types.items()
            )
            if _any_row(connection, table, empty):
                return None
            # DuckDB takes 31-12-19 for a day in the year 31.
            early = [f"c{n} < '1800-01-01'" for n, type_ in types.items() if type_ != "VARCHAR"]
            if not early or not _any_row(connection, table, " OR ".join(early)):
                return types
        return None

    def _looks_regular(self, path: Path) -> bool:
        """DuckDB finds most faults of layout, but would misread these."""
        layout = self.layout
        above = re.split(r"\r\n|\r|\n", self.head, maxsplit=layout.header_line)[:-1]
        last_lines = _tail(path).rstrip().splitlines()[-1:]
        return not (
            any(line.count('"') % 2 for line in above)
            or len(set(re.findall(r"\r\n|\r|\n", self.head[:65_536].rstrip("\r")))) > 1
            or f'{layout.separator}  "' in self.head
            or any(
                is_footnote(fields, layout, after_gap=True)
                for _, fields in sample("".join(last_lines), layout.separator)
            )
        )

    def _create(
        self,
        connection: duckdb.DuckDBPyConnection,
        table: Sql,
        path: Path,
        types: Mapping[int, str],
        layout: Layout,
    ) -> None:
        query = render(
            _SCAN,
            path=glob.escape(str(path.resolve())),
            layout=layout,
            types=types,
            line_bytes=limits.LINE_BYTES,
        )
        create_in_order(connection, table, query)

    def _read_row_by_row(
        self, connection: duckdb.DuckDBPyConnection, path: Path, table: Sql, staged: Staged
    ) -> Staged:
        """Copy the needed fields into a plain grid, with one more that marks the misfits."""
        positions, fits = list(staged.types), self.layout.fits
        target = private_folder(connection) / "grid.csv"
        misfit, is_ragged = [*[""] * len(positions), "1"], False
        with self._rows(path) as rows, target.open("w", encoding=UTF_8, newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(misfit)
            for _, fields in rows:
                if fits(fields):
                    writer.writerow([*[fields[n] for n in positions], ""])
                else:
                    is_ragged = True
                    writer.writerow(misfit)
        grid = Layout(",", misfit, 1, 0)
        self._create(connection, table, target, dict.fromkeys(range(len(misfit)), "VARCHAR"), grid)
        target.unlink()
        names = ", ".join(f"c{n}" for n in positions)
        relation = Sql(f"(FROM {numbered(table)} AS grid ({names}, _misfit))")
        if notes := rows.footnote_lines:
            self.findings.detected["footnotes"] = f"{len(notes)} from {staged.unit} {notes[0]}"
        if rows.is_footnote_in_doubt:
            self.findings.warnings.append(
                f"{self.label}, {staged.unit} {notes[0]}: from here on the file was taken for "
                "footnotes. If that is right, an empty row above them says so."
            )
        return replace(
            staged,
            relation=relation,
            is_ragged=is_ragged,
            footnotes=len(notes),
            ends_abruptly=staged.ends_abruptly and not notes,
        )

    @contextmanager
    def _rows(self, path: Path) -> Iterator[Rows]:
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as stream:
            yield Rows(stream, self.layout, self.label)

    def _lines(self, path: Path, rows: list[int], total: int | None = None) -> list[int]:
        first = self.layout.header_line + 1
        if self.is_query:  # A query's result has rows, and no lines
            return [row + 1 for row in rows]
        if total is not None and _count_lines(path) == first + total - 1:
            return [first + row for row in rows]
        found, last = dict.fromkeys(rows, 0), max(rows)
        with self._rows(path) as records:
            for row, (line, _) in zip(range(last + 1), records, strict=False):
                if row in found:
                    found[row] = line
        return [found[row] for row in rows]


def open_text(path: Path, label: str, request: Request) -> TextFile:
    start = _start(path, label)
    head = start.decode(marked_encoding(start) or UTF_8, "replace").removeprefix("\ufeff")
    for pattern, what in _NOT_TABLES:
        if re.match(pattern, head[:1000].lstrip(), re.IGNORECASE):
            raise DataError(
                f"{label} is not a table: it is {what}. "
                "Fetch it again, or save it as CSV, Parquet or a workbook."
            )
    encoding = detect_encoding([start], label, request)
    head = start.decode(encoding, "replace").removeprefix("\ufeff")
    if len(start) > limits.LINE_BYTES and not re.search(r"[\r\n]", head):
        raise line_too_long(label, 1)
    layout = find_layout(head, request, label)
    detected = {
        "format": "text, gzip" if is_gzip(path) else "text",
        "encoding": encoding,
        "separator": "tab" if layout.separator == "\t" else literal(layout.separator),
        "header": f"line {layout.header_line}",
    }
    return TextFile(path, label, Findings(detected), request, layout, path, head, encoding)


def open_export(path: Path, export: Path, label: str, request: Request, form: str) -> TextFile:
    """A workbook's sheet or a query's result, which has been written to `export` as CSV."""
    head = _start(export, label).decode(UTF_8, "replace")
    layout = find_layout(head, request, label, ",")
    findings = Findings({"format": form, "header": f"row {layout.header_line}"})
    return TextFile(path, label, findings, request, layout, export, head, UTF_8)


def _start(path: Path, label: str) -> bytes:
    with closing(chunks(path, label)) as pieces:
        return next(pieces, b"")


def _tail(path: Path) -> str:
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - 65_536))
        return stream.read().decode(UTF_8, "replace")


def _count_lines(path: Path) -> int:
    return sum(c.count(b"\n") for c in chunks(path, path.name)) + (not _tail(path).endswith("\n"))


def _any_row(connection: duckdb.DuckDBPyConnection, table: Sql, condition: str) -> bool:
    return bool(connection.execute(f"SELECT 1 FROM {table} WHERE {condition} LIMIT 1").fetchall())
