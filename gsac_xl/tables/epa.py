"""Chemical properties from US EPA's Regional Screening Level parameter table, as it is downloaded."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gsac_xl.assessment.cases import names
from gsac_xl.assessment.records import Record
from gsac_xl.core import units
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.cas import restore_cas
from gsac_xl.tables.cells import BadCell, is_missing, parse_number
from gsac_xl.tables.grid import Grid, read_grids
from gsac_xl.tables.headings import BRACKETS

# The lower of the table's two rows of headings, folded and without units.
PROPERTIES = {
    "mw": "mw",
    "h": "henry",
    "dia": "d_air_cm2_s",
    "diw": "d_water_cm2_s",
    "kd": "kd_given",
    "koc": "koc",
    "log kow": "log_kow",
    "s": "solubility",
    "kp": "kp",
}
NAME, CAS, KP_SOURCE = "analyte", "cas no", "kp ref"
ESTIMATED_FROM_KOW, INORGANIC_VALUE = "EPI", "RAGSE"
# A few organics carry the inorganic Kp, which is far too low for them. Nearly all true inorganics are below this.
DOUBTFUL_LOG_KOW = 3
TEMPERATURE = (
    "US EPA's properties are for about 25 °C and are not corrected. In colder ground Henry's constant is lower, so "
    "vapour is overstated."
)


@dataclass(frozen=True)
class Chemical:
    name: str
    cas: str
    values: Mapping[str, float]  # by glossary name; blanks, and values outside the valid range, are absent
    kp_source: str

    @property
    def organic(self) -> bool | None:
        """None where the table does not show it. A molecular weight does not: metals have one."""
        if self.kp_source == ESTIMATED_FROM_KOW:
            return True
        if self.kp_source == INORGANIC_VALUE and self.values.get("log_kow", 0) < DOUBTFUL_LOG_KOW:
            return False
        return None


def _key(heading: object) -> str:
    return fold(BRACKETS.sub("", str(heading)))


def _find_headings(path: Path) -> tuple[Grid, int]:
    for grid in read_grids(path):
        for index, row in enumerate(grid.rows):
            keys = set(map(_key, row))
            if {NAME, CAS} <= keys:
                if missing := sorted({*PROPERTIES, KP_SOURCE} - keys):
                    raise InputError(f"{grid.origin} is not US EPA's parameter table: it lacks {', '.join(missing)}")
                return grid, index
    raise InputError(f"{path} is not US EPA's parameter table: no row has the headings Analyte and CAS No.")


def _factor(grid: Grid, heading: str, name: str) -> float:
    stated = BRACKETS.search(heading)
    factor = units.factor(stated[0][1:-1], GLOSSARY[name].unit) if stated else 1 if name == "mw" else None
    if factor is None:
        raise InputError(f"{grid.origin}: column {heading!r} needs a unit that converts to {GLOSSARY[name].header!r}")
    return factor


def read_chemicals(path: Path) -> list[Chemical]:
    grid, top = _find_headings(path)
    position = {_key(heading): column for column, heading in reversed(list(enumerate(grid.rows[top])))}
    headings = {name: " ".join(str(grid.cell(top, position[key])).split()) for key, name in PROPERTIES.items()}
    factors = {name: _factor(grid, heading, name) for name, heading in headings.items()}
    chemicals = []
    for row in range(top + 1, len(grid.rows)):
        cells = {key: grid.cell(row, column) for key, column in position.items()}
        values = {}
        try:
            heading = "CAS No."
            cas = restore_cas(cells[CAS])
            for key, name in PROPERTIES.items():
                heading = headings[name]
                if is_missing(cells[key]):
                    continue
                if (number := parse_number(cells[key], grid.notation)) is None:
                    raise BadCell(cells[key], "it must be a number")
                if GLOSSARY[name].interval.holds(number * factors[name]):  # a solubility of 0 says nothing usable
                    values[name] = number * factors[name]
        except BadCell as error:
            raise InputError(f"{grid.origin}, row {row + 1}, column {heading!r} {error}") from None
        if cells[NAME] is not None and (values or cas):  # a row with neither heads a group
            chemicals.append(Chemical(str(cells[NAME]).lstrip("~ "), cas, values, str(cells[KP_SOURCE] or "")))
    return chemicals


class PropertyTable:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._by_cas: dict[str, list[Chemical]] = defaultdict(list)
        self._by_name: dict[str, list[Chemical]] = defaultdict(list)
        for chemical in read_chemicals(path):
            self._by_cas[chemical.cas].append(chemical)
            self._by_name[fold(chemical.name)].append(chemical)

    def find(self, record: Record) -> Chemical | None:
        """By CAS number where the record has one, else by its exact name."""
        cas, name = record.values.get("cas"), str(record.values.get("substance", ""))
        named = self._by_name.get(fold(name), [])
        found = self._by_cas.get(cas, []) if cas else named
        if named and not any(chemical in found for chemical in named):
            raise InputError(
                f"{record.origin}: the CAS number of {name} is {cas} here but {named[0].cas or 'blank'} in {self.path}"
            )
        found = [chemical for chemical in found if chemical in named] or found
        if any(chemical.values != found[0].values for chemical in found):
            choices = " or ".join(f"{chemical.name!r} ({chemical.cas})" for chemical in found)
            raise InputError(f"{record.origin}: {name} could be {choices} in {self.path}; give its name and number")
        return found[0] if found else None

    def fill(self, records: Sequence[Record]) -> tuple[list[Record], list[str]]:
        """The records with their blanks filled from the table, and notes. A value of the user's own always wins."""
        pairs = [(record, self.find(record)) for record in records]
        filled = [_filled(record, chemical) if chemical else record for record, chemical in pairs]
        notes = [TEMPERATURE] if filled != list(records) else []
        if absent := [record for record, chemical in pairs if not chemical and "substance" in record.values]:
            notes.append(f"Not found in {self.path} by CAS number or exact name: {names(absent, len(absent))}.")
        undecided = [
            record
            for record, chemical in pairs
            if chemical and chemical.organic is None and "organic" not in record.values
        ]
        if undecided:
            notes.append(f"{self.path} does not show whether these are organic, so you must say: {names(undecided)}.")
        return filled, notes


def _filled(record: Record, chemical: Chemical) -> Record:
    own = record.values
    offered: dict[str, object] = dict(chemical.values)
    organic = own.get("organic", chemical.organic)
    if organic is not None:
        offered["organic"] = float(organic)
    # Either of these would outrank the value that it is worked out from.
    if "koc" in own:
        offered.pop("kd_given", None)
    if organic and ("log_kow" in own or chemical.kp_source == INORGANIC_VALUE):
        offered.pop("kp", None)
    taken = {name: value for name, value in offered.items() if name not in own}
    if not taken:
        return record
    origin = f"{', '.join(taken)} from US EPA's RSL table at 25 °C ({chemical.name})"
    status = f"{own.get('status', 'as supplied')}; {origin}"
    number = {"cas": chemical.cas} if chemical.cas else {}
    return replace(record, values={**number, **own, **taken, "status": status})
