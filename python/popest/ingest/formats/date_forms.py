"""The form that most of a column's dates have, judged from rows spread through a large file.

A wrong guess costs only time: a cell that is not exactly in the form stays as text.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

from popest.ingest.formats.encodings import UTF_8
from popest.ingest.formats.header import sample
from popest.ingest.tables import DateForm

_PLACES, _BYTES_AT_EACH = 32, 8192
_DAY, _MONTH, _YEAR = r"(0[1-9]|[12]\d|3[01])", "(0[1-9]|1[012])", r"\d{4}"
_DAYS = {
    mark.join(codes): re.escape(mark).join(patterns)
    for mark in "./-"
    for codes, patterns in (
        (("%d", "%m", "%Y"), (_DAY, _MONTH, _YEAR)),
        (("%m", "%d", "%Y"), (_MONTH, _DAY, _YEAR)),
        (("%Y", "%m", "%d"), (_YEAR, _MONTH, _DAY)),
    )
}
_CLOCKS = {"%H:%M": r"\d\d:\d\d", "%H:%M:%S": r"\d\d:\d\d:\d\d"}
_PATTERNS = {DateForm(day): pattern for day, pattern in _DAYS.items()} | {
    DateForm(day + gap, clock): pattern + gap + clock_pattern
    for day, pattern in _DAYS.items()
    for gap in " T"
    for clock, clock_pattern in _CLOCKS.items()
}


def usual_forms(path: Path, separator: str, positions: Collection[int]) -> dict[int, DateForm]:
    """By position, for the columns in which nine in ten of the dates have one form."""
    rows = list(_spread_rows(path, separator)) if positions else []
    forms = {}
    for position in positions:
        cells = [row[position] for row in rows if position < len(row) and row[position]]
        dated = [cell for cell in cells if cell[0].isdigit()]
        text = "\n".join(dated)
        fitting = Counter({f: len(re.findall(f"(?m)^{p}$", text)) for f, p in _PATTERNS.items()})
        [(form, count)] = fitting.most_common(1)
        if count > 0.9 * len(dated):
            forms[position] = form
    return forms


def _spread_rows(path: Path, separator: str) -> Iterator[list[str]]:
    size = path.stat().st_size
    with path.open("rb") as stream:
        for place in range(_PLACES):
            stream.seek(size * place // _PLACES)
            lines = stream.read(_BYTES_AT_EACH).splitlines()[1:-1]  # The others may be incomplete
            text = b"\n".join(lines).decode(UTF_8, "replace")
            yield from (fields for _, fields in sample(text, separator))
