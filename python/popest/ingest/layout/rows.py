"""Where the table is in a text file: its separator, its header, its rows and its footnotes."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TextIO

from popest.errors import DataError
from popest.ingest import limits
from popest.ingest.formats.encodings import line_too_long
from popest.ingest.request import Request
from popest.ingest.values.numbers import read_number
from popest.ingest.words import TOTAL, clean, fold, header_key

SEPARATORS = (",", ";", "\t", "|")
# Taken only where they split the header into known columns.
_RARE_SEPARATORS = ("~", "^", ":", "#", "\x1f", " ")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*[\r\n]', re.IGNORECASE)
_HEADING = re.compile(r"(sources?|notes?|zrodlo|uwag[ai]|sursa|nota|источник|примечани[ея]) ?:")
_NOTE_MARK = re.compile(r"([*#©]+|\(?\w\)) |\*+[^\W\d]|\(\d+ \w+|```")

Record = tuple[int, list[str]]  # The line on which a row starts, and its fields


@dataclass(frozen=True)
class Layout:
    separator: str
    headers: list[str]
    header_line: int
    known_headers: int
    has_footnotes: bool = True
    has_total_rows: bool = False  # Rows of totals are part of the data

    @property
    def named_width(self) -> int:
        """The width without any empty columns on the right."""
        return max((n + 1 for n, header in enumerate(self.headers) if header), default=0)

    def fits(self, fields: list[str]) -> bool:
        if len(fields) <= len(self.headers):
            return len(fields) >= self.named_width
        return is_empty(fields[self.named_width :])


def is_empty(fields: list[str]) -> bool:
    return not "".join(fields).strip(" \t\r\n\u00a0\0\x1a")


def find_layout(head: str, request: Request, label: str, separator: str | None = None) -> Layout:
    """The separator and the row that give most of the expected headers, else the widest table."""
    declared = _DECLARED_SEPARATOR.match(head)
    separator = separator or request.config.separator or (declared[1] if declared else None)
    expected = request.header_keys
    layouts: list[Layout] = []
    for candidate in [separator] if separator else (*SEPARATORS, *_RARE_SEPARATORS):
        if layouts and candidate not in head:
            continue
        rows = [row for row in sample(head, candidate) if not (declared and row[0] == 1)]
        layout = _find_header(rows, candidate, expected) if rows else None
        if layout and (separator or candidate in SEPARATORS or layout.known_headers > 2):
            layouts.append(layout)
    if not layouts or not head.strip(' \r\n"' + "".join(SEPARATORS)):
        raise DataError(f"{label} is empty. Export it again, with a header row.")
    layout = max(layouts, key=lambda layout: (layout.known_headers, layout.named_width))
    refuse_too_wide(label, layout.named_width)
    return replace(layout, has_total_rows=request.config.kind == "internal_migration")


def rows_above(head: str, layout: Layout) -> list[int]:
    """The lines above the header that look like records, as when a sheet is sorted with it."""
    return [
        line
        for line, fields in sample(head, layout.separator)
        if line < layout.header_line
        and sum(1 for field in fields if field.strip()) >= max(layout.named_width - 1, 3)
        and re.search(r"\d", "".join(fields))
    ]


def refuse_too_wide(label: str, columns: int) -> None:
    if columns > limits.COLUMNS:
        raise DataError(
            f"{label} has {columns:,} columns, and the limit is {limits.COLUMNS:,}. "
            "Export only the columns that are needed."
        )


def sample(text: str, separator: str) -> list[Record]:
    """The first rows that are not empty, read without any check."""
    rows = _split(io.StringIO(text, newline=""), separator)
    return list(islice((row for row in rows if not is_empty(row[1])), limits.HEADER_ROWS))


def _split(lines: Iterable[str], separator: str) -> Iterator[Record]:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.LINE_BYTES))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    for fields in reader:
        yield line, fields
        line = reader.line_num + 1


def _find_header(rows: list[Record], separator: str, expected: set[str]) -> Layout:
    filled = [sum(1 for field in fields if field.strip()) for _, fields in rows]
    known = [
        len(expected.intersection(map(header_key, fields[: limits.COLUMNS]))) for _, fields in rows
    ]
    # A title or a line such as "Year:, 2019" is narrower than the table's usual row.
    usual = max(Counter(filled).items(), key=lambda item: item[0] * item[1])[0]
    best = max(range(len(rows)), key=lambda n: (known[n], filled[n] >= usual, -n))
    line, fields = rows[best]
    return Layout(separator, [clean(field) for field in fields], line, known[best])


def is_footnote(fields: list[str], layout: Layout, *, after_gap: bool) -> bool:
    """Whether a row at the very end is a remark or a line of totals, and not a damaged record."""
    if not layout.has_footnotes:
        return False
    if _is_marked(fields, layout):
        return True
    filled = [field.strip() for field in fields if field.strip()] or [""]
    if layout.named_width == 1 or not re.search(r"[^\W\d]{2}", filled[0]):
        return False
    if len(filled) == 1:
        return after_gap or " " in filled[0]
    return after_gap and " " in filled[0] and len(fields) < layout.named_width


def _is_marked(fields: list[str], layout: Layout) -> bool:
    """Whether a row says itself that it is not a record."""
    first, *rest = [fold(field) for field in fields if field.strip()] or [""]
    if first.rstrip(":") in TOTAL:
        most = layout.named_width // 2 if layout.has_total_rows else layout.named_width - 1
        return len(rest) < most and all(map(read_number, rest))
    if _NOTE_MARK.match(first):
        return not rest or len(fields) != len(layout.headers)
    return bool(_HEADING.match(first))


class Rows:
    """The rows below the header, less empty rows and footnotes."""

    def __init__(self, stream: TextIO, layout: Layout, label: str) -> None:
        self._stream = stream
        self._layout = layout
        self._label = label
        self._row_length = 0
        self._row_lines = 0
        self._is_exhausted = False
        self.footnote_lines: list[int] = []
        self.is_footnote_in_doubt = False  # Neither a gap nor its wording sets the first apart

    def __iter__(self) -> Iterator[Record]:
        tail: deque[tuple[int, list[str], bool]] = deque()
        after_gap = False
        for line, fields in self._checked():
            if line <= self._layout.header_line:
                continue
            if is_empty(fields):
                after_gap = True
                continue
            tail.append((line, fields, after_gap))
            after_gap = False
            if len(tail) > limits.FOOTNOTE_ROWS:
                yield tail.popleft()[:2]
        rows = list(tail)
        end = self._end_of_table(rows)
        self.footnote_lines = [line for line, _, _ in rows[end:]]
        for _, fields, follows_gap in rows[end : end + 1]:
            self.is_footnote_in_doubt = not (follows_gap or _is_marked(fields, self._layout))
        yield from (row[:2] for row in rows[:end])

    def _end_of_table(self, rows: list[tuple[int, list[str], bool]]) -> int:
        end, after_gap = len(rows), False
        for number, (_, fields, follows_gap) in enumerate(rows):
            after_gap = after_gap or follows_gap
            if is_footnote(fields, self._layout, after_gap=after_gap):
                end, after_gap = min(end, number), True
            else:
                end, after_gap = len(rows), False
        return end

    def _checked(self) -> Iterator[Record]:
        separator, width = self._layout.separator, self._layout.named_width
        for line, fields in _split(self._lines(), separator):
            if self._is_exhausted:
                raise DataError(
                    f"{self._label}, line {line}: a quotation mark is never closed. "
                    "If the file is truncated, fetch it again; otherwise mend the line."
                )
            if self._row_lines > 1 and any(
                "\n" in field and field.count(separator) >= max(width - 1, 2) * field.count("\n")
                for field in fields
            ):
                raise DataError(
                    f"{self._label}, line {line}: a quotation mark is left open, "
                    "and takes in the rows below it. Mend the line."
                )
            self._row_length = self._row_lines = 0
            yield line, fields

    def _lines(self) -> Iterator[str]:
        number = 0
        while text := self._stream.readline(limits.LINE_BYTES + 1):
            number += 1
            self._row_length += len(text)
            if self._row_length > limits.LINE_BYTES:
                raise line_too_long(self._label, number - self._row_lines)
            self._row_lines += 1
            yield text
        self._is_exhausted = True
