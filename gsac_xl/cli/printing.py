"""Results to standard output or a file, and notes to standard error."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from pathlib import Path

from rich.cells import cell_len

from gsac_xl.assessment.report import Report
from gsac_xl.cli.options import Format
from gsac_xl.errors import InputError
from gsac_xl.files import write_atomically
from gsac_xl.tables import output

GAP = "  "
NARROWEST_TEXT = 12


def printable(text: str) -> str:
    """Text from a file, without the control characters that a terminal would obey."""
    if text.isprintable():
        return text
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
    """Rich's own tables take seconds for a few thousand rows, so only its measuring of text is used."""
    columns = [
        [heading, *(printable(output.readable(value)) for value in report.columns[name])]
        for name, heading in report.shown.items()
    ]
    numeric = [any(isinstance(value, int | float) for value in report.columns[name]) for name in report.shown]
    widths = [max(map(cell_len, column)) for column in columns]
    if sys.stdout.isatty():  # in a file or a pipe, each row stays on one line
        _narrow(widths, columns, numeric, shutil.get_terminal_size().columns - 1)
    lines = [_lines(row, widths, numeric) for row in zip(*columns, strict=True)]
    rule = "─" * (sum(widths) + len(GAP) * (len(widths) - 1))
    table = [lines[0], rule, *lines[1:], ""] if len(lines) > 1 else []
    print("\n".join([*map(printable, report.title.split("\n")), "", *table]))


def _narrow(widths: list[int], columns: list[list[str]], numeric: list[bool], room: int) -> None:
    """Take from the column with most to spare until the table fits. Numbers are never broken."""
    least = [
        max(map(cell_len, heading.split() + (values if is_number else [" " * NARROWEST_TEXT])), default=1)
        for (heading, *values), is_number in zip(columns, numeric, strict=True)
    ]
    for _ in range(sum(widths) + len(GAP) * (len(widths) - 1) - room):
        index = max(range(len(widths)), key=lambda each: widths[each] - least[each])
        if widths[index] > least[index]:
            widths[index] -= 1


def _lines(row: Sequence[str], widths: list[int], numeric: list[bool]) -> str:
    cells = [
        [text] if len(text) <= width else textwrap.wrap(text, width) for text, width in zip(row, widths, strict=True)
    ]
    lines = []
    for texts in zip_longest(*cells, fillvalue=""):
        spaces = [" " * (width - cell_len(text)) for text, width in zip(texts, widths, strict=True)]
        parts = [
            space + text if right else text + space for text, space, right in zip(texts, spaces, numeric, strict=True)
        ]
        lines.append(GAP.join(parts).rstrip())
    return "\n".join(lines)


def write(path: Path, content: bytes) -> None:
    """A workbook that is replaced may hold edits, as when a command is simply run again, so it is backed up."""
    if path.suffix.casefold() != ".xlsx":
        write_atomically(path, content)
        return
    from gsac_xl.workbook.saving import save

    if backup := save(path, content):
        note([f"the {path.name} that was there is now {backup}"])


def deliver(
    report: Report, path: Path | None, form: Format | None, workbook: Callable[[], bytes], shown: Sequence[Report] = ()
) -> None:
    """Write `path` if there is one, and only then print, so that a failure leaves no partial output.

    A terminal gets the `shown` tables, if there are any, in place of a report that is too long to read.
    """
    if path is not None:
        makers: dict[str, Callable[[], bytes]] = {
            ".xlsx": workbook,
            ".csv": lambda: output.as_csv_file(report),
            ".json": lambda: output.as_json(report).encode(),
        }
        write(path, makers[path.suffix.casefold()]())
    if form is None:
        for table in shown or [report]:
            print_table(table)
    else:
        sys.stdout.write(output.as_csv(report) if form is Format.csv else output.as_json(report))
    sys.stdout.flush()  # so that the notes follow the table when both go to one place
    note(report.notes)
    if path is not None:
        print(f"Wrote {path}", file=sys.stderr)
