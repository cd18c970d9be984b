"""The command line. Heavy imports wait inside the commands, so that start-up stays quick."""

import importlib
import io
import logging
import os
import pkgutil
import signal
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from popest import commands
from popest.commands import ProjectOption
from popest.errors import PopestError
from popest.outputs.results import Format

if TYPE_CHECKING:
    from popest.runner.build import BuildResult


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """A usage error quotes the stray argument, which may be a URL with a password."""
        try:
            return super().invoke(ctx)
        except typer.TyperException as error:
            from popest.config.sources import redact_passwords

            error.message = redact_passwords(error.message)
            raise


app = typer.Typer(
    cls=_Commands,
    help="Estimate the populations that no register counts in full.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def demo(folder: Annotated[Path, typer.Argument(metavar="[DIR]")] = Path("demo")) -> None:
    """Write a demo project, build it, write its report, and print its estimates."""
    from popest.demo.headlines import write_headlines
    from popest.demo.project import write_demo
    from popest.report.document import write_report

    write_demo(folder)
    _build(folder)
    write_headlines(folder, write_report(folder).path, sys.stdout)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Write a commented popest.toml and empty input templates."""
    from popest.outputs.starter import write_starter

    config = write_starter(folder)
    typer.echo(f"Wrote {config}. Point it at your files, then run `popest build`.", err=True)


@app.command()
def check(project: ProjectOption = Path()) -> None:
    """Read every source, and show what was detected and the first problems. Builds nothing."""
    from popest.ingest.check import check_project

    check_project(project, sys.stdout)


@app.command()
def build(
    project: ProjectOption = Path(),
    select: Annotated[
        list[str] | None,
        typer.Option(metavar="MODEL", help="Build only this table or schema, and what it reads."),
    ] = None,
    full_refresh: Annotated[
        bool, typer.Option("--full-refresh", help="Remake every model, changed or not.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a summary as JSON, of a failure too.")
    ] = False,
) -> None:
    """Bring DIR/warehouse.duckdb up to date with DIR/popest.toml and its files."""
    from popest.outputs.summary import write_summary

    started = time.monotonic()
    try:
        result = _build(project, select or [], full_refresh)
    except PopestError as error:
        if as_json:
            write_summary(error, time.monotonic() - started, sys.stdout)
        raise
    if as_json:
        write_summary(result, time.monotonic() - started, sys.stdout)


@app.command()
def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY")],
    project: ProjectOption = Path(),
    form: Annotated[
        Format, typer.Option("--format", help="How to print the result.")
    ] = Format.TABLE,
) -> None:
    """Run SQL read-only, with every macro; in memory where there is no project."""
    from popest.query import run_query

    # DuckDB swallows a Ctrl-C that lands while it binds a query, and nothing here needs undoing.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    logging.basicConfig(format="Warning: %(message)s")  # The reader's guesses about a file
    run_query(project, query, form, sys.stdout)


for _module in pkgutil.iter_modules(commands.__path__):
    _name = _module.name
    app.command()(getattr(importlib.import_module(f"popest.commands.{_name}"), _name))


def _build(
    project: Path, select: list[str] | None = None, full_refresh: bool = False
) -> "BuildResult":
    from popest.outputs.progress import show_progress
    from popest.outputs.summary import describe
    from popest.runner.build import build_project

    with show_progress() as progress:
        result = build_project(
            project, select=select or (), full_refresh=full_refresh, progress=progress
        )
    typer.echo(describe(result), err=True)
    return result


def main() -> None:
    # Names in any script must print, even where the locale's encoding lacks their letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        app(prog_name="popest")
    except PopestError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(error.exit_status)
    except RuntimeError as error:
        if str(error) != "Query interrupted":  # DuckDB's form of Ctrl-C
            raise
        sys.exit(130)
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted. Python must not flush to it on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(1)
