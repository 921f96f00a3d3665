"""Results to standard output or a file, and notes to standard error."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from gsac_xl.assessment.report import Report
from gsac_xl.cli.options import Format
from gsac_xl.errors import InputError
from gsac_xl.files import write_atomically
from gsac_xl.tables import output

PIPED_WIDTH = 400  # a table that goes to a file keeps each row on one line


def printable(text: str) -> str:
    """Text from a file, without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def note(messages: Iterable[str], label: str = "Note") -> None:
    for message in messages:
        print(f"{label}: {printable(message)}", file=sys.stderr)


def check_output(
    path: Path | None, inputs: Iterable[Path] = (), suffixes: tuple[str, ...] = (".xlsx", ".csv", ".json")
) -> None:
    """Called before any work, so that a mistake in -o costs nothing."""
    if path is None:
        return
    if path.suffix.casefold() not in suffixes:
        raise InputError(f"{path}: the output's name must end in {' or '.join(suffixes)}")
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is also an input and would be overwritten; choose another name")


def print_table(report: Report) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for name, heading in report.shown.items():
        numeric = any(isinstance(value, int | float) for value in report.columns[name])
        table.add_column(Text(heading), justify="right" if numeric else "left", no_wrap=numeric, overflow="fold")
    for row in zip(*(report.columns[name] for name in report.shown), strict=True):
        table.add_row(*(Text(printable(output.readable(value))) for value in row))
    console = Console(width=None if sys.stdout.isatty() else PIPED_WIDTH)
    console.print(Text(printable(report.title), style="bold"), table)


def deliver(report: Report, path: Path | None, form: Format | None, workbook: Callable[[], bytes]) -> None:
    """Write `path` if there is one, and only then print, so that a failure leaves no partial output."""
    if path is not None:
        makers: dict[str, Callable[[], bytes]] = {
            ".xlsx": workbook,
            ".csv": lambda: output.as_csv_file(report),
            ".json": lambda: output.as_json(report).encode(),
        }
        write_atomically(path, makers[path.suffix.casefold()]())
    if form is None:
        print_table(report)
    else:
        sys.stdout.write(output.as_csv(report) if form is Format.csv else output.as_json(report))
    note(report.notes)
    if path is not None:
        print(f"Wrote {path}", file=sys.stderr)
