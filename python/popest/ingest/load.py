"""Loading each source into `raw`.

A register or a table of counts becomes `raw.register_NAME` or `raw.counts_NAME`.
The sources of any other kind together become `raw.KIND`.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import duckdb

from popest.config.kinds import NAMES
from popest.core.database import open_plain
from popest.core.errors import DataError
from popest.core.quoting import literal, table_name
from popest.core.warnings import CodedWarning
from popest.ingest.aggregates.load import load_aggregates
from popest.ingest.conversion.convert import Converted, convert
from popest.ingest.conversion.inexact_dates import exact, inexact
from popest.ingest.conversion.rejections import handle_rejections
from popest.ingest.database import query_from
from popest.ingest.deliveries.lost_zeros import lost_zeros
from popest.ingest.deliveries.repeats import contents_of, refuse_copies, refuse_repeats
from popest.ingest.deliveries.replacing import replace_earlier
from popest.ingest.formats.errors import damaged
from popest.ingest.formats.typed_files import ParquetFile
from popest.ingest.layout.selection import check_only
from popest.ingest.row_counts import check_files, record_countries, record_counts
from popest.ingest.sources import OpenSource, explained_where_errors


def prepare_raw(connection: duckdb.DuckDBPyConnection) -> None:
    for schema in ("raw", "files", "sources", "_finest"):
        connection.execute(f"CREATE SCHEMA {schema}")
    connection.execute(query_from("raw.sql"))


@contextmanager
def scratch_database(parent: Path | None = None) -> Iterator[duckdb.DuckDBPyConnection]:
    """A database for reading files outside a build. Its temporary files are removed afterwards."""
    if parent:
        parent.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory(prefix="popest-", dir=parent) as folder,
        open_plain() as connection,
    ):
        connection.execute(f"SET temp_directory = {literal(Path(folder) / 'spill')}")
        prepare_raw(connection)
        yield connection


def load_table(
    connection: duckdb.DuckDBPyConnection, sources: list[OpenSource]
) -> list[CodedWarning]:
    """Read the sources that share one raw table, and return their warnings.

    The localities are read first where they are needed. No table is read twice.
    """
    loaded = "SELECT 1 FROM raw.row_counts WHERE source = ?"
    if connection.execute(loaded, [sources[0].name]).fetchall():
        return []
    places, warnings = load_places(connection, sources)
    files = {source.name: _convert_files(source, places) for source in sources}
    all_files = [file for converted in files.values() for file in converted]
    refuse_copies(contents_of(all_files))
    for source in sources:
        warnings += _load_source(source, files[source.name])
    if sources[0].config.kind == "register" or len(all_files) > 1:
        warnings += lost_zeros(all_files)
    union = " UNION ALL ".join(f"FROM {table_name('sources.' + s.name)}" for s in sources)
    connection.execute(f"CREATE VIEW {table_name(sources[0].table)} AS {union}")
    return warnings


def load_places(
    connection: duckdb.DuckDBPyConnection, sources: list[OpenSource]
) -> tuple[dict[str, set[str]], list[CodedWarning]]:
    """The listed codes of localities and districts, and any warnings from reading them."""
    localities = next((source.localities for source in sources if source.localities), None)
    if not localities:
        return {}, []
    warnings = load_table(connection, list(localities))
    listed = connection.execute("SELECT locality_id, district_id FROM raw.localities").fetchall()
    return {"locality_id": {r[0] for r in listed}, "district_id": {r[1] for r in listed}}, warnings


def _convert_files(source: OpenSource, places: dict[str, set[str]]) -> list[Converted]:
    files: list[Converted] = []
    for number, (file, columns) in enumerate(source.files):
        try:
            converted = convert(file, columns, f"{number} {source.name}", places)
        except (duckdb.OutOfMemoryException, duckdb.InterruptException):
            raise
        except duckdb.Error as error:
            # DuckDB's own message is withheld, as it may quote a row.
            if isinstance(file, ParquetFile):
                raise damaged(file.label) from error
            if isinstance(error, duckdb.InvalidInputException | duckdb.ConversionException):
                raise DataError(f"{file.label} cannot be read. Export it again.") from error
            raise
        files.append(replace(converted, rows_before=sum(earlier.rows for earlier in files)))
    return files


def _load_source(source: OpenSource, files: list[Converted]) -> list[CodedWarning]:
    request = source.request
    if any(file.rows for file in files):
        check_only(files)
    refuse_repeats(files)
    if request.config.deliveries == "replace":
        files = replace_earlier(files, [file.path for file, _ in source.files])
    warnings = check_files(files)
    if request.kind.measures:
        filtered, kept, found = load_aggregates(source, files)
    else:
        found = handle_rejections(files)
        filtered, kept = _create_view(source, files)
    for file in files:
        if file.grid_table:
            file.connection.execute(f"DROP TABLE IF EXISTS {file.grid_table}")
        names = [column for column in NAMES if column in file.fields]
        record_countries(file, names, file.relation)
    unselected = sum(file.rows - file.selected for file in files)
    return warnings + found + record_counts(files, filtered, kept, unselected)


def _create_view(source: OpenSource, files: list[Converted]) -> tuple[int, int]:
    """Create the view of the good rows that pass `where`. Return how many fail, and pass."""
    connection, kind = files[0].connection, source.request.kind
    types = {name: kind.column(name).sql_type for name in (*kind.columns, *source.columns)}
    for name in source.request.dates:
        types |= {exact(name): "DATE", inexact(name): "VARCHAR"}
    rows = query_from("rows.sql", columns=types, files=files, others=None)
    query = f"SELECT * EXCLUDE (_file, _is_faulty) FROM ({rows}) WHERE NOT _is_faulty"
    view = table_name(f"sources.{source.name}")
    if source.config.where is None:
        connection.execute(f"CREATE VIEW {view} AS {query}")
        return 0, files[0].count_rows(view)
    with explained_where_errors(source.name, source.columns):
        condition = duckdb.SQLExpression(source.config.where)
        connection.execute(f"CREATE VIEW {view} AS FROM ({query}) WHERE {condition}")
        failing = f"({query}) WHERE NOT coalesce(({condition})::BOOLEAN, false)"
        return files[0].count_rows(failing), files[0].count_rows(view)
