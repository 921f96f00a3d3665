"""What `gsac risk` reads: a plain table, or a risk workbook that someone has filled in."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from gsac_xl.assessment.records import Record
from gsac_xl.core.checks import BadValue
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.errors import InputError
from gsac_xl.models.risk import RISK, SHARED_INPUTS, SUBSTANCE_INPUTS
from gsac_xl.tables import limits
from gsac_xl.tables.cells import BadCell
from gsac_xl.tables.columns import Column
from gsac_xl.tables.grid import read_grids
from gsac_xl.tables.headings import Meaning
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook.regeneration.formats import ForeignWorkbook, read_stamp
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address

PROJECT = ("project", "site", "run_reference", "author", "author_date", "checker", "checker_date")
ALIASES = {
    **dict.fromkeys(("soil", "soil concentration"), "conc_soil"),
    **dict.fromkeys(("groundwater", "water", "groundwater concentration"), "conc_water"),
    **dict.fromkeys(("oral RfD", "RfDo"), "reference_dose_oral"),
    **dict.fromkeys(("inhalation RfD", "RfDi"), "reference_dose_inhal"),
    "Kd": "kd_given",
    "d_air": "d_air_cm2_s",  # as the substance table heads them, in any unit
    "d_water": "d_water_cm2_s",
}


@dataclass
class RiskInputs:
    records: list[Record]
    warnings: list[str] = field(default_factory=list)
    project: dict[str, Value] = field(default_factory=dict)


def read_inputs(path: Path) -> RiskInputs:
    content = limits.read_bytes(path)
    if content.startswith(limits.ZIP_START):
        with limits.refusing_damage(str(path), LookupError, ValueError, AttributeError):
            package = Package(content, str(path))
            template = _template(package, path)
        if template == "risk":
            return _Workbook(path, package).read()
        if template:
            raise InputError(f"{path} is the {template} workbook; start from `gsac new risk`, or give a plain table")
    table = read_table(path, RISK.input_names, aliases=ALIASES, required=("substance",))
    return RiskInputs(table.records, table.warnings)


def _template(package: Package, path: Path) -> str:
    try:
        return read_stamp(package).template
    except ForeignWorkbook:
        return ""
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


class _Workbook:
    """Inputs are found by their defined names, which follow them when rows or columns are inserted."""

    def __init__(self, path: Path, package: Package) -> None:
        self.path, self.package = path, package
        self.grids = {grid.sheet: grid for grid in read_grids(path)}

    def _addresses(self, name: str) -> list[Address]:
        area = self.package.area(self.package.definition(name) or "")
        if area is None:
            raise InputError(f"{self.path}: the cells named {name} have been deleted; undo that, or start a new one")
        label = GLOSSARY[name].label
        grid = self.grids[area.sheet]
        if label not in (grid.cell(area.top, column) for column in range(area.left)):
            raise InputError(
                f"{self.path}: the name {name} points to {area}, which is not labelled {label!r}; "
                "restore the label, or run gsac regenerate if rows were moved"
            )
        return list(area.cells())

    def _record(self, addresses: Iterable[tuple[str, Address]]) -> Record:
        values: dict[str, Value] = {}
        places = dict(addresses)
        headings = {name: f"{name}, {address}" for name, address in places.items()}
        record = Record(str(self.path), values, headings, across="input")
        for name, address in places.items():
            grid, quantity = self.grids[address.sheet], GLOSSARY[name]
            if (cell := grid.cell(address.row, address.column)) is None:
                continue
            try:
                value, _ = Column(0, name, Meaning(quantity, quantity.unit or None), grid.notation).read(cell)
            except BadValue as error:
                raise record.locate(error) from None
            except BadCell as error:
                raise InputError(f"{self.path}, input {headings[name]!r} {error}") from None
            if value is not None:
                values[name] = value
        return record

    def _single(self, names: Iterable[str]) -> Record:
        return self._record((name, self._addresses(name)[0]) for name in names)

    def read(self) -> RiskInputs:
        rows = {spec.name: self._addresses(spec.name) for spec in SUBSTANCE_INPUTS}
        if len({tuple(address.column for address in row) for row in rows.values()}) > 1:
            raise InputError(f"{self.path}: cells have been shifted in some rows of Substances only; undo that")
        shared = self._single(spec.name for spec in SHARED_INPUTS)
        columns = [self._record(zip(rows, column, strict=True)) for column in zip(*rows.values(), strict=True)]
        records = [
            replace(own, values={**own.values, **shared.values}, headings={**own.headings, **shared.headings})
            for own in columns
            if own.values
        ]
        if not records:
            raise InputError(f"{self.path} has no substance on its Substances sheet")
        return RiskInputs(records, project=dict(self._single(PROJECT).values))
