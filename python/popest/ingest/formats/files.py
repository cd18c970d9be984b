"""Finding a source's files, and opening each by what it holds, whatever its name."""

import glob
from collections.abc import Sequence
from pathlib import Path

import duckdb

from popest.errors import DataError
from popest.ingest.formats.delimited import open_text
from popest.ingest.formats.postgres import open_query
from popest.ingest.formats.typed_files import open_database, open_parquet
from popest.ingest.formats.workbooks import open_workbook
from popest.ingest.request import Request, private_folder
from popest.ingest.tables import File

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Excel and LibreOffice keep such a file beside a workbook that is open.
_LOCK_FILES = ("~$", ".~lock.")


def open_files(connection: duckdb.DuckDBPyConnection, folder: Path, request: Request) -> list[File]:
    if request.config.path is None:
        return [open_query(request, private_folder(connection))]
    files: list[File] = []
    for path in find_files(folder, request.config.path, request.place):
        label = str(path.relative_to(folder) if path.is_relative_to(folder) else path)
        files += _open(connection, path, label, request)
    return files


def find_files(folder: Path, patterns: list[str], place: str) -> list[Path]:
    found: dict[Path, Path] = {}
    for pattern in patterns:
        if (folder / pattern).is_file():
            names = [pattern]
        else:
            names = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        paths = [folder / name for name in names if not Path(name).name.startswith(_LOCK_FILES)]
        paths = [path for path in paths if path.is_file()]
        if not paths:
            raise DataError(
                f'{place}: no file matches "{pattern}". '
                f"Correct the path, which is relative to {folder.resolve()}."
            )
        # A file that two patterns match is read once.
        found.update({path.resolve(): path for path in paths})
    return list(found.values())


def _open(
    connection: duckdb.DuckDBPyConnection, path: Path, label: str, request: Request
) -> Sequence[File]:
    with path.open("rb") as stream:
        start = stream.read(12)
    if start.startswith(b"PAR1"):
        return [open_parquet(connection, path, label)]
    if start[8:] == b"DUCK":
        return [open_database(connection, path, label, request)]
    if start.startswith(_WORKBOOK_STARTS):
        return open_workbook(path, label, request, private_folder(connection))
    return [open_text(path, label, request)]
