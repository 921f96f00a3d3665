"""The Python side of a cell function, given values as COM delivers them. Excel's and COM's own time is not included."""

from functools import partial
from itertools import count

import numpy as np
from gsac_udfs import functions as udfs

from benchmarks.timing import fastest
from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.function import Function
from gsac_xl.workbook.function_help import example, needs_python

TIMED = ("asc_ding", "vf_samb", "da_event", "gac_aip")
CALLS, ROWS = 1000, 10_000


def single(function: Function) -> list[object]:
    given = example(function).arguments
    values = [given.get(spec.name) for spec in function.inputs]
    return [float(value) if type(value) is int else value for value in values]


def ranges(function: Function, rows: int) -> list[object]:
    """Every number of the example as a column of differing numbers."""
    factors = np.random.default_rng(0).uniform(0.9, 1, rows)
    return [tuple(zip((value * factors).tolist())) if type(value) is float else value for value in single(function)]


def seconds(function: Function, arguments: list[object], calls: int = 1) -> float:
    udf = getattr(udfs, function.excel_name)
    assert all(type(cell) is not int for (cell,) in udf(*arguments))  # an int is an error
    return fastest(lambda: [udf(*arguments) for _ in range(calls)], 7)[0] / calls


def measure() -> list[tuple[str, str, str]]:
    results = []
    for function in map(functions().__getitem__, TIMED):
        name = function.excel_name
        one = seconds(function, single(function), CALLS)
        many, more = (seconds(function, ranges(function, rows)) for rows in (ROWS, 10 * ROWS))
        results += [
            (f"{name} in one cell", f"{one * 1e6:.0f} µs", "under 100 µs"),
            (f"{name} over {ROWS:,} rows", f"{many * 1e3:.1f} ms", "under 20 ms"),
            (f"{name} over {10 * ROWS:,} rows", f"{more * 1e3:.0f} ms ({more / many:.1f} times)", "about 10 times"),
        ]
    return [*results, _other_equations(), *_library_functions()]


def _other_equations() -> tuple[str, str, str]:
    others = [each for each in functions().values() if each.name not in TIMED and not needs_python(each)]
    one = {each.excel_name: seconds(each, single(each), CALLS // 5) for each in others}
    many = {each.excel_name: seconds(each, ranges(each, ROWS)) for each in others}
    slow, slow_range = (max(times, key=times.__getitem__) for times in (one, many))
    measured = f"{one[slow] * 1e6:.0f} µs ({slow}); {many[slow_range] * 1e3:.0f} ms ({slow_range})"
    return f"Slowest of the other {len(others)} equations: one cell; {ROWS:,} rows", measured, "100 µs; 20 ms"


def _library_functions() -> list[tuple[str, str, str]]:
    """Each call of the first kind has a new organic matter content, so that no remembered case answers it."""
    fresh = (1 + step * 1e-6 for step in count())
    column = tuple((next(fresh),) for _ in range(ROWS))
    calls = {
        "GAC_CLEA": partial(udfs.GAC_CLEA, "naphthalene", "allotments"),
        "CLEA_RESULT": partial(udfs.CLEA_RESULT, "naphthalene", "c_sat_mg_kg", "allotments"),
    }
    results = []
    for name, call in calls.items():
        new = fastest(lambda call=call: call(next(fresh)), 50)[0]
        again, many = fastest(partial(call, 6.0), 50)[0], fastest(partial(call, column), 3)[0]
        measured = f"{new * 1e6:,.0f} µs; {again * 1e6:.0f} µs; {many * 1e3:.0f} ms"
        results.append((f"{name}: a new case; a case seen before; {ROWS:,} new cases", measured, "100 µs; 20 ms"))
    one = fastest(partial(udfs.SUBSTANCE_PROPERTY, "benzene", "koc"), 50)[0]
    many = fastest(partial(udfs.SUBSTANCE_PROPERTY, (("benzene",),) * ROWS, "koc"), 3)[0]
    measured = f"{one * 1e6:.0f} µs; {many * 1e3:.0f} ms"
    return [*results, (f"SUBSTANCE_PROPERTY: one cell; {ROWS:,} rows", measured, "100 µs; 20 ms")]
