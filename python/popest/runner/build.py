"""One build, from popest.toml to the renamed warehouse."""

import logging
import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from popest.config.project import Project, parse_config, read_config
from popest.config.sources import redact_passwords
from popest.errors import DataError
from popest.ingest.load import load_table, prepare_raw
from popest.ingest.sources import OpenSource, open_sources
from popest.quoting import identifier, table_name
from popest.resources import MODELS, WAREHOUSE_FILE
from popest.runner.audits import run_audit
from popest.runner.context import template_context
from popest.runner.failures import describe_failure
from popest.runner.models import Model
from popest.runner.plan import plan_models
from popest.runner.preferences import check_preference
from popest.runner.warehouse import BuildRecord, Draft, utc_now
from popest.runner.workspace import workspace

log = logging.getLogger("popest")

# Called before each step with its name, the steps done, and the steps in all.
Progress = Callable[[str, int, int], None]

_BOOKKEEPING = {"raw.row_counts", "raw.countries"}


@dataclass(frozen=True)
class BuildResult:
    warehouse: Path
    warnings: tuple[str, ...]


def build_project(
    project_dir: Path,
    *,
    select: Sequence[str] = (),
    full_refresh: bool = False,
    progress: Progress = lambda step, done, total: None,
) -> BuildResult:
    try:
        config = read_config(project_dir)
        record = BuildRecord(utc_now(), redact_passwords(config), inputs=[], audits=[], warnings=[])
        project = parse_config(config)
        target = project_dir / WAREHOUSE_FILE
        with workspace(project_dir, project.resources) as (connection, folder):
            build = _Build(connection, record, progress)
            build.plan(project, open_sources(connection, project_dir, project), select)
            draft = Draft(connection, target, folder)
            build.run()
            build.save(draft, keep_others=bool(select) and not full_refresh)
    except (duckdb.Error, OSError) as error:
        raise DataError(f"The build of {project_dir} failed: {describe_failure(error)}") from None
    return BuildResult(target, tuple(record.warnings))


class _Build:
    def __init__(
        self,
        connection: duckdb.DuckDBPyConnection,
        record: BuildRecord,
        progress: Progress,
    ) -> None:
        self._connection = connection
        self._record = record
        self._progress = progress
        self._raw: dict[str, list[OpenSource]] = {}
        self._models: list[Model] = []
        self._done = 0

    def plan(self, project: Project, sources: dict[str, OpenSource], select: Sequence[str]) -> None:
        for source in sources.values():
            check_preference(self._connection, source)
        raw_tables = {source.table for source in sources.values()} | _BOOKKEEPING
        context = template_context(project, sources)
        self._models = plan_models(MODELS, context, raw_tables, select)
        if select:
            planned = {model.name for model in self._models}
            audits = [m.name for m in plan_models(MODELS, context, raw_tables) if m.is_audit]
            if skipped := len(set(audits) - planned):
                self._warn(
                    f"{skipped} audits read tables that were not selected, and did not run. "
                    "Build the whole project before publishing."
                )
        read = {table for model in self._models for table in model.reads}
        for source in sources.values():
            if source.table in read:
                self._raw.setdefault(source.table, []).append(source)
            elif not select:
                self._warn(f"[sources.{source.name}] is not read: no part of the config uses it.")

    def run(self) -> None:
        prepare_raw(self._connection)
        for table, sources in self._raw.items():
            self._start(table)
            for warning in load_table(self._connection, sources):
                self._warn(warning)
        for model in self._models:
            self._start(model.name)
            try:
                if model.is_audit:
                    self._audit(model)
                else:
                    self._create(model)
            except duckdb.Error as error:
                reason = describe_failure(error, is_refusal=model.schema == "estimation")
                raise DataError(f"{model.name}: {reason}") from None

    def save(self, draft: Draft, *, keep_others: bool) -> None:
        self._start(WAREHOUSE_FILE)
        for sources in self._raw.values():
            self._record.inputs.extend(f for source in sources for f in source.fingerprints())
        kept = [m for m in self._models if not m.is_audit and m.storage == "warehouse"]
        earlier = draft.tables()
        others = [name for name in earlier if keep_others and name not in {m.name for m in kept}]
        if others:
            self._warn(
                f"{len(others)} tables were not selected and stay as an earlier build left them, "
                "so they may be out of date. meta.models says which; `popest build` renews all."
            )
        draft.drop([name for name in earlier if name not in others])
        draft.commit(kept, self._record)

    def _create(self, model: Model) -> None:
        form = "VIEW" if model.storage == "view" else "TABLE"
        self._connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(model.schema)}")
        if maker := model.file.directives.get("Made by"):
            make = pkgutil.resolve_name(f"popest.{maker}")
            for warning in make(self._connection, model.name, model.sql):
                self._warn(warning)
            return
        self._connection.execute(f"CREATE {form} {table_name(model.name)} AS\n{model.sql}")

    def _audit(self, audit: Model) -> None:
        result = run_audit(self._connection, audit)
        self._record.audits.append(result)
        if result.message and result.severity == "error":
            raise DataError(result.message)
        if result.message:
            self._warn(result.message)

    def _start(self, step: str) -> None:
        self._progress(step, self._done, len(self._raw) + len(self._models) + 1)
        self._done += 1

    def _warn(self, message: str) -> None:
        self._record.warnings.append(message)
        log.warning(message)
