"""One sheet of cells, from a workbook or a text file."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gsac_xl.tables.cells import Notation


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass(frozen=True)
class Grid:
    """A cell is None, trimmed text, a float, a bool, a datetime, a Percent or an Unreadable. Indexes start at 0."""

    origin: str  # the file, and the sheet if it has several
    rows: list[list[object]]  # rows[0] is the file's row 1; lengths differ
    delimiter: str = ""  # none in a workbook
    sheet: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[Merge, ...] = ()  # a value is repeated down the first column of its range
    names: dict[str, str] = field(default_factory=dict)  # the workbook's defined names on this sheet, with their cells

    def cell(self, row: int, column: int) -> object:
        return self.rows[row][column] if 0 <= row < len(self.rows) and column < len(self.rows[row]) else None

    @cached_property
    def notation(self) -> Notation:
        return Notation.detect({cell for row in self.rows for cell in row if isinstance(cell, str)}, self.delimiter)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
