"""Counts with a column for each sex, year or age, turned into one row for each count."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from popest.errors import DataError
from popest.ingest.request import Request
from popest.ingest.tables import Headed, Staged
from popest.ingest.values.labels import read_age, read_age_group, user_meanings
from popest.ingest.words import TOTAL, fold, meanings
from popest.quoting import Sql
from popest.templates import render

_YEAR = re.compile(r"(?<!\d)(?:18|19|20|21)\d\d(?!\d)")


def wide_columns(file: Headed, request: Request, taken: set[int]) -> dict[int, list[str]]:
    """For each position that holds counts, what its header says of each `wide` column."""
    names = request.config.wide or []
    found: dict[int, list[str]] = {}
    for position, header in enumerate(file.headers):
        labels = [_label(header, name, request) for name in names]
        if position in taken or None in labels:
            continue
        if labels in found.values():
            raise DataError(
                f'{file.label}: "{header}" is the second column for its {" and ".join(names)}. '
                f"Put all that tells the columns apart in one header row, and name it in `wide` "
                f"under {request.place}."
            )
        found[position] = [label for label in labels if label is not None]
    if not found:
        raise DataError(
            f"{file.label}: no header names a {' and a '.join(names)}, as `wide` expects. "
            f"Give the headers' meanings in values.{names[0]} under {request.place}."
        )
    return found


def unread_headers(file: Headed, read: set[int]) -> list[str]:
    """The headers that are left over and are not totals: any of them may hold counts."""
    return [
        header
        for position, header in enumerate(file.headers)
        if header and position not in read and TOTAL.isdisjoint(_parts(header))
    ]


def _parts(header: str) -> Iterator[str]:
    """The header, the header less its year, and its words."""
    folded = fold(header)
    yield folded
    yield _YEAR.sub("", folded).strip(" _,/-")
    yield from re.split(r"[\s_,/()]+|(?<=\d{4})-|-(?=\d{4})", folded)


def _label(header: str, name: str, request: Request) -> str | None:
    column = request.kind.column(name)
    given = user_meanings(request, name)
    if part := next((part for part in _parts(header) if part in given), None):
        return given[part]
    if column.type == "year":
        years = _YEAR.findall(header)
        return years[0] if len(years) == 1 else None
    if column.type in ("age", "age_group"):
        read = read_age if column.type == "age" else read_age_group
        return next((part for part in _parts(header) if isinstance(read(part), str | int)), None)
    words = meanings(column.choices or (("F", "M") if name == "sex" else ()))
    found = {words[part] for part in _parts(header) if part in words}
    if len(found) > 1:  # "Women total" is about women
        found.discard("total")
    return found.pop() if len(found) == 1 else None


def unpivot(staged: Staged, columns: dict[int, list[str]], first: int) -> Staged:
    """Add the labels and then the count as new columns, from the position `first`."""
    relation = render(
        Path(__file__).with_name("unpivot.sql"), staged=staged, columns=columns, first=first
    )
    added = range(first, first + len(next(iter(columns.values()))) + 1)
    is_typed = all(staged.types[position] != "VARCHAR" for position in columns)
    return replace(
        staged,
        relation=Sql(f"({relation})"),
        types={**staged.types, **dict.fromkeys(added, "VARCHAR")},
        lines=lambda rows: staged.lines([row // len(columns) for row in rows]),
        decimal="." if is_typed else staged.decimal,
    )
