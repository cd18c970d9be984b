"""The program `popest`, and how each kind of failure ends it."""

import gc
import io
import os
import sys
from typing import Any

import typer
from typer.core import TyperGroup

from popest.cli.commands import COMMANDS
from popest.core.errors import PopestError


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
for _command in COMMANDS:
    app.command()(_command)


def main() -> None:
    # Names in any script must print, even where the locale's encoding lacks their letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="surrogateescape")
    gc.set_threshold(50_000)  # Imports and planning make many objects, and little garbage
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
