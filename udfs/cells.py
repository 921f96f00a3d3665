"""How a function behaves in a cell: ranges, blanks and errors.

Values arrive as COM delivers them: a range is a tuple of rows, a blank or omitted argument is None, a number is a
float and an error is an int. They go back as a list of rows in which an int is the number of an error.
"""

import gc
import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from gsac_xl.core.checks import check_each
from gsac_xl.core.expr import Value
from gsac_xl.core.function import Function
from gsac_xl.core.quantities import Quantities
from gsac_xl.errors import InputError

VALUE, NUM, NA = 2015, 2036, 2042  # as VBA's CVErr numbers them
ERROR_TEXT = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    VALUE: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    NUM: "#NUM!",
    NA: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
COM_ERROR_BASE = -0x7FF60000  # COM adds this to an error's number
COM_ERRORS = range(COM_ERROR_BASE + 2000, COM_ERROR_BASE + 2100)
LONGEST_TEXT = 255
MOST_CELLS = 4_000_000  # a whole column against a whole row would exhaust memory

Rows = list[list[Any]]
Grid = tuple[Sequence[Any], tuple[int, int]]  # cells row by row, and their height and width


def call(function: Function, arguments: Sequence[Any]) -> Rows:
    """The function's result for one cell, or the block that it spills. A bad row never spoils another."""
    if tuple not in map(type, arguments) and list not in map(type, arguments):
        return [[_one(function, arguments)]]
    try:
        grids, shape = _grids(function, arguments)
    except InputError:
        return [[VALUE]]
    if hasattr(function, "whole_ranges"):
        return [[_one(function, _at(grids, row, column)) for column in range(shape[1])] for row in range(shape[0])]
    return _as_rows(_many(function, grids, shape).reshape(shape))


def _as_rows(block: Value) -> Rows:
    """With the garbage collector paused, which would otherwise go through the new lists again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        rows: Rows = block.tolist()
    finally:
        if was_enabled:
            gc.enable()
    return rows


def explain(function: Function, arguments: Sequence[Any], row: int = 0, column: int = 0) -> str:
    """Why the call gives an error at that place in its result, or else at the first place that has one."""
    try:
        grids, shape = _grids(function, arguments)
    except InputError as error:
        return f"{function.excel_name}: {error}."
    faults = [divmod(at, shape[1]) for at, cell in enumerate(chain(*call(function, arguments))) if type(cell) is int]
    if not faults:
        return ""
    row, column = (row, column) if (row, column) in faults else faults[0]
    along = [
        f"{word} {at + 1}" for word, at, size in zip(("row", "column"), (row, column), shape, strict=True) if size > 1
    ]
    others = f" Other errors in this result: {len(faults) - 1}." if len(faults) > 1 else ""
    return f"{', '.join([function.excel_name, *along])}: {_reason(function, _at(grids, row, column))}{others}"


def _reason(function: Function, given: Sequence[Any]) -> str:
    for spec, cell in zip(function.inputs, given, strict=True):
        if error := _error_in(cell):
            return f"{spec.name} is already {ERROR_TEXT.get(error, 'an error')}. Put that right where it comes from."
    try:
        result = function(*given)
    except InputError as error:
        return f"{str(error).rstrip('.')}."
    if math.isnan(result):
        return "#N/A means that there is no such value for these inputs."
    return "#NUM! means no limit: the inputs are valid, but no finite value answers them."


def _error_in(given: object) -> int:
    """The number of the first error in a cell or range, or 0."""
    if isinstance(given, tuple | list):
        return next(filter(None, map(_error_in, given)), 0)
    return given - COM_ERROR_BASE if type(given) is int and given in COM_ERRORS else 0


def _one(function: Function, arguments: Sequence[Any]) -> float | str | int:
    for given in arguments:
        if given is not None and type(given) is not float and (error := _error_in(given)):
            return error
    try:
        return _as_cell(function, function(*arguments))
    except InputError:
        return VALUE


def _as_cell(function: Function, result: Value) -> float | str | int:
    if isinstance(result, str):
        return result[:LONGEST_TEXT]
    if not math.isfinite(result):
        return NA if math.isnan(result) else NUM
    return ("yes" if result else "no") if function.returns.kind == "flag" else float(result)


def _grids(function: Function, arguments: Sequence[Any]) -> tuple[list[Grid], tuple[int, int]]:
    """Every argument, omitted ones included, and the shape of the result."""
    whole = getattr(function, "whole_ranges", ())  # soil layers, say: such a range counts as one value
    grids = [
        ([given], (1, 1)) if spec.name in whole else _grid(given)
        for spec, given in zip_longest(function.inputs, arguments)
    ]
    try:
        height, width = np.broadcast_shapes(*(shape for _, shape in grids))
    except ValueError:
        sizes = [
            f"{spec.name} is {shape[0]} by {shape[1]}"
            for spec, (cells, shape) in zip(function.inputs, grids, strict=True)
            if len(cells) > 1
        ]
        raise InputError(f"the ranges differ in size ({', '.join(sizes)}); give equal sizes or single cells") from None
    if height * width > MOST_CELLS:
        raise InputError(f"the result would be {height:,} by {width:,} cells; select only the cells that hold data")
    return grids, (height, width)


def _grid(argument: Any) -> Grid:
    if not isinstance(argument, tuple | list):
        return [argument], (1, 1)
    if not argument or not isinstance(argument[0], tuple | list):
        return argument or [None], (1, len(argument) or 1)  # an array constant of one row
    return list(chain.from_iterable(argument)), (len(argument), len(argument[0]))


def _at(grids: list[Grid], row: int, column: int) -> list[Any]:
    return [cells[row % height * width + column % width] for cells, (height, width) in grids]


def _many(function: Function, grids: list[Grid], shape: tuple[int, int]) -> Value:
    size = shape[0] * shape[1]

    def spread(array: Value, own_shape: tuple[int, int]) -> Value:
        """A single value stays single, so that the equation handles it once."""
        return array[0] if array.size == 1 else np.broadcast_to(array.reshape(own_shape), shape).ravel()

    values, errors, valid = {}, np.zeros(size, dtype=int), np.ones(size, dtype=bool)
    for spec, (cells, own_shape) in zip(function.inputs, grids, strict=True):
        checked, passed = check_each(spec, cells)
        values[spec.name] = spread(checked, own_shape)
        valid &= spread(passed, own_shape)
        if int in set(map(type, cells)):
            own = np.array([_error_in(cell) if type(cell) is int else 0 for cell in cells])
            errors = np.where(errors, errors, spread(own, own_shape))

    rows = np.flatnonzero(valid & (errors == 0))
    for rule in function.rules:
        if rows.size:
            with np.errstate(all="ignore"):
                holds = rule.holds(Quantities(**_only(values, rows)))
            rows = rows[np.broadcast_to(holds, rows.shape)]
    results = np.where(errors, errors, VALUE).astype(object)
    if rows.size:
        _fill(results, function, values, rows)
    return results


def _only(values: dict[str, Value], rows: Value) -> dict[str, Value]:
    return {name: value[rows] if np.ndim(value) else value for name, value in values.items()}


def _fill(results: Value, function: Function, values: dict[str, Value], rows: Value) -> None:
    """Evaluate `rows` together. If the equation itself refuses one, an unknown substance say, narrow it down."""
    try:
        found = np.broadcast_to(function.evaluate(_only(values, rows)), rows.shape)
    except InputError:
        for part in _parts(function, values, rows):
            _fill(results, function, values, part)
        return
    if found.dtype.kind == "f" and function.returns.kind != "flag":
        results[rows] = found
        results[rows[np.isinf(found)]] = NUM
        results[rows[np.isnan(found)]] = NA
    elif found.dtype.kind == "U" and np.strings.str_len(found).max() <= LONGEST_TEXT:
        results[rows] = found
    else:
        results[rows] = np.array([_as_cell(function, each) for each in found.tolist()], dtype=object)


def _parts(function: Function, values: dict[str, Value], rows: Value) -> list[Value]:
    """Smaller groups of rows: those that share their text if the text varies, else halves."""
    texts = [values[spec.name] for spec in function.inputs if spec.quantity.kind == "text"]
    groups = defaultdict(list)
    for row, *key in zip(rows.tolist(), *(text[rows].tolist() for text in texts if np.ndim(text)), strict=True):
        groups[tuple(key)].append(row)
    if len(groups) > 1:
        return [np.array(group) for group in groups.values()]
    varies = any(np.ndim(value) and np.unique(value).size > 1 for value in _only(values, rows).values())
    return list(np.array_split(rows, 2)) if varies else []
