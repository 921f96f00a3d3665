"""Criteria by the SNIFFER method with CLR10 skin contact, with the notes and data status that go with them."""

import math
from collections.abc import Mapping, Sequence

from gsac_xl.assessment.cases import Assessment, Case, list_cases, names, run_cases
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.report import Report
from gsac_xl.core.expr import Value
from gsac_xl.models import clr10
from gsac_xl.models.sniffer import SUPERSEDED
from gsac_xl.models.sniffer_steps import MODEL, PATHWAYS

SHARE_COLUMNS = dict(
    zip(
        PATHWAYS,
        ("soil_ingestion", "produce", "attached_soil", "vapour_outdoor", "vapour_indoor", "dermal"),
        strict=True,
    )
)
# Columns of the substance table that would change a CLEA result, with the value at which they would not.
CLEA_ONLY: dict[str, Value] = {
    "routes": "combined",
    "indoor_air_correction": 1,
    **dict.fromkeys(("cf_tuber", "cf_herb_fruit", "cf_shrub_fruit", "cf_tree_fruit")),
}


def assess(records: Sequence[Record], land_uses: Sequence[str], settings: Mapping[str, object]) -> Assessment:
    cases = list_cases(records, land_uses)
    assessment = run_cases(MODEL, cases, settings)
    assessment.notes += _notes(assessment, cases, settings)
    return assessment


def _notes(assessment: Assessment, cases: Sequence[Case], settings: Mapping[str, object]) -> list[str]:
    records = [case.record for case in cases]
    notes = []
    for route in ("oral", "inhal"):
        pairs = zip(
            records, assessment.per_case(f"threshold_{route}"), assessment.per_case(f"mdi_{route}"), strict=True
        )
        if unknown := [record for record, threshold, mdi in pairs if threshold == 1 and math.isnan(mdi)]:
            notes.append(
                f"mdi_{route} is unknown for {names(unknown)}: a fifth of the tolerable intake is left for soil."
            )
    for name, neutral in CLEA_ONLY.items():
        if unused := [record for record in records if record.values.get(name, neutral) != neutral]:
            notes.append(f"The SNIFFER method does not use {name}, given for {names(unused)}.")
    with_site_skin = [
        case
        for case in cases
        if "land_use" not in case.record.values and clr10.DEFAULTS.keys() & {*case.record.values, *settings}
    ]
    if len({case.land_use for case in with_site_skin}) > 1:
        notes.append("Your skin-contact inputs apply to every land use here. A land_use column ties them to one.")
    return notes


def report(assessment: Assessment) -> Report:
    column = assessment.per_case
    warnings = [text.strip() for text in column("warnings")]
    statuses = column("data_status")
    columns = {
        "substance": column("substance"),
        "cas": column("cas"),
        "land_use": column("land_use"),
        "criterion_mg_kg": column("gsac"),
        "ssac_mg_kg": column("ssac"),
        "dermal_mg_kg": column("dermal_criterion"),
        **{f"share_{name}": column(f"share_{pathway}") for pathway, name in SHARE_COLUMNS.items()},
        "som_percent": column("som"),
        "vapour_saturation_ratio": column("saturation_ratio"),
        "flags": warnings,
        "data_status": statuses,
        "method_note": [SUPERSEDED] * assessment.count,
    }
    shown = {
        "substance": "Substance",
        "land_use": "Land use",
        "ssac_mg_kg": "SSAC",
        "dermal_mg_kg": "Dermal",
        "criterion_mg_kg": "GSAC",
        **({"flags": "Warnings"} if any(warnings) else {}),
    }
    notes = [SUPERSEDED, *assessment.notes, *(f"Data status: {status}." for status in dict.fromkeys(statuses))]
    return Report("SNIFFER and CLR10 criteria, mg/kg", columns, shown, notes)
