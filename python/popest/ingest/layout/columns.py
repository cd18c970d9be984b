"""Matching a file's headers to the columns of its kind."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from popest.config.kinds import BIRTH_PARTS
from popest.core.errors import ConfigError
from popest.core.words import clean, fold, header_key
from popest.ingest.layout.missing import missing_columns, no_column_for_only
from popest.ingest.layout.wide import wide_columns, year_in
from popest.ingest.request import Request
from popest.ingest.tables import FileInfo

# From the strictest. An exact match comes first, so that `n` and `N` are two columns.
_COMPARISONS: tuple[Callable[[str], str], ...] = (clean, lambda h: clean(h).lower(), header_key)


@dataclass
class Columns:
    """Where a file has each column. Columns made by `wide` or `constants` follow its last one."""

    headers: list[str]
    positions: dict[str, int] = field(default_factory=dict)  # Of our columns
    wide: dict[int, list[str]] = field(default_factory=dict)  # As `wide_columns` gives them
    constants: dict[int, str] = field(default_factory=dict)
    has_joined_date: bool = False  # Its birth_date is made of a year, a month and a day
    only: dict[str, int] = field(default_factory=dict)  # The position for each key of `only`
    others: list[int] = field(default_factory=list)  # An aggregated table's remaining columns

    def add(self, name: str) -> int:
        self.positions[name] = len(self.headers)
        self.headers.append(name)
        return self.positions[name]


def match_headers(file: FileInfo) -> Columns:
    request = file.request
    kind, config = request.kind, request.config
    found = Columns(_named(file))
    if config.wide_into and not (config.wide or file.is_cube):
        raise ConfigError(
            f"popest.toml, {request.section}: `wide_into` applies only with `wide`, or to a cube. "
            "Add that, or remove it."
        )
    # A cube's dimensions are columns already, whichever way it lays them out.
    unpivoted = [*config.wide, config.cells_into or ""] if config.wide and not file.is_cube else []
    ignored = {n for n, header in enumerate(found.headers) if is_ignored(header, request)}
    found.positions = _match_names(file, [*unpivoted, *config.constants], ignored)
    only = {key: _find(file, key, ()) for key in config.only}

    taken = {*found.positions.values(), *ignored}
    if unpivoted:
        found.wide = wide_columns(file, taken | {n for n in only.values() if n is not None})
        for name in unpivoted:
            found.add(name)
    taken.update(found.wide)
    for name, value in (_year_in_header(file, found.positions) | config.constants).items():
        found.constants[found.add(name)] = value
    for key, position in only.items():
        position = found.positions.get(key.lower()) if position is None else position
        if position is None:
            raise no_column_for_only(file, key)
        found.only[key] = position
    if kind.takes_other_columns and request.takes_unwanted:
        _add_others(file, found.positions, taken, reserved=[*kind.columns, *config.columns])
    if request.dates and "birth_year" in found.positions:
        found.has_joined_date = "birth_date" not in found.positions
        if found.has_joined_date:
            found.add("birth_date")
    if kind.measures:
        used = {*found.positions.values(), *found.wide}
        found.others = [n for n in range(len(file.headers)) if n not in used]

    # Only required columns are checked, as a source's files may differ in their optional ones.
    lacking = [
        n for n, column in kind.columns.items() if column.required and n not in found.positions
    ]
    has_figures = not found.positions.keys().isdisjoint(kind.measures)
    if kind.is_demographic and not kind.measure and not has_figures:
        lacking.append(kind.measures[0])
    if lacking or not found.positions:
        names = lacking or [*request.wanted, "count"][:1]
        raise missing_columns(file, names, found.positions.values())
    return found


def _named(file: FileInfo) -> list[str]:
    return [header or f"column {n + 1}" for n, header in enumerate(file.headers)]


def is_ignored(header: str, request: Request) -> bool:
    return any(
        fold(header) == fold(pattern) or fnmatchcase(fold(header), fold(pattern))
        for pattern in request.config.ignore
    )


def _match_names(file: FileInfo, absent: Collection[str], ignored: set[int]) -> dict[str, int]:
    """Match the headers in `columns` first, then popest's names, then other common names."""
    request = file.request
    config, kind = request.config, request.kind
    names = [*config.columns, *request.wanted, *(kind.columns if request.takes_unwanted else ())]
    theirs = {name.lower(): name for name in reversed(names) if name.lower() not in absent}
    positions: dict[str, int] = {}
    if file.is_cube and config.cells_into and config.columns.keys().isdisjoint(kind.measures):
        positions[config.cells_into] = len(file.headers) - 1
    for name in dict.fromkeys(name.lower() for name in names if name.lower() in theirs):
        if name in config.columns:
            position = _find_stated(file, config.columns[name])
        else:
            position = _find(file, theirs[name], {*positions.values(), *ignored})
        if position is not None:
            positions.setdefault(name, position)
    for name in kind.columns:
        if name in theirs and name not in positions and name not in config.columns:
            position = _find_other(file, name, {*positions.values(), *ignored})
            positions.update({} if position is None else {name: position})
    return positions


def _find_stated(file: FileInfo, header: str | int) -> int | None:
    """A number is a position, unless it is also a header and the table is not wide."""
    if isinstance(header, str):
        return _find(file, header, ())
    is_position = 0 < header <= len(file.headers)
    named = None if is_position and file.request.config.wide else _find(file, str(header), ())
    return header - 1 if named is None and is_position else named


def _find(file: FileInfo, header: str, taken: Collection[int]) -> int | None:
    request, others = file.request, file.other_headers
    headers = [[text] for text in _named(file)]
    for names in (headers, [others.get(n, []) for n in range(len(headers))]):
        for key in _COMPARISONS:
            wanted = key(header)
            found = [n for n, h in enumerate(names) if n not in taken and wanted in map(key, h)]
            if len(found) > 1 and wanted:
                ours = (
                    n for n in request.kind.columns if request.config.columns.get(n, n) == header
                )
                raise file.error(
                    f'{file.label}: two columns are called "{header}". Rename one, or give a '
                    "position.",
                    ({"columns": {next(ours, header): found[0] + 1}}, ""),
                )
            if found and wanted:
                return found[0]
    return None


def _find_other(file: FileInfo, name: str, taken: Collection[int]) -> int | None:
    names = [header_key(header) for header in file.request.other_headers(name)]
    free = {
        n: [header, *file.other_headers.get(n, ())]
        for n, header in enumerate(file.headers)
        if n not in taken and names
    }
    fitting = [[n for n, texts in free.items() if key in map(header_key, texts)] for key in names]
    # A header in two languages, such as "Wiek Age"
    words = {n: set(re.findall(r"[^\W_]+", fold(texts[0]))) for n, texts in free.items()}
    fitting.append([n for n, texts in words.items() if texts and texts <= {name, *names}])
    return next((found[0] for found in fitting if len(found) == 1), None)


def _year_in_header(file: FileInfo, positions: dict[str, int]) -> dict[str, str]:
    """The year of a table whose figures are headed POPEST2018, say."""
    request = file.request
    if "year" in positions or not request.kind.is_demographic:
        return {}
    figures = [n for name, n in positions.items() if name in request.kind.measures]
    years = {year_in(file.headers[n], request) for n in figures if n < len(file.headers)}
    year = years.pop() if len(years) == 1 else None
    return {"year": year} if year else {}


def _add_others(
    file: FileInfo, positions: dict[str, int], taken: set[int], reserved: list[str]
) -> None:
    for position, header in enumerate(file.headers):
        # popest's own columns start with an underscore.
        stem = re.sub(r"\s+", "_", clean(header).lower()).lstrip("_")
        # A project may know BirthYear as birthyear, though it is also read as birth_year.
        has_two_names = stem not in reserved and any(
            positions.get(name) == position for name in ("full_name", *BIRTH_PARTS)
        )
        if stem and (position not in taken or has_two_names):
            candidates = (f"{stem}_{n}" if n > 1 else stem for n in range(1, len(file.headers) + 3))
            name = next(c for c in candidates if c not in positions and c not in reserved)
            positions[name] = position
