"""The xlwings UDF module: ASC_DING, GAC_AIP and one more for each function that the equations declare."""

from collections.abc import Callable
from typing import Any

import xlwings as xw

from gsac_xl.assessment import catalogue
from gsac_xl.core.function import Function

from . import buttons, cells

Udf = Callable[..., cells.Rows]


def _exposed(udf: Udf) -> Udf:
    # Raw, because xlwings' own conversions turn an error cell into a blank.
    marked: Udf = xw.func(xw.arg("*arguments", "raw")(xw.ret("raw")(udf)))
    return marked


def _udf(function: Function) -> Udf:
    def udf(*arguments: Any) -> cells.Rows:
        return cells.call(function, arguments)

    udf.__name__ = udf.__qualname__ = function.excel_name
    udf.__doc__ = function.summary
    return _exposed(udf)


globals().update({function.excel_name: _udf(function) for function in catalogue.functions().values()})


# The ribbon calls these two. They have no wrapper, so no cell can.
@_exposed
def explain(*arguments: Any) -> cells.Rows:
    name, row, column, given = arguments
    return [[cells.explain(catalogue.functions()[name.lower()], given, row, column)]]


@_exposed
def press(*arguments: Any) -> cells.Rows:
    button, *given = arguments
    return [list(buttons.press(button, *given))]
