"""Matching a file's headers to the columns of its kind."""

from difflib import get_close_matches

from popest.config.sources import Source
from popest.errors import DataError
from popest.ingest.files import File
from popest.ingest.kinds import COMPONENTS, KINDS


def match_headers(file: File, source_name: str, source: Source) -> dict[str, int]:
    """The position in the file of each of our columns that it has."""
    kind = KINDS[source.kind]
    positions: dict[str, int] = {}
    for name, header in source.columns.items():
        position = _find(file, header)
        if position is not None:
            positions[name] = position
    mapped = set(positions.values())
    for position, header in enumerate(file.headers):
        name = header.strip().lower()
        wanted = name in kind.columns or (kind.takes_other_columns and name)
        if not wanted or name in source.columns or position in mapped:
            continue
        if name in positions:
            raise DataError(
                f'{file.label}: two columns are called "{name}". '
                f"Rename one, or tell them apart in `columns` under [sources.{source_name}]."
            )
        positions[name] = position

    for name in dict.fromkeys([*kind.columns, *source.columns]):
        if name in positions:
            continue
        # The files of one source may differ in the columns that they can do without.
        if kind.column(name).required:
            raise missing_column(file, source_name, name, source.columns.get(name, name))
    if source.kind == "components" and not positions.keys() & set(COMPONENTS):
        raise DataError(f"{file.label} has none of {', '.join(COMPONENTS)}. Add at least one.")
    return positions


def missing_column(file: File, source_name: str, name: str, header: str) -> DataError:
    # Only a near match is shown: in a file without a header, the first row is a person's.
    nearest = get_close_matches(header, file.headers, n=1, cutoff=0.7)
    if len(file.headers) == 1 and file.is_text:
        advice = "Its first line has no comma: save it with commas between the fields."
    else:
        theirs = nearest[0] if nearest else "its header"
        advice = (
            f'Add it, or set columns = {{ {name} = "{theirs}" }} under [sources.{source_name}].'
        )
    return DataError(f'{file.label}: there is no column "{header}". {advice}')


def _find(file: File, header: str) -> int | None:
    """An exact match comes first, so that `n` and `N` are two columns."""
    if header in file.headers:
        return file.headers.index(header)
    folded = [theirs.strip().lower() for theirs in file.headers]
    wanted = header.strip().lower()
    return folded.index(wanted) if folded.count(wanted) == 1 else None
