"""--set and --substance: which cells of a workbook take a new value."""

from collections import defaultdict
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
from gsac_xl.workbook.regeneration.worksheet import same_value

EVERY_SUBSTANCE = "all"


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, str] = field(default_factory=dict)  # as typed, by input name
    substance: str | None = None  # a name or CAS number, or EVERY_SUBSTANCE

    @property
    def chosen(self) -> str | None:
        """The one substance to change, ready to compare."""
        return None if _key(self.substance) in ("", EVERY_SUBSTANCE) else _key(self.substance)


@cache
def substance_properties() -> set[str]:
    return {row["name"] for row in data.rows("glossary/substance.csv")}


def _key(value: object) -> str:
    """Brackets and commas are kept: they tell one isomer from another."""
    return "" if is_blank(value) else "".join(str(value).casefold().split())


def substances(package: Package, fields: Mapping[str, Field]) -> dict[int, set[str]]:
    """Each case's substance name and CAS number, as far as the workbook has them."""
    known: dict[int, set[str]] = {}
    for name in fields.keys() & {"substance", "cas"}:
        for index, address in enumerate(addresses(fields[name])):
            known.setdefault(index, set()).update(filter(None, [_key(package.cell(address).value)]))
    return known


def substance_names(package: Package, fields: Mapping[str, Field]) -> dict[str, str]:
    """The different substances of a workbook, each as it is spelt there."""
    values = [package.cell(each).value for each in addresses(fields["substance"])] if "substance" in fields else []
    return {_key(value): str(value or "unnamed") for value in values}


def cell_value(spec: Input, text: str) -> CellValue:
    """A blank clears an optional input. It never stands for a default, which a workbook does not apply."""
    quantity = spec.quantity
    if not is_blank(text):
        # Text may have choices too: a land use is one of the usual four, or the user's own.
        return as_cell(quantity, check_value(quantity, match_choice(text, quantity.choices) or text))
    if not spec.optional:
        raise refuse(quantity, None)
    return None


def check_across(workbooks: Iterable[tuple[Package, Mapping[str, Field]]], settings: Settings) -> None:
    """Refuse a mistake before any workbook of a run is written."""
    specs: dict[str, set[Input]] = defaultdict(set)
    touched: dict[str, dict[str, str]] = defaultdict(dict)  # the substances whose input of that name would change
    everything: dict[str, str] = {}
    for package, fields in workbooks:
        names = substance_names(package, fields)
        everything |= names
        if not settings.chosen or any(settings.chosen in each for each in substances(package, fields).values()):
            for name, each in fields.items():
                if each.spec is not None:
                    specs[name].add(each.spec)
                    touched[name] |= names
    if not specs and everything:
        raise InputError(
            f"no workbook has the substance {settings.substance!r}; they have {listed(list(everything.values()))}"
        )
    for name, text in settings.values.items() if specs else ():
        if name not in specs:
            near = get_close_matches(name, specs, n=1)
            raise InputError(f"no workbook has an input {name!r}" + (f"; did you mean {near[0]}?" if near else ""))
        if settings.substance is None and name in substance_properties() and len(touched[name]) > 1:
            raise InputError(
                f"--set {name} would change {listed(list(touched[name].values()), 5)} alike; "
                f"add --substance NAME for one of them, or --substance {EVERY_SUBSTANCE}"
            )
        for spec in specs[name]:
            cell_value(spec, text)


def apply(
    package: Package,
    template: Template,
    fields: Mapping[str, Field],
    formulas: Container[Address],
    settings: Settings,
    outcome: Outcome,
) -> set[Address]:
    """Write the new values, and return the cells that changed."""
    if not settings.values:
        return set()
    known = substances(package, fields)
    cases = [index for index in sorted(known) if settings.chosen in known[index]]
    if settings.chosen and not cases:
        outcome.notes.append(f"it has no substance {settings.substance!r}, so no input is set")
        return set()
    changed: set[Address] = set()
    for name, text in settings.values.items():
        if name not in fields or (spec := fields[name].spec) is None:
            outcome.notes.append(f"it has no input {name}, so that is not set")
            continue
        cells = addresses(fields[name])
        if settings.chosen and len(cases) < len(known):
            if len(cells) != len(known) or not template.follows_cases(name):
                raise InputError(f"{name} is not given for each substance, so it cannot be set for one alone")
            cells = [cells[index] for index in cases]
        value = cell_value(spec, text)
        old = [package.cell(address).value for address in cells]
        if not all(same_value(each, old[0]) for each in old) and _key(settings.substance) != EVERY_SUBSTANCE:
            raise InputError(
                f"{name} differs between the cases ({listed(list(dict.fromkeys(map(shown, old))), 5)}); change it in "
                f"the workbook, or add --substance {EVERY_SUBSTANCE} to give every case the one value"
            )
        for address in filter(formulas.__contains__, cells):
            formula = package.cell(address).formula or "of an array"
            raise InputError(f"--set {name} would lose the formula {formula} in {address}; change that formula instead")
        if not same_value(old[0], value, 1e-14) or len(set(old)) > 1:
            before, after = shown_apart(next(each for each in old if each != value), value)
            outcome.changes.append(f"Set {name} in {listed(cells, 4)}: {before} -> {after}")
            for address in cells:
                package.sheet(address.sheet).set_value(address.row, address.column, value)
            changed.update(cells)
            if name in substance_properties() and "status" in fields.keys() - settings.values.keys():
                outcome.notes.append(f"the substance's status may not hold for the new {name}; see --set status=TEXT")
    return changed
