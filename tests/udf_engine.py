"""formualizer with the add-in's functions registered."""

import formualizer
from addin_host import ERROR_NUMBER
from engines import edited, evaluated
from gsac_udfs import cells

from gsac_xl.assessment.catalogue import functions
from gsac_xl.workbook.cells import ERROR_TEXT as FORMUALIZER_ERRORS

ERROR_KIND = {ERROR_NUMBER[text]: kind for kind, text in (FORMUALIZER_ERRORS | {"Value": "#VALUE!"}).items()}


def to_com(value):
    if isinstance(value, list):
        return tuple(map(to_com, value))
    if isinstance(value, dict):
        return cells.COM_ERROR_BASE + next(number for number, kind in ERROR_KIND.items() if kind == value["kind"])
    return float(value) if type(value) is int else value


def from_udf(value):
    if isinstance(value, list):
        return list(map(from_udf, value))
    return {"type": "Error", "kind": ERROR_KIND[value]} if type(value) is int else value


def with_udfs(content, udfs=None):
    """Each name's values, calculated afresh by formualizer with the UDFs registered, and which of those it called."""
    stripped, called = edited(content), set()
    engine = formualizer.load_workbook_bytes(stripped)
    for function in functions().values() if udfs is None else udfs:

        def udf(*arguments, function=function):
            called.add(function.name)
            rows = from_udf(cells.call(function, list(map(to_com, arguments))))
            return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows

        engine.register_function(function.excel_name, udf)
    return evaluated(engine, stripped), called
