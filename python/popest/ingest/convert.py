"""One file, from its staged cells to typed rows with their faults."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import duckdb

from popest.ingest.kinds import SQL_TYPES
from popest.ingest.layout.wide import unpivot, unread_headers, wide_columns
from popest.ingest.request import Request
from popest.ingest.tables import File, Staged
from popest.ingest.values.countries import known_country
from popest.ingest.values.labels import Fault
from popest.ingest.values.read_dates import read_dates
from popest.ingest.values.read_labels import Meanings, read_labels, restore_zeros
from popest.ingest.values.read_numbers import read_numbers
from popest.ingest.values.read_text import read_text
from popest.ingest.values.readings import Field, Reading, Spellings, Survey
from popest.quoting import Sql, identifier, literal, table_name
from popest.templates import render

_DATES = ("date", "timestamp")
_NUMBERS = ("year", "count", "rate", "share")
# The dates by which a person has been born.
_ALIVE_ON = ("crossed_at", "died_on", "valid_from")


@dataclass(frozen=True)
class Converted:
    """`relation` has our columns, `_n`, and `_fault`, which is NULL in a good row."""

    survey: Survey
    fields: dict[str, Field]
    relation: Sql
    staging_table: Sql | None  # Can be dropped once the faults are described
    rows: int
    rejected: int
    countries: list[tuple[str, str | None, int]]  # Each spelling, its code and its rows
    wide_headers: list[str]


def convert(
    connection: duckdb.DuckDBPyConnection,
    request: Request,
    file: File,
    positions: Mapping[str, int],
    name: str,
    places: Mapping[str, set[str]],
) -> Converted:
    """`name` is unique to the file. `places` has the codes that the localities source lists."""
    table = table_name(f"files.{name} as read")
    staged, wide_headers = _stage(connection, request, file, positions, table)
    headers = [*file.headers, *request.config.unpivoted]
    fields = {
        ours: Field(ours, request.kind.column(ours), n, staged.types[n], headers[n])
        for ours, n in positions.items()
    }
    survey = Survey(connection, staged, request, file.label, file.findings)
    countries: list[tuple[str, str | None, int]] = []
    readings = _read_columns(survey, list(fields.values()), places, countries)

    query = render(
        Path(__file__).with_name("convert.sql"),
        staged=staged,
        readings=readings,
        short_birth_year="birth_date" in readings and readings["birth_date"].has_short_year,
        alive_on=next((column for column in _ALIVE_ON if column in readings), None),
    )
    relation = table_name(f"files.{name}")
    is_stored = any(reading.is_slow for reading in readings.values())
    connection.execute(f"CREATE {'TABLE' if is_stored else 'VIEW'} {relation} AS {query}")
    relation = _with_order_checked(connection, relation, request, fields)
    [(rows, rejected)] = connection.execute(
        f"SELECT (SELECT count(*) FROM {staged.relation}), "
        f"(SELECT count(*) FROM {relation} WHERE _fault IS NOT NULL)"
    ).fetchall()
    spare = table if is_stored else None
    return Converted(survey, fields, relation, spare, rows, rejected, countries, wide_headers)


def _stage(
    connection: duckdb.DuckDBPyConnection,
    request: Request,
    file: File,
    positions: Mapping[str, int],
    table: Sql,
) -> tuple[Staged, list[str]]:
    config = request.config
    hoped = {n: "VARCHAR" for n in positions.values() if n < len(file.headers)}
    for name, position in positions.items():
        type_ = request.kind.column(name).type
        is_shared = list(positions.values()).count(position) > 1
        if type_ in _DATES and not (config.time_zone or name in config.values or is_shared):
            hoped[position] = SQL_TYPES[type_]
    if not config.wide:
        return file.stage(connection, table, hoped), []
    counts = wide_columns(file, request, set(hoped))
    if unread := unread_headers(file, {*hoped, *counts}):
        file.findings.warnings.append(
            f"{file.label}: these columns are not read, as their headers name no "
            f"{' and '.join(config.wide)}: {', '.join(unread)}. If one holds counts, give its "
            f"meaning in values.{config.wide[0]} under {request.place}."
        )
    staged = file.stage(connection, table, hoped | dict.fromkeys(counts, "VARCHAR"))
    return unpivot(staged, counts, len(file.headers)), [file.headers[n] for n in counts]


def _read_columns(
    survey: Survey,
    fields: list[Field],
    places: Mapping[str, set[str]],
    countries: list[tuple[str, str | None, int]],
) -> dict[str, Reading]:
    readings = read_dates(survey, [field for field in fields if field.column.type in _DATES])
    readings |= read_numbers(survey, [field for field in fields if field.column.type in _NUMBERS])
    for field in fields:
        if field.column.type in ("id", "text"):
            readings[field.name] = read_text(survey, field)
        elif field.name not in readings:
            meanings = label_meanings(survey, field, survey.spellings(field), places, countries)
            readings[field.name] = survey.reading(field, meanings)
    return {field.name: readings[field.name] for field in fields}


def label_meanings(
    survey: Survey,
    field: Field,
    rows: Spellings,
    places: Mapping[str, set[str]],
    countries: list[tuple[str, str | None, int]],
) -> Meanings:
    """The meaning of each spelling in a column of labels. Adds those it meets to `countries`."""
    meanings = read_labels(survey, field, rows)
    if field.column.type in ("code", "part") and places:
        listed = places[field.name.removeprefix("other_")]
        meanings = restore_zeros(survey, field, meanings, rows, listed)
    if field.column.type == "country":
        codes = [(str(code), rows[spelling]) for spelling, code in meanings.items() if code]
        countries += [(code, known_country(code), count) for code, count in codes]
    return meanings


def _with_order_checked(
    connection: duckdb.DuckDBPyConnection,
    relation: Sql,
    request: Request,
    fields: Mapping[str, Field],
) -> Sql:
    """Mark impossible rows, such as a death before birth, if there are any."""
    if request.kind.in_order is None or not set(request.kind.in_order) <= fields.keys():
        return relation
    earlier, later = request.kind.in_order
    is_early = f"{identifier(later)} < {identifier(earlier)}"
    if not connection.execute(f"SELECT 1 FROM {relation} WHERE {is_early} LIMIT 1").fetchall():
        return relation
    fault = f"{{'column_name': {literal(later)}, 'fault': '{Fault.TOO_EARLY.name}'}}"
    marked = f"coalesce(_fault, CASE WHEN {is_early} THEN {fault} END)"
    return Sql(f"(SELECT * REPLACE ({marked} AS _fault) FROM {relation})")
