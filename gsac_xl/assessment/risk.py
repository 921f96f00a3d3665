"""Forward risk from soil and groundwater, with the notes that go with it, and as a table."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from gsac_xl.assessment import receptor
from gsac_xl.assessment.cases import Assessment
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.report import Report
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, plain
from gsac_xl.models import astm, vapour
from gsac_xl.models.effects import EFFECTS, NOT_ASSESSED, TOXICITY, Pathway, media
from gsac_xl.models.risk import HOURS, RECEPTOR_INPUTS, RISK, RISK_PATHWAYS, SCOPE, SHARED_INPUTS

SHARED = tuple(spec.name for spec in SHARED_INPUTS)
MEDIUM_NAMES = {"soil": "soil", "water": "groundwater"}
PATHWAY_NAMES = {
    "swallowed": "ingestion",
    "skin": "skin",
    **{place: f"{place} air" for place in HOURS},
}
EFFECT_COLUMNS = {"hq": "hazard_quotient", "risk": "cancer_risk"}
ALL_SUBSTANCES = "All substances"
SOME_LEFT_OUT = "Leaves out what was not assessed."
TARGETS = "Each target lets one substance in one medium use the whole of the target hazard quotient or risk."
COLUMNS = (
    *("substance", "cas", "medium", "pathway", "concentration", "concentration_unit", "air_mg_m3"),
    *("intake_mg_kg_day", "lifetime_intake_mg_kg_day", *EFFECT_COLUMNS.values()),
    *("target_for_hazard", "target_for_risk", "target", "target_unit", "note", "flags", "data_status"),
)
SHOWN = {
    "substance": "Substance",
    "medium": "Medium",
    "pathway": "Pathway",
    "intake_mg_kg_day": "Intake, mg/kg/day",
    "hazard_quotient": "Hazard quotient",
    "cancer_risk": "Cancer risk",
    "target": "Target",
    "target_unit": "Unit",
    "note": "Note",
}


def assess(records: Sequence[Record], settings: Mapping[str, object] | None = None) -> Assessment:
    assessment = receptor.assess(RISK, records, SHARED, settings)
    in_use = [spec.name for spec in RECEPTOR_INPUTS]
    if any(assessment.per_case("has_diffusion")):
        in_use += astm.DEFAULTS
    assessment.notes += receptor.default_notes(assessment, in_use)
    counts = Counter(name.casefold() for name in assessment.per_case("substance"))
    if repeated := [name for name, count in counts.items() if count > 1]:
        assessment.notes.append(f"Listed more than once, and added up in the last total: {', '.join(repeated)}.")
    return assessment


def _result(value: float) -> Value:
    return NOT_ASSESSED if math.isnan(value) else value


def _why_not_assessed(case: Mapping[str, Value], pathway: Pathway) -> str:
    route = "inhal" if pathway.route == "inhal" else "oral"  # the skin's values come from the oral ones
    inputs = (f"conc_{pathway.medium}", *(f"{kind}_{route}" for kind in TOXICITY.values()))
    lacking = [case[f"lacks_{pathway.name}"], *(name for name in inputs if math.isnan(case[name]))]
    return f"Needs {', '.join(filter(None, lacking))}." if any(lacking) else ""


def _total_note(left_out: Mapping[str, int], count: int) -> str:
    return " ".join(
        f"The {EFFECTS[effect]} total leaves out {gaps} of {count} pathways."
        for effect, gaps in left_out.items()
        if 0 < gaps < count
    )


def _rows(case: Mapping[str, Value]) -> Iterator[dict[str, Value]]:
    """A substance's pathways, a total and a target for each medium, and its own total."""

    def effects(suffix: str) -> dict[str, Value]:
        return {column: _result(case[f"{effect}_{suffix}"]) for effect, column in EFFECT_COLUMNS.items()}

    def total(suffix: str, pathways: Sequence[Pathway]) -> dict[str, Value]:
        gaps = {effect: sum(math.isnan(case[f"{effect}_{each.name}"]) for each in pathways) for effect in EFFECTS}
        return {"pathway": "total", **effects(suffix), "note": _total_note(gaps, len(pathways))}

    for medium, pathways in media(RISK_PATHWAYS).items():
        unit = GLOSSARY[f"conc_{medium}"].unit
        measured = {"medium": MEDIUM_NAMES[medium], "concentration": case[f"conc_{medium}"], "concentration_unit": unit}
        for pathway in pathways:
            name = pathway.name
            yield {
                **measured,
                "pathway": PATHWAY_NAMES[name.partition("_")[2]],
                "air_mg_m3": _result(case[f"air_{name}"]) if name in vapour.FACTORS else "",
                "intake_mg_kg_day": _result(case[f"cdi_{name}"]),
                "lifetime_intake_mg_kg_day": _result(case[f"ladd_{name}"]),
                **effects(name),
                "note": _why_not_assessed(case, pathway),
            }
        yield {**measured, **total(medium, pathways)}
        yield {
            **measured,
            "pathway": "target",
            "target_for_hazard": _result(case[f"target_{medium}_hq"]),
            "target_for_risk": _result(case[f"target_{medium}_risk"]),
            "target": _result(case[f"target_{medium}"]),
            "target_unit": unit,
            "note": case[f"target_{medium}_note"].strip(),
        }
    yield {"medium": "all", **total("total", RISK_PATHWAYS)}


def _grand_total(assessment: Assessment) -> dict[str, Value]:
    row: dict[str, Value] = {"substance": ALL_SUBSTANCES, "medium": "all", "pathway": "total"}
    for effect, column in EFFECT_COLUMNS.items():
        assessed = [value for value in assessment.per_case(f"{effect}_total") if not math.isnan(value)]
        row[column] = math.fsum(assessed) if assessed else NOT_ASSESSED
    gaps = any(any(assessment.per_case(f"gaps_{effect}")) for effect in EFFECTS)
    return row | {"note": SOME_LEFT_OUT if gaps else ""}


def report(assessment: Assessment) -> Report:
    columns = {name: assessment.per_case(name) for name in vars(assessment.values)}
    cases = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    rows = []
    for case in cases:
        about = {name: case[name] for name in ("substance", "cas", "data_status")} | {"flags": case["warnings"].strip()}
        rows += [about | row for row in _rows(case)]
    rows.append(_grand_total(assessment))

    by_status = defaultdict(list)
    for case in cases:
        by_status[case["data_status"]].append(case["substance"])
    values = assessment.values
    notes = [
        *(f"{case['substance']}: {case['warnings'].strip()}" for case in cases if case["warnings"]),
        f"Targets are for a hazard quotient of {plain(values.target_hq)} and a cancer risk of "
        f"{plain(values.target_risk)}, whichever is lower. {TARGETS}",
        SCOPE,
        *([vapour.ASSUMPTIONS] if any(columns["has_diffusion"]) else []),
        *assessment.notes,
        *(f"Data status of {', '.join(substances)}: {status}." for status, substances in by_status.items()),
    ]
    title = f"Hazard and risk: {values.receptor}" if values.receptor else "Hazard and risk"
    return Report(title, {name: [row.get(name, "") for row in rows] for name in COLUMNS}, SHOWN, notes)
