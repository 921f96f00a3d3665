"""Running a model over cases: each substance under each land use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

import numpy as np

from gsac_xl.assessment.records import Record
from gsac_xl.core.checks import BadValue, check_value, is_blank, refuse
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.model import Model
from gsac_xl.core.quantities import Quantities
from gsac_xl.errors import InputError

LAND_USES = GLOSSARY["land_use"].choices


@dataclass
class Assessment:
    """Every input and intermediate of a model: one value for all cases, or an array with one per case."""

    model: Model
    values: Quantities
    count: int
    notes: list[str] = field(default_factory=list)

    def per_case(self, name: str) -> list[Value]:
        return list(np.broadcast_to(self.values[name], self.count).tolist())

    def is_shared(self, name: str) -> bool:
        return np.ndim(self.values[name]) == 0

    def inputs(self, index: int) -> dict[str, Value]:
        """One case's inputs by name, defaults filled in and blanks as None: what `model.run` takes."""
        values = {name: np.broadcast_to(self.values[name], self.count).item(index) for name in self.model.input_names}
        return {name: None if value == "" or value != value else value for name, value in values.items()}


@dataclass(frozen=True)
class Case:
    record: Record
    land_use: str


def parse_land_uses(texts: Sequence[str]) -> tuple[str, ...]:
    if not texts or any(text.strip().casefold() == "all" for text in texts):
        return LAND_USES
    return tuple(dict.fromkeys(check_value(GLOSSARY["land_use"], text) for text in texts))


def list_cases(records: Sequence[Record], land_uses: Sequence[str]) -> list[Case]:
    """A row that names its own land use is assessed for that one alone."""
    cases = []
    for record in records:
        own = record.values.get("land_use")
        if own is not None and own not in land_uses:
            raise record.locate(BadValue("land_use", own, f"the land use asked for is {' or '.join(land_uses)}"))
        cases += [Case(record, land_use) for land_use in ([own] if own else land_uses)]
    return cases


def check_settings(model: Model, settings: Mapping[str, object]) -> None:
    for name, value in settings.items():
        if name == "land_use":
            raise InputError("land_use cannot be set this way; use --land-use")
        if name not in model.input_names:
            near = get_close_matches(name, model.input_names, n=1)
            raise InputError(
                f"{name!r} is not an input of this method" + (f"; did you mean {near[0]}?" if near else "")
            )
        if is_blank(value):
            raise refuse(GLOSSARY[name], None)
        check_value(GLOSSARY[name], value)


def run_cases(
    model: Model, cases: Sequence[Case], settings: Mapping[str, object], others: Mapping[str, object] | None = None
) -> Assessment:
    """`settings` hold for every case, in place of a default or a table's value. `others` have a value per case."""
    check_settings(model, settings)
    tabled = {name for case in cases for name in case.record.values}
    headed = {name for case in cases for name in case.record.headings}
    given: dict[str, object] = {
        name: [case.record.values.get(name) for case in cases] for name in model.input_names if name in tabled
    }
    given |= {"land_use": [case.land_use for case in cases], **(others or {}), **settings}
    try:
        values = model.run(given)
    except BadValue as error:
        if error.name in settings:
            raise InputError(f"{error.name} {error.complaint}") from None
        raise cases[error.index[0] if error.index else 0].record.locate(error) from None

    notes = [f"{name} = {settings[name]} replaces the table's values." for name in settings if name in tabled]
    for spec in model.inputs:
        if spec.default is not None and spec.name in headed and spec.name not in settings:
            blank = [
                case.record for case in cases if spec.name in case.record.headings.keys() - case.record.values.keys()
            ]
            if blank:
                notes.append(f"{spec.name} is blank for {names(blank)}: the default, {spec.default}, is used.")
    return Assessment(model, values, len(cases), notes)


def names(records: Sequence[Record], most: int = 5) -> str:
    """Substance names for a note."""
    unique = list(dict.fromkeys(str(record.values.get("substance", record.origin)) for record in records))
    return ", ".join(unique[:most]) + (f" and {len(unique) - most} more" if len(unique) > most else "")
