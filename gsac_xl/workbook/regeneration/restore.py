"""Putting the template's formulas and constants back into a saved workbook."""

import re
from collections.abc import Mapping

from gsac_xl.version import VERSION
from gsac_xl.workbook import cells
from gsac_xl.workbook.appendices import FORMAT_VERSION
from gsac_xl.workbook.book import CellValue, Field
from gsac_xl.workbook.regeneration.formats import FORMAT_FIELD, VERSION_FIELD, Stamp
from gsac_xl.workbook.regeneration.layout import Template, addresses
from gsac_xl.workbook.regeneration.outcome import Outcome, shown
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address, same_formula
from gsac_xl.workbook.regeneration.worksheet import SAVED_FIGURES, same_value
from gsac_xl.workbook.writer import FORMULAS_FIELD

EXPLANATION = re.compile(r"\w+( = |: )")  # "ssac = ..." beside a formula, "som: ..." beside a check


class Restorer:
    def __init__(
        self, package: Package, template: Template, fields: Mapping[str, Field], stamp: Stamp, outcome: Outcome
    ) -> None:
        self.package, self.template, self.fields, self.stamp, self.outcome = package, template, fields, stamp, outcome
        self.rewritten: set[Address] = set()  # cells that did not hold what the template has

    def restore(self, udf: bool, moved: Mapping[str, int]) -> set[Address]:
        """`moved` has the first row that a script moved, by sheet. Returns the constants that have changed."""
        for sheet, row in moved.items():
            self.outcome.faults.append(
                f"Rows of {sheet}, from {row + 1} down, were moved without their names or formulas"
            )
        stamps: dict[str, CellValue] = {
            FORMULAS_FIELD: "udf" if udf else "native",
            FORMAT_FIELD: FORMAT_VERSION,
            VERSION_FIELD: self.stamp.version if self.stamp.is_newer else VERSION,
        }
        changed: set[Address] = set()
        for field in self.fields.values():
            if field.name in stamps:
                self._write(addresses(field)[0], stamps[field.name])
            elif field.role == "constant":
                changed.update(self._restore_constants(field))
            elif field.role == "formula":
                self.restore_formulas(field, udf, moved=bool(moved))
        if self.stamp.version != VERSION:
            self.outcome.notes.append(f"it was written by version {self.stamp.version}; this is {VERSION}")
        if udf != self.stamp.udf:
            self.outcome.changes.append(f"Converted to {stamps[FORMULAS_FIELD]} formulas")
            if not udf and not self.package.drop_unused_addin_links():
                self.outcome.notes.append("it still links to an add-in: see Data > Edit Links in Excel")
        return changed

    def _write(self, address: Address, value: CellValue) -> bool:
        cell, sheet = self.package.cell(address), self.package.sheet(address.sheet)
        if cell.formula is None and same_value(cell.value, value, SAVED_FIGURES):
            return False
        if cell.formula is not None:
            sheet.set_formula(address.row, address.column, None)
        sheet.set_value(address.row, address.column, value)
        return True

    def _restore_constants(self, field: Field) -> list[Address]:
        changed = []
        for address, value in zip(addresses(field), field.values, strict=True):
            cell = self.package.cell(address)
            found = cell.formula or shown(cell.value, 15)
            if self._write(address, value):
                self._fault(address, field, f"holds {found} in place of {shown(value, 15)}")
                changed.append(address)
        return changed

    def restore_formulas(self, field: Field, udf: bool, *, moved: bool = False) -> None:
        wanted = cells.formulas(field, self.fields, udf=udf)
        expected = wanted if udf == self.stamp.udf else cells.formulas(field, self.fields, udf=self.stamp.udf)
        sheet, links = self.package.sheet(field.place.sheet), self.package.addin_links
        other_formulas = 0
        for address, formula, as_stamped in zip(addresses(field), wanted, expected, strict=True):
            cell = sheet.get(address.row, address.column)
            if cell.formula is None:
                typed = "been cleared" if cell.value is None else f"been typed over with {shown(cell.value, 15)}"
                self._fault(address, field, f"has {typed}")
            elif same_formula(cell.formula, formula, sheet.name, links):
                continue
            elif not same_formula(cell.formula, as_stamped, sheet.name, links) and not (
                moved and same_formula(_without_rows(cell.formula), _without_rows(as_stamped), sheet.name, links)
            ):
                self._fault(address, field, f"holds another formula, {cell.formula}")
                other_formulas += 1
            sheet.set_formula(address.row, address.column, formula)
        if (
            other_formulas == field.place.size
            and self.stamp.version != VERSION
            and field.name in self.template.book.fields
        ):
            self._restore_explanation(field)

    def _fault(self, address: Address, field: Field, what: str) -> None:
        self.rewritten.add(address)
        self.outcome.faults.append(f"{address} ({field.defined_name}) {what}")

    def _restore_explanation(self, field: Field) -> None:
        """When a release has corrected a formula, the words beside it would still describe the old one."""
        usual = self.template.book.fields[field.name].place
        sheet = self.package.sheet(field.place.sheet)
        row = {address: text for address, text in sheet.texts().items() if address.row == field.place.row}
        for text in () if usual.down else self.template.beside(field.name):
            if "aside" not in text.style.split() or any(each.startswith(text.text) for each in row.values()):
                continue
            if lead := EXPLANATION.match(text.text):
                found = [address for address, each in row.items() if each.startswith(lead[0])]
            else:
                column = text.column + (field.place.column + field.place.size) - (usual.column + usual.size)
                found = [address for address in row if address.column == column and text.column > usual.column]
            for address in found[:1]:
                self._write(address, text.text)
                self.outcome.faults.append(f"{address} explains the old formula: {row[address]}")


def _without_rows(formula: str) -> str:
    return re.sub(r"(?<![\w.])(\$?[A-Z]{1,3}\$?)\d+(?![\w(])", r"\g<1>1", formula)
