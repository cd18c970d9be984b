"""Running one step in DuckDB."""

import pkgutil
from collections.abc import Callable
from contextlib import AbstractContextManager

import duckdb

from popest.config.spark import Spark
from popest.core.quoting import identifier, table_name
from popest.core.warnings import CodedWarning
from popest.ingest.load import load_table
from popest.ingest.sources import OpenSource
from popest.runner.audits import AuditResult, run_audit
from popest.runner.models import Model


class LocalEngine:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._schemas: set[str] = set()

    def load(self, sources: list[OpenSource]) -> list[CodedWarning]:
        """Make the raw table that these sources share, and return their warnings."""
        return load_table(self._connection, sources)

    def create(self, model: Model) -> None:
        """Make a model's table, or a macro."""
        if model.is_macro:
            self._connection.execute(";".join(model.defining_statements))
            return
        if model.schema not in self._schemas:
            self._connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(model.schema)}")
            self._schemas.add(model.schema)
        if maker := model.header.lines.get("Made by"):
            make = pkgutil.resolve_name(f"popest.{maker}")
            make(self._connection, model.name, model.sql)
            return
        form = "VIEW" if model.storage == "view" else "TABLE"
        self._connection.execute(f"CREATE {form} {table_name(model.name)} AS\n{model.sql}")

    def columns(self, model: Model) -> dict[str, str]:
        """The name and the type of each column that the model would have."""
        return column_types(self._connection.sql(model.sql))

    def audit(self, audit: Model) -> AuditResult:
        return run_audit(self._connection, audit)


def column_types(relation: duckdb.DuckDBPyRelation) -> dict[str, str]:
    return dict(zip(relation.columns, map(str, relation.types), strict=True))


# Gives the engine for a project's [spark], or for None. `popest.spark.open_engine` is one.
OpenEngine = Callable[
    [duckdb.DuckDBPyConnection, Spark | None], AbstractContextManager[LocalEngine]
]
