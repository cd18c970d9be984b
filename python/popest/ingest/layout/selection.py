"""From a file's cells to the rows to be read: merged labels, `wide`, `constants`, `only`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from difflib import get_close_matches

from popest.config.kinds import BIRTH_PARTS, TEXT
from popest.core.errors import DataError
from popest.core.quoting import Sql, literal
from popest.core.words import fold
from popest.ingest.database import query_from
from popest.ingest.layout.columns import Columns
from popest.ingest.layout.reader import Field, FileReader
from popest.ingest.request import Request
from popest.ingest.tables import FIGURE, File, FileInfo, Grid
from popest.ingest.values.labels import without_point


def select(file: File, columns: Columns, table: Sql) -> FileReader:
    info, request, width = file.info, file.info.request, len(file.info.headers)
    grid = file.read_grid(table, _preferred_types(request, columns, width))
    if request.kind.is_demographic and grid.unit != "cell":
        grid = _with_labels_repeated(info, columns, grid)
    if columns.wide:
        grid = grid.unpivot(columns.wide, width)
    if columns.constants:
        added = ", ".join(f"{literal(value)} AS c{n}" for n, value in columns.constants.items())
        types = {**grid.types, **dict.fromkeys(columns.constants, "VARCHAR")}
        grid = replace(grid, relation=Sql(f"(SELECT *, {added} FROM {grid.relation})"), types=types)
    if columns.has_joined_date:
        grid = _with_joined_date(columns, grid)

    reader = FileReader(**vars(info), grid=grid, rows=info.count_rows(grid.relation))
    only_values, conditions = reader.only_values, []
    for key, position in columns.only.items():
        field = Field(key, request.kind.column(""), position, grid.types[position], key)
        labels = info.labels.get(position, {})
        only_values[key] = {s or "": labels.get(s or "", s or "") for s in reader.spellings(field)}
        kept = {s for value in request.config.only[key] for s in _matches(value, only_values[key])}
        is_kept = dict.fromkeys(kept, True) | ({None: True} if "" in kept else {})
        conditions.append(reader.lookup(field.text, is_kept, "BOOLEAN"))
    if conditions:
        # A row of the wrong width is kept, so that it is reported as a bad row.
        ragged = " OR _wrong_width IS NOT NULL" if grid.is_ragged else ""
        relation = Sql(f"(FROM {grid.relation} WHERE {' AND '.join(conditions)}{ragged})")
        reader.grid = replace(grid, relation=relation)
    return reader


def _with_joined_date(columns: Columns, grid: Grid) -> Grid:
    parts = [
        Field(name, TEXT, n, grid.types[n], name).text
        if (n := columns.positions.get(name)) is not None
        else None
        for name in BIRTH_PARTS
    ]
    position = columns.positions["birth_date"]
    query = query_from(
        "layout/joined_date.sql", grid=grid, parts=parts, position=position, today=date.today()
    )
    return replace(grid, relation=Sql(f"({query})"), types={**grid.types, position: "VARCHAR"})


def check_only(files: Sequence[FileReader]) -> None:
    """Refuse a value in `only` that none of a source's files has."""
    request, label = files[0].request, files[0].label
    for key, values in request.config.only.items():
        only_values = {code: text for f in files for code, text in f.only_values[key].items()}
        absent = [value for value in values if not _matches(value, only_values)]
        if not absent:
            continue
        fault = f'{label}: no row has "{absent[0]}" in the column "{key}", as `only` asks.'
        if request.kind.holds_persons or not only_values:
            raise DataError(f"{fault} Correct it under {request.section}.")
        names = [code if code == text else f"{code} ({text})" for code, text in only_values.items()]
        nearest = get_close_matches(absent[0], [*only_values, *only_values.values()], n=1, cutoff=0)
        better = [value for value in values if value not in absent] or nearest
        raise files[0].error(
            f"{fault} It has: {', '.join(names[:20])}{', ...' * (len(names) > 20)}.",
            ({"only": {key: better}}, "For example"),
        )


def _matches(value: str, labels: Mapping[str, str]) -> list[str]:
    """The spellings that a value in `only` means: by code, by label, or without leading zeros."""
    wanted = without_point(fold(value))
    plain = {spelling: without_point(fold(spelling)) for spelling in labels}
    numbers = {s: text.lstrip("0") for s, text in plain.items() if text.isdecimal() and wanted}
    return (
        [spelling for spelling in labels if plain[spelling] == wanted]
        or [spelling for spelling, label in labels.items() if fold(label) == wanted]
        or [spelling for spelling, number in numbers.items() if number == wanted.lstrip("0")]
    )


def _preferred_types(request: Request, columns: Columns, width: int) -> dict[int, str]:
    config = request.config
    read = [*columns.positions.values(), *columns.only.values(), *columns.others]
    types = dict.fromkeys(read, "VARCHAR") | dict.fromkeys(columns.wide, FIGURE)
    for name, position in columns.positions.items():
        column = request.kind.column(name)
        is_plain = not (config.time_zone or name in config.values or read.count(position) > 1)
        if column.type in ("date", "timestamp") and is_plain:
            types[position] = column.sql_type
        elif name in request.kind.measures:
            types[position] = FIGURE
    return {position: type_ for position, type_ in types.items() if position < width}


def _with_labels_repeated(file: FileInfo, columns: Columns, grid: Grid) -> Grid:
    """Fill down a label that is written only in the first of its rows, as a merged cell is."""
    kind = file.request.kind
    labels = (n for n in columns.positions if not (n in kind.measures or kind.column(n).nullable))
    ours = [columns.positions[name] for name in labels]
    last = max((n for n in ours if n < len(file.headers)), default=-1)
    texts = {*ours, *(n for n in columns.others if n < last)}
    gaps = [
        n
        for n in sorted(texts)
        if grid.types.get(n) == "VARCHAR" and "" in file.examples.get(n, ())
    ]
    if not gaps:
        return grid
    [are_runs] = file.fetch(query_from("layout/runs_of_labels.sql", grid=grid, positions=gaps))
    runs = [position for position, is_run in zip(gaps, are_runs, strict=True) if is_run]
    if not runs:
        return grid
    file.detected["labels repeated down"] = ", ".join(f"column {n + 1}" for n in runs)
    filled = ", ".join(
        f"last_value(nullif(trim(c{n}), '') IGNORE NULLS) OVER (ORDER BY _n) AS c{n}" for n in runs
    )
    return replace(grid, relation=Sql(f"(SELECT * REPLACE ({filled}) FROM {grid.relation})"))
