"""Comparing the warehouses that two engines built, for tests and benchmarks alike."""

import socket

import duckdb

_TABLES = """
    SELECT DISTINCT schema_name || '.' || table_name FROM duckdb_tables()
    WHERE schema_name NOT IN ('meta', '_cache') OR table_name IN ('rejected_rows', 'audits')
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def differing_tables(first, second):
    """Those whose columns or rows differ. Sums of fractions may differ in the order of adding."""
    with duckdb.connect() as db:
        db.execute(f"ATTACH '{first}' AS a (READ_ONLY); ATTACH '{second}' AS b (READ_ONLY)")
        tables = [name for (name,) in db.execute(_TABLES).fetchall()]
        assert "migration.migrants" in tables
        return sorted(table for table in tables if _differs(db, table))


def _differs(db, table):
    ours, theirs = (db.execute(f"DESCRIBE {side}.{table}").fetchall() for side in "ab")
    if ours != theirs:
        return True
    # The offset keeps a value such as 1/128 off the edge of rounding.
    columns = ", ".join(
        f'round("{name}" + pi() / 1e7, 6)' if type_ == "DOUBLE" else f'"{name}"'
        for name, type_, *_ in ours
        if name not in ("built_at", "build_id")
    )
    a, b = (f"SELECT {columns} FROM {side}.{table}" for side in "ab")
    return bool(db.execute(f"({a} EXCEPT ALL {b}) UNION ALL ({b} EXCEPT ALL {a})").fetchone())
