"""The few functions that equations need beyond arithmetic. Each takes numbers, arrays or symbolic cells."""

import math
from collections.abc import Callable
from functools import reduce

import numpy as np

from gsac_xl.core.expr import Column, Expr, Op, Value, is_symbolic

NOT_APPLICABLE = math.nan  # also an optional input that was left blank
NO_LIMIT = math.inf
NOT_APPLICABLE_TEXT = "n/a"
NO_LIMIT_TEXT = "no limit"
_TRUTH = (bool, np.bool_)


def _unary(excel_name: str, numeric: Callable[[Value], Value]) -> Callable[[Value], Value]:
    def apply(value: Value) -> Value:
        return Op(excel_name, (value,)) if isinstance(value, Expr) else numeric(value)

    return apply


def _folding(excel_name: str, numeric: Callable[[Value, Value], Value]) -> Callable[..., Value]:
    def apply(*values: Value) -> Value:
        return Op(excel_name, values) if is_symbolic(*values) else reduce(numeric, values)

    return apply


# On single values NumPy's own functions cost many times the arithmetic, and a cell calls them for each input.
def _is_finite(value: Value) -> Value:
    return math.isfinite(value) if isinstance(value, float) else np.isfinite(value)


def _both(left: Value, right: Value) -> Value:
    return left and right if type(left) in _TRUTH and type(right) in _TRUTH else np.logical_and(left, right)


def _either(left: Value, right: Value) -> Value:
    return left or right if type(left) in _TRUTH and type(right) in _TRUTH else np.logical_or(left, right)


sqrt = _unary("SQRT", np.sqrt)
exp = _unary("EXP", np.exp)
log10 = _unary("LOG10", np.log10)
absolute = _unary("ABS", np.abs)
negate = _unary("NOT", np.logical_not)
is_number = _unary("ISNUMBER", _is_finite)  # false for a blank, NOT_APPLICABLE and NO_LIMIT
minimum = _folding("MIN", np.minimum)
maximum = _folding("MAX", np.maximum)
all_of = _folding("AND", _both)
any_of = _folding("OR", _either)


def where(condition: Value, if_true: Value, if_false: Value) -> Value:
    if type(condition) in _TRUTH:
        chosen = if_true if condition else if_false
        return np.float64(chosen) if isinstance(chosen, (int, float)) else chosen  # a Python zero would raise on 1/x
    if isinstance(condition, Expr):
        return Op("IF", (condition, if_true, if_false))
    return np.where(condition, if_true, if_false)


def given_or(value: Value, fallback: Value) -> Value:
    return where(is_number(value), value, fallback)


def equals(left: Value, right: Value) -> Value:
    return Op("=", (left, right)) if is_symbolic(left, right) else left == right


def is_yes(flag: Value) -> Value:
    """A yes/no quantity is text in a cell, and 1, 0 or NaN (blank) as a number."""
    return equals(flag, "yes" if isinstance(flag, Expr) else 1)


def is_no(flag: Value) -> Value:
    return equals(flag, "no" if isinstance(flag, Expr) else 0)


def yes_no(condition: Value) -> Value:
    return where(condition, "yes", "no") if isinstance(condition, Expr) else condition


def implies(condition: Value, consequence: Value) -> Value:
    return any_of(negate(condition), consequence)


def add_up(*terms: Value) -> Value:
    """Added with +, because Excel's SUM skips a cell that holds a message."""
    return reduce(lambda total, term: total + term, terms)


def join(*texts: Value) -> Value:
    if is_symbolic(*texts):
        return reduce(lambda left, right: Op("&", (left, right)), texts)
    return reduce(np.strings.add, texts)


def lookup(key: Value, keys: Column, values: Column) -> Value:
    """The entry of `values` beside `key`, which the input checks have already found among `keys`."""
    if isinstance(key, Expr):
        return Op("INDEX", (values, Op("MATCH", (key, keys, 0))))
    if isinstance(key, str):
        return np.asarray(values.values)[keys.values.index(key)]
    position = sum(index * (key == each) for index, each in enumerate(keys.values))
    return np.asarray(values.values)[position]
