"""A workbook before it is written: sheets of fixed text, and fields that each have a defined name.

A field's formula is written in terms of other fields' names and holds for any number of cases. It never depends on
the values of inputs, so a saved workbook can be rebuilt from its template and wherever its names now point.
"""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Value

CellValue: TypeAlias = float | str | bool | None
Role = Literal["input", "constant", "formula"]

# In Excel a defined name hides a function of the same name, so calc_ keeps the cell asc_ding from hiding ASC_DING().
NAME_PREFIX: dict[Role, str] = {"input": "", "constant": "const_", "formula": "calc_"}
LINE_HEIGHT = 13.2


@dataclass(frozen=True)
class Place:
    """A run of cells across a row, or down a column. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    size: int = 1
    down: bool = False

    def cell(self, index: int) -> tuple[int, int]:
        return (self.row + index, self.column) if self.down else (self.row, self.column + index)

    def address(self, index: int, *, fixed: bool = False) -> str:
        return str(xl_rowcol_to_cell(*self.cell(index), True, True)) if fixed else self.addresses[index]

    @cached_property
    def addresses(self) -> tuple[str, ...]:
        return tuple(xl_rowcol_to_cell(*self.cell(index)) for index in range(self.size))

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        return (*self.cell(0), *self.cell(self.size - 1))

    @property
    def chart_range(self) -> list[str | int]:
        """As XlsxWriter's charts take it."""
        return [self.sheet, *self.bounds]

    @cached_property
    def fixed_range(self) -> str:
        first = self.address(0, fixed=True)
        return first if self.size == 1 else f"{first}:{self.address(self.size - 1, fixed=True)}"

    @cached_property
    def prefix(self) -> str:
        return f"{quote_sheetname(self.sheet)}!"


@dataclass
class Field:
    """Cells under one name: the user's (input), the product's data (constant), or calculated (formula)."""

    name: str
    role: Role
    place: Place
    style: str
    values: list[CellValue] = field(default_factory=list)  # of an input or constant
    formula: Value = None
    spec: Input | None = None  # what an input may hold
    shared: bool = False  # one cell serves every case
    span: int = 1  # columns merged into each cell
    note: str = ""

    @property
    def defined_name(self) -> str:
        return NAME_PREFIX[self.role] + self.name


@dataclass(frozen=True)
class Text:
    row: int
    column: int
    text: str
    style: str
    span: int = 1


@dataclass
class Sheet:
    name: str
    widths: list[float]
    texts: list[Text] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    freeze: tuple[int, int] = (0, 0)  # also repeated on each printed page
    landscape: bool = False
    pages_wide: int = 1  # 0 for as many as are needed
    page_breaks: list[int] = field(default_factory=list)
    extras: list[Callable[[Any, Any], None]] = field(default_factory=list)  # given XlsxWriter's workbook and worksheet

    def write(self, row: int, column: int, text: str, style: str = "label", span: int = 1) -> None:
        self.texts.append(Text(row, column, text, style, span))
        self.make_room(row, column, text, span, style)

    def make_room(self, row: int, column: int, text: str, span: int = 1, style: str = "") -> None:
        """Excel does not grow a row for merged cells or for a formula's result, so heights are set here."""
        # Widths count 11-point digits, and our text is smaller than that.
        width = max(int(sum(self.widths[column : column + span]) * (1.25 if "aside" in style else 1.12)), 1)
        lines = 1 if len(text) < width else len(textwrap.wrap(text, width))
        self.heights[row] = min(max(self.heights.get(row, 0), lines * LINE_HEIGHT + 3), 409)


@dataclass
class Book:
    template: str
    sheets: list[Sheet] = field(default_factory=list)
    fields: dict[str, Field] = field(default_factory=dict)
    results: tuple[str, ...] = ()  # the fields that a user means by "the results"
    case_labels: tuple[str, ...] = ()  # the fields that tell cases apart

    def add_sheet(self, name: str, widths: list[float]) -> Sheet:
        self.sheets.append(Sheet(name, widths))
        return self.sheets[-1]

    def add(self, new: Field) -> Field:
        if new.name in self.fields:
            raise RuntimeError(f"The {self.template} template places {new.name} twice.")
        self.fields[new.name] = new
        return new
