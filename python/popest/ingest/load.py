"""Loading each source into `raw`.

A register or a table of counts becomes `raw.register_NAME` or `raw.counts_NAME`.
The sources of any other kind together become `raw.KIND`.
"""

from collections import defaultdict
from itertools import accumulate
from pathlib import Path

import duckdb

from popest.errors import ConfigError, DataError
from popest.ingest.convert import Converted, convert
from popest.ingest.kinds import SQL_TYPES
from popest.ingest.lost_zeros import lost_zeros
from popest.ingest.readings import json_list
from popest.ingest.rejections import handle_rejections
from popest.ingest.sources import OpenSource
from popest.ingest.typed_files import ParquetFile, damaged
from popest.quoting import identifier, table_name
from popest.templates import render

_HERE = Path(__file__).parent


def prepare_raw(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("CREATE SCHEMA raw; CREATE SCHEMA files; CREATE SCHEMA sources")
    connection.execute((_HERE / "values.sql").read_text(encoding="utf-8"))


def load_table(connection: duckdb.DuckDBPyConnection, sources: list[OpenSource]) -> list[str]:
    """Read the sources that share one raw table, and return their warnings.

    The localities are read first where they are needed. No table is read twice.
    """
    loaded = "SELECT 1 FROM raw.row_counts WHERE source = ?"
    if connection.execute(loaded, [sources[0].name]).fetchall():
        return []
    warnings: list[str] = []
    places: dict[str, set[str]] = {}
    if localities := next((source.localities for source in sources if source.localities), None):
        warnings += load_table(connection, list(localities))
        listed = connection.execute(
            "SELECT locality_id, district_id FROM raw.localities"
        ).fetchall()
        places = {"locality_id": {r[0] for r in listed}, "district_id": {r[1] for r in listed}}
    files = {source.name: _convert_files(connection, source, places) for source in sources}
    all_files = [file for own in files.values() for file in own]
    _refuse_copies(connection, all_files)
    for source in sources:
        warnings += _load_source(connection, source, files[source.name])
    if sources[0].config.kind == "register" or len(all_files) > 1:
        warnings += lost_zeros(connection, all_files)
    union = " UNION ALL ".join(f"FROM {table_name('sources.' + s.name)}" for s in sources)
    connection.execute(f"CREATE VIEW {table_name(sources[0].table)} AS {union}")
    return warnings


def _convert_files(
    connection: duckdb.DuckDBPyConnection, source: OpenSource, places: dict[str, set[str]]
) -> list[Converted]:
    files = []
    for number, (file, positions) in enumerate(source.files):
        name = f"{number} {source.name}"
        try:
            files.append(convert(connection, source.request, file, positions, name, places))
        except (duckdb.OutOfMemoryException, duckdb.InterruptException):
            raise
        except duckdb.Error as error:
            # DuckDB's own message is withheld, as it may quote a row.
            if isinstance(file, ParquetFile):
                raise damaged(file.label) from error
            if isinstance(error, duckdb.InvalidInputException | duckdb.ConversionException):
                raise DataError(f"{file.label} cannot be read. Export it again.") from error
            raise
    return files


def _refuse_copies(connection: duckdb.DuckDBPyConnection, files: list[Converted]) -> None:
    """Two files with the same rows are one delivery, even in another order or format."""
    alike = defaultdict(list)
    for file in files:
        alike[file.rows, frozenset(file.fields), file.survey.request.config.where].append(file)
    for (rows, names, _), group in alike.items():
        seen: dict[int, str] = {}
        for file in group if rows and len(group) > 1 else ():
            columns = ", ".join(map(identifier, sorted(names)))
            query = f"SELECT sum(hash(({columns}, 0))) FROM {file.relation}"
            [(digest,)] = connection.execute(query).fetchall()
            if digest in seen:
                raise DataError(
                    f"{file.survey.label} holds the same rows as {seen[digest]}, so they would "
                    f"count twice. Remove one, or narrow `path` under {file.survey.request.place}."
                )
            seen[digest] = file.survey.label


def _load_source(
    connection: duckdb.DuckDBPyConnection, source: OpenSource, files: list[Converted]
) -> list[str]:
    rows = sum(file.rows for file in files)
    if not rows:
        labels = ", ".join(file.survey.label for file in files)
        raise DataError(
            f"These files hold no rows, only a header: {labels}. Export them again with their rows."
        )
    warnings = [warning for file in files for warning in file.survey.findings.warnings]
    warnings += [f"{f.survey.label} has a header, but no rows." for f in files if not f.rows]
    warnings += handle_rejections(source.name, source.request, files)
    for file in files:
        if file.staging_table:
            connection.execute(f"DROP TABLE IF EXISTS {file.staging_table}")
        _record_countries(connection, source.name, file)

    filtered, kept = _create_view(connection, source, files)
    if not kept:
        cause = "`where` keeps none of its rows" if filtered else "none of its rows can be read"
        raise DataError(f"{source.request.place}: {cause}. Supply some, or remove the source.")
    if source.config.where and not filtered:
        warnings.append(
            f"{source.request.place}: `where` keeps every row. It sees standardised "
            "values, such as 'F' for sex and 'POL' for citizenship."
        )
    connection.execute(
        "INSERT INTO raw.row_counts "
        "SELECT $1, $2, count(*), $3, $4, $5 FROM raw.rejected_rows WHERE source = $1",
        [source.name, rows, filtered, kept, sum(file.survey.staged.footnotes for file in files)],
    )
    return warnings


def _record_countries(connection: duckdb.DuckDBPyConnection, name: str, file: Converted) -> None:
    if not file.countries:
        return
    spellings, codes, records = zip(*file.countries, strict=True)
    names = [column for column in ("given_name", "family_name") if column in file.fields]
    statement = render(
        _HERE / "countries_met.sql",
        source=name,
        spellings=json_list(spellings, "VARCHAR"),
        codes=json_list(codes, "VARCHAR"),
        records=json_list(records, "BIGINT"),
        names=names if None in codes else [],
        relation=file.relation,
    )
    connection.execute(statement)


def _create_view(
    connection: duckdb.DuckDBPyConnection, source: OpenSource, files: list[Converted]
) -> tuple[int, int]:
    """Create the view of the good rows that pass `where`. Count those that fail, and that pass."""
    kind = source.request.kind
    # An estimator must see which columns its counts lack; the models expect all of theirs.
    names = [*(() if source.config.kind == "counts" else kind.columns), *source.columns]
    query = render(
        _HERE / "source.sql",
        columns={name: SQL_TYPES[kind.column(name).type] for name in names},
        files=zip(files, accumulate((file.rows for file in files), initial=0), strict=False),
    )
    view = table_name(f"sources.{source.name}")
    if source.config.where is None:
        connection.execute(f"CREATE VIEW {view} AS {query}")
        return 0, _count(connection, view)
    place = f"popest.toml, sources.{source.name}.where"
    try:
        condition = duckdb.SQLExpression(source.config.where)
        connection.execute(f"CREATE VIEW {view} AS FROM ({query}) WHERE {condition}")
        filtered = _count(
            connection, f"({query}) WHERE NOT coalesce(({condition})::BOOLEAN, false)"
        )
        return filtered, _count(connection, view)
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


def _count(connection: duckdb.DuckDBPyConnection, relation: str) -> int:
    [(rows,)] = connection.execute(f"SELECT count(*) FROM {relation}").fetchall()
    return int(rows)
