"""Cell references and formulas as spreadsheet programs spell them."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_cell_to_rowcol, xl_range, xl_rowcol_to_cell

LAST_ROW, LAST_COLUMN = 1_048_575, 16_383
QUOTED_SHEET = r"'(?:[^']|'')+'"
_CORNER = r"\$?([A-Z]{1,3})?\$?([0-9]+)?"
_AREA = re.compile(rf"(?:({QUOTED_SHEET}|[^'!:]+)!)?{_CORNER}(:{_CORNER})?", re.IGNORECASE)
_PIECE = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
    |(?P<source>{QUOTED_SHEET}|\[\d+\][\w.]*|[\w.]+)!(?P<call>(?=[\w.]+\())?
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?)
    |(?P<word>[\w.$]+)
    |\S""",
    re.VERBOSE | re.IGNORECASE,
)
_FUNCTION_PREFIX = re.compile(r"^(_XL(FN|WS|L|UDF)\.)+")


class Address(NamedTuple):
    """One cell. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int

    def __str__(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{xl_rowcol_to_cell(self.row, self.column)}"


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def is_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    def holds(self, cell: Address) -> bool:
        return (
            cell.sheet == self.sheet and self.top <= cell.row <= self.bottom and self.left <= cell.column <= self.right
        )

    def cells(self) -> Iterator[Address]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield Address(self.sheet, row, column)

    def __str__(self) -> str:
        return f"{quote_sheetname(self.sheet)}!{xl_range(*self[1:])}"


@lru_cache(maxsize=65536)
def position(cell: str) -> tuple[int, int]:
    row, column = xl_cell_to_rowcol(cell.upper())
    return row, column


@lru_cache(maxsize=65536)
def parse_area(text: str, sheet: str = "") -> Area | None:
    """A cell, a range, or whole rows or columns; on `sheet` unless it names its own. None for anything else."""
    found = _AREA.fullmatch(text)
    if found is None:
        return None
    named, left, top, is_range, right, bottom = found.groups()
    if not is_range:
        right, bottom = left, top
    if (not left, not top) != (not right, not bottom) or not ((left and top) or (is_range and (left or top))):
        return None
    rows = sorted((int(top) - 1, int(bottom) - 1)) if top else (0, LAST_ROW)
    columns = sorted((position(f"{left}1")[1], position(f"{right}1")[1])) if left else (0, LAST_COLUMN)
    if rows[0] < 0 or rows[1] > LAST_ROW or columns[1] > LAST_COLUMN:
        return None
    return Area(_unquoted(named) if named else sheet, rows[0], columns[0], rows[1], columns[1])


def _unquoted(sheet: str) -> str:
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def same_formula(found: str, wanted: str, sheet: str, addin_links: Collection[str]) -> bool:
    """Whether two formulas on `sheet` differ in no more than spelling."""
    return found == wanted or _spelling(found, sheet, addin_links) == _spelling(wanted, sheet, addin_links)


def _spelling(formula: str, sheet: str, addin_links: Collection[str]) -> str:
    pieces = []
    for piece in _PIECE.finditer(formula):
        if piece["source"]:
            source = _unquoted(piece["source"]).casefold()
            # Excel saves a call of an add-in's function as [1]!NAME(), or with the add-in's path.
            from_addin = piece["call"] is not None and (source in addin_links or source.endswith(".xlam"))
            if not from_addin and source != sheet.casefold():
                pieces.append(f"{source}!")
        elif piece["number"]:
            pieces.append(f"{float(piece[0]):.15g}")
        elif piece["word"]:
            pieces.append(_FUNCTION_PREFIX.sub("", piece[0].upper().replace("$", "")))
        else:
            pieces.append(piece[0])
    spelt = re.sub(r"\b(TRUE|FALSE)\0\(\0\)", r"\1", "\0".join(pieces))
    return re.sub(r"(?<=\0)([A-Z]+\d+)\0:\0\1\b", r"\1", spelt)  # A1:A1 is A1
