"""Criteria by the CLEA model and the AIP, with the notes and data status that go with them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gsac_xl.assessment import land_uses as land
from gsac_xl.assessment import library
from gsac_xl.assessment.cases import Assessment, Case, check_settings, list_cases, names, run_cases
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.report import Report
from gsac_xl.core.checks import BadValue, Input
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.ops import is_yes
from gsac_xl.core.words import match_choice
from gsac_xl.errors import InputError
from gsac_xl.models import clea, clea_exposure
from gsac_xl.models.clea_steps import CASE_INPUTS, DUST, MODEL, ORAL, PATHWAYS, VAPOUR

CAUTION = (
    "The CLEA equations and defaults are model-recalled and of 2009 vintage. They are cross-checked by their results "
    "but have not been compared with the Environment Agency's report SR3: confirm them before regulatory use."
)
RECALLED = "The CLEA model and all bundled values are model-recalled, of 2009 vintage: confirm before regulatory use."
UNCAPPED = "Screen with the criterion, which is not capped at saturation: free product could pass the capped value."
# What a substance table may hold. The others are read only to be refused, as ignoring them would mislead.
COLUMNS = (*(spec.name for spec in CASE_INPUTS), "cf_dry_basis", *land.PARAMETERS, *land.ALL_AGES)
PATHWAY_GROUPS = {
    **{pathway: (pathway,) for pathway in PATHWAYS},
    "garden": ("produce", "attached_soil"),
    "soil_contact": (*ORAL, *DUST),
    "dermal": ("dermal_indoor", "dermal_outdoor"),
    "dust": DUST,
    "vapour": VAPOUR,
}
_SETTINGS = Model((*MODEL.inputs, *map(Input, land.ALL_AGES)), MODEL.calculate)


@dataclass
class CleaAssessment(Assessment):
    land_uses: list[Record] = field(default_factory=list)  # the bundled four and the user's own, as they were used


def assess(
    records: Sequence[Record], land_uses: Sequence[str | Record], settings: Mapping[str, object]
) -> CleaAssessment:
    """`land_uses` are names, or what land_uses.define() made. `settings` hold for every case."""
    check_settings(_SETTINGS, settings)
    for record in records:
        _refuse_foreign_columns(record)
    of_land = {name: value for name, value in settings.items() if name in land.COLUMNS}
    of_cases = {name: value for name, value in settings.items() if name not in of_land}

    chosen = {name: land.changed(each, of_land) for name, each in land.resolve(land_uses).items()}
    offered = land.resolve(land.NAMES) | chosen
    cases = list_cases(library.as_set([*map(_without_vapour_note, records)], of_cases), list(chosen))
    used = run_land_uses(list(chosen.values()))
    positions = [list(chosen).index(case.land_use) for case in cases]
    of_each_case = {name: _per_case(used.values[name], positions) for name in land.PARAMETERS}

    result = run_cases(MODEL, cases, of_cases, of_each_case)
    assessment = CleaAssessment(MODEL, result.values, result.count, result.notes, list(offered.values()))
    assessment.notes += _notes(assessment, cases)
    return assessment


def switched_off(choices: Sequence[str]) -> dict[str, object]:
    """The settings that leave out these pathways, or groups of them."""
    settings: dict[str, object] = {}
    for choice in choices:
        group = match_choice(choice, tuple(PATHWAY_GROUPS))
        if group is None:
            raise BadValue("the pathway", choice, f"it must be one of {', '.join(PATHWAY_GROUPS)}")
        settings |= {f"include_{pathway}": "no" for pathway in PATHWAY_GROUPS[group]}
    return settings


def run_land_uses(land_uses: Sequence[Record]) -> Assessment:
    """The age-class sums, with one case for each land use."""
    given: dict[str, Value] = {}
    for name in clea_exposure.MODEL.input_names:
        values = [land_use.values.get(name) for land_use in land_uses]
        given[name] = np.array(values) if all(isinstance(value, float) for value in values) else values
    try:
        return Assessment(clea_exposure.MODEL, clea_exposure.MODEL.run(given), len(land_uses))
    except BadValue as error:
        raise land_uses[error.index[0]].locate(error) from None


def inputs_from_cells(cells: Mapping[str, Sequence[Value]], index: int) -> dict[str, Value]:
    """One case's inputs for MODEL.run, from a workbook's input cells by defined name."""

    def of_case(name: str) -> Value:
        return cells[name][index if len(cells[name]) > 1 else 0]

    offered = [str(name).casefold() for name in cells["land_use_name"]]  # Excel's MATCH ignores case
    if str(of_case("land_use")).casefold() not in offered:
        raise BadValue("land_use", of_case("land_use"), "it must be one of the names on the Land uses sheet")
    column = offered.index(str(of_case("land_use")).casefold())
    return {name: cells[name][column] if name in land.PARAMETERS else of_case(name) for name in MODEL.input_names}


def _per_case(values: Value, positions: list[int]) -> Value:
    picked = values[positions]
    blank = picked.dtype.kind == "f" and np.isnan(picked).any()
    return [None if math.isnan(value) else value for value in picked.tolist()] if blank else picked


def _without_vapour_note(record: Record) -> Record:
    """An inorganic has no vapour, so its blank correction is not worth the note that a default gets."""
    if is_yes(record.values.get("organic")):
        return record
    return replace(record, headings={k: v for k, v in record.headings.items() if k != "indoor_air_correction"})


def _refuse_foreign_columns(record: Record) -> None:
    if is_yes(record.values.get("cf_dry_basis")):
        raise record.locate(BadValue("cf_dry_basis", "yes", "CLEA takes soil-to-plant factors per fresh weight"))
    if foreign := record.values.keys() & land.COLUMNS:
        name = min(foreign)
        raise InputError(
            f"{record.origin}: {name} belongs to the land use, not the substance; "
            f"give it with --set {name}=VALUE, or in a table of land uses with --land-use FILE"
        )


def _notes(assessment: Assessment, cases: Sequence[Case]) -> list[str]:
    def having(name: str, test: Value) -> str:
        return names([case.record for case, value in zip(cases, assessment.per_case(name), strict=True) if test(value)])

    notes = []
    if blank := having("hcv_inhal", math.isnan):
        notes.append(f"hcv_inhal is blank for {blank}: the oral value and its threshold flag are used.")
    if blank := having("dermal_abs", math.isnan):
        notes.append(f"dermal_abs is blank for {blank}: {clea.ORGANIC_DERMAL_ABS} is used for organics, else 0.")
    if unknown := having("assumptions", lambda text: "background unknown" in text):
        notes.append(f"A background intake is unknown for {unknown}: it is taken as exactly 50 %, the worst case.")
    if corrected := having("indoor_air_correction", lambda divisor: divisor != 1):
        notes.append(
            f"Indoor vapour is divided by indoor_air_correction for {corrected}. "
            "--set indoor_air_correction=1 gives the model's own estimate."
        )
    return notes


def report(assessment: Assessment) -> Report:
    column = assessment.per_case
    flags = [
        (warnings + assumptions).strip()
        for warnings, assumptions in zip(column("warnings"), column("assumptions"), strict=True)
    ]
    columns = {
        "substance": column("substance"),
        "cas": column("cas"),
        "land_use": column("land_use"),
        "criterion_mg_kg": column("criterion"),
        "capped_mg_kg": column("criterion_capped"),
        "c_sat_mg_kg": column("c_sat"),
        "oral_only_mg_kg": column("gac_oral_only"),
        "inhalation_only_mg_kg": column("gac_inhal_only"),
        "simplified_mg_kg": column("gac_simplified"),
        "som_percent": column("som"),
        **{name: column(name) for name in ("routes", "background_case", "indoor_air_correction", "bioaccessibility")},
        **{f"share_{pathway}": column(f"share_{pathway}") for pathway in PATHWAYS},
        **{f"exposure_{pathway}_mg_kg_day": column(f"exposure_{pathway}") for pathway in PATHWAYS},
        "background_oral_mg_kg_day": column("ade_mdi_oral"),
        "background_inhalation_mg_kg_day": column("ade_mdi_inhal"),
        "exposure_from_soil_mg_kg_day": column("exposure_from_soil"),
        "exposure_with_background_mg_kg_day": column("exposure_with_background"),
        "flags": flags,
        "data_status": [f"{status} {RECALLED}" for status in column("data_status")],
        "substance_status": [status or "as supplied" for status in column("status")],
    }
    organic_matter = set(columns["som_percent"])
    shown = {
        "substance": "Substance",
        "land_use": "Land use",
        **({"som_percent": "SOM %"} if len(organic_matter) > 1 else {}),
        "criterion_mg_kg": "Criterion",
        "capped_mg_kg": "Capped",
        "c_sat_mg_kg": "Saturation",
        **({"indoor_air_correction": "Indoor air divisor"} if set(columns["indoor_air_correction"]) != {1} else {}),
        "substance_status": "Data",
        **({"flags": "Flags"} if any(flags) else {}),
    }
    statuses = dict(zip(column("land_use"), column("land_use_status"), strict=True))
    notes = [
        *assessment.notes,
        *([UNCAPPED] if columns["criterion_mg_kg"] != columns["capped_mg_kg"] else []),
        *(f"Data for {name}: {status}." for name, status in statuses.items() if status != "recalled"),
        CAUTION,
    ]
    at = f" at {organic_matter.pop():g} % soil organic matter" if len(organic_matter) == 1 else ""
    return Report(f"CLEA criteria{at}, mg/kg", columns, shown, notes)
