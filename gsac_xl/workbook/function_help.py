"""What is said about each function, in the function wizard, the reference and the functions workbook."""

import ast
import doctest
import sys
from collections.abc import Iterator
from dataclasses import dataclass

from gsac_xl.core.bundled import Default
from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Column, Value
from gsac_xl.core.function import Function
from gsac_xl.core.glossary import plain
from gsac_xl.workbook.formula import render

ARGUMENT_HEADINGS = ("Argument", "Meaning", "Unit", "Allowed", "If blank")
ERRORS = {
    "#VALUE!": "Bad input: a required argument is blank, or a value is of the wrong kind or outside its range.",
    "#NUM!": "No limit: the inputs are valid, but no concentration is too high.",
    "#N/A": "There is no such value for these inputs.",
    "#NAME?": "The function is not available: the add-in is not running, or this workbook has no such LAMBDA name.",
}


@dataclass(frozen=True)
class Example:
    arguments: dict[str, Value]
    formula: str  # without its equals sign
    result: float | str


def example(function: Function) -> Example:
    """The first call of the function in its own doctest that gives a single value."""
    for arguments in _doctest_calls(function):
        result = function(**arguments)
        if isinstance(result, str | float | int):
            if function.returns.kind == "flag":
                result = "yes" if result else "no"
            typed = {
                name: Column(name, tuple(value)) if isinstance(value, list) else value
                for name, value in arguments.items()
            }
            return Example(arguments, render(function.in_cell(**typed)), result)
    raise RuntimeError(f"{function.name} needs a doctest in which it gives a single value.")


def _doctest_calls(function: Function) -> Iterator[dict[str, Value]]:
    namespace = vars(sys.modules[function.equation.__module__])
    for line in doctest.DocTestParser().get_examples(function.equation.__doc__ or ""):
        for node in ast.walk(ast.parse(line.source)):
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == function.name:
                bound = eval(ast.unparse(node), {**namespace, function.name: function.signature.bind})
                yield dict(bound.arguments)


def needs_python(function: Function) -> bool:
    """A LAMBDA cannot look a name up in the bundled library, or loop over soil layers."""
    return hasattr(function, "whole_ranges") or any(spec.quantity.kind == "text" for spec in function.inputs)


def syntax(function: Function) -> str:
    arguments = (spec.name if spec.required else f"[{spec.name}]" for spec in function.inputs)
    return f"{function.excel_name}({', '.join(arguments)})"


def description(function: Function) -> str:
    unit = function.returns.unit
    return f"{function.summary} In {unit}." if unit else function.summary


def if_blank(spec: Input) -> str:
    if spec.default is None:
        return "not given" if spec.optional else "required"
    value = spec.default if isinstance(spec.default, str) else plain(spec.default)
    if isinstance(spec.default, Default) and spec.default.status != "published":
        return f"{value} ({spec.default.status})"
    return value


def argument_help(spec: Input) -> str:
    """Most needed first, because the wizard shows only 255 characters."""
    quantity = spec.quantity
    unit = f", in {quantity.unit}" if quantity.unit else ""
    blank = "" if spec.required else " Optional." if spec.default is None else f" Default: {if_blank(spec)}."
    return f"{quantity.label}{unit}.{blank} Enter {allowed_values(spec)}"


def argument_row(spec: Input) -> tuple[str, ...]:
    return spec.name, spec.quantity.label, spec.quantity.unit, allowed_values(spec), if_blank(spec)


def allowed_values(spec: Input) -> str:
    quantity = spec.quantity
    allowed = str(quantity.interval) if quantity.kind == "number" else quantity.allowed
    return f"{allowed}. {quantity.hint.rstrip('.')}." if quantity.hint else f"{allowed}."


def shortened(text: str, longest: int = 255) -> str:
    return text if len(text) <= longest else text[: longest - 3].rpartition(" ")[0] + "..."
