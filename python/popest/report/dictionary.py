"""The data dictionary: each mart with its columns, and what it is made from."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from popest.publishing.tables import Table
from popest.report.results import Row

_SOURCE = "sources."


@dataclass(frozen=True)
class Entry:
    table: Table
    reads: list[str]
    sources: list[str]
    feeds: list[str]


def entries(tables: Iterable[Table], lineage: list[Row]) -> list[Entry]:
    reads: dict[str, set[str]] = defaultdict(set)
    for row in lineage:
        reads[row["model"]].add(row["reads"])
    return [_entry(table, reads) for table in sorted(tables, key=lambda table: table.name)]


def _entry(table: Table, reads: Mapping[str, set[str]]) -> Entry:
    name = f"marts.{table.name}"
    sources = (read for read in _upstream(name, reads) if read.startswith(_SOURCE))
    return Entry(
        table,
        reads=sorted(read for read in reads.get(name, ()) if not read.startswith(_SOURCE)),
        sources=sorted(source.removeprefix(_SOURCE) for source in sources),
        feeds=sorted(model for model in reads if name in reads[model]),
    )


def _upstream(name: str, reads: Mapping[str, set[str]]) -> set[str]:
    found: set[str] = set()
    latest = {name}
    while latest := {read for model in latest for read in reads.get(model, ())} - found:
        found |= latest
    return found
