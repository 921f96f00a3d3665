"""Symbolic cells. Arithmetic on them builds a tree, which gsac_xl.workbook.formula renders for Excel."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

# A number, text, NumPy array or Expr. A union would need a cast on nearly every line of every equation.
Value: TypeAlias = Any


def _operator(symbol: str, *, reflected: bool = False) -> Callable[[Expr, Value], Expr]:
    def apply(self: Expr, other: Value) -> Expr:
        return Op(symbol, (other, self) if reflected else (self, other))

    return apply


class Expr:
    """Part of a formula. Compared and hashed by identity, so a reused intermediate can be recognised."""

    __array_ufunc__ = None  # NumPy operands defer to the reflected operators below

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", reflected=True)
    __lt__, __le__, __gt__, __ge__ = _operator("<"), _operator("<="), _operator(">"), _operator(">=")

    def __neg__(self) -> Expr:
        return Op("-", (self,))

    def __bool__(self) -> bool:
        raise TypeError("A cell has no truth value in Python: use where(), all_of() or any_of().")


@dataclass(frozen=True, eq=False)
class Ref(Expr):
    """A named quantity: the cell of the same case, or the only cell, as NumPy broadcasts. `index` pins one case."""

    name: str
    index: int | None = None


@dataclass(frozen=True, eq=False)
class Whole(Expr):
    """Every cell of a named quantity, as one range."""

    name: str


@dataclass(frozen=True, eq=False)
class Span(Expr):
    """The range from one quantity to another, within one case."""

    first: str
    last: str


@dataclass(frozen=True, eq=False)
class Column(Expr):
    """A column of a bundled table: a range where the workbook shows the table, else an array constant."""

    name: str
    values: tuple[float | str, ...]


@dataclass(frozen=True, eq=False)
class Op(Expr):
    """An Excel operator or function with its arguments. None is an omitted argument."""

    name: str
    args: tuple[Value, ...]


@dataclass(frozen=True, eq=False)
class Either(Expr):
    """One value written two ways: with Excel's own functions, and with the add-in's."""

    native: Value
    udf: Value


def is_symbolic(*values: Value) -> bool:
    for value in values:  # noqa: SIM110  (any() with a generator is several times slower, and every step calls this)
        if isinstance(value, Expr):
            return True
    return False
