"""Running each step where its rows are.

A model runs on Spark if it reads a table that is there, as raw.crossings is. Its result stays
there, unless it is kept or its header says `Spark: returns`.
"""

from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import duckdb
from sqlglot import exp

from popest.config.spark import Spark
from popest.connection.warehouse import open_memory
from popest.core.errors import ConfigError
from popest.core.quoting import identifier, table_name
from popest.core.warnings import CodedWarning
from popest.ingest.database import private_folder
from popest.ingest.sources import OpenSource
from popest.runner.audits import AuditResult
from popest.runner.engine import LocalEngine, column_types
from popest.runner.models import Model
from popest.spark.cluster import Cluster
from popest.spark.constructs import Untranslatable
from popest.spark.failures import reported
from popest.spark.reading.load import COLUMNS, load_crossings
from popest.spark.session import open_session
from popest.spark.translate import Input, parse, tables_in, translate

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_CROSSINGS = "raw.crossings"
_KEY = "person_key"


class SparkEngine(LocalEngine):
    def __init__(
        self, connection: duckdb.DuckDBPyConnection, config: Spark, held: ExitStack
    ) -> None:
        super().__init__(connection)
        self._config = config
        self._held = held
        self._inputs: dict[str, Input] = {}

    def load(self, sources: list[OpenSource]) -> list[CodedWarning]:
        if sources[0].table != _CROSSINGS:
            return super().load(sources)
        needs_catalog = any(s.config.is_on_cluster and not s.config.path for s in sources)
        with reported(", ".join(source.request.section for source in sources)):
            folder = private_folder(self._connection).resolve()
            session = open_session(self._config, folder, needs_catalog=needs_catalog)
            self._cluster = Cluster(self._held.enter_context(session), self._config)
            self._held.callback(self._cluster.release)
            frame, warnings = load_crossings(self._cluster, self._connection, sources)
            self._declare(_CROSSINGS, Input(self._cluster.name(frame), COLUMNS, is_small=False))
        return warnings

    def create(self, model: Model) -> None:
        if model.is_macro or not self._reads_cluster(model):
            super().create(model)
            return
        with reported(model.label):
            frame, columns = self._plan(model)
            if model.is_usually_kept or model.header.lines.get("Spark") == "returns":
                self._bring_back(model.name, frame, columns)
                return
            if _KEY in columns and self._makes_key(model):  # So no later model needs a shuffle
                frame = self._cluster.store(frame.repartition(_KEY))
            elif model.storage != "view":
                frame = self._cluster.store(frame)
            self._declare(model.name, Input(self._cluster.name(frame), columns, is_small=False))
            if model.is_kept_on_request:  # A copy to look at. Spark's hashes have a sign
                signed = {c: "BIGINT" if t == "UBIGINT" else t for c, t in columns.items()}
                self._bring_back(model.name, frame, signed)

    def columns(self, model: Model) -> dict[str, str]:
        if not self._reads_cluster(model):
            return super().columns(model)
        with reported(model.label):
            return self._plan(model)[1]

    def audit(self, audit: Model) -> AuditResult:
        if not self._reads_cluster(audit):
            return super().audit(audit)
        with reported(audit.label):
            self._bring_back(audit.name, *self._plan(audit))
        return super().audit(replace(audit, sql=f"FROM {table_name(audit.name)}"))

    def _reads_cluster(self, model: Model) -> bool:
        return any(
            not table.is_small for name, table in self._inputs.items() if name in model.reads
        )

    def _makes_key(self, model: Model) -> bool:
        has_hash = any(f.name.lower() == "hash" for f in parse(model.sql).find_all(exp.Anonymous))
        return has_hash or _CROSSINGS in model.reads

    def _plan(self, model: Model) -> tuple["DataFrame", dict[str, str]]:
        """The model on Spark, and the types that its columns have in DuckDB."""
        try:
            tree = parse(model.sql)
            reads = {name.lower(): name for name in model.reads}
            names = [reads[name] for name in tables_in(tree, reads)]
            for name in names:
                if name not in self._inputs:
                    self._send(name)
            columns = column_types(self._empty_tables.sql(model.sql))
            sql = translate(tree, {name.lower(): self._inputs[name] for name in names})
        except Untranslatable as error:
            raise ConfigError(
                f"{model.label} reads the crossings, so it runs on Spark, and {error}. Write it "
                "more plainly, or move that part to a model that reads only kept tables."
            ) from None
        return self._cluster.session.sql(sql), columns

    def _send(self, name: str) -> None:
        relation = self._connection.sql(f"FROM {table_name(name)}")
        view = self._cluster.send(relation.to_arrow_table())
        self._declare(name, Input(view, column_types(relation), is_small=True))

    def _bring_back(self, name: str, frame: "DataFrame", columns: dict[str, str]) -> None:
        rows = self._cluster.fetch(frame)
        _create_empty(self._connection, name, columns)
        self._connection.register("_from_spark", rows)
        self._connection.execute(f"INSERT INTO {table_name(name)} FROM _from_spark")
        self._connection.unregister("_from_spark")

    def _declare(self, name: str, table: Input) -> None:
        self._inputs[name] = table
        _create_empty(self._empty_tables, name, table.columns)

    @cached_property
    def _empty_tables(self) -> duckdb.DuckDBPyConnection:
        """Empty copies of Spark's tables, from which DuckDB infers the types of a model's columns.

        They are in a separate database, so that no model can read them by mistake.
        """
        return self._held.enter_context(open_memory())


def _create_empty(
    connection: duckdb.DuckDBPyConnection, name: str, columns: dict[str, str]
) -> None:
    definitions = ", ".join(f"{identifier(column)} {type_}" for column, type_ in columns.items())
    connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(name.split('.')[0])}")
    connection.execute(f"CREATE TABLE {table_name(name)} ({definitions})")
