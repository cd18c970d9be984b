"""Identifiers and names, which are too many and too personal to list. SQL cleans them instead."""

from collections.abc import Sequence

from popest.config.sources import Source
from popest.core.quoting import Sql, literal
from popest.core.words import MISSING_MARKS, UNKNOWN_WORDS, clean
from popest.ingest.conversion.read_labels import COUNTRY_COLUMNS
from popest.ingest.conversion.readings import Reading, first_fault
from popest.ingest.layout.reader import Field, FileReader
from popest.ingest.values.labels import SCIENTIFIC, Fault


def missing_marks(*, is_id: bool) -> list[str]:
    marks = [*MISSING_MARKS, *UNKNOWN_WORDS] if is_id else list(MISSING_MARKS)
    if is_id:
        marks += [form for mark in marks for form in (mark.upper(), mark.lower(), mark.title())]
    return sorted(set(marks))


def given_values(config: Source, column: str) -> list[tuple[str, str | None]]:
    """Each spelling in `values`, cleaned and in lower case, with its meaning."""
    return [
        (clean(theirs).lower(), None if ours == "missing" else ours)
        for ours, spellings in config.values.get(column, {}).items()
        for theirs in spellings
    ]


def read_text(reader: FileReader, field: Field, fields: Sequence[Field]) -> Reading:
    """`fields` are all the file's columns."""
    text, marks = field.text, missing_marks(is_id=field.column.type == "id")
    if field.name in reader.request.names and _has_na_as_a_name(reader, field, fields):
        marks.remove("NA")
    missing = ", ".join(map(literal, marks))
    plain = [mark for mark in marks if mark.isascii() and mark >= ":" and " " not in mark]
    is_unusual = f"_is_unusual({text}, {literal(plain)}, {max(map(len, plain))})"
    cleaned = f"_without_point(_clean({text}))"
    value = f"CASE WHEN _clean({text}) NOT IN ({missing}) THEN {cleaned} END"
    value = f"CASE WHEN {is_unusual} THEN {value} ELSE {text} END"
    # Unlike AND, CASE keeps the costly test from the usual rows.
    is_scientific = f"regexp_full_match(_clean({text}), {literal(SCIENTIFIC)})"
    is_scientific = f"CASE WHEN contains(upper({text}), 'E') THEN {is_scientific} END"
    is_scientific = f"CASE WHEN {is_unusual} THEN {is_scientific} END"

    has_unusual = "INT" not in field.file_type and reader.has_row(is_unusual)
    is_changed = has_unusual and reader.has_row(f"{value} IS DISTINCT FROM {text}")
    value = _with_user_values(reader, field, value if is_changed else text)
    faults = {}
    if has_unusual and reader.has_row(is_scientific):
        faults[Fault.SCIENTIFIC] = is_scientific
    if not field.column.nullable and reader.has_row(f"({value}) IS NULL"):
        faults[Fault.EMPTY] = f"({value}) IS NULL"
    return Reading(Sql(value), first_fault(faults), is_slow=is_changed)


def _has_na_as_a_name(reader: FileReader, field: Field, fields: Sequence[Field]) -> bool:
    """NA is the name Na in capitals, unless the file also has it where it must mean "missing"."""
    others = [
        f"{other.text} = 'NA'"
        for other in fields
        if other.name not in reader.request.names and not COUNTRY_COLUMNS.search(other.name)
    ]
    if field.name == "full_name" or not reader.has_row(f"contains({field.text}, 'NA')"):
        return False
    return not (others and reader.has_row(" OR ".join(others)))


def _with_user_values(reader: FileReader, field: Field, value: str) -> str:
    given = given_values(reader.request.config, field.name)
    branches = " ".join(f"WHEN {literal(theirs)} THEN {literal(ours)}" for theirs, ours in given)
    return f"CASE lower(_clean({field.text})) {branches} ELSE {value} END" if branches else value
