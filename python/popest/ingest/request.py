"""What is asked of a source's files, and what is found out about them on the way."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from popest.config.sources import Source
from popest.ingest.kinds import KINDS, Kind
from popest.ingest.words import header_key


@dataclass(frozen=True)
class Request:
    config: Source
    place: str  # Where the user would change a setting, as in "[sources.deaths]"
    wanted: tuple[str, ...] = ()  # Columns beyond the kind's that a study or a macro names
    takes_unwanted: bool = True

    @property
    def kind(self) -> Kind:
        return KINDS[self.config.kind]

    @property
    def header_keys(self) -> set[str]:
        """The headers by which the header row is known."""
        names = (*self.kind.columns, *self.wanted, *self.config.columns.values())
        return {header_key(name) for name in names}


@dataclass
class Findings:
    """`detected` is for `popest check`. A warning is a guess or a repair, and a build shows it."""

    detected: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def private_folder(connection: duckdb.DuckDBPyConnection) -> Path:
    """A new folder for converted copies. Whoever set `temp_directory` removes it."""
    [(parent,)] = connection.execute("SELECT current_setting('temp_directory')").fetchall()
    Path(parent).mkdir(mode=0o700, parents=True, exist_ok=True)
    return Path(tempfile.mkdtemp(dir=parent))
