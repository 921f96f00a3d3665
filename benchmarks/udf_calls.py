"""The Python side of a cell function, given values as COM delivers them. Excel's and COM's own time is not included."""

import numpy as np
from gsac_udfs import functions as udfs

from benchmarks.timing import fastest
from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.function import Function
from gsac_xl.workbook.function_help import example

TIMED = ("asc_ding", "vf_samb", "da_event", "gac_aip")
CALLS, ROWS = 1000, 10_000


def single(function: Function) -> list[object]:
    given = example(function).arguments
    return [float(given[spec.name]) if spec.name in given else None for spec in function.inputs]


def ranges(function: Function, rows: int) -> list[object]:
    """Every argument of the example as a column of differing numbers."""
    factors = np.random.default_rng(0).uniform(0.9, 1.1, rows)
    return [None if value is None else tuple(zip((value * factors).tolist())) for value in single(function)]


def seconds(function: Function, arguments: list[object], calls: int = 1) -> float:
    udf = getattr(udfs, function.excel_name)
    assert all(type(cell) is float for (cell,) in udf(*arguments))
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
    return results
