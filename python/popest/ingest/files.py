"""Finding a source's files, and scanning each with columns named by position."""

import csv
import glob
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb

from popest.errors import DataError
from popest.quoting import Sql, literal


@dataclass(frozen=True)
class File:
    path: Path
    label: str  # The path as the user would write it
    headers: list[str]
    types: list[str]
    scan: Sql  # A table expression with the columns c0, c1 and so on
    is_text: bool

    def lines(self, rows: Iterable[int]) -> list[int]:
        """The line on which each row starts; rows count from 0. Parquet rows count from 1."""
        wanted = list(rows)
        if not self.is_text:
            return [row + 1 for row in wanted]
        found: dict[int, int] = dict.fromkeys(wanted, 0)
        last = max(wanted)
        for row, (line, _) in enumerate(_records(self.path), start=-1):
            if row in found:
                found[row] = line
            if row == last:
                break
        return [found[row] for row in wanted]

    def explain_failure(self) -> DataError:
        """Why the scan failed. DuckDB's own message is withheld, as it quotes the row."""
        if self.is_text:
            for line, fields in _records(self.path):
                if len(fields) != len(self.headers):
                    return DataError(
                        f"{self.label}, line {line}: there are {len(fields)} fields, but the "
                        f"header has {len(self.headers)}. Mend the line, or export the file again."
                    )
        return _unreadable(self.label)


def find_files(project_dir: Path, source_name: str, patterns: list[str]) -> list[Path]:
    found: dict[Path, Path] = {}
    for pattern in patterns:
        if (project_dir / pattern).is_file():
            names = [pattern]
        else:
            names = sorted(glob.glob(pattern, root_dir=project_dir, recursive=True))  # noqa: PTH207
        paths = [project_dir / name for name in names if (project_dir / name).is_file()]
        if not paths:
            raise DataError(
                f'[sources.{source_name}]: no file matches "{pattern}". '
                f"Correct `path`, which is relative to {project_dir.resolve()}."
            )
        # A file that two patterns match is read once.
        found.update({path.resolve(): path for path in paths})
    return list(found.values())


def open_file(connection: duckdb.DuckDBPyConnection, project_dir: Path, path: Path) -> File:
    label = str(path.relative_to(project_dir) if path.is_relative_to(project_dir) else path)
    with path.open("rb") as stream:
        is_parquet = stream.read(4) == b"PAR1"
    target = literal(glob.escape(str(path.resolve())))
    if is_parquet:
        scan = f"read_parquet({target}, hive_partitioning = false)"
        try:
            relation = connection.sql(f"FROM {scan}")
        except duckdb.Error:
            raise _unreadable(label) from None
        headers, types = relation.columns, [str(type_) for type_ in relation.types]
        names = ", ".join(f"c{position}" for position in range(len(headers)))
        return File(path, label, headers, types, Sql(f"{scan} AS file ({names})"), is_text=False)

    _, headers = next(_records(path), (0, []))
    if not headers:
        raise DataError(f"{label} is empty. Export it again, with a header row.")
    columns = ", ".join(f"c{position}: 'VARCHAR'" for position in range(len(headers)))
    scan = (
        f"read_csv({target}, header = true, auto_detect = false, delim = ',', quote = '\"', "
        f"escape = '\"', hive_partitioning = false, columns = {{{columns}}})"
    )
    return File(path, label, headers, ["VARCHAR"] * len(headers), Sql(scan), is_text=True)


def _records(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The header and each row, with the line on which it starts."""
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream)
        line = 1
        try:
            for fields in reader:
                if fields:
                    yield line, fields
                line = reader.line_num + 1
        except (UnicodeDecodeError, csv.Error):
            raise _unreadable(path.name) from None


def _unreadable(label: str) -> DataError:
    return DataError(
        f"{label} cannot be read. Export it again as Parquet, "
        "or as CSV in UTF-8 with commas between the fields."
    )
