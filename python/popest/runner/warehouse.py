"""The warehouse file: a private copy is changed, and then renamed over the original."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import duckdb

from popest.connection import STORAGE_VERSION, create_macros
from popest.errors import DataError
from popest.quoting import identifier, literal, table_name
from popest.resources import WAREHOUSE_FILE
from popest.runner.audits import AuditResult
from popest.runner.models import Model
from popest.templates import render

FORMAT_VERSION = 1


@dataclass(frozen=True)
class BuildRecord:
    started_at: datetime
    config: str
    inputs: list[dict[str, object]]
    audits: list[AuditResult]
    warnings: list[str]


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


class Draft:
    """The next warehouse, attached as `draft` beside the in-memory database of the build."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, target: Path, folder: Path) -> None:
        self._connection = connection
        self._target = target
        self._path = folder / WAREHOUSE_FILE
        self._refuse_unsaved_changes()
        if target.exists():
            shutil.copyfile(target, self._path)
            self._check_format()
        else:
            self._attach()
            with self._in_use():
                script = render(Path(__file__).with_name("meta.sql"), format_version=FORMAT_VERSION)
                connection.execute(script)

    def tables(self) -> list[str]:
        """The tables that earlier builds made. Any other is an analyst's, and is left alone."""
        rows = self._connection.execute("SELECT model FROM draft.meta.models ORDER BY 1")
        return [name for (name,) in rows.fetchall()]

    def drop(self, tables: list[str]) -> None:
        for name in tables:
            self._connection.execute(f"DROP TABLE IF EXISTS draft.{table_name(name)}")
            self._connection.execute("DELETE FROM draft.meta.models WHERE model = ?", [name])
        self._connection.execute("CHECKPOINT draft")  # Frees the blocks for the new tables

    def commit(self, models: list[Model], record: BuildRecord) -> None:
        with self._in_use():
            self._connection.begin()
            build_id = self._record(record)
            for model in models:
                self._copy(model)
                self._comment(model)
                self._connection.execute(
                    "INSERT INTO meta.models VALUES (?, ?)", [model.name, build_id]
                )
            create_macros(self._connection)
            self._connection.commit()
        self._connection.execute("CHECKPOINT draft; DETACH draft")
        self._path.chmod(0o600)
        with self._path.open("rb+") as stream:
            os.fsync(stream.fileno())
        self._refuse_unsaved_changes()
        self._path.replace(self._target)

    def _attach(self) -> None:
        self._connection.execute(
            f"ATTACH {literal(self._path)} AS draft "
            f"(TYPE duckdb, STORAGE_VERSION {literal(STORAGE_VERSION)})"
        )

    @contextmanager
    def _in_use(self) -> Iterator[None]:
        self._connection.execute("USE draft")
        yield
        self._connection.execute("USE memory")

    def _refuse_unsaved_changes(self) -> None:
        # DuckDB would replay the old file's log into the new file.
        log = self._target.with_name(f"{self._target.name}.wal")
        if log.exists():
            raise DataError(
                f"{log} holds changes that are not yet in the warehouse. Close the program that "
                "writes to it; if that has crashed, open and close the warehouse once."
            )

    def _check_format(self) -> None:
        try:
            self._attach()
            [(found,)] = self._connection.execute("FROM draft.meta.format").fetchall()
        except (duckdb.Error, ValueError):
            raise DataError(
                f"{self._target} is damaged, or is not a popest warehouse. "
                "Move it away, and build again."
            ) from None
        if found > FORMAT_VERSION:
            raise DataError(
                f"{self._target} has format {found}, and this popest writes {FORMAT_VERSION}. "
                "Upgrade popest."
            )

    def _copy(self, model: Model) -> None:
        table = table_name(model.name)
        self._connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(model.schema)}")
        self._connection.execute(f"CREATE TABLE {table} AS FROM memory.{table}")

    def _comment(self, model: Model) -> None:
        table = table_name(model.name)
        self._connection.execute(f"COMMENT ON TABLE {table} IS {literal(model.comment)}")
        comments = model.column_comments
        for column in self._connection.sql(f"FROM {table}").columns:
            if column in comments:
                self._connection.execute(
                    f"COMMENT ON COLUMN {table}.{identifier(column)} IS {literal(comments[column])}"
                )

    def _record(self, record: BuildRecord) -> int:
        execute = self._connection.execute
        [(build_id,)] = execute("SELECT coalesce(max(build_id), 0) + 1 FROM meta.builds").fetchall()
        times = [record.started_at, utc_now()]
        execute(
            "INSERT INTO meta.builds VALUES (?, ?, ?, ?, ?, ?, ?)",
            [build_id, *times, version("popest"), record.config, record.inputs, record.warnings],
        )
        for audit in record.audits:
            found = audit.offending_rows
            execute(
                "INSERT INTO meta.audits VALUES (?, ?, ?, ?, ?, ?)",
                [build_id, audit.name, audit.severity, not found, found, audit.message],
            )
        execute(
            "DELETE FROM meta.rejected_rows WHERE source IN (SELECT source FROM "
            "memory.raw.row_counts) OR NOT EXISTS (FROM meta.models)"
        )
        execute("INSERT INTO meta.rejected_rows FROM memory.raw.rejected_rows")
        return int(build_id)
