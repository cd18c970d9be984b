"""The date columns of one file, which share an order of day and month."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

from popest.config.date_formats import ORDERS, order_of
from popest.core.errors import DataError
from popest.core.quoting import Sql, literal
from popest.core.words import ENGLISH_MONTHS, MISSING, fold
from popest.ingest.conversion.inexact_dates import Partial, excuse, inexact
from popest.ingest.conversion.read_labels import respell
from popest.ingest.conversion.readings import Meanings, Reading, by_spelling, first_fault
from popest.ingest.database import query_from
from popest.ingest.layout.reader import Field, FileReader, Spellings
from popest.ingest.values.dates import ANY_ORDER, Ambiguity, Day, choose_order, is_serial, read_day
from popest.ingest.values.labels import Fault

ShortYears = Mapping[str | None, bool | None]  # True for a spelling whose year has two digits

_FORMATS = {"dmy": "%d/%m/%Y", "mdy": "%m/%d/%Y", "ymd": "%y/%m/%d"}
_ALL_ZEROS = re.compile(r"0[0./ -]*")
# A two-digit year may lie in the future, as when a permit ends, unless it is that of a birth.
_BIRTHS = ("birth_date", "born_on")
_LOOK_AHEAD = timedelta(days=20 * 365)
_MOST_UNPARSED = 50_000  # With more different texts than this, a column is converted row by row


@dataclass(frozen=True)
class _TextDates:
    """A column of dates as text. Python reads each different day, and SQL the times of day."""

    field: Field
    day: Sql
    clock: Sql | None  # The time of day, if any row has one
    rows: Spellings
    texts: dict[str | None, str]
    days: dict[str, dict[str, Day]]
    parsed: Mapping[str, date] | None = None  # The days as the grid has parsed them, by spelling


def read_dates(reader: FileReader, fields: list[Field]) -> dict[str, Reading]:
    config = reader.request.config
    typed = [
        field
        for field in fields
        if field.file_type.startswith(("DATE", "TIMESTAMP")) and field.name not in config.values
    ]
    written = [_list_days(reader, field) for field in fields if field not in typed]
    order = _order(reader, written)
    readings = {field.name: _read_typed(reader, field) for field in typed}
    for column in written:
        meanings, short = _resolve(reader, column, order)
        name = column.field.name
        if column.field.column.is_lenient:
            meanings, partial = excuse(
                reader, column.field, column.texts, column.rows, meanings, order
            )
            readings[inexact(name)] = _read_inexact(reader, column, partial)
        readings[name] = _read_text_dates(reader, column, meanings, short)
    return readings


def read_listed_days(
    reader: FileReader, listed: Mapping[Field, Spellings]
) -> dict[Field, tuple[Meanings, ShortYears]]:
    """The meanings of the days that Spark has listed, without their times."""
    written = [_parse_days(reader, field, field.text, None, rows) for field, rows in listed.items()]
    order = _order(reader, written)
    return {column.field: _resolve(reader, column, order) for column in written}


def _order(reader: FileReader, written: list[_TextDates]) -> str:
    date_format = reader.request.config.date_format
    order = order_of(date_format) if date_format else _detect_order(reader, written)
    if order in ORDERS and written:
        reader.detected["dates"] = ORDERS[order]
    return order or ANY_ORDER


def _read_typed(reader: FileReader, field: Field) -> Reading:
    cell, zone = field.cell, reader.request.config.time_zone
    value = f"timezone({literal(zone or 'UTC')}, {cell})" if "ZONE" in field.file_type else cell
    if "ZONE" in field.file_type and zone is None:
        reader.detected["times"] = "taken in UTC"
    faults = {Fault.INVALID: f"{cell} < '1800-01-01' OR {cell} >= '10000-01-01'"}
    if field.file_type == "TIMESTAMP_NS":  # This type cannot hold the year 10000
        faults = {Fault.INVALID: f"{cell} < '1800-01-01' OR NOT isfinite({cell})"}
    if field.name == "valid_to" and reader.has_row(f"{cell} = 'infinity'"):
        value = f"CASE WHEN isfinite({cell}) THEN {value} END"
        faults = {Fault.INVALID: f"{cell} < '1800-01-01'"}
    if not field.column.nullable:
        faults[Fault.EMPTY] = f"{cell} IS NULL"
    found = {fault: when for fault, when in faults.items() if reader.has_row(when)}
    if found and field.column.is_lenient:
        value, found = f"CASE WHEN year({cell}) BETWEEN 1 AND 9999 THEN {value} END", {}
    return Reading(Sql(f"{value}::{field.column.sql_type}"), first_fault(found))


def _list_days(reader: FileReader, field: Field) -> _TextDates:
    form = reader.grid.date_forms.get(field.position)
    as_text = _unparsed(reader, field) if form else reader
    day, clock = field.text, None
    is_rewritten = as_text.has_row(f"_with_clock({day}) <> {day}")
    if is_rewritten or (form and form.clock) or as_text.has_row(f"contains({day}, ':')"):
        text = f"_with_clock({day})" if is_rewritten else day
        day = Sql(f"left({text}, _clock_start({text}) - 1)")
        clock = Sql(f"substring({text}, _clock_start({text}))")
    rows = as_text.spellings(field, day)
    if not form:
        return _parse_days(reader, field, day, clock, rows)
    parsed = reader.fetch(
        f"SELECT strftime(day, {literal(form.day)}), day, count FROM ("
        f"SELECT _parsed_{field.position}::DATE AS day, count(*) AS count "
        f"FROM {reader.grid.relation} GROUP BY 1) WHERE day IS NOT NULL"
    )
    counts = Counter(rows) + Counter({spelling: count for spelling, _, count in parsed})
    rows = reader.checked_spellings(field, list(counts.items()))
    column = _parse_days(reader, field, day, clock, rows)
    return replace(column, parsed={spelling: value for spelling, value, _ in parsed})


def _unparsed(reader: FileReader, field: Field) -> FileReader:
    """A reader of only those cells of a column that are not in its usual form."""
    n = field.position
    cells = f"(SELECT _unparsed_{n} AS c{n} FROM {reader.grid.relation} WHERE _parsed_{n} IS NULL)"
    return replace(reader, grid=replace(reader.grid, relation=Sql(cells)))


def _parse_days(
    reader: FileReader, field: Field, day: Sql, clock: Sql | None, rows: Spellings
) -> _TextDates:
    texts = {s: re.sub(r"(?<=\d)T$", "", t) for s, t in respell(reader, field, rows).items()}
    has_serials = any(map(is_serial, texts.values()))
    date_format = reader.request.config.date_format
    days = {t: read_day(t, date_format, has_serials=has_serials) for t in texts.values()}
    return _TextDates(field, day, clock, rows, texts, days)


def _detect_order(reader: FileReader, columns: list[_TextDates]) -> str:
    days = {text: found for column in columns for text, found in column.days.items()}
    rows: Counter[str] = Counter()
    for column in columns:
        for spelling, text in column.texts.items():
            rows[text] += column.rows[spelling]
    order = choose_order(days, rows)
    if not isinstance(order, Ambiguity):
        return order
    column, spelling = next(
        (c, s) for c in columns for s, text in c.texts.items() if s and text == order.spelling
    )
    place = reader.locate(column.field, spelling, column.day)
    if order.is_mixed:
        raise DataError(
            f"{place} is {ORDERS[next(iter(order.readings))]}, and other dates in the file are "
            "not. Export the file again with its dates in one form, such as 2019-12-31."
        )
    readings = " or ".join(
        f"{d.day} {ENGLISH_MONTHS[d.month - 1]}" for d in order.readings.values()
    )
    mark = next((mark for mark in ".-" if mark in order.spelling), "/")
    formats = {option: _FORMATS[option].replace("/", mark) for option in order.readings}
    remedies = [({"date_format": f}, ORDERS[option].capitalize()) for option, f in formats.items()]
    shown = " or ".join(f'"{option}"' for option in formats.values())
    raise reader.error(
        f"{place} could be {readings}.\nSet date_format = {shown} under {reader.request.section}.",
        *remedies,
    )


def _resolve(reader: FileReader, column: _TextDates, order: str) -> tuple[Meanings, ShortYears]:
    field = column.field
    is_past = field.name in _BIRTHS or field.column.is_lenient
    latest = datetime.now(UTC).date() + (timedelta(0) if is_past else _LOOK_AHEAD)
    days = {
        spelling: column.days[text].get(ANY_ORDER) or column.days[text].get(order)
        for spelling, text in column.texts.items()
    }
    meanings: Meanings = {s: _meaning(column.texts[s], day, latest) for s, day in days.items()}
    if field.name == "valid_to":
        meanings |= {s: None for s, text in column.texts.items() if text == "infinity"}
    short = {spelling: bool(day and day.year < 100) or None for spelling, day in days.items()}
    if any(short.values()):
        reader.warn("two_digit_years", column=field.header)
    return meanings, short


def _read_inexact(reader: FileReader, column: _TextDates, partial: Partial) -> Reading:
    found = reader.lookup(column.day, partial, "VARCHAR")
    if column.parsed is None:
        return Reading(found, is_slow=bool(partial))
    # Only the cells that are not in the column's usual form are still text.
    cells = _unparsed(reader, column.field).grid.relation
    query = f"SELECT DISTINCT {column.field.cell}, {found} AS day FROM {cells} WHERE day NOT NULL"
    by_cell = dict(reader.fetch(query)) if partial else {}
    return Reading(reader.lookup(Sql(f"_unparsed_{column.field.position}"), by_cell, "VARCHAR"))


def _read_text_dates(
    reader: FileReader, column: _TextDates, meanings: Meanings, short: ShortYears
) -> Reading:
    field = column.field
    day_text, time = Sql(f"_day_{field.position}"), f"_time_{field.position}"
    steps = [Sql(f"{column.day} AS {day_text}")]
    reading = by_spelling(reader, field, meanings, day_text)
    value, fault = str(reading.value), reading.fault
    if column.clock:
        clock = f"_clock_{field.position}"
        steps += [Sql(f"{column.clock} AS {clock}"), Sql(f"_read_clock({clock}) AS {time}")]
        if field.column.is_lenient:
            time = f"coalesce({time}, TIME '00:00')"
        value = f"({value} + {time})"
        if zone := reader.request.config.time_zone:
            value = f"_in_zone({value}, _read_offset({clock}), {literal(zone)})"
        bad_clock = f"CASE WHEN {clock} <> '' AND {time} IS NULL THEN '{Fault.INVALID.name}' END"
        fault = Sql(f"coalesce({fault or 'NULL'}, {bad_clock})")

    has_short_year = reader.lookup(day_text, short, "BOOLEAN") if any(short.values()) else None
    value = f"{value}::{field.column.sql_type}"
    reading = Reading(
        Sql(value), fault, is_slow=True, has_short_year=has_short_year, steps=tuple(steps)
    )
    # The grid's form is a guess from a sample, and the whole file may show another order.
    if column.parsed and all(meanings[spelling] == day for spelling, day in column.parsed.items()):
        return _from_parsed(reader, field, reading) or reading
    return reading


def _from_parsed(reader: FileReader, field: Field, reading: Reading) -> Reading | None:
    """The same reading, which takes the parsed dates as they are, and looks up the other cells."""
    query = query_from(
        "conversion/unparsed_dates.sql",
        cells=_unparsed(reader, field).grid.relation,
        cell=field.cell,
        reading=reading,
        limit=_MOST_UNPARSED + 1,
    )
    rows = reader.fetch(query)
    if len(rows) > _MOST_UNPARSED:
        return None
    parsed, type_ = f"_parsed_{field.position}", field.column.sql_type

    def looked_up(index: int, type_: str) -> Sql | None:
        values = {row[0]: row[index] for row in rows}
        if not any(values.values()):
            return None
        found = reader.lookup(Sql(f"_unparsed_{field.position}"), values, type_)
        return Sql(f"CASE WHEN {parsed} IS NULL THEN {found} END")

    others = looked_up(1, type_)
    value = f"coalesce({parsed}::{type_}, {others})" if others else f"{parsed}::{type_}"
    return Reading(Sql(value), looked_up(2, "VARCHAR"), has_short_year=looked_up(3, "BOOLEAN"))


def _meaning(text: str, day: Day | None, latest: date) -> date | Fault | None:
    if day is not None:
        return day.resolve(latest) or Fault.INVALID
    return None if fold(text) in MISSING or _ALL_ZEROS.fullmatch(text) else Fault.INVALID
