"""Converting one file's cells to typed rows, each with the first fault found in it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from popest.config.kinds import DATE, LENIENT_DATE
from popest.core.quoting import Sql, identifier, literal, table_name
from popest.ingest.conversion.inexact_dates import exact, inexact
from popest.ingest.conversion.read_dates import read_dates
from popest.ingest.conversion.read_labels import read_labels, respell, restore_zeros
from popest.ingest.conversion.read_levels import labels_of, read_levels
from popest.ingest.conversion.read_numbers import read_numbers
from popest.ingest.conversion.read_text import read_text
from popest.ingest.conversion.readings import Meanings, Reading, by_spelling
from popest.ingest.database import query_from
from popest.ingest.layout.columns import Columns
from popest.ingest.layout.reader import Field, FileReader, Spellings
from popest.ingest.layout.selection import select
from popest.ingest.layout.unread import warn_of_unread
from popest.ingest.tables import File
from popest.ingest.values.countries import known_country
from popest.ingest.values.dates import read_day
from popest.ingest.values.labels import Fault

_DATES = ("date", "timestamp")
_NUMBERS = ("year", "count", "signed", "rate", "share")
# A birth cannot be later than these dates, which decides the century of a two-digit year.
_ALIVE_ON = ("crossed_at", "died_on", "valid_from")


@dataclass(kw_only=True)
class Converted(FileReader):
    """A converted file. `relation` has popest's columns, `_n`, and `_fault` (NULL in a good row).

    That of an aggregated table also has:
        _label_NAME       each dimension's label, as the file writes it
        _other_POSITION   each column that popest does not know
        _day              the date, if the column of years holds dates
        _period           the year as it is written, if `values` maps months or quarters to years
    """

    columns: Columns
    fields: dict[str, Field]
    readings: dict[str, Reading]
    relation: Sql
    grid_table: Sql | None  # The copy of its cells, if `relation` can do without it
    selected: int  # The rows of `relation`
    rejected: int
    rows_before: int = 0  # The rows of its source's earlier files

    def where(self, condition: str) -> "Converted":
        """The same file with fewer rows."""
        relation = Sql(f"(FROM {self.relation} WHERE {condition})")
        [(selected, rejected)] = self.fetch(f"SELECT count(*), count(_fault) FROM {relation}")
        return replace(self, relation=relation, selected=selected, rejected=rejected)


def convert(file: File, columns: Columns, name: str, places: Mapping[str, set[str]]) -> Converted:
    """`name` is unique to the file. `places` has the codes that the localities source lists."""
    table = table_name(f"files.{name} as read")
    reader = select(file, columns, table)
    grid, request = reader.grid, reader.request
    # A figure's fault comes last, as it does not matter in a row that proves to be a total.
    ordered = sorted(columns.positions.items(), key=lambda item: item[0] in request.kind.measures)
    fields = {
        ours: Field(ours, request.kind.column(ours), n, grid.types[n], columns.headers[n])
        for ours, n in ordered
    }
    readings = _read_columns(reader, list(fields.values()), places)
    for position in columns.others:
        readings[f"_other_{position}"] = _read_other(reader, position)
    if request.kind.measures:
        warn_of_unread(reader, columns)

    query = query_from(
        "conversion/convert.sql",
        grid=grid,
        readings=readings,
        short_birth_year="birth_date" in readings and readings["birth_date"].has_short_year,
        alive_on=next((column for column in _ALIVE_ON if column in readings), None),
    )
    relation = table_name(f"files.{name}")
    is_stored = any(reading.is_slow for reading in readings.values())
    reader.connection.execute(f"CREATE {'TABLE' if is_stored else 'VIEW'} {relation} AS {query}")
    relation = _with_order_checked(reader, relation, fields)
    [(selected, rejected)] = reader.fetch(
        f"SELECT (SELECT count(*) FROM {grid.relation}), "
        f"(SELECT count(*) FROM {relation} WHERE _fault IS NOT NULL)"
    )
    return Converted(
        **vars(reader),
        columns=columns,
        fields=fields,
        readings=readings,
        relation=relation,
        grid_table=table if is_stored else None,
        selected=selected,
        rejected=rejected,
    )


def _read_columns(
    reader: FileReader, fields: list[Field], places: Mapping[str, set[str]]
) -> dict[str, Reading]:
    fields = [replace(f, column=DATE) if _holds_days(reader, f) else f for f in fields]
    # A column that linkage compares as a date keeps its text, and has its dates beside that.
    compared = [f for f in fields if f.name in reader.request.dates and f.column.type == "text"]
    dates = [field for field in fields if field.column.type in _DATES]
    readings = read_dates(reader, dates + [replace(f, column=LENIENT_DATE) for f in compared])
    extra = {exact(field.name): readings.pop(field.name) for field in compared}
    extra |= {
        name: readings[name] for name in map(inexact, reader.request.dates) if name in readings
    }
    if day := readings.get("year"):
        readings["year"] = replace(day, value=Sql(f"year({day.value})::INTEGER"))
        extra["_day"] = Reading(day.value)
    year = next((field for field in fields if field.name == "year"), None)
    if year and "year" in reader.request.config.values and reader.request.kind.is_demographic:
        extra["_period"] = Reading(year.text)
    readings |= read_numbers(reader, [field for field in fields if field.column.type in _NUMBERS])
    for field in fields:
        if field.column.type in ("id", "text"):
            readings[field.name] = read_text(reader, field, fields)
        elif field.name not in readings:
            rows = reader.spellings(field)
            meanings = label_meanings(reader, field, rows, places)
            readings[field.name] = by_spelling(reader, field, meanings)
            if field.column.is_dimension:
                labels = labels_of(reader, field, rows)
                label = reader.lookup(field.text, labels, "VARCHAR", keeps_text=True)
                extra[f"_label_{field.name}"] = Reading(label)
    return {field.name: readings[field.name] for field in fields} | extra


def _holds_days(reader: FileReader, field: Field) -> bool:
    """Whether a table's years are given as dates."""
    if field.column.type != "year" or not reader.request.kind.is_demographic:
        return False
    texts = [text for text in respell(reader, field, reader.spellings(field)).values() if text]
    days = (re.sub(r"[ T]\d\d?:.*", "", text) for text in texts)
    return bool(texts) and all(read_day(day, None, has_serials=False) for day in days)


def _read_other(reader: FileReader, position: int) -> Reading:
    text = Sql(f"trim(c{position}::VARCHAR)")
    labels: dict[str | None, str] = dict(reader.labels.get(position, {}).items())
    if len(set(labels.values())) < len(labels):
        labels = {}
    return Reading(Sql(f"coalesce({reader.lookup(text, labels, 'VARCHAR')}, {text})"))


def label_meanings(
    reader: FileReader, field: Field, rows: Spellings, places: Mapping[str, set[str]]
) -> Meanings:
    """The meaning of each spelling in a column of labels. Adds to `reader.countries`."""
    meanings = (read_levels if field.column.is_dimension else read_labels)(reader, field, rows)
    if field.column.type == "code" and places:
        listed = places["locality_id" if field.name == "locality_id" else "district_id"]
        meanings = restore_zeros(reader, field, meanings, rows, listed)
    if field.column.type == "country":
        codes = [(str(code), rows[spelling]) for spelling, code in meanings.items() if code]
        reader.countries.extend((code, known_country(code), count) for code, count in codes)
    return meanings


def _with_order_checked(reader: FileReader, relation: Sql, fields: Mapping[str, Field]) -> Sql:
    """Mark impossible rows, such as a death before birth, if there are any."""
    in_order = reader.request.kind.in_order
    if in_order is None or not set(in_order) <= fields.keys():
        return relation
    earlier, later = in_order
    is_early = f"{identifier(later)} < {identifier(earlier)}"
    if not reader.any_row(relation, is_early):
        return relation
    fault = f"{{'column_name': {literal(later)}, 'fault': '{Fault.TOO_EARLY.name}'}}"
    marked = f"coalesce(_fault, CASE WHEN {is_early} THEN {fault} END)"
    return Sql(f"(SELECT * REPLACE ({marked} AS _fault) FROM {relation})")
