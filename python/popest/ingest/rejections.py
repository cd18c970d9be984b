"""Recording the rows that could not be read, and failing a source that has too many."""

import re
from dataclasses import dataclass

import duckdb

from popest.config.sources import Source
from popest.errors import DataError
from popest.ingest.files import File
from popest.ingest.kinds import KINDS, Kind
from popest.quoting import table_name

# In a file of persons, a misplaced value may be a name or an identifier. These cannot be.
_SAFE_TO_SHOW = re.compile(r".{1,2}|\d{1,4}[-./]\d{1,2}[-./]\d{1,4}([ T][\d:.]+)?")


@dataclass(frozen=True)
class ConvertedFile:
    file: File
    positions: dict[str, int]
    table: str
    rows: int
    rejected: int


def handle_rejections(
    connection: duckdb.DuckDBPyConnection, name: str, source: Source, files: list[ConvertedFile]
) -> list[str]:
    """Fill raw.rejected_rows and return a warning, or raise where the source cannot stand."""
    faulty = [converted for converted in files if converted.rejected]
    if not faulty:
        return []
    kind = KINDS[source.kind]
    rejected = sum(converted.rejected for converted in files)
    rows = sum(converted.rows for converted in files)
    first = _describe_first(connection, name, kind, faulty[0])
    tally = f"{rejected:,} of the {rows:,} rows of [sources.{name}] cannot be read"
    if not kind.holds_persons:
        raise DataError(f"{first}\n{tally}, and an aggregated source may lose none.")
    if rejected > source.max_rejected * rows:
        raise DataError(f"{first}\n{tally}, which is over max_rejected = {source.max_rejected}.")
    for converted in faulty:
        _record(connection, name, kind, converted)
    return [f"{tally} and are left out; meta.rejected_rows lists them. The first:\n{first}"]


def _faults(
    connection: duckdb.DuckDBPyConnection, converted: ConvertedFile
) -> duckdb.DuckDBPyRelation:
    return connection.sql(
        f"SELECT rowid, unnest(_fault) FROM {table_name(converted.table)} "
        "WHERE _fault IS NOT NULL ORDER BY rowid"
    )


def _reason(kind: Kind, column: str, fault: str) -> str:
    if fault == "too_early" and kind.in_order:
        return f"is before {kind.in_order[0]}"
    return "is empty" if fault == "empty" else f"is not {kind.column(column).expected}"


def _describe_first(
    connection: duckdb.DuckDBPyConnection, name: str, kind: Kind, converted: ConvertedFile
) -> str:
    [(row, column, fault, value)] = _faults(connection, converted).limit(1).fetchall()
    file = converted.file
    showable = value is not None and (not kind.holds_persons or _SAFE_TO_SHOW.fullmatch(value))
    subject = f'"{value}"' if showable else "the value"
    advice = "Correct it in the file"
    if fault == "invalid" and kind.column(column).choices:
        advice += f", or give its meaning in values.{column} under [sources.{name}]"
    return (
        f"{file.label}, {'line' if file.is_text else 'row'} {file.lines([row])[0]}, "
        f'column "{file.headers[converted.positions[column]]}": '
        f"{subject} {_reason(kind, column, fault)}. {advice}."
    )


def _record(
    connection: duckdb.DuckDBPyConnection, name: str, kind: Kind, converted: ConvertedFile
) -> None:
    faults = _faults(connection, converted).select("rowid, column_name, fault").fetchall()
    connection.execute(
        "INSERT INTO raw.rejected_rows SELECT ?, ?, unnest(?), unnest(?), unnest(?)",
        [
            name,
            converted.file.label,
            converted.file.lines(row for row, _, _ in faults),
            [column for _, column, _ in faults],
            [f"The value {_reason(kind, column, fault)}" for _, column, fault in faults],
        ],
    )
