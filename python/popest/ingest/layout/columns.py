"""Matching a file's headers to the columns of its kind."""

import re
from collections.abc import Callable
from difflib import get_close_matches

from popest.errors import DataError
from popest.ingest.kinds import COMPONENTS
from popest.ingest.layout.wide import wide_columns
from popest.ingest.request import Request
from popest.ingest.tables import Headed
from popest.ingest.words import clean, header_key

# From the strictest. An exact match comes first, so that `n` and `N` are two columns.
_COMPARISONS: tuple[Callable[[str], str], ...] = (clean, lambda h: clean(h).lower(), header_key)


def match_headers(file: Headed, request: Request) -> dict[str, int]:
    """The position in the file of each of our columns that it has.

    The columns that come from a wide layout are numbered on from the file's last.
    """
    kind, config = request.kind, request.config
    names = [*config.columns, *request.wanted]
    if request.takes_unwanted:
        names += kind.columns
    positions: dict[str, int] = {}
    for name in dict.fromkeys(name.lower() for name in names):
        header = config.columns.get(name) or next(n for n in names if n.lower() == name)
        taken = set() if name in config.columns else set(positions.values())
        position = None if name in config.unpivoted else _find(file, request, header, taken)
        if position is not None:
            positions[name] = position

    taken = set(positions.values())
    if config.wide:
        taken.update(wide_columns(file, request, taken))
        positions.update({name: len(file.headers) + n for n, name in enumerate(config.unpivoted)})
    if kind.takes_other_columns and request.takes_unwanted:
        _add_others(file, positions, taken, reserved=[*kind.columns, *config.columns])

    # The files of one source may differ in the columns that they can do without.
    for name, column in kind.columns.items():
        if column.required and name not in positions:
            raise missing_column(file, request, name)
    if config.kind == "components" and not positions.keys() & set(COMPONENTS):
        raise DataError(f"{file.label} has none of {', '.join(COMPONENTS)}. Add at least one.")
    if not positions:
        raise missing_column(file, request, request.wanted[0] if request.wanted else "count")
    return positions


def missing_column(file: Headed, request: Request, name: str) -> DataError:
    header = request.config.columns.get(name, name)
    # Only a near match is shown: in a file without a header, the first row is a person's.
    nearest = get_close_matches(header, file.headers, n=1, cutoff=0.7)
    if len(file.headers) == 1 and "separator" in file.findings.detected:
        advice = "Its header is one field. If it should be more, set `separator` under"
    elif name == request.kind.measure and not nearest:
        advice = "If there is a column for each sex or year, set `wide`, or else `columns`, under"
    else:
        theirs = nearest[0] if nearest else "its header"
        advice = f'Add it, or set columns = {{ {name} = "{theirs}" }} under'
    return DataError(f'{file.label}: there is no column "{header}". {advice} {request.place}.')


def _find(file: Headed, request: Request, header: str, taken: set[int]) -> int | None:
    for key in _COMPARISONS:
        wanted = key(header)
        found = [n for n, h in enumerate(file.headers) if n not in taken and key(h) == wanted]
        if len(found) > 1:
            raise DataError(
                f'{file.label}: two columns are called "{header}". '
                f"Rename one, or tell them apart in `columns` under {request.place}."
            )
        if found and wanted:
            return found[0]
    return None


def _add_others(
    file: Headed, positions: dict[str, int], taken: set[int], reserved: list[str]
) -> None:
    for position, header in enumerate(file.headers):
        # popest's own columns start with an underscore.
        stem = re.sub(r"\s+", "_", clean(header).lower()).lstrip("_")
        if stem and position not in taken:
            candidates = (f"{stem}_{n}" if n > 1 else stem for n in range(1, len(file.headers) + 3))
            name = next(c for c in candidates if c not in positions and c not in reserved)
            positions[name] = position
