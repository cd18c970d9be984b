"""The steps of a build, and which of them must run.

A step's fingerprint is a digest of its definition and of the fingerprints of what it reads. So it
changes when anything upstream does, and a step whose fingerprint is on record need not run.
"""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from popest.ingest.sources import OpenSource
from popest.runner.digests import FileDigests, digest, release_digest
from popest.runner.models import Model

# Every source adds its rows to these.
BOOKKEEPING = {"raw.row_counts", "raw.countries"}


@dataclass(frozen=True)
class RawTable:
    name: str
    sources: list[OpenSource]
    is_kept = False

    @property
    def reads(self) -> frozenset[str]:
        return frozenset(other.table for source in self.sources for other in source.localities)

    @property
    def is_register(self) -> bool:
        return self.sources[0].config.kind == "register"


Step = RawTable | Model


def raw_tables(sources: Iterable[OpenSource], models: Sequence[Model]) -> list[RawTable]:
    """The raw tables that these models need, each after any that it reads."""
    tables: dict[str, RawTable] = {}
    for source in sources:
        tables.setdefault(source.table, RawTable(source.table, [])).sources.append(source)
    read = tables.keys() & {name for model in models for name in model.reads}
    read = read.union(*(tables[name].reads for name in read))
    return sorted((t for t in tables.values() if t.name in read), key=lambda t: bool(t.reads))


def fingerprints(steps: Sequence[Step], digests: FileDigests) -> dict[str, str]:
    found: dict[str, str] = {}
    raw = [step.name for step in steps if isinstance(step, RawTable)]
    for step in steps:
        reads = sorted(step.reads.union(raw) if step.reads & BOOKKEEPING else step.reads)
        upstream = [(name, found.get(name)) for name in reads]
        found[step.name] = digest(release_digest(), _definition(step, digests), upstream)
    return found


def _definition(step: Step, digests: FileDigests) -> object:
    if isinstance(step, Model):
        return secrets.token_hex() if step.is_volatile else step.sql
    return [
        (
            source.name,
            source.config.model_dump(exclude={"url"}),  # It may hold a password
            source.request.wanted,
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
