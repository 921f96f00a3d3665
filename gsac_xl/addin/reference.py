"""The function reference as Markdown. To rewrite it: python -m gsac_xl.addin.reference docs/functions.md"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.bundled import STATUSES
from gsac_xl.core.function import Function
from gsac_xl.workbook import function_help

INTRODUCTION = """\
<!-- Generated. To rewrite it: python -m gsac_xl.addin.reference docs/functions.md -->
# Function reference

These functions work in a cell through [the add-in or as LAMBDA names](add-in.md), and in Python under their lower-case
names (`from gsac_xl import asc_ding`). Arguments in [brackets] may be left out or blank. Ranges or arrays give a result
for each row."""


def markdown() -> str:
    declared = functions().values()
    index = [(f"[{each.excel_name}](#{each.name})", each.returns.label, each.returns.unit) for each in declared]
    statuses = [(status, meaning) for status, meaning in STATUSES.items() if status != "published"]
    sections = [
        INTRODUCTION,
        _table(("Function", "Gives", "Unit"), index),
        _table(("Error", "Meaning"), [(f"`{error}`", meaning) for error, meaning in function_help.ERRORS.items()]),
        "A default that is not printed in the method's source carries one of these labels:",
        _table(("Label", "The value is"), statuses),
        *(part for function in declared for part in _entry(function)),
    ]
    return "\n\n".join(sections) + "\n"


def _entry(function: Function) -> list[str]:
    example = function_help.example(function)
    result = example.result if isinstance(example.result, str) else f"{example.result:.4g}"
    no_lambda = " It needs the add-in: there is no LAMBDA name." if function_help.needs_python(function) else ""
    return [
        f"## {function.excel_name}",
        f"`{function_help.syntax(function)}`",
        f"{function_help.description(function)} Source: {function.source}.{no_lambda}",
        _table(function_help.ARGUMENT_HEADINGS, map(function_help.argument_row, function.inputs)),
        f"`={example.formula}` gives {result}.",
    ]


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(markdown(), encoding="utf-8", newline="\n")
