"""The user's own formulas: inputs given as formulas, and anything else that the template does not have.

Each is worked out afresh where the engine can be trusted with it. Any other keeps its saved value until something
that it refers to changes. Then it has no value until Excel gives it one, and nor has whatever depends on it.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

import formualizer

from gsac_xl.workbook.cells import CellError, engine_value
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.reading import Reader, Reading
from gsac_xl.workbook.regeneration.references import Address, Area
from gsac_xl.workbook.regeneration.worksheet import Saved, same_value

# The engine turns a number into text with more figures than Excel does, and never with an exponent.
LONG_NUMBER = re.compile(r"[\d.]{17,}|0\.0000")


class OwnFormulas:
    def __init__(self, package: Package, ours: Collection[Address]) -> None:
        self.package = package
        self.readings: dict[Address, Reading] = {}
        reader = Reader(package)
        for address, cell in list(package.formula_cells()):
            if address not in ours:
                reading = self.readings[address] = reader.read(cell.formula or "", address)
                if cell.array:
                    reading.trusted = False
                    filled = package.sheet(address.sheet).cells
                    self.readings |= {each: reading for each in cell.array.cells() if each[1:] in filled}

    def evaluate(self, ours: Mapping[Address, str]) -> dict[Address, Saved]:
        """The values of the trusted formulas. The cells in `ours` take those formulas, and all others their values."""
        while True:
            trusted = {address: "=" + reading.text for address, reading in self.readings.items() if reading.trusted}
            try:
                values = self._run({**ours, **trusted}, trusted) if trusted else {}
                doubtful = [address for address, value in values.items() if self._is_doubtful(address, value)]
            except (formualizer.ExcelEvaluationError, formualizer.ParserError):
                doubtful = list(trusted)
            if not doubtful:
                return values
            for address in doubtful:
                self.readings[address].trusted = False

    def _is_doubtful(self, address: Address, value: Saved) -> bool:
        if same_value(value, self.package.cell(address).value):
            return False
        return isinstance(value, CellError) or (isinstance(value, str) and bool(LONG_NUMBER.search(value)))

    def _run(self, formulas: Mapping[Address, str], wanted: Iterable[Address]) -> dict[Address, Saved]:
        engine = formualizer.Workbook()
        sheets = set(self.package.sheets_read)  # which include the template's
        sheets |= {area.sheet for address in wanted for area in self.readings[address].areas}
        for name in self.package.sheet_parts:
            engine.add_sheet(name)
        for name in sheets:
            for (row, column), cell in self.package.sheet(name).cells.items():
                if cell.value is None or Address(name, row, column) in formulas:
                    continue
                if isinstance(cell.value, CellError):
                    engine.set_formula(name, row + 1, column + 1, "=NA()" if cell.value.text == "#N/A" else "=1/0")
                else:
                    engine.set_value(name, row + 1, column + 1, cell.value)
        for (name, row, column), formula in formulas.items():
            engine.set_formula(name, row + 1, column + 1, formula)
        engine.evaluate_all()
        return {address: engine_value(engine, *address) for address in wanted}

    def unknown(self, changed: Collection[Address]) -> set[Address]:
        """The formulas whose values cannot be known here, now that the `changed` cells are different."""
        untrusted = {address for address, reading in self.readings.items() if not reading.trusted}
        if not untrusted:
            return set()
        lost = untrusted & self._dependants(changed)
        lost |= {address for address in untrusted if self.package.cell(address).value is None}
        return lost | self._dependants(lost)

    def _dependants(self, cells: Collection[Address]) -> set[Address]:
        """Every formula that refers to one of `cells`, directly or through others."""
        if not cells:
            return set()
        users: dict[Area, list[Address]] = defaultdict(list)
        for address, reading in self.readings.items():
            for area in reading.areas:
                users[area].append(address)
        ranges = [area for area in users if not area.is_cell]
        found = {address for address, reading in self.readings.items() if reading.reads_anything}
        waiting = [*cells, *found]
        while waiting:
            cell = waiting.pop()
            hit = [area for area in ranges if area in users and area.holds(cell)]
            for area in (*hit, Area(*cell, cell.row, cell.column)):
                new = set(users.pop(area, ())) - found
                found |= new
                waiting += new
        return found
