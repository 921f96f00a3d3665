"""A table of criteria: a firm's own, the output of `gsac criteria`, or the bundled Category 4 Screening Levels.

Land use and organic matter may each be a column, or be spread across the headings of several columns of criteria.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from gsac_xl.assessment.cases import LAND_USES
from gsac_xl.core import units
from gsac_xl.core.ops import NO_LIMIT_TEXT
from gsac_xl.core.words import fold, match_choice
from gsac_xl.errors import InputError
from gsac_xl.screening.criteria import SUPPLIED, Criterion, Source
from gsac_xl.screening.criteria_workbook import holds_criteria, read_workbook
from gsac_xl.screening.determinands import Register
from gsac_xl.screening.headings import CRITERION_WORDS, role_of, split_unit, unit_in_titles
from gsac_xl.screening.readings import to_mg_kg
from gsac_xl.screening.rows import HEADER_ROWS, as_text, cas_text, listed
from gsac_xl.tables.cells import BadCell, Percent, is_missing, parse_number
from gsac_xl.tables.grid import Grid, read_grids
from gsac_xl.tables.own_workbooks import refuse_own_workbook

Stated = TypeVar("Stated")

_SOM = r"(?:som|(?:soil )?organic matter(?: content)?)"
# Matched against the whole folded heading, without its unit.
ROLES = {
    "land_use": r"(?:land|end|site) ?use|scenario",
    "som": _SOM,
    "saturation": r"c ?sat|(?:soil )?saturation(?: limit)?",
    "substance_status": r"substance status",
    "status": r"(?:data )?status",
    "source": r"(?:\w+ )?(?:source|origin|reference|basis)",
    "criterion": r"criterion",
}
VALUE_WORDS = re.compile(r"(\w+ )?(value|limit|level|concentration)s?")
OTHER_LAND_USE = re.compile(r"\b(resi\w*|pos|open space|parks?|school|agricultur\w*)\b")
SOM_IN_HEADING = re.compile(r"(\d+(?:[.,]\d+)?) ?%|som[ _=:]*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
FILLER = re.compile(rf"{CRITERION_WORDS.pattern}|\b({_SOM}|at|for|land use|generic|assessment|values?|lqm|cieh)\b")
FOOTNOTE = re.compile(r"(?<=\d)(?:\s*(?:\([^()]*\)|[*†‡#]+|sol|vap|sat))+$", re.IGNORECASE)
NO_VALUE = ("nv", "nd", "nc", "none", "no criterion", "no value", "not derived", "not available")


@dataclass(frozen=True)
class _ValueColumn:
    position: int
    heading: str
    unit: str
    land_use: str | None  # "" for one that this product does not know
    som: float | None


def read_criteria(path: Path, name: str, land_use: str, register: Register) -> Source:
    source = Source(name)
    grids = read_grids(path)
    if holds_criteria(grids):
        return read_workbook(path, grids, name, land_use, register)
    refuse_own_workbook(path, grids, "a table of criteria or a workbook from gsac criteria")
    tables = [table for grid in grids if not grid.hidden and (table := _Table.find(grid))]
    if not tables:
        raise InputError(
            f"{path} is not a table of criteria: it needs a column headed Substance or CAS, "
            "and one headed Criterion (mg/kg) or with the name of a land use"
        )
    entries = [entry for table in tables for entry in table.criteria(name, land_use)]
    source.notes += [note for table in tables for note in table.notes]
    source.add(entries, register)
    if not source.criteria:
        reasons = " ".join(dict.fromkeys([*source.notes, f"The land uses are: {listed(LAND_USES)}"]))
        raise InputError(f"{path} has no criteria for {land_use}. {reasons}")
    return source


def _land_use_in(text: str) -> str | None:
    """The land use that a heading or cell names, "" if it names some other, and None if it names none."""
    words = fold(SOM_IN_HEADING.sub(" ", split_unit(text)[0]))
    words = " ".join(word for word in words.split() if not FILLER.match(word))
    words = " ".join(FILLER.sub(" ", words).split())
    words = re.sub(r"\bresi?\b", "residential", words).replace(" w o ", " without ")
    return match_choice(words, LAND_USES) or ("" if OTHER_LAND_USE.search(words) else None)


def _som_in(text: str) -> float | None:
    found = SOM_IN_HEADING.search(text)
    return float((found[1] or found[2]).replace(",", ".")) if found else None


def _role(cell: object) -> str:
    words = fold(split_unit(as_text(cell))[0])
    own = next((role for role, pattern in ROLES.items() if re.fullmatch(pattern, words)), "")
    return own or (role_of(cell) if role_of(cell) in ("name", "cas", "unit") else "")


class _Table:
    def __init__(self, grid: Grid, top: int) -> None:
        self.grid, self.top = grid, top
        self.notes: list[str] = []
        self.columns: dict[str, int] = {}
        for position, cell in enumerate(grid.rows[top]):
            self.columns.setdefault(_role(cell), position)
        self.first = top + 1
        while self.first < len(grid.rows) and self._continues_headings(self.first):
            self.first += 1
        self.values = list(self._value_columns()) or self._only_concentration()

    @classmethod
    def find(cls, grid: Grid) -> "_Table | None":
        for index, row in enumerate(grid.rows[:HEADER_ROWS]):
            if any(_role(cell) in ("name", "cas") for cell in row) and (table := cls(grid, index)).values:
                return table
        return None

    def _continues_headings(self, index: int) -> bool:
        cells = [self.cell(index, role) for role in ("name", "cas")]
        return all(cell is None or _role(cell) for cell in cells)

    def cell(self, index: int, role: str) -> object:
        return self.grid.cell(index, self.columns[role]) if role in self.columns else None

    @property
    def _titles(self) -> list[list[object]]:
        """Rows above the headings with only their first cell filled."""
        return [row for row in self.grid.rows[: self.top] if not any(row[1:])]

    def _stated_for_all(self) -> tuple[str | None, float | None]:
        """The land use and organic matter that a title or the sheet's name gives, where no column does."""
        texts = [self.grid.sheet, *(as_text(row[0]) for row in self._titles if row)]
        land_use = _only({found for text in texts for found in _land_uses_in_title(text)})
        som = _only({_som_in(text) for text in texts if re.search(_SOM, text.casefold())} - {None})
        return None if "land_use" in self.columns else land_use, None if "som" in self.columns else som

    def _value_columns(self) -> Iterator[_ValueColumn]:
        grid = self.grid
        band = [index for index in range(max(self.top - 2, 0), self.first) if any(grid.rows[index][1:])]
        width = max(len(grid.rows[index]) for index in (self.top, *band))
        land_use, som = self._stated_for_all()
        described = {position for role, position in self.columns.items() if role not in ("", "criterion")}
        spreading: dict[int, str] = {}
        for position in range(width):
            if position in described:
                spreading = {}
                continue
            own = {index: as_text(cell) for index in band if (cell := grid.cell(index, position)) is not None}
            # A heading that was merged across columns stands only in the first of them.
            spreading = {index: text for index, text in spreading.items() if own and index < min(own)} | own
            parts = list(spreading.values())
            heading = " ".join(parts)
            uses = [use for part in (heading, *parts) if (use := _land_use_in(part)) is not None]
            soms = [found for part in parts if (found := _som_in(part)) is not None]
            if re.search(_SOM, heading.casefold()) and re.fullmatch(r"[\d.]+", parts[-1]):
                soms = [float(parts[-1])]
            unit = unit_in_titles([parts]) or next((unit for part in parts if (unit := split_unit(part)[1])), "")
            words = fold(split_unit(heading)[0])
            if "criterion" in self.columns and not uses and not soms:
                is_value = position == self.columns["criterion"]
            else:
                is_value = bool(uses or soms or CRITERION_WORDS.search(words) or VALUE_WORDS.fullmatch(words))
                is_value = is_value or to_mg_kg(heading) is not None
            if is_value:
                unit = ("" if unit == "%" and soms else unit) or unit_in_titles(self._titles)
                use = next(filter(None, uses), "") if uses else land_use
                yield _ValueColumn(position, heading, unit, use, soms[-1] if soms else som)

    def _only_concentration(self) -> list[_ValueColumn]:
        """A heading of the firm's own, such as "Adopted (mg/kg)", will do where there is no other."""
        headings = [as_text(cell) for cell in self.grid.rows[self.top]]
        found = [
            _ValueColumn(position, heading, split_unit(heading)[1], *self._stated_for_all())
            for position, heading in enumerate(headings)
            if to_mg_kg(split_unit(heading)[1]) and not _role(heading) and not role_of(heading)
        ]
        return found if len(found) == 1 else []

    def criteria(self, name: str, land_use: str) -> Iterator[tuple[str, str, Criterion]]:
        """Each substance's name and CAS number, with a criterion that holds for this land use."""
        grid = self.grid
        if others := [column.heading for column in self.values if column.land_use == ""]:
            self.notes.append(
                f"{name}: the land use of these columns is not known, so they are not used: {listed(others)}."
            )
        chosen = [column for column in self.values if column.land_use in (None, land_use)]
        if any(column.land_use for column in self.values):
            chosen = [column for column in chosen if column.land_use]
        elif "land_use" not in self.columns and chosen:
            self.notes.append(f"{name} names no land use: its criteria are taken to be for {land_use}.")
        if "som" not in self.columns and chosen and all(column.som is None for column in chosen):
            self.notes.append(f"{name} names no organic matter content: its criteria are taken to hold at any.")
        substance = cas = ""
        for index in range(self.first, len(grid.rows)):
            named = as_text(self.cell(index, "name")), cas_text(self.cell(index, "cas"))
            if _role(named[0]) or _role(named[1]):
                self._check_repeated_headings(index)
                continue
            if any(named) or not any(self.cell(index, role) for role in ("land_use", "som")):
                substance, cas = named  # else the rows of one substance name it only once
            if role_of(substance) == "summary" or not self._is_for(index, name, land_use):
                continue
            for column in chosen:
                try:
                    criterion = self._criterion(index, column, name)
                    if criterion and not (substance or cas):
                        raise BadCell(grid.cell(index, column.position), "the row names no substance")
                except BadCell as error:
                    raise InputError(f"{grid.origin}, row {index + 1}, column {column.heading!r} {error}") from None
                if criterion:
                    yield substance, cas, criterion

    def _check_repeated_headings(self, index: int) -> None:
        if self.grid.rows[index] != self.grid.rows[self.top]:
            raise InputError(f"{self.grid.origin}, row {index + 1} starts a second table; give it a sheet of its own")

    def _is_for(self, index: int, name: str, land_use: str) -> bool:
        if any(cell is not None for cell in self.grid.rows[index][max(map(len, self.grid.rows[: self.first])) :]):
            raise InputError(f"{self.grid.origin}, row {index + 1} has more cells than there are headings")
        stated = as_text(self.cell(index, "land_use"))
        if fold(stated) in ("all", "any") or "land_use" not in self.columns:
            return True
        if not stated and any(self.grid.cell(index, column.position) is not None for column in self.values):
            raise InputError(f"{self.grid.origin}, row {index + 1} has no land use; name one, or write all")
        found = _land_use_in(stated)
        if stated and not found:
            self.notes.append(f"{name}: the land use {stated!r} is not known, so its rows are not used.")
        return found == land_use

    def _criterion(self, index: int, column: _ValueColumn, name: str) -> Criterion | None:
        cell = self.grid.cell(index, column.position)
        if is_missing(cell) or fold(as_text(cell)) in NO_VALUE:
            return None
        words, own_unit = split_unit(as_text(cell))
        unit = own_unit or as_text(self.cell(index, "unit")) or column.unit
        factor = to_mg_kg("%" if isinstance(cell, Percent) else unit)
        if factor is None:
            raise BadCell(cell, "it needs a unit of concentration in soil, as in the heading 'Criterion (mg/kg)'")
        if fold(words) == NO_LIMIT_TEXT:
            value: float | None = math.inf
        else:
            value = self._number(FOOTNOTE.sub("", words) if isinstance(cell, str) else cell)
        if value is None or value <= 0:
            raise BadCell(cell, f"it must be a number above 0, {NO_LIMIT_TEXT!r} or blank")
        som = self._som(index) if column.som is None else column.som
        details = (as_text(self.cell(index, "source")), "" if som is None else f"{som:g} % SOM")
        status = as_text(self.cell(index, "substance_status") or self.cell(index, "status")) or SUPPLIED
        origin = ", ".join(filter(None, (name, *details)))
        return Criterion(units.scale(value, factor), origin, status, som, self._saturation(index))

    def _number(self, cell: object) -> float | None:
        return cell.shown if isinstance(cell, Percent) else parse_number(cell, self.grid.notation)

    def _som(self, index: int) -> float | None:
        cell = self.cell(index, "som")
        if is_missing(cell) or fold(as_text(cell)) in ("all", "any"):
            return None
        som = _som_in(as_text(cell)) or self._number(cell)
        if som is None or not 0.1 <= som <= 100:  # less is a fraction that has lost its percent sign
            where = f"{self.grid.origin}, row {index + 1}: the organic matter"
            raise InputError(f"{where} is {as_text(cell)!r}; it must be a percentage from 0.1 to 100, or blank")
        return som

    def _saturation(self, index: int) -> float:
        if "saturation" not in self.columns:
            return math.nan
        factor = to_mg_kg(split_unit(as_text(self.cell(self.top, "saturation")))[1])
        limit = self._number(self.cell(index, "saturation"))
        return units.scale(limit, factor) if limit and factor else math.nan


def _land_uses_in_title(text: str) -> set[str]:
    """Land uses named anywhere in a title, such as "Our criteria for allotments, 2024"."""
    words = fold(text).replace("commercial in confidence", "").split()
    found, start = set(), 0
    while start < len(words):
        ends = range(min(start + 8, len(words)), start, -1)
        end = next((end for end in ends if match_choice(" ".join(words[start:end]), LAND_USES)), start + 1)
        found.add(match_choice(" ".join(words[start:end]), LAND_USES))
        start = end
    return {each for each in found if each}


def _only(found: set[Stated]) -> Stated | None:
    return next(iter(found)) if len(found) == 1 else None
