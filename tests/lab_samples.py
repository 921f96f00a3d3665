"""Invented laboratory files, and a way to screen a table that a test types."""

import csv
import io
from pathlib import Path
from textwrap import dedent

LAB = Path(__file__).parent / "data" / "lab"
EXAMPLE = Path(__file__).parents[1] / "workbooks" / "screening-results.csv"


def saved(text, name="lab.csv"):
    Path(name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return name


def screened(gsac, *arguments):
    """The rows of the CSV output, and the notes."""
    result = gsac("screen", *arguments, "--format", "csv")
    assert result.status == 0, result.err
    return list(csv.DictReader(io.StringIO(result.out))), result.err


def pick(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]
