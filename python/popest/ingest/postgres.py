"""A PostgreSQL query, streamed by COPY into a private CSV file."""

from dataclasses import replace
from pathlib import Path

from popest.errors import ConfigError, DataError
from popest.ingest.delimited import TextFile, open_export
from popest.ingest.request import Request

_SETTINGS = "SET DateStyle = ISO; SET TimeZone = UTC; SET extra_float_digits = 3"


def open_query(request: Request, folder: Path) -> TextFile:
    try:
        import psycopg
    except ImportError:
        raise ConfigError(
            f"{request.place} reads PostgreSQL. Run: pip install 'popest[postgres]'"
        ) from None

    url, query = request.config.url or "", (request.config.query or "").strip().rstrip(";")
    try:
        parts = psycopg.conninfo.conninfo_to_dict(url)
    except psycopg.Error:  # The driver's message would quote the URL, password and all
        parts = None
    # An unescaped @ or / in a password moves the rest of it into the host or the port.
    if parts is None or any("@" in str(parts.get(key)) for key in ("host", "port", "dbname")):
        raise ConfigError(
            f"{request.place}: `url` is not of the form postgresql://user@host:port/database. "
            "Percent-encode any special characters in a password, or put it in PGPASSWORD."
        )
    label = f"postgresql://{parts.get('host', '')}/{parts.get('dbname', '')}"
    export = folder / "query.csv"
    try:
        connection = psycopg.connect(
            url, client_encoding="utf8", connect_timeout=parts.get("connect_timeout") or 30
        )
    except psycopg.Error as error:
        cause = str(error).splitlines()[0]
        raise DataError(f"{label}: {cause}\nCheck `url` under {request.place}.") from None
    try:
        with connection, export.open("wb") as stream:
            connection.read_only = True
            connection.execute(_SETTINGS)
            statement = f"COPY (\n{query}\n) TO STDOUT (FORMAT csv, HEADER)"
            with connection.cursor().copy(statement.encode()) as copy:
                stream.writelines(copy)
    except psycopg.Error as error:
        # The message of a data error quotes the value.
        is_private = isinstance(error, psycopg.DataError)
        cause = type(error).__name__ if is_private else str(error).splitlines()[0]
        raise DataError(f"{label}: {cause}\nCheck `query` under {request.place}.") from None
    file = open_export(export, export, label, request, "PostgreSQL")
    return replace(file, layout=replace(file.layout, has_footnotes=False), is_query=True)
