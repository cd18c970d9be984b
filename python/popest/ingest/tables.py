"""What a file of any format provides: its headers at once, and its cells on demand."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from popest.core.quoting import Sql
from popest.ingest.database import query_from
from popest.ingest.subject import Subject

# The type to ask `read_grid` for where a column holds an aggregated table's figures.
FIGURE = "DOUBLE"


@dataclass
class FileInfo(Subject):
    """What has been learnt about a file so far. Each stage of reading may add to it."""

    headers: list[str] = field(default_factory=list)
    detected: dict[str, str] = field(default_factory=dict)  # As `popest check` prints it
    title: str = ""  # The text above the header, or a cube's title and unit
    other_headers: dict[int, list[str]] = field(default_factory=dict)  # By position
    examples: dict[int, list[str]] = field(default_factory=dict)  # Values, but never persons'
    # A cube has a column of codes for each dimension, and then a last one of figures.
    is_cube: bool = False
    labels: dict[int, dict[str, str]] = field(default_factory=dict)  # Each code's, by position
    totals: dict[str, list[str]] = field(default_factory=dict)  # Declared as such, by header

    def part(self, label: str) -> "FileInfo":
        """A blank record for another file of the same source, such as one of its sheets."""
        return FileInfo(self.connection, self.request, label)


@dataclass(frozen=True)
class DateForm:
    """A way to write dates with a fixed width, as strftime formats."""

    day: str  # With the character before the time of day, if there is one
    clock: str = ""

    @property
    def whole(self) -> str:
        return self.day + self.clock

    @property
    def length(self) -> int:
        return len(self.whole.replace("%Y", "YYYY"))

    @property
    def type(self) -> str:
        return "TIMESTAMP" if self.clock else "DATE"


@dataclass(frozen=True)
class Grid:
    """A file's cells, not yet converted, in columns named by position: c0, c1 and so on.

    `_n` numbers the rows from 0. If `is_ragged`, the column `_wrong_width` marks the rows that
    have more or fewer fields than the header.

    A column N in `date_forms` is text like any other, but is faster to read from two more:
    `_parsed_N` has the dates that are exactly in that form, and `_unparsed_N` the other texts.
    """

    relation: Sql
    types: Mapping[int, str]
    # From values of `_n` to the numbers by which the user finds those rows in the file.
    lines: Callable[[list[int]], list[int]] = lambda rows: [row + 1 for row in rows]
    unit: str = "row"  # What `lines` counts
    separator: str | None = None  # Of a text file
    decimal: str | None = None  # The decimal mark, where the format fixes it
    is_ragged: bool = False
    ends_abruptly: bool = False  # The last row has no line end
    footnotes: int = 0
    date_forms: Mapping[int, DateForm] = field(default_factory=dict)

    def unpivot(self, columns: dict[int, list[str]], first: int) -> "Grid":
        """A row for each cell in `columns`, which gives the labels that each header stands for.

        The labels and then the cell become new columns, from the position `first`.
        """
        query = query_from("unpivot.sql", grid=self, columns=columns, first=first)
        added = range(first, first + len(next(iter(columns.values()))) + 1)
        is_typed = all(self.types[position] != "VARCHAR" for position in columns)
        return replace(
            self,
            relation=Sql(f"({query})"),
            types={**self.types, **dict.fromkeys(added, "VARCHAR")},
            lines=lambda rows: self.lines([row // len(columns) for row in rows]),
            decimal="." if is_typed else self.decimal,
        )


@dataclass(frozen=True)
class File(ABC):
    info: FileInfo
    path: Path  # The file that a build watches for changes

    @property
    def label(self) -> str:
        return self.info.label

    @abstractmethod
    def read_grid(self, table: Sql, columns: Mapping[int, str]) -> Grid:
        """`columns` has the positions needed, each with a preferred type, which may be ignored.

        A format that must copy its cells into the database puts them in `table`.
        """
