"""A workbook's sheets as grids.

The XML is read here because no one pass of openpyxl gives a formula's saved value, the lack of one, and hidden rows.
"""

import io
import math
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any
from zipfile import ZipFile

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from gsac_xl.core.units import scale
from gsac_xl.tables.cells import EITHER_WAY, Percent, Unreadable, clean
from gsac_xl.tables.delimited import ERROR_REASON
from gsac_xl.tables.limits import check_cells, check_rows, open_workbook, refusing_damage
from gsac_xl.tables.sheet import Grid, Merge

TRUE = ("1", "true")
UNSAVED = Unreadable("a formula with no saved value", "open the workbook in Excel and save it")
LITERAL = re.compile(r'"[^"]*"|[\\_*].')
MAX_COLUMNS = 16_384  # Excel's own


def parse_workbook(content: bytes, origin: str) -> list[Grid]:
    with open_workbook(content, origin) as archive, refusing_damage(origin, LookupError, ValueError, TypeError):
        return _Workbook(archive, origin).grids()


def _elements(xml: bytes, *names: str) -> Iterator[Any]:
    """Each element of these names, in whichever namespace, and then forgotten."""
    tags = [f"{{*}}{name}" for name in names]
    for _, element in etree.iterparse(io.BytesIO(xml), tag=tags, resolve_entities=False):
        yield element
        element.clear()


def _text(element: Any) -> str | None:
    """Plain or rich text, without phonetic guides."""
    runs = (*element.iterchildren("{*}t"), *element.iterfind("{*}r/{*}t"))
    return clean(unescape("".join(run.text or "" for run in runs)))


class _Workbook:
    def __init__(self, archive: ZipFile, origin: str) -> None:
        self.archive, self.origin = archive, origin
        self.cell_count = 0
        main = next((part for kind, part in self._links("").values() if kind == "officeDocument"), "")
        self.links = self._links(main)
        self.settings = [(etree.QName(e).localname, dict(e.attrib)) for e in self._settings(main)]
        self.names: dict[str, dict[str, str]] = defaultdict(dict)
        for element in _elements(archive.read(main), "definedName"):
            sheet, _, cells = (element.text or "").rpartition("!")
            if element.get("localSheetId") is None:  # a copied sheet has names of its own
                self.names[re.sub("^'|'$", "", sheet).replace("''", "'")][element.get("name")] = cells
        self.epoch = MAC_EPOCH if self._is_set("date1904") else WINDOWS_EPOCH
        parts = dict(self.links.values())
        strings = archive.read(parts["sharedStrings"]) if "sharedStrings" in parts else b"<none/>"
        self.strings = [_text(item) for item in _elements(strings, "si")]
        self.formats = self._formats(archive.read(parts["styles"])) if "styles" in parts else {}

    def _settings(self, part: str) -> Iterator[Any]:
        return _elements(self.archive.read(part), "sheet", "workbookPr", "calcPr")

    def _is_set(self, option: str) -> bool:
        return any(attributes.get(option) in TRUE for _, attributes in self.settings)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to."""
        folder, name = posixpath.split(part)
        xml = self.archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link.get("Id"): (
                posixpath.basename(link.get("Type")),
                posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
            )
            for link in _elements(xml, "Relationship")
        }

    def _formats(self, xml: bytes) -> dict[str, Callable[[float], object]]:
        """By style, for the styles under which a number is shown as something else."""
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        formats: dict[str, Callable[[float], object]] = {}
        for group in _elements(xml, "numFmts", "cellXfs"):
            codes |= {entry.get("numFmtId"): entry.get("formatCode", "") for entry in group.iterchildren("{*}numFmt")}
            for index, style in enumerate(group.iterchildren("{*}xf")):
                code = codes.get(style.get("numFmtId"), "").split(";")[0]
                if "%" in LITERAL.sub("", code):
                    formats[str(index)] = lambda number: Percent(scale(number, 100))
                elif re.search(r"(?<![_*])%", code):  # a sign that is only a label does not multiply
                    formats[str(index)] = Percent
                elif qualifier := re.match(r'["\\]?([<>≤≥])', code):  # how some laboratories mark a non-detect
                    formats[str(index)] = partial(_qualified, qualifier[1])
                elif is_date_format(code):
                    formats[str(index)] = self._date
        return formats

    def _date(self, number: float) -> object:
        try:
            return from_excel(number, self.epoch) if number >= 1 else number
        except (OverflowError, ValueError):
            return number

    def grids(self) -> list[Grid]:
        sheets = [attributes for name, attributes in self.settings if name == "sheet"]
        grids = []
        for sheet in sheets:
            kind, part = self.links[next((link for key, link in sheet.items() if key.endswith("}id")), "")]
            if kind == "worksheet":
                origin = f"{self.origin}, sheet {sheet['name']!r}" if len(sheets) > 1 else self.origin
                hidden = sheet.get("state", "visible") != "visible"
                grid = self._grid(self.archive.read(part), origin, sheet["name"], hidden)
                grids.append(replace(grid, names=self.names[sheet["name"]]))
        return grids

    def _grid(self, xml: bytes, origin: str, name: str, hidden: bool) -> Grid:
        rows: list[list[object]] = []
        hidden_rows, hidden_columns, merged = set(), set[int](), []
        formulas: list[tuple[list[object], int, str | None]] = []
        number = 0
        for element in _elements(_filled_part(xml, origin), "row", "col", "mergeCell"):
            if element.tag.endswith("row"):
                number = int(element.get("r", number + 1))
                if row := self._row(element, formulas):
                    check_rows(number, origin)
                    self._count(len(row))
                    if number <= len(rows):
                        raise ValueError("rows out of order")
                    rows += [*([] for _ in range(number - 1 - len(rows))), row]
                    if element.get("hidden") in TRUE:
                        hidden_rows.add(number - 1)
            elif element.tag.endswith("mergeCell"):
                left, top, right, bottom = range_boundaries(element.get("ref"))
                merged.append(Merge(range(top - 1, min(bottom, len(rows))), range(left - 1, right)))
            elif element.get("hidden") in TRUE:
                hidden_columns.update(range(int(element.get("min")) - 1, min(int(element.get("max")), MAX_COLUMNS)))
        # Programs that cannot calculate save 0 for every formula, and ask Excel to calculate on opening.
        if self._is_set("fullCalcOnLoad") and all(saved in ("0", None) for *_, saved in formulas):
            for row, column, _ in formulas:
                row[column] = UNSAVED
        grid = Grid(origin, rows, "", name, hidden, frozenset(hidden_rows), frozenset(hidden_columns), tuple(merged))
        self._repeat_merged(grid)
        return grid

    def _count(self, cells: int) -> None:
        self.cell_count += cells
        check_cells(self.cell_count, self.origin)

    def _row(self, element: Any, formulas: list[tuple[list[object], int, str | None]]) -> list[object]:
        row: list[object] = []
        column = -1
        for cell in element:
            place = cell.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) - 1 if place else column + 1
            value, saved, is_formula = None, None, False
            for child in cell:
                ending = child.tag[-2:]
                if ending == "}v":
                    saved = child.text
                elif ending == "}f":
                    is_formula = True
                elif ending == "is":
                    value = _text(child)
            content: object = self._value(saved, cell) if saved else value
            if is_formula and content is None and cell.get("t") not in ("str", "s", "inlineStr"):
                content = UNSAVED
            if content is not None:
                if column != len(row):
                    if column < len(row):
                        raise ValueError("cells out of order")
                    row += [None] * (column - len(row))
                row.append(content)
                if is_formula:
                    formulas.append((row, column, saved))
        return row

    def _value(self, saved: str, cell: Any) -> object:
        kind = cell.get("t", "n")
        if kind == "n":
            number = float(saved)
            if not math.isfinite(number):
                return Unreadable(saved, ERROR_REASON)
            shown_as = self.formats.get(cell.get("s", "0")) if self.formats else None
            return shown_as(number) if shown_as else number
        if kind == "s":
            return self.strings[int(saved)]
        if kind == "b":
            return saved in TRUE
        if kind == "e":
            return Unreadable(saved, ERROR_REASON)
        if kind == "d" and "-" in saved:
            return datetime.fromisoformat(saved)
        return clean(unescape(saved))

    def _repeat_merged(self, grid: Grid) -> None:
        for rows, columns in grid.merged:
            if (value := grid.cell(rows.start, columns.start)) is not None:
                self._count(len(rows[1:]) * (columns.start + 1))
                for row in grid.rows[rows.start + 1 : rows.stop]:
                    row += [None] * (columns.start + 1 - len(row))
                    row[columns.start] = value


def _qualified(qualifier: str, number: float) -> str:
    text = f"{number:.15g}"
    return qualifier + text + ("0" if EITHER_WAY.fullmatch(text) else "")


def _filled_part(xml: bytes, origin: str) -> bytes:
    """The sheet without its last, merely formatted rows. One plainly too large is refused before any parsing."""
    check_cells(xml.count(b"</v>") + xml.count(b"</is>"), origin)
    end = xml.rfind(b"</sheetData>")
    last_cell = max(xml.rfind(tag, 0, max(end, 0)) for tag in (b"</v>", b"</is>", b"<f"))
    if last_cell < 0:
        return xml
    start = xml.rfind(b"<row", 0, last_cell)
    if number := re.match(rb'<row r="(\d+)"', xml[start : start + 30]):
        check_rows(int(number[1]), origin)
    return xml[: xml.index(b"</row>", last_cell) + len(b"</row>")] + xml[end:]
