"""The warehouse's formats.

sql/_upgrades/N.sql turns format N - 1 into N, and never changes once released.
"""

import duckdb

from popest.core.resources import SQL
from popest.core.templates import render

FORMAT_VERSION = 4


def upgrade(connection: duckdb.DuckDBPyConnection, found: int) -> None:
    """Bring the current database from format `found`, or from nothing if that is 0."""
    for version in range(found + 1, FORMAT_VERSION + 1):
        connection.execute((SQL / "_upgrades" / f"{version}.sql").read_text(encoding="utf-8"))
    connection.execute(f"UPDATE meta.format SET format_version = {FORMAT_VERSION}")
    if found == 1:
        _keep_first_figures(connection)


def _keep_first_figures(connection: duckdb.DuckDBPyConnection) -> None:
    """Format 1 has no vintages or usual rows, and its figures are about to be replaced."""
    tables = connection.execute(
        "SELECT model FROM meta.models WHERE model IN (SELECT schema_name || '.' || table_name "
        "FROM duckdb_tables() WHERE database_name = current_database())"
    ).fetchall()
    if ("marts.population_size",) in tables:  # The query of the headlines names these columns
        for column in ("robust_lower", "robust_upper"):
            connection.execute(f"ALTER TABLE marts.population_size ADD COLUMN {column} DOUBLE")
    headlines = render(SQL / "marts" / "headlines.sql", built=lambda name: (name,) in tables)
    connection.execute(
        "INSERT INTO meta.vintages "
        "SELECT 1, (SELECT max(build_id) FROM meta.builds), "
        f"* EXCLUDE (robust_lower, robust_upper) FROM ({headlines})"
    )
    if ("marts.data_quality",) in tables:
        connection.execute(
            "INSERT INTO _cache.usual_rows SELECT subject, value FROM marts.data_quality "
            "WHERE step = 'read' AND measure = 'kept'"
        )
