"""One column's cells as checked values in the glossary's units."""

import math
import re
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from gsac_xl.core import units
from gsac_xl.core.checks import BadValue, check_value, refuse
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import Quantity
from gsac_xl.core.ops import NO_LIMIT_TEXT
from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.cas import restore_cas
from gsac_xl.tables.cells import LONGEST_NUMBER, BadCell, Notation, Percent, check_readable, is_missing, parse_number
from gsac_xl.tables.headings import Meaning, is_fraction, unit_fits

# Words that answer a question outright, whichever way round its heading asks it.
FLAG_WORDS = {
    "threshold": {"threshold": 1, "tdi": 1, "non threshold": 0, "nonthreshold": 0, "index dose": 0, "id": 0},
    "organic": {"organic": 1, "inorganic": 0},
}
NUMBER_WITH_UNIT = re.compile(r"([^%a-zµμ°]*\d(?:e[+-]?\d+)?) ?([%a-zµμ°].{0,40})", re.IGNORECASE)
DIMENSIONLESS_HENRY = re.compile(r"^(log ?)?(henry$|k ?aw|air water)")  # under its other names it often has a unit
HENRY_ADVICE = (
    "Henry's constant must be dimensionless: divide a value in Pa m3/mol by 8.314 T, or one in atm m3/mol by "
    "8.206e-5 T, where T is its temperature in kelvin, and head the column 'henry'"
)


class BadHeading(InputError):
    """The text follows on from the column's name."""


@dataclass(frozen=True)
class _Conversion:
    factor: float = 1
    offset: float = 0
    logs: int = 0

    def apply(self, number: float) -> float:
        if self.logs > 0:
            number = 10**number if number < 300 else math.inf
        if self.offset:
            number = round(number + self.offset, 12)
        if self.factor != 1:
            number = units.scale(number, self.factor)
        if self.logs < 0:
            number = math.log10(number) if number > 0 else math.nan
        return number

    def undo(self, bound: float) -> float:
        number = ((10**bound if self.logs < 0 else bound) - self.offset) / self.factor
        if self.logs > 0:
            number = math.log10(number) if number > 0 else -math.inf
        return float(f"{number:.6g}")


UNCHANGED = _Conversion()


def unit_advice(meaning: Meaning) -> str:
    quantity = meaning.quantity
    if quantity.name == "henry":
        return HENRY_ADVICE
    if quantity.unit:
        return f"give {quantity.unit} or a unit of the same kind, as in {quantity.header!r}"
    return f"{quantity.name} has no unit, so convert the values and head the column {quantity.name!r}"


class Column:
    def __init__(self, position: int, heading: str, meaning: Meaning, notation: Notation) -> None:
        self.position, self.heading, self.meaning, self.notation = position, heading, meaning, notation
        self.quantity = meaning.quantity
        self.unit_position: int | None = None  # of a column that gives each row's unit
        self._conversions: dict[str | None, _Conversion] = {}
        self._words: dict[str, tuple[Value, str | None]] = {}

    @property
    def needs_unit(self) -> bool:
        if self.quantity.kind != "number" or self.meaning.unit is not None:
            return False
        if self.quantity.name == "henry":
            return not DIMENSIONLESS_HENRY.search(fold(self.heading))
        return units.is_ambiguous(self.quantity.unit)

    def read(self, cell: object, row_unit: object = None) -> tuple[Value, str | None]:
        """The value, or None for a blank; and what was typed, where the value is a conversion of that."""
        if self.quantity.kind == "number":
            return self._number(cell, row_unit)
        if not isinstance(cell, str):
            return self._word(cell)
        if (known := self._words.get(cell)) is None:
            known = self._words[cell] = self._word(cell)
        return known

    def _word(self, cell: object) -> tuple[Value, str | None]:
        quantity = self.quantity
        check_readable(cell)
        if quantity.kind == "text" and quantity.name != "cas":
            return _text(quantity, cell), None
        if is_missing(cell):
            return None, None
        if quantity.name == "cas":
            return restore_cas(cell), None
        if quantity.kind == "choice":
            return check_value(quantity, cell), None
        outright = FLAG_WORDS.get(quantity.name.split("_")[0], {}).get(fold(str(cell)))
        if outright is not None:
            return np.float64(outright), None
        answer = check_value(quantity, float(cell[0]) if cell in ("1.0", "0.0") and isinstance(cell, str) else cell)
        return (1 - answer, str(cell)) if self.meaning.inverted else (answer, None)

    def _number(self, cell: object, row_unit: object) -> tuple[Value, str | None]:
        number, own_unit = parse_number(cell, self.notation), None
        if number is None:
            if is_missing(cell):
                return None, None if cell is None else str(cell)
            if isinstance(cell, str) and cell.casefold() == NO_LIMIT_TEXT:
                return check_value(self.quantity, NO_LIMIT_TEXT), None
            if isinstance(cell, datetime):
                raise BadCell(cell.date().isoformat(), "that is a date: format the column as General and retype it")
            number, own_unit = self._with_unit(cell)
        unit = self.meaning.unit
        if own_unit is not None or row_unit is not None:
            unit = self._agreed_unit(cell, own_unit, row_unit)
        if (conversion := self._conversions.get(unit)) is None:
            conversion = self._conversions[unit] = self._conversion(unit)
        value = number if conversion is UNCHANGED else conversion.apply(number)
        interval = self.quantity.interval
        if not interval.low < value < interval.high and not (math.isfinite(value) and interval.holds(value)):
            raise self._refusal(cell, conversion, unit)
        return np.float64(value), None if conversion is UNCHANGED else str(cell)

    def _with_unit(self, cell: object) -> tuple[float, str | None]:
        """NaN, which no range admits, for a cell that is not a number and its unit."""
        if isinstance(cell, Percent):
            return cell.shown, "%"
        if isinstance(cell, str) and len(cell) <= LONGEST_NUMBER and (match := NUMBER_WITH_UNIT.fullmatch(cell)):
            number = parse_number(match[1], self.notation)
            if number is not None and units.is_unit(match[2]):
                return number, match[2]
        return math.nan, None

    def _agreed_unit(self, cell: object, own_unit: str | None, row_unit: object) -> str | None:
        """The unit of one cell, from itself, its row and its heading."""
        stated = [] if self.meaning.unit is None else [self.meaning.unit]
        if not is_missing(row_unit):
            if unit_fits(str(row_unit), self.quantity):
                stated.append(str(row_unit))
            elif not stated:
                raise BadCell(cell, f"its unit, {str(row_unit)!r}, does not suit it; {unit_advice(self.meaning)}")
        if own_unit == "%" and is_fraction(self.quantity) and not self.meaning.logs:
            return own_unit  # 13% is the same number under any heading
        if own_unit is not None:
            if not unit_fits(own_unit, self.quantity) or self.meaning.logs:
                raise BadCell(cell, f"{self.quantity.name} cannot be given in {own_unit}: type a plain number")
            stated.append(own_unit)
        if len(set(map(self._conversion, stated))) > 1:
            raise BadCell(cell, f"its unit is given as both {' and '.join(dict.fromkeys(stated))}")
        return stated[0] if stated else None

    def _conversion(self, unit: str | None) -> _Conversion:
        target = self.quantity.unit
        if unit is None and self.needs_unit:
            example = f"{self.heading} ({target or 'dimensionless'})"
            raise BadHeading(f"needs its unit, as more than one is common: type it in brackets, as in {example!r}")
        unit = target if unit is None else unit
        conversion = _Conversion(units.factor(unit, target) or 1, units.offset(unit, target) or 0, self.meaning.logs)
        return UNCHANGED if conversion == UNCHANGED else conversion

    def _refusal(self, cell: object, conversion: _Conversion, unit: str | None) -> BadValue:
        """In the user's own unit, to which the glossary's hint may not apply."""
        if conversion is UNCHANGED:
            return refuse(self.quantity, cell)
        interval = self.quantity.interval
        theirs = replace(interval, low=conversion.undo(interval.low), high=conversion.undo(interval.high))
        unit = f"log {unit or self.quantity.unit}".strip() if conversion.logs > 0 else unit or ""
        if math.isinf(theirs.low) and math.isfinite(theirs.high):
            return BadValue(self.quantity.name, cell, f"it must be a number, {theirs.high:g} or less ({unit})")
        return refuse(replace(self.quantity, interval=theirs, unit=unit, hint=""), cell)


def _text(quantity: Quantity, cell: object) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return " ".join(check_value(quantity, cell).split())
