"""A table file as rows of cells, before any meaning is given to them."""

from collections.abc import Sequence
from pathlib import Path

from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.delimited import parse_delimited
from gsac_xl.tables.limits import COMPOUND_START, ZIP_START, read_bytes
from gsac_xl.tables.sheet import Grid
from gsac_xl.tables.text import check_code_page, decode

__all__ = ["Grid", "named_sheet", "read_grid", "read_grids", "several_sheets"]


def read_grids(path: Path) -> list[Grid]:
    """Every sheet of a workbook, hidden or not, or the one grid of a text file."""
    content = read_bytes(path)
    if content.startswith((ZIP_START, COMPOUND_START)) or path.suffix.lower() in (".xlsx", ".xlsm"):
        from gsac_xl.tables.xlsx import parse_workbook  # slow to import, and a CSV has no use for it

        grids = parse_workbook(content, str(path))
    else:
        text = decode(content, str(path))
        check_code_page(content, str(path))
        grids = [parse_delimited(text, str(path))]
    if not any(cell is not None for grid in grids for row in grid.rows for cell in row):
        raise InputError(f"{path} is empty")
    return grids


def read_grid(path: Path, sheet: str | None = None) -> Grid:
    """The sheet of that name, or else the only one in sight that holds anything."""
    grids = read_grids(path)
    if sheet is not None:
        return named_sheet(path, grids, sheet)
    filled = [grid for grid in grids if grid.rows]
    visible = [grid for grid in filled if not grid.hidden] or filled
    if len(visible) > 1:
        raise several_sheets(path, visible)
    return visible[0]


def named_sheet(path: Path, grids: Sequence[Grid], sheet: str) -> Grid:
    """A text file has no names, so its one grid answers to any."""
    for spelling in (str, fold):
        for grid in grids:
            if grid.delimiter or spelling(grid.sheet) == spelling(sheet):
                return grid
    raise InputError(f"{path} has no sheet {sheet!r}; it has {_names(grids)}")


def several_sheets(path: Path, grids: Sequence[Grid]) -> InputError:
    return InputError(f"{path} has a table on each of the sheets {_names(grids)}; hide or remove all but one")


def _names(grids: Sequence[Grid]) -> str:
    return ", ".join(repr(grid.sheet) for grid in grids)
