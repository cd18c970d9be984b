"""A register's dates that are partial, impossible or unreadable, none of which costs its record."""

from collections.abc import Mapping
from datetime import date

from popest.ingest.conversion.readings import Meanings
from popest.ingest.layout.reader import Field, FileReader, Spellings
from popest.ingest.values.labels import Fault
from popest.ingest.values.partial_dates import first_day, read_partial_day

Partial = dict[str | None, str]  # By spelling: YYYY-MM-DD, with zeros for an unknown part


def inexact(column: str) -> str:
    """The name of the text that stands beside a date, where that date is not as it was written."""
    return f"_inexact_{column}"


def exact(column: str) -> str:
    """The name under which a compared column's dates stand beside its text."""
    return column if column == "birth_date" else f"_date_{column}"


def excuse(
    reader: FileReader,
    field: Field,
    texts: Mapping[str | None, str],
    rows: Spellings,
    meanings: Meanings,
    order: str,
) -> tuple[Meanings, Partial]:
    """The meanings without their faults, and what is known of each date that had one."""
    today = date.today()
    faulty = [spelling for spelling, meaning in meanings.items() if isinstance(meaning, Fault)]
    partial = {s: day for s in faulty if (day := read_partial_day(texts[s], order, today))}
    written = sum(rows[spelling] for spelling, meaning in meanings.items() if meaning)
    unreadable = sum(rows[spelling] for spelling in faulty if spelling not in partial)
    is_joined = field.position >= len(reader.headers)
    if 2 * unreadable > written and field.name == "birth_date" and not is_joined:
        return meanings, {}  # The column is the wrong one, or needs a date_format
    impossible = sum(rows[spelling] for spelling, day in partial.items() if _is_impossible(day))
    if unreadable or impossible:
        reader.warn(
            "dates_not_usable",
            column=field.header,
            unreadable=unreadable,
            impossible=impossible,
            rows=written,
        )
    known = {s: first_day(partial[s], today) if s in partial else None for s in faulty}
    return meanings | known, partial


def _is_impossible(partial: str) -> bool:
    year, month, day = map(int, partial.split("-"))
    try:
        date(year or 2000, month or 1, day or 1)
    except ValueError:
        return True
    return False
