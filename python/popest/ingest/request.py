"""What is to be read from a source's files: its config, and what the project needs of it."""

from dataclasses import dataclass

from popest.config.demography import Accounts
from popest.config.kinds import KINDS, Kind
from popest.config.sources import Source
from popest.core.words import OTHER_HEADERS, header_key


@dataclass(frozen=True)
class Request:
    name: str  # The source's, or the path that was given to a macro
    config: Source
    wanted: tuple[str, ...] = ()  # Columns beyond the kind's that a study or a macro names
    takes_unwanted: bool = True  # Whether the columns that are not in `wanted` are read too
    accounts: Accounts | None = None  # Its years say which rows of a table matter
    is_macro_input: bool = False
    # A register's columns that hold names and dates, including any that linkage.compare names
    names: tuple[str, ...] = ()
    dates: tuple[str, ...] = ()

    @property
    def section(self) -> str:
        """Where in popest.toml the user would change a setting, for messages."""
        if self.is_macro_input:
            return "a source in popest.toml that reads this file"
        return f"[sources.{self.name}]"

    @property
    def kind(self) -> Kind:
        return KINDS[self.config.kind]

    @property
    def header_keys(self) -> set[str]:
        """The headers to expect, by which the header row is told from the other rows."""
        names = [*self.kind.columns, *self.wanted, *self.config.only]
        names += [header for header in self.config.columns.values() if isinstance(header, str)]
        names += [header for name in self.kind.columns for header in self.other_headers(name)]
        return {header_key(name) for name in names}

    def other_headers(self, name: str) -> list[str]:
        """The other names that statistical offices give to one of the kind's columns."""
        return OTHER_HEADERS.get(name, []) if self.kind.is_demographic else []
