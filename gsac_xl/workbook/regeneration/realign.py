"""Rows that a script has inserted.

Excel and LibreOffice move names and formulas with the cells. openpyxl moves the cells alone, and leaves every name on
the wrong row. The labels show where the rows went.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

from gsac_xl.errors import InputError
from gsac_xl.workbook.book import Field, Text
from gsac_xl.workbook.regeneration.layout import START_AGAIN, Template, addresses, span
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import QUOTED_SHEET, parse_area
from gsac_xl.workbook.regeneration.worksheet import Element, Worksheet

_SHEET = rf"(?:{QUOTED_SHEET}|[\w.]+)!"
_REFERENCE = re.compile(
    rf'"(?:[^"]|"")*"|(?<![\w.])(?P<sheet>{_SHEET})?\$?[A-Z]{{1,3}}\$?\d+(?::\$?[A-Z]{{1,3}}\$?\d+)?(?![\w(])'
)


def realign(package: Package, template: Template, fields: dict[str, Field]) -> dict[str, int]:
    """Point names at the rows that carry their labels. Returns the first row that had moved, by sheet."""
    by_sheet: dict[str, list[Field]] = defaultdict(list)
    for field in sorted(fields.values(), key=lambda field: field.place.row):
        by_sheet[field.place.sheet].append(field)
    first_moved = {}
    for name, members in by_sheet.items():
        labels = _Labels(package.sheet(name), template)
        shifts = labels.shifts(members)
        if any(shifts.values()):
            first_moved[name] = min(row for row, shift in shifts.items() if shift)
            _move_formatting(labels, members, labels.row_map(shifts, members))
            for field in members:
                place = replace(field.place, row=field.place.row + shifts[field.place.row])
                fields[field.name] = replace(field, place=place)
                package.define(field.defined_name, place.prefix + place.fixed_range)
    return first_moved


class _Labels:
    def __init__(self, sheet: Worksheet, template: Template) -> None:
        self.sheet, self.template = sheet, template
        self.rows: dict[str, list[int]] = defaultdict(list)
        for address, text in sheet.texts().items():
            self.rows[text].append(address.row)

    def _distances(self, field: Field, text: Text) -> list[int]:
        """How far each cell with this text is from where the field's name puts it."""
        expected = field.place.row + text.row - self.template.book.fields[field.name].place.row
        return [row - expected for row in self.rows.get(text.text, ())]

    def _shift(self, field: Field) -> int | None:
        """How far the field's row is from its name, going by text that the template has nowhere else on the sheet."""
        counts = self.template.texts[self.template.book.fields[field.name].place.sheet]
        found = [self._distances(field, text) for text in self.template.beside(field.name) if counts[text.text] == 1]
        if any(0 in distances for distances in found):
            return 0
        # A heading may stand any distance above its column, where someone has inserted rows under it.
        votes = Counter(each[0] for each in found if len(each) == 1 and (each[0] > 0 or not field.place.down))
        return votes.most_common(1)[0][0] if votes else None

    def _fits(self, field: Field, shift: int) -> bool:
        column = self.template.book.fields[field.name].place.column
        labels = [text for text in self.template.beside(field.name) if text.column <= column]
        return all(shift in self._distances(field, text) for text in labels)

    def shifts(self, members: list[Field]) -> dict[int, int]:
        """The shift of each named row. `members` are in order of row."""
        found = [self._shift(field) for field in members]
        if not any(found):
            return {}
        shifts: dict[int, int] = {}
        for index, field in enumerate(members):
            above = next((shift for shift in reversed(found[: index + 1]) if shift is not None), 0)
            below = next((shift for shift in found[index:] if shift is not None), above)
            fitting = [shift for shift in {above, below} if self._fits(field, shift)]
            if len(fitting) != 1 or shifts.setdefault(field.place.row, fitting[0]) != fitting[0]:
                raise _astray(field)
        if any(above > below for above, below in pairwise([0, *shifts.values()])):  # deleted, sorted, or cut and pasted
            raise _astray(next(field for field in members if shifts[field.place.row]))
        return shifts

    def row_map(self, shifts: Mapping[int, int], members: list[Field]) -> Callable[[int], int]:
        """Where any row went. Between named rows that moved unequally, a heading shows which one it went with."""
        named = sorted(shifts)
        known = self.template.texts[self.template.book.fields[members[0].name].place.sheet]
        labelled = {row for text in known for row in self.rows.get(text, ())}
        labelled -= {row + shift for row, shift in shifts.items()}

        def moved(row: int) -> int:
            index = bisect_right(named, row)
            above = shifts[named[index - 1]] if index else 0
            if row in shifts or index == len(named) or row + above in labelled:
                return row + above
            return row + (shifts[named[index]] if row + shifts[named[index]] in labelled else above)

        return moved


def _astray(field: Field) -> InputError:
    return InputError(
        f"the name {field.defined_name} points to {span(field)}, which is not beside its label: "
        f"rows have been moved or deleted without their names; {START_AGAIN}"
    )


def _move_formatting(labels: _Labels, members: list[Field], moved: Callable[[int], int]) -> None:
    """Merged headings would otherwise lie over inputs, and validation would guard the wrong cells."""
    sheet = labels.sheet
    ours = {address for field in members for address in addresses(field)}

    def shift(text: str) -> str:
        def rows(found: re.Match[str]) -> str:
            if found["sheet"] or found[0].startswith('"'):
                return found[0]
            return re.sub(r"\d+", lambda row: str(moved(int(row[0]) - 1) + 1), found[0])

        return _REFERENCE.sub(rows, text)

    def starts_on_ours(rule: Element) -> bool:
        area = parse_area(rule.get("sqref", "").partition(" ")[0], sheet.name)
        return area is not None and next(area.cells()) in ours

    for rule in filter(starts_on_ours, sheet.root.iter("{*}conditionalFormatting", "{*}dataValidation")):
        rule.set("sqref", shift(rule.get("sqref")))
        for formula in rule.iter("{*}formula", "{*}formula1", "{*}formula2"):
            formula.text = shift(formula.text or "")
    our_rows = {address.row for address in ours}
    known = set().union(*labels.template.texts.values())
    for merge in sheet.root.iterfind("{*}mergeCells/{*}mergeCell"):
        area = parse_area(merge.get("ref"), sheet.name)
        if area and (area.top in our_rows or sheet.get(moved(area.top), area.left).value in known):
            merge.set("ref", shift(merge.get("ref")))
    now_ours = [address._replace(row=moved(address.row)) for address in ours]
    for merge in sheet.root.iterfind("{*}mergeCells/{*}mergeCell"):
        area = parse_area(merge.get("ref"), sheet.name)
        if area and any(area.holds(address) and address[1:] != area[1:3] for address in now_ours):
            raise InputError(f"rows have been moved under the merged cells {area}, which now hide them; {START_AGAIN}")
    for page_break in sheet.root.iterfind("{*}rowBreaks/{*}brk"):
        page_break.set("id", str(moved(int(page_break.get("id", 0)))))
    sizes = {
        row: {key: line.attrib.pop(key) for key in ("ht", "customHeight", "hidden") if key in line.attrib}
        for row, line in sheet.rows.items()
    }
    for row, size in sizes.items():
        if size:
            sheet.row(moved(row)).attrib.update(size)
    sheet.edited = True


def refuse_other_references(package: Package, fields: Mapping[str, Field], first_moved: Mapping[str, int]) -> None:
    """There is no telling whether such a reference was written before the rows moved, or after."""
    ours = {address for field in fields.values() if field.role == "formula" for address in addresses(field)}
    names = {field.defined_name for field in fields.values()}
    others = [
        (f"the formula in {address}", cell.formula or "", address.sheet)
        for address, cell in package.formula_cells()
        if address not in ours
    ]
    others += [
        (f"the name {name}", definition, "")
        for name, definition in package.definitions().items()
        if name not in names and not name.startswith("_xlnm.")
    ]
    for part in package.parts_of_type("chart+xml"):
        others += [("a chart", source.text or "", "") for source in package.tree(part).iter("{*}f")]
    for owner, formula, sheet in others:
        for found in _REFERENCE.finditer(formula):
            area = package.area(found[0], sheet)
            if area and area.sheet in first_moved and area.bottom >= first_moved[area.sheet]:
                raise InputError(
                    f"rows of {area.sheet} have been moved without their references, and {owner} refers to {area}, "
                    "which may be the row before or after the move; move rows in Excel, or refer to cells by name"
                )
