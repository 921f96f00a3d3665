"""What each cell of a book holds: its formula with real addresses, and the value that the formula gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import formualizer

from gsac_xl.core.expr import Column, Expr, Ref, Span, Value, Whole
from gsac_xl.workbook.book import CellValue, Field
from gsac_xl.workbook.formula import by_name, render

ERROR_TEXT = {"Div": "#DIV/0!", "Na": "#N/A", "Name": "#NAME?", "Num": "#NUM!", "Ref": "#REF!"}
_GAP = "\0"


@dataclass(frozen=True)
class CellError:
    text: str


def formulas(owner: Field, fields: Mapping[str, Field], *, udf: bool = False, formula: Value = None) -> list[str]:
    """The formula of each of `owner`'s cells, or another `formula` as it would be written in them."""
    addressers: list[Callable[[int], str]] = []

    def leave_gap(node: Expr) -> str:
        addressers.append(_addresser(node, owner, fields))
        return _GAP

    # Rendered once and filled in for each case, which keeps a wide workbook quick.
    text = render(owner.formula if formula is None else formula, leave_gap, udf=udf)
    pattern = "=" + text.replace("%", "%%").replace(_GAP, "%s")
    return [pattern % tuple(address(index) for address in addressers) for index in range(owner.place.size)]


def _addresser(node: Expr, owner: Field, fields: Mapping[str, Field]) -> Callable[[int], str]:
    if isinstance(node, Column) and node.name not in fields:
        return lambda _: by_name(node)
    assert isinstance(node, Ref | Whole | Span | Column)
    target = fields[node.first if isinstance(node, Span) else node.name]
    place = target.place
    prefix = "" if place.sheet == owner.place.sheet else place.prefix
    if isinstance(node, Span):
        last = fields[node.last].place
        return lambda index: f"{prefix}{place.address(index)}:{last.address(index)}"
    if not isinstance(node, Ref):
        fixed = place.fixed_range
    elif node.index is not None:
        fixed = place.address(node.index, fixed=True)
    elif place.size == 1 and (target.shared or owner.place.size > 1):
        fixed = place.address(0, fixed=True)
    elif place.size == owner.place.size:
        return lambda index: prefix + place.address(index)
    else:
        raise RuntimeError(f"{owner.name} has {owner.place.size} cells but {target.name} has {place.size}.")
    return lambda _: prefix + fixed


def calculate(fields: Mapping[str, Field]) -> dict[str, list[CellValue | CellError]]:
    """The value of every formula cell, from its native formula. These are the cached values of the saved file."""
    engine = formualizer.Workbook()
    for sheet in dict.fromkeys(each.place.sheet for each in fields.values()):
        engine.add_sheet(sheet)
    calculated = [each for each in fields.values() if each.role == "formula"]
    for each in fields.values():
        for index, value in enumerate(each.values):
            if value is not None:
                row, column = each.place.cell(index)
                engine.set_value(each.place.sheet, row + 1, column + 1, value)
    for each in calculated:
        texts = formulas(each, fields)
        block = [[text] for text in texts] if each.place.down else [texts]
        engine.set_formulas_batch(each.place.sheet, each.place.row + 1, each.place.column + 1, block)
    engine.evaluate_all()
    return {
        each.name: [engine_value(engine, each.place.sheet, *each.place.cell(index)) for index in range(each.place.size)]
        for each in calculated
    }


def engine_value(engine: formualizer.Workbook, sheet: str, row: int, column: int) -> CellValue | CellError:
    value: Value = engine.get_value(sheet, row + 1, column + 1)
    return CellError(ERROR_TEXT.get(value["kind"], "#VALUE!")) if isinstance(value, dict) else value
