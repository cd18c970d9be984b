"""Signs that another program is using a DuckDB file."""

from pathlib import Path

import duckdb


def log_of(path: Path) -> Path:
    """Where DuckDB keeps the changes that are not yet in the file."""
    return path.with_name(f"{path.name}.wal")


def is_locked(error: duckdb.Error) -> bool:
    """Whether a file could not be attached because another process has it open for writing."""
    return "lock" in str(error).lower().split()
