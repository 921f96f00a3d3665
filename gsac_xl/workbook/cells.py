"""What each cell of a book holds: its formula with real addresses, and the value that the formula gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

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
    pattern, nodes, order = _pattern(owner.formula if formula is None else formula, udf)
    texts = [_reference(node, owner, fields) for node in nodes]
    cases = zip(*(texts[index] for index in order), strict=True) if order else [()] * owner.place.size
    return [pattern % case for case in cases]


@lru_cache(maxsize=8192, typed=True)
def _pattern(formula: Value, udf: bool) -> tuple[str, list[Expr], list[int]]:
    """The text with a gap for each reference, the different references, and which goes in each gap.

    It is rendered once and filled in for each case, which keeps a wide workbook, or a folder of them, quick.
    """
    nodes: dict[Expr, int] = {}
    order = []

    def leave_gap(node: Expr) -> str:
        order.append(nodes.setdefault(node, len(nodes)))
        return _GAP

    return "=" + render(formula, leave_gap, udf=udf).replace("%", "%%").replace(_GAP, "%s"), list(nodes), order


def _reference(node: Expr, owner: Field, fields: Mapping[str, Field]) -> list[str]:
    """As it is written in each of `owner`'s cells."""
    if isinstance(node, Column) and node.name not in fields:
        return [by_name(node)] * owner.place.size
    assert isinstance(node, Ref | Whole | Span | Column)
    target = fields[node.first if isinstance(node, Span) else node.name]
    place = target.place
    prefix = "" if place.sheet == owner.place.sheet else place.prefix
    if isinstance(node, Span):
        last = fields[node.last].place
        return [f"{prefix}{place.address(index)}:{last.address(index)}" for index in range(owner.place.size)]
    if not isinstance(node, Ref):
        fixed = place.fixed_range
    elif node.index is not None:
        fixed = place.address(node.index, fixed=True)
    elif place.size == 1 and (target.shared or owner.place.size > 1):
        fixed = place.address(0, fixed=True)
    elif place.size == owner.place.size:
        return [prefix + address for address in place.addresses]
    else:
        raise RuntimeError(f"{owner.name} has {owner.place.size} cells but {target.name} has {place.size}.")
    return [prefix + fixed] * owner.place.size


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
