"""Telling whether someone has edited a table since a build made it."""

import duckdb

from popest.runner.digests import digest


def checksum(connection: duckdb.DuckDBPyConnection, table: str) -> str:
    """Of the rows in any order, and the columns' names and types. `table` is quoted SQL."""
    query = f"SELECT sum(hash(_all)), typeof(any_value(_all)) FROM {table} AS _all"
    return digest(connection.execute(query).fetchall())
