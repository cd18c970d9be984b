"""A warehouse's marts and macros as a small file: `python -m popest.demo.example FROM TO`."""

import sys
from pathlib import Path

from popest.connection import STORAGE_VERSION, open_memory
from popest.quoting import literal, table_name


def write_example(warehouse: Path, target: Path) -> None:
    target.unlink(missing_ok=True)
    with open_memory() as connection:
        connection.execute(f"ATTACH {literal(warehouse)} AS built (READ_ONLY)")
        connection.execute("COPY FROM DATABASE built TO memory (SCHEMA)")  # Brings the comments
        schemas = connection.execute(
            "SELECT DISTINCT schema_name FROM duckdb_tables() WHERE schema_name <> 'marts'"
        ).fetchall()
        for (schema,) in schemas:
            connection.execute(f"DROP SCHEMA {table_name(schema)} CASCADE")
        for (name,) in connection.execute("SHOW TABLES FROM memory.marts").fetchall():
            table = table_name(f"marts.{name}")
            connection.execute(f"INSERT INTO {table} FROM built.{table}")
        # The smallest block size, since every table takes at least one block.
        connection.execute(
            f"ATTACH {literal(target)} AS example "
            f"(TYPE duckdb, BLOCK_SIZE 16384, STORAGE_VERSION {literal(STORAGE_VERSION)})"
        )
        connection.execute("COPY FROM DATABASE memory TO example")


if __name__ == "__main__":
    write_example(*map(Path, sys.argv[1:]))
