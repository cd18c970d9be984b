"""Each command and its options. Heavy imports wait inside them, so that start-up stays quick."""

import logging
import signal
import sys
import time
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from popest.cli.results import Format
from popest.core.errors import PopestError

if TYPE_CHECKING:
    from popest.runner.request import BuildResult

ProjectOption = Annotated[
    Path, typer.Option("--project", "-p", metavar="DIR", help="The project's folder.")
]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Change nothing if a warning is not accepted.")
]
DisclosureOption = Annotated[
    bool,
    typer.Option(
        "--disclosure-control",
        help="Round every count to base 3, by the secret in POPEST_SECRET or DIR/popest.secret.",
    ),
]


class FileFormat(StrEnum):
    PARQUET = "parquet"
    CSV = "csv"


def demo(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("demo")) -> None:
    """Write a demo project, build it, write its report, and print its estimates."""
    from popest.cli.headlines import write_headlines
    from popest.demo.project import write_demo
    from popest.report.document import write_report

    write_demo(folder)
    _run_build(folder)
    write_headlines(folder, write_report(folder).path, sys.stdout)


def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a commented popest.toml and empty input templates."""
    from popest.cli.starter import write_starter

    config = write_starter(folder)
    typer.echo(f"Wrote {config}. Point it at your files, then run `popest build`.", err=True)


def check(project: ProjectOption = Path()) -> None:
    """Read every source, and show what was detected and the first problems. Builds nothing."""
    from popest.cli.check import check_project

    check_project(project, sys.stdout)


def build(
    project: ProjectOption = Path(),
    select: Annotated[
        list[str] | None,
        typer.Option(metavar="MODEL", help="Build only this table or schema, and what it reads."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="MODEL", help="Keep this table or schema, though it is otherwise discarded."
        ),
    ] = None,
    full_refresh: Annotated[
        bool, typer.Option("--full-refresh", help="Remake every model, changed or not.")
    ] = False,
    strict: StrictOption = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a summary as JSON, of a failure too.")
    ] = False,
) -> None:
    """Bring DIR/warehouse.duckdb up to date with DIR/popest.toml and its files."""
    from popest.cli.summary import write_summary

    started = time.monotonic()
    try:
        result = _run_build(
            project, select=select or (), keep=keep or (), full_refresh=full_refresh, strict=strict
        )
    except PopestError as error:
        if as_json:
            write_summary(error, time.monotonic() - started, sys.stdout)
        raise
    if as_json:
        write_summary(result, time.monotonic() - started, sys.stdout)


def _run_build(project: Path, **options: Any) -> "BuildResult":
    from popest.cli.progress import show_progress
    from popest.cli.summary import describe
    from popest.runner.build import build_project
    from popest.spark import open_engine

    with show_progress() as progress:
        result = build_project(project, open_engine, progress=progress, **options)
    typer.echo(describe(result), err=True)
    return result


def explain(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME]", help="A model, a schema, a macro or a warning's code."),
    ] = None,
    project: ProjectOption = Path(),
) -> None:
    """List the project's models, show the SQL of one, or say what a warning's code means."""
    from popest.cli.explain import explain

    explain(project, name, sys.stdout)


def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY")],
    project: ProjectOption = Path(),
    form: Annotated[
        Format, typer.Option("--format", help="How to print the result.")
    ] = Format.TABLE,
) -> None:
    """Run SQL read-only, with every macro; in memory where there is no project."""
    from popest.cli.query import run_query

    # DuckDB swallows a Ctrl-C that lands while it binds a query, and nothing here needs undoing.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    logging.basicConfig(format="Warning: %(message)s")  # The reader's guesses about a file
    run_query(project, query, form, sys.stdout)


def review(
    project: ProjectOption = Path(),
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write; DIR/review.xlsx or DIR/search.xlsx by default.",
        ),
    ] = None,
    search: Annotated[
        int | None,
        typer.Option(
            min=30,
            max=2000,
            metavar="N",
            help="Write N unlinked records instead, for someone to look for in the other register. "
            "That measures the missed links.",
        ),
    ] = None,
) -> None:
    """Write the doubtful links to a workbook, for someone to mark as same or different."""
    from popest.cli.review import write_review, write_search

    if search:
        typer.echo(write_search(project, output or project / "search.xlsx", search), err=True)
    else:
        typer.echo(write_review(project, output or project / "review.xlsx"), err=True)


def report(
    project: ProjectOption = Path(),
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The file to write; DIR/report.html by default."
        ),
    ] = None,
    disclosure_control: DisclosureOption = False,
) -> None:
    """Write the results of the last build as one offline HTML file."""
    from popest.report.document import write_report

    written = write_report(project, output, disclosure_control=disclosure_control)
    for warning in written.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(f"Wrote {written.path}.", err=True)


def publish(
    target: Annotated[
        str,
        typer.Argument(
            metavar="TARGET",
            help="A .duckdb file, an .xlsx workbook, a folder, or a postgresql:// URL.",
        ),
    ],
    project: ProjectOption = Path(),
    disclosure_control: DisclosureOption = False,
    form: Annotated[
        FileFormat | None,
        typer.Option("--format", help="A folder's files. By default as before, or else parquet."),
    ] = None,
    schema: Annotated[
        str | None, typer.Option(metavar="NAME", help="The PostgreSQL schema. By default marts.")
    ] = None,
    strict: StrictOption = False,
) -> None:
    """Copy the marts, and nothing about single persons, to TARGET."""
    from popest.publishing.publish import publish_project

    outcome = publish_project(
        project,
        target,
        disclosure_control=disclosure_control,
        form=form,
        schema=schema,
        strict=strict,
    )
    for warning in outcome.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(outcome.summary, err=True)


COMMANDS = (demo, init, check, build, explain, sql, review, report, publish)
