"""The gsac command: argument parsing and printing, nothing else.

Each command's module imports the engine inside its function, so that --help does not wait for NumPy.
"""

import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from gsac_xl.cli import commands
from gsac_xl.errors import InputError
from gsac_xl.version import VERSION

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for module in pkgutil.iter_modules(commands.__path__):
    command = getattr(import_module(f"{commands.__name__}.{module.name}"), module.name)
    if isinstance(command, typer.Typer):
        app.add_typer(command, name=module.name)
    else:
        app.command()(command)


@app.callback(invoke_without_command=True)
def gsac(version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False) -> None:
    """Soil assessment criteria for human health, as tables and live Excel workbooks."""
    if version:
        print(f"gsac {VERSION}")
        raise typer.Exit


def main(arguments: Sequence[str] | None = None) -> None:
    """Always ends in SystemExit: 0 on success, 1 when a check finds a difference, 2 on bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows gives a redirected stream a code page
    try:
        app(args=arguments, prog_name="gsac")
    except InputError as error:
        print(f"Error: {' '.join(str(error).splitlines())}", file=sys.stderr)
        sys.exit(2)
