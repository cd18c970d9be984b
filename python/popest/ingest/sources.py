"""Opening each source: its files are found and their headers matched, but no row is read."""

import filecmp
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import duckdb

from popest.config.kinds import NAMES
from popest.config.project import Project
from popest.config.sources import Source
from popest.core.errors import ConfigError
from popest.ingest.formats.files import open_files
from popest.ingest.layout.columns import Columns, match_headers
from popest.ingest.layout.missing import missing_columns
from popest.ingest.request import Request
from popest.ingest.tables import File


@dataclass(frozen=True)
class OpenSource:
    request: Request
    files: list[tuple[File, Columns]]
    localities: tuple["OpenSource", ...] = ()  # The sources whose codes this one's must match

    @property
    def name(self) -> str:
        return self.request.name

    @property
    def config(self) -> Source:
        return self.request.config

    @property
    def columns(self) -> list[str]:
        """Our names for the columns that at least one file has."""
        return list(dict.fromkeys(name for _, found in self.files for name in found.positions))

    @property
    def table(self) -> str:
        kind = self.config.kind
        return f"raw.{kind}_{self.name}" if self.request.kind.takes_other_columns else f"raw.{kind}"

    def file_without(self, column: str) -> str | None:
        """The label of the first file that lacks one of our columns."""
        lacking = (
            file.label for file, found in self.files if column.lower() not in found.positions
        )
        return next(lacking, None)


def open_sources(
    connection: duckdb.DuckDBPyConnection, project_dir: Path, project: Project
) -> dict[str, OpenSource]:
    requests = [request_for(project, name) for name in project.sources]
    return related({r.name: open_source(connection, project_dir, r) for r in requests})


def request_for(project: Project, name: str) -> Request:
    studies = [study for study in project.studies.values() if study.source == name]
    wanted = tuple(column for study in studies for column in study.needed_columns)
    request = Request(name, project.sources[name], wanted, accounts=project.accounts)
    if request.config.kind != "register":
        return request
    compared = project.linkage.compare if project.linkage else {}
    names, dates = ([c for c in compared if compared[c] == kind] for kind in ("name", "date"))
    dates = list(dict.fromkeys(["birth_date", *dates]))
    return replace(request, names=(*NAMES, *names), dates=tuple(dates))


def open_source(
    connection: duckdb.DuckDBPyConnection, folder: Path, request: Request
) -> OpenSource:
    if request.config.is_on_cluster:  # Spark opens it later, if the build needs it
        return OpenSource(request, [])
    files = open_files(connection, folder, request)
    source = OpenSource(request, [(file, match_headers(file.info)) for file in files])
    first, found = source.files[0]
    for column in (*request.config.columns, *request.config.values):
        if column not in source.columns:
            raise missing_columns(first.info, [column], found.positions.values())
    return source


def related(sources: dict[str, OpenSource]) -> dict[str, OpenSource]:
    """Give each source the localities that it needs, and warn of identical register files."""
    registers = [f for s in sources.values() if s.config.kind == "register" for f, _ in s.files]
    for first, second in combinations(registers, 2):
        if not first.path.samefile(second.path) and filecmp.cmp(first.path, second.path, False):
            second.info.warn("register_file_is_copy", other_file=first.label)
    localities = tuple(s for s in sources.values() if s.config.kind == "localities")
    return {
        name: replace(source, localities=localities) if _has_places(source) else source
        for name, source in sources.items()
    }


def _has_places(source: OpenSource) -> bool:
    types = {source.request.kind.column(name).type for name in source.columns}
    if source.config.is_on_cluster:
        return True
    return source.config.kind != "localities" and "code" in types


@contextmanager
def explained_where_errors(source: str, columns: Sequence[str]) -> Iterator[None]:
    """Turn DuckDB's error in a source's `where` into one that says how to correct it."""
    setting = f"popest.toml, sources.{source}.where"
    try:
        yield
    except (duckdb.ParserException, duckdb.BinderException, duckdb.CatalogException) as error:
        raise ConfigError(
            f"{setting}: {str(error).splitlines()[0]}\nWrite an SQL condition on these columns: "
            f"{', '.join(columns)}. Codes are text, so put them in quotes."
        ) from None
    except (duckdb.ConversionException, duckdb.InvalidInputException):
        raise ConfigError(
            f"{setting} fails on one of the values. Codes are text: "
            "put them in quotes, or use try_cast."
        ) from None
