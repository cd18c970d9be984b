"""The steps of a build, and which of them must run.

A step's fingerprint is a digest of its definition and of the fingerprints of what it reads. So it
changes when anything upstream does, and a step whose fingerprint is on record need not run.
"""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import duckdb
from sqlglot.errors import TokenError

from popest.config.project import Project
from popest.ingest.formats.typed_files import DatabaseTable
from popest.ingest.sources import OpenSource
from popest.runner.digests import FileDigests, digest, release_digest
from popest.runner.mentions import functions, mentions
from popest.runner.models import Model

# Every source adds its rows to these.
BOOKKEEPING = {"raw.row_counts", "raw.countries"}


@dataclass(frozen=True)
class RawTable:
    name: str
    sources: list[OpenSource]
    is_volatile: bool  # Its rows can change while its files and settings do not
    is_on_spark: bool
    is_kept = False

    @property
    def reads(self) -> frozenset[str]:
        return frozenset(other.table for source in self.sources for other in source.localities)

    @property
    def is_register(self) -> bool:
        return self.sources[0].config.kind == "register"


Step = RawTable | Model


def raw_tables(
    connection: duckdb.DuckDBPyConnection,
    project: Project,
    sources: Iterable[OpenSource],
    models: Sequence[Model],
) -> list[RawTable]:
    """The raw tables that these models need, each after any that it reads."""
    groups = defaultdict(list)
    for source in sources:
        groups[source.table].append(source)
    tables = {
        name: RawTable(
            name,
            own,
            is_volatile=any(_is_volatile(connection, source) for source in own),
            is_on_spark=project.spark is not None and own[0].config.kind == "crossings",
        )
        for name, own in groups.items()
    }
    read = tables.keys() & {name for model in models for name in model.reads}
    read = read.union(*(tables[name].reads for name in read))
    return sorted((t for t in tables.values() if t.name in read), key=lambda t: bool(t.reads))


def _is_volatile(connection: duckdb.DuckDBPyConnection, source: OpenSource) -> bool:
    """A view may read other files, and `where` the clock, chance or another table."""
    is_view = any(isinstance(file, DatabaseTable) and file.is_view for file, _ in source.files)
    if is_view or source.config.is_on_cluster:
        return True
    try:
        found = mentions(f"WHERE {source.config.where or 'true'}")
    except TokenError:  # Reading the source says what is wrong
        return True
    if found.reads_clock_or_file or found.words & {"select", "from"}:
        return True
    return bool(found.calls) and any(map(functions(connection).get, found.calls))


def fingerprints(steps: Sequence[Step], digests: FileDigests) -> dict[str, str]:
    found: dict[str, str] = {}
    raw = [step.name for step in steps if isinstance(step, RawTable)]
    for step in steps:
        reads = sorted(step.reads.union(raw) if step.reads & BOOKKEEPING else step.reads)
        upstream = [(name, found.get(name)) for name in reads]
        found[step.name] = digest(release_digest(), _definition(step, digests), upstream)
    return found


def _definition(step: Step, digests: FileDigests) -> object:
    if step.is_volatile:
        return secrets.token_hex()
    if isinstance(step, Model):
        return step.sql, step.original and step.original.sql
    return [
        (
            step.is_on_spark,
            source.name,
            source.config.model_dump(exclude={"url", "accept_shrink"}),  # A URL may hold a password
            (source.request.wanted, source.request.names, source.request.dates),
            source.request.accounts if source.request.kind.is_demographic else None,
            [(file.label, digests[file.path]) for file, _ in source.files],
        )
        for source in step.sources
    ]


def steps_to_run(
    steps: Sequence[Step], wanted: Mapping[str, str], recorded: Mapping[str, str]
) -> list[Step]:
    """The stale steps, and those that they read and that no build keeps."""
    running = {step.name for step in steps if wanted[step.name] != recorded.get(step.name)}
    running |= {step.name for step in steps if isinstance(step, Model) and step.is_macro}
    unkept = {step.name for step in steps if not step.is_kept}
    # The registers are checked against each other as they are read.
    registers = {step.name for step in steps if isinstance(step, RawTable) and step.is_register}
    for step in reversed(steps):
        if running & registers:
            running |= registers
        if step.name in running:
            running |= step.reads & unkept
    return [step for step in steps if step.name in running]


def lineage(steps: Sequence[Step]) -> list[tuple[str, str]]:
    """Each table of the warehouse, with the nearest others and the sources that it is made from."""
    shown: dict[str, set[str]] = {name: set() for name in BOOKKEEPING}
    pairs = []
    for step in steps:
        if isinstance(step, RawTable):
            shown[step.name] = {f"sources.{source.name}" for source in step.sources}
            for name in BOOKKEEPING:
                shown[name] |= shown[step.name]
            continue
        shown[step.name] = {other for name in step.reads for other in shown.get(name, [name])}
        if step.storage == "warehouse":
            pairs += [(step.name, name) for name in sorted(shown[step.name])]
            shown[step.name] = {step.name}
    return pairs
