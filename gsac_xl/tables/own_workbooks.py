"""Telling this product's own workbooks from users' tables. Read as a table, their working would pass for data."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from gsac_xl.errors import InputError
from gsac_xl.tables.sheet import Grid


def named_cells(grids: Sequence[Grid], name: str) -> list[object]:
    """The saved values under a defined name; none if there is no such name."""
    for grid in grids:
        if address := grid.names.get(name):
            from openpyxl.utils.cell import range_boundaries  # slow to import, and a CSV has no names

            with suppress(ValueError, TypeError):  # #REF!, or a whole row or column
                left, top, right, bottom = range_boundaries(address)
                return [grid.cell(row, column) for row in range(top - 1, bottom) for column in range(left - 1, right)]
    return []


def template_of(grids: Sequence[Grid]) -> str:
    return "".join(map(str, named_cells(grids, "const_gsac_template")))


def refuse_own_workbook(path: Path, grids: Sequence[Grid], wanted: str) -> None:
    if template := template_of(grids):
        raise InputError(f"{path} is the {template} workbook that gsac wrote, not {wanted}")
