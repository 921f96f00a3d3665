"""Which template and format a saved workbook has, and the way from an old format to the present one."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from gsac_xl.errors import InputError
from gsac_xl.version import VERSION
from gsac_xl.workbook import templates
from gsac_xl.workbook.appendices import FORMAT_VERSION
from gsac_xl.workbook.book import NAME_PREFIX
from gsac_xl.workbook.regeneration.outcome import shown
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.worksheet import Saved
from gsac_xl.workbook.writer import FORMULAS_FIELD

VERSION_FIELD = "gsac_version"
FORMAT_FIELD = "gsac_format"

# MIGRATIONS[n] gives a workbook of format n the cells and defined names of format n + 1.
MIGRATIONS: dict[int, Callable[[Package, str], None]] = {}

NOT_CALCULATIONS = {
    "screening": "it is a screening report; run gsac screen again to renew it",
    "functions": "it holds no calculation; gsac new functions writes a fresh one",
    "selftest": "it holds no calculation; gsac new selftest writes a fresh one",
}


class ForeignWorkbook(InputError):
    """A sound workbook that this product did not make."""


@dataclass(frozen=True)
class Stamp:
    template: str
    format: int
    version: str
    udf: bool

    @property
    def is_newer(self) -> bool:
        return _release(self.version) > _release(VERSION)


def _release(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


def read_stamp(package: Package) -> Stamp:
    if package.definition(NAME_PREFIX["constant"] + "gsac_template") is None:
        if any(name.startswith(("const_gsac_", "calc_input_check")) for name in package.definitions()):
            raise InputError("the name const_gsac_template has been deleted, so its template is not known")
        raise ForeignWorkbook("it is not a GSAC for Excel workbook")
    template, number = _read(package, "gsac_template"), _read(package, FORMAT_FIELD)
    if not isinstance(number, float) or number < 1 or not number.is_integer():
        raise InputError(f"its format version (the name const_{FORMAT_FIELD}) is {shown(number)}, not a whole number")
    if number > FORMAT_VERSION:
        raise InputError(
            f"it has format {number:.0f}, and this version reads formats up to {FORMAT_VERSION}; update GSAC for Excel"
        )
    if not isinstance(template, str) or template not in {*templates.names(), *NOT_CALCULATIONS}:
        raise InputError(f"its template, {shown(template)}, is not one that version {VERSION} has")
    formulas = "native" if template in NOT_CALCULATIONS else _read(package, FORMULAS_FIELD)
    if formulas not in ("native", "udf"):
        raise InputError(f"its kind of formulas (const_{FORMULAS_FIELD}) is {shown(formulas)}, not native or udf")
    return Stamp(template, int(number), str(_read(package, VERSION_FIELD) or "unknown"), formulas == "udf")


def _read(package: Package, field: str) -> Saved:
    name = NAME_PREFIX["constant"] + field
    area = package.area(package.definition(name) or "")
    if area is None:
        raise InputError(f"the name {name} points to no cell: the end of the Notes sheet is needed, and has gone")
    return package.cell(next(area.cells())).value


def migrate(package: Package, stamp: Stamp) -> None:
    for number in range(stamp.format, FORMAT_VERSION):
        MIGRATIONS[number](package, stamp.template)
