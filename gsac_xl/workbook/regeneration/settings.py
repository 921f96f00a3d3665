"""--set and --substance: which cells of a workbook take a new value."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache

from gsac_xl import data
from gsac_xl.core.checks import Input, check_value, is_blank, refuse
from gsac_xl.core.words import match_choice
from gsac_xl.errors import InputError
from gsac_xl.workbook.book import CellValue, Field
from gsac_xl.workbook.form import as_cell
from gsac_xl.workbook.regeneration.layout import Template, addresses
from gsac_xl.workbook.regeneration.outcome import Outcome, listed, shown, shown_apart
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address
from gsac_xl.workbook.regeneration.worksheet import SAVED_FIGURES, Saved, same_value

EVERY_SUBSTANCE = "all"


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, str] = field(default_factory=dict)  # as typed, by input name
    substance: str | None = None  # a name or CAS number, or EVERY_SUBSTANCE

    @property
    def chosen(self) -> str:
        """The one substance to change, ready to compare, if there is one."""
        return "" if _key(self.substance) == EVERY_SUBSTANCE else _key(self.substance)


@dataclass(frozen=True)
class Survey:
    """How the settings bear on one workbook."""

    substances: list[str]
    has_substance: bool
    inputs: list[str]
    of_substance: list[str]  # the settings that are properties of a substance
    refusal: str  # of a value that its input cannot hold


def _key(value: object) -> str:
    """Brackets and commas are kept: they tell one isomer from another."""
    return "" if is_blank(value) else "".join(str(value).casefold().split())


@cache
def _substance_properties() -> set[str]:
    return {row["name"] for row in data.rows("glossary/substance.csv")}


class Inputs:
    """One workbook's inputs, and the substance of each case that is not an unused spare."""

    def __init__(self, package: Package, template: Template, fields: Mapping[str, Field]) -> None:
        self.package, self.fields = package, fields
        self.specs, self.per_case = template.inputs, template.per_case
        self.count = template.count_cases(fields)
        cells = [[package.cell(address) for address in addresses(fields[name])] for name in self.per_case]
        self.cases = [
            case
            for case in range(self.count)
            if any(cell.value is not None or cell.formula for each in cells for cell in each[case : case + 1])
        ]

    def _value(self, name: str, case: int) -> Saved:
        if name not in self.fields:
            return None
        cells = addresses(self.fields[name])
        return self.package.cell(cells[case % len(cells)]).value

    def survey(self, settings: Settings) -> Survey:
        names, refusal = [name for name in settings.values if name in self.specs], ""
        try:
            for name in names:
                _cell_value(self.specs[name], settings.values[name])
        except InputError as error:
            refusal = str(error)
        return Survey(
            substances=[str(self._value("substance", case) or "unnamed") for case in self.cases],
            has_substance=not settings.chosen or bool(self.cases_of(settings)),
            inputs=list(self.specs),
            of_substance=list(filter(self.is_of_substance, names)),
            refusal=refusal,
        )

    def cases_of(self, settings: Settings) -> list[int]:
        return [
            case
            for case in self.cases
            if settings.chosen in ("", *(_key(self._value(name, case)) for name in ("substance", "cas")))
        ]

    def is_of_substance(self, name: str) -> bool:
        return name in _substance_properties() or name in self.per_case - {"land_use"}

    def apply(self, settings: Settings, formulas: Container[Address], outcome: Outcome) -> set[Address]:
        """Write the new values, and return the cells that changed."""
        cases = self.cases_of(settings)
        if settings.chosen and not cases:
            outcome.notes.append(f"it has no substance {settings.substance!r}, so no input is set")
            return set()
        changed: set[Address] = set()
        for name, text in settings.values.items():
            if name not in self.specs:
                outcome.notes.append(f"it has no input {name}, so that is not set")
                continue
            cells, value = self._cells(name, cases), _cell_value(self.specs[name], text)
            if lost := [address for address in cells if address in formulas]:
                formula = self.package.cell(lost[0]).formula or "of an array"
                raise InputError(f"--set {name} would lose the formula {formula} in {lost[0]}; change that instead")
            old = list(dict.fromkeys(self.package.cell(address).value for address in cells))
            if len(old) > 1 and _key(settings.substance) != EVERY_SUBSTANCE:
                raise InputError(
                    f"{name} differs between the cases ({listed(list(map(shown, old)), 5)}); change it in the "
                    f"workbook, or add --substance {EVERY_SUBSTANCE} to give every case the one value"
                )
            if all(same_value(each, value, SAVED_FIGURES) for each in old):
                continue
            before, after = zip(*(shown_apart(each, value) for each in old if each != value), strict=True)
            outcome.changes.append(f"Set {name} in {listed(cells, 4)}: {listed(before, 4)} -> {after[0]}")
            for address in cells:
                self.package.sheet(address.sheet).set_value(address.row, address.column, value)
            changed.update(cells)
            if self.is_of_substance(name) and "status" in self.specs.keys() - settings.values.keys():
                outcome.notes.append(f"the substance's status may not hold for the new {name}; see --set status=TEXT")
        return changed

    def _cells(self, name: str, cases: list[int]) -> list[Address]:
        cells = addresses(self.fields[name])
        if name in self.per_case or (self.fields[name].shared and len(cells) == self.count):
            return [cells[case] for case in cases]
        if cases != self.cases:
            raise InputError(f"{name} is not given for each substance, so it cannot be set for one alone")
        return list(cells)


def _cell_value(spec: Input, text: str) -> CellValue:
    """A blank clears an optional input. It never stands for a default, which a workbook does not apply."""
    quantity = spec.quantity
    if not is_blank(text):
        # Text may have choices too: a land use is one of the usual four, or the user's own.
        return as_cell(quantity, check_value(quantity, match_choice(text, quantity.choices) or text))
    if not spec.optional:
        raise refuse(quantity, None)
    return None


def check_across(surveys: Iterable[Survey], settings: Settings) -> None:
    """Refuse a mistake before any workbook of a run is written."""
    surveys = list(surveys)
    chosen = [survey for survey in surveys if survey.has_substance]
    if surveys and not chosen:
        raise InputError(f"no workbook has the substance {settings.substance!r}; they have {listed(_names(surveys))}")
    for name in settings.values if chosen else ():
        if name not in (inputs := {each for survey in chosen for each in survey.inputs}):
            near = get_close_matches(name, inputs, n=1)
            raise InputError(f"no workbook has an input {name!r}" + (f"; did you mean {near[0]}?" if near else ""))
        touched = _names(survey for survey in chosen if name in survey.of_substance)
        if settings.substance is None and len(touched) > 1:
            raise InputError(
                f"--set {name} would change {listed(touched, 5)} alike; "
                f"add --substance NAME for one of them, or --substance {EVERY_SUBSTANCE}"
            )
    if refusals := [survey.refusal for survey in chosen if survey.refusal]:
        raise InputError(refusals[0])


def _names(surveys: Iterable[Survey]) -> list[str]:
    return list({_key(name): name for survey in surveys for name in survey.substances}.values())
