"""Expression trees as Excel formulas."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from gsac_xl.core.expr import Column, Either, Expr, Op, Ref, Span, Value, Whole
from gsac_xl.core.ops import NO_LIMIT_TEXT, NOT_APPLICABLE_TEXT

Resolver = Callable[[Expr], str]  # gives the text of a Ref, Whole, Span or Column

PRECEDENCE = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, ">=": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 6}
NEGATION = 5
ATOM = 7


def constant(value: Value) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    number = float(value)
    if not math.isfinite(number):
        return constant(NOT_APPLICABLE_TEXT if math.isnan(number) else NO_LIMIT_TEXT)
    return f"{number:.15g}".upper()  # Excel keeps 15 figures of a typed number


def by_name(node: Expr) -> str:
    """A resolver that writes references as their names and tables as array constants."""
    if isinstance(node, Column):
        return "{" + ",".join(map(constant, node.values)) + "}"
    if isinstance(node, Span):
        return f"{node.first}:{node.last}"
    assert isinstance(node, Ref | Whole)
    return node.name


def render(formula: Value, resolve: Resolver = by_name, *, udf: bool = False) -> str:
    """The formula's text, without its leading equals sign."""
    return _Writer(resolve, udf).write(formula)[0]


def describe(formula: Value) -> str:
    """The formula for a reader: names for cells, and room to wrap."""
    return _Describer(by_name, udf=False).write(formula)[0]


def references(formula: Value) -> Iterator[Expr]:
    """Every Ref, Whole, Span and Column in either form of a formula."""
    if isinstance(formula, Op):
        for argument in formula.args:
            yield from references(argument)
    elif isinstance(formula, Either):
        yield from references(formula.native)
        yield from references(formula.udf)
    elif isinstance(formula, Expr):
        yield formula


class _Writer:
    separator = ","

    def __init__(self, resolve: Resolver, udf: bool) -> None:
        self.resolve, self.udf = resolve, udf

    def infix(self, symbol: str) -> str:
        return symbol

    def write(self, node: Value) -> tuple[str, int]:
        """The node's text, and how tightly that text binds."""
        if isinstance(node, Either):
            return self.write(node.udf if self.udf else node.native)
        if isinstance(node, Op):
            return self.operation(node)
        if isinstance(node, Expr):
            return self.resolve(node), ATOM
        text = constant(node)
        return text, NEGATION if text.startswith("-") else ATOM

    def operation(self, node: Op) -> tuple[str, int]:
        if node.name not in PRECEDENCE:
            return f"{node.name}({self.separator.join(self.write(each)[0] for each in node.args)})", ATOM
        if len(node.args) == 1:
            return "-" + self.operand(node.args[0], ATOM), NEGATION  # Excel reads -x^2 as (-x)^2
        level = PRECEDENCE[node.name]
        left = self.operand(node.args[0], ATOM if node.name == "^" else level)
        return left + self.infix(node.name) + self.operand(node.args[1], level + 1), level

    def operand(self, node: Value, least: int) -> str:
        text, level = self.write(node)
        return text if level >= least else f"({text})"


class _Describer(_Writer):
    separator = ", "

    def infix(self, symbol: str) -> str:
        return {"*": " × ", "^": "^"}.get(symbol, f" {symbol} ")

    def operation(self, node: Op) -> tuple[str, int]:
        if node.name == "INDEX" and isinstance(node.args[0], Column) and isinstance(node.args[1], Op):
            return f"Tables[{self.write(node.args[1].args[0])[0]}]", ATOM
        if node.name == "IF" and isinstance(node.args[2], float) and not math.isfinite(node.args[2]):
            return self.write(node.args[1])  # the cell itself says "n/a" or "no limit" when that applies
        return super().operation(node)

    def write(self, node: Value) -> tuple[str, int]:
        return super().write(float(f"{node:.7g}") if isinstance(node, float) else node)
