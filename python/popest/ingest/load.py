"""Loading each source into `raw`.

A register or a table of counts becomes `raw.register_NAME` or `raw.counts_NAME`.
The sources of any other kind together become `raw.KIND`.
"""

from dataclasses import dataclass
from pathlib import Path

import duckdb

from popest.config.project import Project
from popest.config.sources import Source
from popest.errors import ConfigError, DataError
from popest.ingest.countries import country_codes
from popest.ingest.files import File, find_files, open_file
from popest.ingest.headers import match_headers, missing_column
from popest.ingest.kinds import KINDS, SQL_TYPES, Column
from popest.ingest.rejections import ConvertedFile, handle_rejections
from popest.quoting import table_name
from popest.templates import render

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class OpenSource:
    """A source whose files are found and whose headers fit. No row has been read."""

    name: str
    config: Source
    files: list[tuple[File, dict[str, int]]]

    @property
    def columns(self) -> list[str]:
        """Our names for the columns that at least one file has."""
        return list(dict.fromkeys(name for _, positions in self.files for name in positions))

    @property
    def table(self) -> str:
        kind = self.config.kind
        return f"raw.{kind}_{self.name}" if KINDS[kind].takes_other_columns else f"raw.{kind}"


@dataclass(frozen=True)
class _Field:
    name: str
    column: Column
    position: int
    is_typed: bool
    spellings: dict[str, str]


def open_sources(
    connection: duckdb.DuckDBPyConnection, project_dir: Path, project: Project
) -> dict[str, OpenSource]:
    sources = {}
    for name, config in project.sources.items():
        paths = find_files(project_dir, name, config.path)
        files = [open_file(connection, project_dir, path) for path in paths]
        source = OpenSource(name, config, [(f, match_headers(f, name, config)) for f in files])
        for column in (*config.columns, *config.values):
            if column not in source.columns:
                raise missing_column(files[0], name, column, config.columns.get(column, column))
        sources[name] = source
    return sources


def prepare_raw(connection: duckdb.DuckDBPyConnection, project: Project) -> None:
    connection.execute("CREATE SCHEMA raw; CREATE SCHEMA files; CREATE SCHEMA sources")
    connection.execute(render(_HERE / "values.sql"))
    if project.sources_of("register"):
        codes = country_codes()
        connection.execute(
            "CREATE TABLE raw.countries AS SELECT unnest(?) AS spelling, unnest(?) AS code",
            [list(codes), list(codes.values())],
        )


def load_table(connection: duckdb.DuckDBPyConnection, sources: list[OpenSource]) -> list[str]:
    """Read the sources that share one raw table, and return their warnings."""
    warnings = [warning for source in sources for warning in _load_source(connection, source)]
    union = " UNION ALL ".join(f"FROM {table_name('sources.' + s.name)}" for s in sources)
    connection.execute(f"CREATE VIEW {table_name(sources[0].table)} AS {union}")
    return warnings


def _load_source(connection: duckdb.DuckDBPyConnection, source: OpenSource) -> list[str]:
    files = [
        _convert(connection, source, f"files.{number} {source.name}", file, positions)
        for number, (file, positions) in enumerate(source.files)
    ]
    warnings = handle_rejections(connection, source.name, source.config, files)
    rows_before, rows = {}, 0
    for converted in files:
        rows_before[converted.table] = rows
        rows += converted.rows
    rejected = sum(converted.rejected for converted in files)

    kind = KINDS[source.config.kind]
    # An estimator must see which columns its counts lack; the models expect all of theirs.
    names = [*(() if source.config.kind == "counts" else kind.columns), *source.columns]
    query = render(
        _HERE / "source.sql",
        columns={name: SQL_TYPES[kind.column(name).type] for name in names},
        tables=rows_before,
        country=source.config.kind == "register",
    )
    view = table_name(f"sources.{source.name}")
    filtered = 0
    if source.config.where is None:
        connection.execute(f"CREATE VIEW {view} AS {query}")
    else:
        kept = _filter(connection, source, view, query)
        filtered = rows - rejected - kept
        if not filtered:
            warnings.append(
                f"[sources.{source.name}]: `where` keeps every row. It sees standardised "
                "values, such as 'F' for sex and 'POL' for a register's citizenship."
            )
    if rows == rejected + filtered:
        cause = "`where` keeps none of its rows" if filtered else "its files hold no rows"
        raise DataError(f"[sources.{source.name}]: {cause}. Supply some, or remove the source.")
    connection.execute(
        "INSERT INTO raw.row_counts VALUES (?, ?, ?, ?)", [source.name, rows, rejected, filtered]
    )
    return warnings


def _convert(
    connection: duckdb.DuckDBPyConnection,
    source: OpenSource,
    table: str,
    file: File,
    positions: dict[str, int],
) -> ConvertedFile:
    kind = KINDS[source.config.kind]
    fields = [
        _field(source.config, name, position, file.types[position])
        for name, position in positions.items()
    ]
    in_order = kind.in_order if set(kind.in_order or ()) <= positions.keys() else None
    query = render(_HERE / "convert.sql", scan=file.scan, fields=fields, in_order=in_order)
    try:
        connection.execute(f"CREATE TABLE {table_name(table)} AS {query}")
    except (duckdb.InvalidInputException, duckdb.ConversionException):
        raise file.explain_failure() from None
    [(rows, rejected)] = connection.execute(
        f"SELECT count(*), count(_fault) FROM {table_name(table)}"
    ).fetchall()
    return ConvertedFile(file, positions, table, rows, rejected)


def _field(source: Source, name: str, position: int, file_type: str) -> _Field:
    column = KINDS[source.kind].column(name)
    spellings = {choice.lower(): choice for choice in column.choices}
    for ours, theirs in source.values.get(name, {}).items():
        meaning = next((c for c in column.choices if c.lower() == ours.lower()), ours)
        spellings.update({spelling.strip().lower(): meaning for spelling in theirs})
    is_time = column.type in ("date", "timestamp") and file_type.startswith(("DATE", "TIMESTAMP"))
    return _Field(name, column, position, is_time and not spellings, spellings)


def _filter(
    connection: duckdb.DuckDBPyConnection, source: OpenSource, view: str, query: str
) -> int:
    """Create the view of the rows that pass `where`, and count them."""
    place = f"popest.toml, sources.{source.name}.where"
    try:
        condition = duckdb.SQLExpression(source.config.where or "")
        connection.execute(f"CREATE VIEW {view} AS FROM ({query}) WHERE {condition}")
        [(kept,)] = connection.execute(f"SELECT count(*) FROM {view}").fetchall()
    except (duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException) as error:
        raise ConfigError(
            f"{place}: {str(error).splitlines()[0]}\nWrite an SQL condition on these columns: "
            f"{', '.join(source.columns)}. Codes are text, so put them in quotes."
        ) from None
    except (duckdb.ConversionException, duckdb.InvalidInputException):
        raise ConfigError(
            f"{place} fails on one of the values. Codes are text: "
            "put them in quotes, or use try_cast."
        ) from None
    return int(kept)
