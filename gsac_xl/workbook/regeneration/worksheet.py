"""The cells of one saved sheet, read from its XML and changed in place."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from lxml import etree
from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from gsac_xl.workbook.book import CellValue
from gsac_xl.workbook.cells import CellError
from gsac_xl.workbook.regeneration.references import Address, Area, parse_area, position

Element: TypeAlias = Any
Saved: TypeAlias = CellValue | CellError

TOLERANCE = 1e-9  # programs differ in the last figures of a result
SAVED_FIGURES = 1e-14  # and some save only 15 figures of what was typed
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"


@dataclass(slots=True)
class Cell:
    element: Element = None
    value: Saved = None
    formula: str | None = None  # with its equals sign
    array: Area | None = None  # what an array formula or a data table fills, on its first cell
    group: str | None = None  # of a shared formula


def same_value(one: Saved, other: Saved, tolerance: float = TOLERANCE) -> bool:
    if isinstance(one, bool) or isinstance(other, bool):
        return one is other
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=tolerance)
    return one == other or (one in (None, "") and other in (None, ""))


def string_item(item: Element) -> str:
    """The text of a shared or inline string, without its phonetic guides."""
    if len(item) == 1 and (only := item[0]).tag.endswith("}t"):
        return _unescaped(only.text or "")
    runs = [each if each.tag.endswith("}t") else each.find("{*}t") for each in item.iterchildren("{*}t", "{*}r")]
    return _unescaped("".join(run.text or "" for run in runs if run is not None))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


class Worksheet:
    def __init__(self, name: str, root: Element, strings: Sequence[str]) -> None:
        self.name, self.root = name, root
        self.cells: dict[tuple[int, int], Cell] = {}
        self.rows: dict[int, Element] = {}
        self.edited = False
        self.formulas_edited = False
        self._namespace = root.tag[: root.tag.index("}") + 1]
        self._read(strings)

    def _read(self, strings: Sequence[str]) -> None:
        formula_tag, value_tag, inline_tag = (self._namespace + tag for tag in ("f", "v", "is"))
        row = -1
        for line in self.root.iterfind("{*}sheetData/{*}row"):
            row = int(line.get("r", row + 2)) - 1
            self.rows[row], column = line, -1
            line.set("r", str(row + 1))  # optional in a file, but needed once rows or cells are added
            for element in line.iterchildren(self._namespace + "c"):
                if reference := element.get("r"):
                    column = position(reference)[1]
                else:
                    column += 1
                    element.set("r", xl_rowcol_to_cell(row, column))
                cell = self.cells[row, column] = Cell(element)
                for child in element:
                    if child.tag == value_tag:
                        cell.value = _value(element.get("t"), child.text, strings)
                    elif child.tag == formula_tag:
                        self._read_formula(cell, child)
                    elif child.tag == inline_tag:
                        cell.value = string_item(child)
        self._expand_shared_formulas()

    def _read_formula(self, cell: Cell, element: Element) -> None:
        cell.formula = "=" + (element.text or "")
        if element.get("t") == "shared":
            cell.group = element.get("si")
        elif element.get("t") in ("array", "dataTable"):
            cell.array = parse_area(element.get("ref", ""), self.name)

    def _expand_shared_formulas(self) -> None:
        """Excel saves a filled formula once, in the first cell that has it."""
        shared = [cell for cell in self.cells.values() if cell.group is not None]
        if not shared:
            return
        from openpyxl.formula.translate import Translator

        firsts = {cell.group: Translator(cell.formula, cell.element.get("r")) for cell in shared if cell.formula != "="}
        for cell in shared:
            if cell.formula == "=" and cell.group in firsts:
                cell.formula = firsts[cell.group].translate_formula(cell.element.get("r"))

    def get(self, row: int, column: int) -> Cell:
        return self.cells.get((row, column)) or Cell()

    def texts(self) -> dict[Address, str]:
        """Every cell that holds typed text."""
        return {
            Address(self.name, *where): cell.value
            for where, cell in self.cells.items()
            if isinstance(cell.value, str) and cell.value and cell.formula is None
        }

    def set_formula(self, row: int, column: int, formula: str | None) -> None:
        cell = self._cell(row, column)
        if cell.group is not None:
            group = cell.group
            for member in self.cells.values():
                if member.group == group:
                    self._write_formula(member, member.formula)
        self._write_formula(cell, formula)
        self.set_value(row, column, cell.value)  # text is stored in one way under a formula, and another without

    def _write_formula(self, cell: Cell, formula: str | None) -> None:
        etree.strip_elements(cell.element, self._namespace + "f")
        cell.element.attrib.pop("cm", None)  # marks a dynamic array
        if formula is not None:
            cell.element.insert(0, cell.element.makeelement(self._namespace + "f"))
            cell.element[0].text = formula[1:]
        cell.formula, cell.array, cell.group = formula, None, None
        self.formulas_edited = True

    def set_value(self, row: int, column: int, value: Saved) -> None:
        """A constant, or the saved result of the cell's formula."""
        cell = self._cell(row, column)
        element = cell.element
        etree.strip_elements(element, self._namespace + "v", self._namespace + "is")
        for attribute in ("t", "vm"):
            element.attrib.pop(attribute, None)
        cell.value, self.edited = value, True
        if value is None:
            return
        if isinstance(value, str) and cell.formula is None:
            element.set("t", "inlineStr")
            holder = element.makeelement(self._namespace + "is")
            etree.SubElement(holder, self._namespace + "t", {_XML_SPACE: "preserve"}).text = escaped(value)
        else:
            holder = element.makeelement(self._namespace + "v")
            kind, holder.text = _stored(value)
            if kind:
                element.set("t", kind)
        element.insert(0 if cell.formula is None else 1, holder)

    def row(self, row: int) -> Element:
        if row not in self.rows:
            parent = self.root.find("{*}sheetData")
            self.rows[row] = parent.makeelement(self._namespace + "row", r=str(row + 1))
            parent.insert(sum(other < row for other in self.rows), self.rows[row])
        return self.rows[row]

    def _cell(self, row: int, column: int) -> Cell:
        if (row, column) not in self.cells:
            line = self.row(row)
            before = sum(position(each.get("r"))[1] < column for each in line.iterchildren(self._namespace + "c"))
            line.insert(before, line.makeelement(self._namespace + "c", r=xl_rowcol_to_cell(row, column)))
            line.attrib.pop("spans", None)
            self.cells[row, column] = Cell(line[before])
            self._widen_dimension(row, column)
        return self.cells[row, column]

    def _widen_dimension(self, row: int, column: int) -> None:
        for dimension in self.root.iterchildren("{*}dimension"):
            if used := parse_area(dimension.get("ref", "")):
                corners = min(used.top, row), min(used.left, column), max(used.bottom, row), max(used.right, column)
                dimension.set("ref", xl_range(*corners))


def _value(kind: str | None, text: str | None, strings: Sequence[str]) -> Saved:
    if kind in ("str", "d"):
        return _unescaped(text or "")
    if not text:
        return None
    if kind == "s":
        return strings[int(text)]
    if kind == "e":
        return CellError(text)
    return text in ("1", "true") if kind == "b" else float(text)


def _stored(value: float | str | bool | CellError) -> tuple[str, str]:
    if isinstance(value, CellError):
        return "e", value.text
    if isinstance(value, bool):
        return "b", str(int(value))
    return ("str", escaped(value)) if isinstance(value, str) else ("", repr(float(value)).removesuffix(".0"))
