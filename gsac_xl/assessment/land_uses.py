"""CLEA's land uses, soils and buildings as sets of inputs: the bundled ones, and a user's own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from gsac_xl.assessment.records import Record
from gsac_xl.core.bundled import LookupTable
from gsac_xl.core.checks import BadValue, check_value
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.words import fold, match_choice
from gsac_xl.errors import InputError
from gsac_xl.models import clea_exposure
from gsac_xl.models.clea_exposure import AGE_CLASSES, AMOUNTS, CROPS, DAYS, HABITS, by_age

BUILDINGS = LookupTable.load("clea-buildings")
TABLE = LookupTable.load("clea-land-uses")
NAMES = GLOSSARY["land_use"].choices
PARAMETERS = tuple(spec.name for spec in clea_exposure.INPUTS)
ALL_AGES = {f"{name}_all": by_age(name) for name in HABITS}
COLUMNS = ("land_use_name", "based_on", "building_name", *PARAMETERS, *ALL_AGES)  # of a table of land uses


def entry(table: LookupTable, key: str) -> dict[str, Value]:
    """One soil, building or land use of a bundled table. Blanks are absent."""
    position = table.keys.values.index(key)
    return {name: column.values[position] for name, column in table.columns.items() if column.values[position] != ""}


def named(table: LookupTable, kind: str, name: str) -> dict[str, Value]:
    keys = tuple(map(str, table.keys.values))
    key = match_choice(name, keys)
    if key is None:
        raise BadValue(kind, name, f"it must be {' or '.join(keys)}; for any other, give its values in a table")
    return entry(table, key)


@cache
def bundled(name: str) -> Record:
    ages = LookupTable.load("clea-age-classes")
    values: dict[str, Value] = {
        f"{series}_{age}": value
        for series, column in ages.columns.items()
        for age, value in zip(ages.keys.values, column.values, strict=True)
    }
    values |= entry(TABLE, name)
    if building := values.pop("building_name", ""):
        values |= entry(BUILDINGS, building)
    status = "recalled, with the dust dispersion factor fitted" if name == "commercial" else "recalled"
    values |= {"land_use_name": name, "land_use_status": status}
    return Record(name, {key: check_value(GLOSSARY[key], value) for key, value in values.items()})


def spread(changes: Mapping[str, Value]) -> dict[str, Value]:
    """hours_outdoor_all and the like as a value for each age class. A class that is named keeps its own."""
    general = {each: value for name, value in changes.items() for each in ALL_AGES.get(name, ())}
    return general | {name: value for name, value in changes.items() if name not in ALL_AGES}


def changed(land_use: Record, changes: Mapping[str, Value]) -> Record:
    """The land use with other values, and a status that says so."""
    if not changes:
        return land_use
    listed = ", ".join(changes) if len(changes) <= 3 else f"{len(changes)} values"
    status = f"{land_use.values.get('land_use_status', '')}, but {listed} as supplied".removeprefix(", but ")
    return replace(land_use, values={**land_use.values, "land_use_status": status, **spread(changes)})


def define(row: Record) -> Record:
    """A land use from a row of a user's table. What the row leaves blank comes from the one that it is based on."""
    own = dict(row.values)
    name, base, building = (own.pop(key, "") for key in ("land_use_name", "based_on", "building_name"))
    status = own.pop("land_use_status", "")
    try:
        if not name or match_choice(name, NAMES) or set(name) & set("*?~"):  # these are wildcards to Excel's MATCH
            raise BadValue("land_use_name", name or None, "it must be a new name, without * ? or ~")
        base_name = match_choice(base, NAMES)
        if base and base_name is None:
            raise BadValue("based_on", base, f"it must be {GLOSSARY['land_use'].allowed}")
        missing = [spec for spec in clea_exposure.INPUTS if spec.required and spec.name not in spread(own)]
        if missing and not base:
            raise BadValue("based_on", None, f"name the land use that supplies the other values: {', '.join(NAMES)}")
        inherited = dict(bundled(base_name).values) if base_name else {}
        if building:
            inherited |= named(BUILDINGS, "building_name", building)
        if base_name:
            _refuse_inherited_zeros(spread(own), inherited)
    except BadValue as error:
        raise row.locate(error) from None
    origin = f"; the rest as {base_name} ({inherited['land_use_status']})" if base_name else ""
    labels = {"land_use_name": name, "land_use_status": (status or "as supplied") + origin}
    return replace(row, values=inherited | spread(own) | labels)


def _refuse_inherited_zeros(own: Mapping[str, Value], inherited: Mapping[str, Value]) -> None:
    """Exposure that a row adds must not be cancelled by a zero that it inherits."""
    needs = [(f"homegrown_{crop}", "eats_produce") for crop in CROPS]
    for age in AGE_CLASSES:
        if inherited[f"exposure_years_{age}"] == 0:
            needs += [(f"exposure_years_{age}", f"{name}_{age}") for name in (*DAYS, *AMOUNTS)]
        if own.get(f"exposure_years_{age}", inherited[f"exposure_years_{age}"]) > 0:
            pair = f"hours_indoor_{age}", f"days_air_indoor_{age}"
            needs += [pair, pair[::-1], (f"days_skin_indoor_{age}", "adherence_indoor")]
    for given, needed in needs:
        if own.get(given, 0) > 0 and needed not in own and inherited[needed] == 0:
            raise BadValue(needed, None, f"give it as well as {given}, as {inherited['land_use_name']} has none")


def resolve(land_uses: Sequence[str | Record]) -> dict[str, Record]:
    """Each land use by its name. A Record is one that define() made."""
    resolved: dict[str, Record] = {}
    for each in land_uses:
        record = bundled(check_value(GLOSSARY["land_use"], each)) if isinstance(each, str) else each
        name = record.values["land_use_name"]
        if any(fold(name) == fold(other) and record is not earlier for other, earlier in resolved.items()):
            raise InputError(f"{record.origin}: the land use {name!r} is defined twice")
        resolved[name] = record
    return resolved
