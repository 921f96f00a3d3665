"""Input checks, all driven by the glossary: a value's kind and range, and rules between values."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, Quantity, plain
from gsac_xl.core.ops import NO_LIMIT, NO_LIMIT_TEXT, NOT_APPLICABLE, NOT_APPLICABLE_TEXT
from gsac_xl.core.quantities import Quantities
from gsac_xl.core.words import match_choice
from gsac_xl.errors import InputError

NUMBER_TEXT = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_SCALARS = (float, str, int, np.generic)


class BadValue(InputError):
    """One value at fault. The parts are kept so that a caller can say where in a file or range it stood."""

    def __init__(self, name: str, value: object, requirement: str, index: tuple[int, ...] = ()) -> None:
        super().__init__(name, value, requirement, index)
        self.name, self.value, self.requirement, self.index = name, value, requirement, index

    @property
    def complaint(self) -> str:
        return f"is {show(self.value)}; {self.requirement}"

    def __str__(self) -> str:
        return f"{self.name}{list(self.index) if self.index else ''} {self.complaint}"


@dataclass(frozen=True)
class Input:
    """One input of a function or model. A blank takes `default`, stays blank if `optional`, and else is an error."""

    name: str
    default: float | str | None = None
    optional: bool = False

    @cached_property
    def quantity(self) -> Quantity:
        return GLOSSARY[self.name]

    @cached_property
    def when_blank(self) -> Value:
        if self.default is not None:
            return check_value(self.quantity, self.default)
        if not self.optional:
            raise refuse(self.quantity, None)
        return "" if self.quantity.kind in ("text", "choice") else np.float64(NOT_APPLICABLE)

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional


@dataclass(frozen=True)
class Rule:
    """A condition between inputs. Like an equation, `holds` takes numbers or cells. A breach is blamed on `name`."""

    name: str
    requirement: str
    holds: Callable[[Quantities], Value]


def show(value: object) -> str:
    if is_blank(value):
        return "blank"
    if isinstance(value, float):
        return "NaN" if math.isnan(value) else plain(value)
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    return repr(text) if isinstance(value, str) else " ".join(text.split())


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def refuse(quantity: Quantity, value: object, index: tuple[int, ...] = ()) -> BadValue:
    hint = f". {quantity.hint}" if quantity.hint else ""
    return BadValue(quantity.name, value, f"it must be {quantity.allowed}{hint}", index)


def check_value(quantity: Quantity, raw: object) -> Value:
    """One value that is not blank, as equations take it: a number, 1 or 0 for yes or no, or text."""
    if quantity.kind == "number":
        number, span = raw if type(raw) is float else _as_number(raw), quantity.interval
        if not (span.low < number < span.high or span.holds(number)):
            raise refuse(quantity, raw)
        return np.float64(number)
    if quantity.kind == "text":
        return plain(raw) if isinstance(raw, float) else str(raw).strip()
    if quantity.kind == "flag" and isinstance(raw, Real | np.bool_ | str) and raw in (0, 1, "0", "1"):
        return np.float64(raw in (1, "1"))
    choice = match_choice(raw, quantity.choices) if isinstance(raw, str) else None
    if choice is None:
        raise refuse(quantity, raw)
    return np.float64(choice == "yes") if quantity.kind == "flag" else choice


def _as_number(raw: object) -> float:
    """NaN, which no range admits, for anything that is not a number."""
    if isinstance(raw, str):
        text = raw.strip()
        if text == NO_LIMIT_TEXT:
            return NO_LIMIT
        return float(text) if NUMBER_TEXT.fullmatch(text) else math.nan
    if isinstance(raw, bool | np.bool_ | complex):
        return math.nan
    try:
        return float(raw)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def check_scalar(spec: Input, raw: object) -> Value:
    if raw is None or (isinstance(raw, str) and _is_not_given(spec, raw)):
        return spec.when_blank
    return check_value(spec.quantity, raw)


def _is_not_given(spec: Input, text: str) -> bool:
    return not text.strip() or (text == NOT_APPLICABLE_TEXT and spec.optional and spec.quantity.kind == "number")


def check_input(spec: Input, raw: Any) -> Value:
    """A scalar or an array of any shape. Only None and empty text are blank: a NaN is refused as an upstream fault."""
    if raw is None or isinstance(raw, _SCALARS):
        return check_scalar(spec, raw)
    if np.ma.isMaskedArray(raw):
        raw = raw.tolist()
    array = np.asarray(raw, dtype=None if hasattr(raw, "__array__") else object)
    if spec.quantity.kind == "number" and array.dtype.kind in "fiu":
        return _check_numbers(spec.quantity, array.astype(float, copy=False))
    items = array.ravel().tolist() if array.dtype.kind in "OUb" else list(array.flat)  # tolist makes a date a number
    values, valid = check_each(spec, items)
    if not valid.all():
        try:
            check_scalar(spec, items[np.argmin(valid)])
        except BadValue as error:
            raise BadValue(error.name, error.value, error.requirement, _first(~valid.reshape(array.shape))) from None
    return values.reshape(array.shape)


def check_each(spec: Input, items: Sequence[Any]) -> tuple[Value, Value]:
    """A flat run of values as an array, and which of them are valid. An invalid one holds a placeholder."""
    if spec.quantity.kind != "number":
        return _check_distinct(spec, items)
    if set(map(type, items)) <= {float, int} and (values := _as_floats(items)) is not None:
        return values, spec.quantity.interval.holds(values)
    numbers = [item if type(item) is float else math.nan if item is None else _as_number(item) for item in items]
    values = np.array(numbers, dtype=float)
    valid = spec.quantity.interval.holds(values)
    rest = np.flatnonzero(~valid)  # blanks, and values at fault
    values[rest], valid[rest] = _check_distinct(spec, [items[index] for index in rest.tolist()])
    return values, valid


def _as_floats(numbers: Sequence[float]) -> Value:
    try:
        return np.fromiter(numbers, float, len(numbers))
    except OverflowError:
        return None


def _check_distinct(spec: Input, items: Sequence[Any]) -> tuple[Value, Value]:
    """Checks each distinct text once, since a column of land uses has only four."""
    if set(map(type, items)) <= {str, type(None)}:
        keys = items
    else:  # True equals 1, and a stray list has no hash
        keys = [(type(item), item) if item is None or isinstance(item, _SCALARS) else id(item) for item in items]
    distinct = dict(zip(keys, items, strict=True))
    is_text = spec.quantity.kind in ("text", "choice")
    values, valid = [], []
    for item in distinct.values():
        try:
            values.append(check_scalar(spec, item))
            valid.append(True)
        except BadValue:
            values.append("" if is_text else math.nan)
            valid.append(False)
    position = {key: index for index, key in enumerate(distinct)}
    which = np.fromiter(map(position.__getitem__, keys), np.intp, len(keys))
    return np.array(values, dtype=str if is_text else float)[which], np.array(valid, dtype=bool)[which]


def _check_numbers(quantity: Quantity, array: Value) -> Value:
    holds = quantity.interval.holds
    if array.size and not (holds(array.min()) and holds(array.max())):  # a NaN carries through min and max
        index = _first(~holds(array))
        raise refuse(quantity, array[index], index)
    return array


def check_rules(rules: Iterable[Rule], values: Quantities) -> None:
    for rule in rules:
        holds = rule.holds(values)
        if holds is not np.True_ and not np.all(holds):
            holds, blamed = np.broadcast_arrays(holds, values[rule.name])
            index = _first(~holds)
            raise BadValue(rule.name, _as_typed(GLOSSARY[rule.name], blamed[index]), rule.requirement, index)


def _as_typed(quantity: Quantity, value: Value) -> object:
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return None
    return ("yes" if value else "no") if quantity.kind == "flag" else value


def _first(mask: Value) -> tuple[int, ...]:
    return tuple(int(axis) for axis in np.unravel_index(np.argmax(mask), np.shape(mask)))
