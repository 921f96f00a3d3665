"""The table reader: a file in, checked values in the glossary's units out."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from gsac_xl.assessment.records import Record
from gsac_xl.core import units
from gsac_xl.core.checks import NUMBER_TEXT, BadValue, check_value, is_blank
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, Quantity
from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.grid import read_grid


@dataclass(frozen=True)
class Table:
    records: list[Record]
    warnings: list[str]


@dataclass(frozen=True)
class _Column:
    position: int
    heading: str
    quantity: Quantity
    factor: float


def read_table(path: Path, known: Collection[str]) -> Table:
    """Read the columns whose glossary names are in `known`. Whether a blank is allowed is for the caller to say."""
    grid = read_grid(path)
    rows = [(number, row) for number, row in enumerate(grid.rows, 1) if not all(map(is_blank, row))]
    if len(rows) < 2:
        raise InputError(f"{grid.origin} needs a row of headings and at least one row of values")
    header = rows[0][1]
    columns, warnings = _columns(grid.origin, header, known)
    headings = {column.quantity.name: column.heading for column in columns}
    records = []
    for number, row in rows[1:]:
        values: dict[str, Value] = {}
        record = Record(f"{grid.origin}, row {number}", values, headings)
        if len(row) != len(header):
            raise InputError(f"{record.origin} has {len(row)} cells under {len(header)} headings")
        for column in columns:
            if not is_blank(raw := row[column.position]):
                try:
                    values[column.quantity.name] = _convert(column, raw)
                except BadValue as error:
                    raise record.locate(BadValue(error.name, raw, error.requirement)) from None
        records.append(record)
    return Table(records, warnings)


def _convert(column: _Column, raw: object) -> Value:
    if column.factor != 1 and NUMBER_TEXT.fullmatch(str(raw).strip()):
        raw = float(str(raw)) * column.factor
    return check_value(column.quantity, raw)


def _columns(origin: str, header: list[object], known: Collection[str]) -> tuple[list[_Column], list[str]]:
    columns: dict[str, _Column] = {}
    warnings = []
    for position, cell in enumerate(header):
        heading = str(cell).strip()
        with_unit = re.fullmatch(r"(.*?)\s*\((.*)\)", heading)
        words, unit = with_unit.groups() if with_unit else (heading, "")
        name = fold(words).replace(" ", "_")
        if name not in known:
            near = get_close_matches(name, known, n=1, cutoff=0)
            warnings.append(
                f"{origin}: column {heading!r} is not known and is not used. The nearest name is {near[0]}."
            )
            continue
        quantity = GLOSSARY[name]
        if name in columns:
            raise InputError(f"{origin}: columns {columns[name].heading!r} and {heading!r} both give {name}")
        factor = units.factor(unit, quantity.unit) if unit or units.is_ambiguous(quantity.unit) else 1
        if factor is None:
            raise InputError(f"{origin}: column {heading!r} needs a unit that is understood, as in {quantity.header!r}")
        columns[name] = _Column(position, heading, quantity, factor)
    return list(columns.values()), warnings
