"""A screening as tables: one row per soil result, or one per substance."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gsac_xl.assessment.report import Report
from gsac_xl.core.expr import Value
from gsac_xl.screening import notes
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION
from gsac_xl.screening.results import Result, Substance
from gsac_xl.screening.rows import listed
from gsac_xl.screening.screen import Screening

MOST_BELOW = 5  # substances that pass, in the terminal's summary


def _where(result: Result) -> str:
    return f"{result.sample}: {result.row.reported}" if result.reading.sign else str(result.sample)


BY_RESULT: dict[str, Callable[[Result], Value]] = {
    "location": lambda each: each.sample.location,
    "depth_m": lambda each: each.sample.depth,
    "substance": lambda each: each.determinand.name,
    "cas": lambda each: each.determinand.cas,
    "result_mg_kg": lambda each: each.reading.amount,
    "detected": lambda each: each.reading.detected,
    "criterion_mg_kg": lambda each: each.criterion and each.criterion.value,
    "status": lambda each: each.status,
    "criterion_origin": lambda each: each.criterion and each.criterion.origin,
    "criterion_status": lambda each: each.criterion and each.criterion.status,
    "above_saturation": lambda each: each.saturated,
    "in_statistics": lambda each: each.counted,
    "flags": lambda each: "; ".join(each.flags),
    "qualifier": lambda each: each.reading.sign,
    "sample": lambda each: each.row.sample,
    "matrix": lambda each: each.row.matrix,
    "method": lambda each: each.row.method,
    "reported_name": lambda each: each.row.lab_name,
    "reported_as": lambda each: f"{each.row.reported} {each.row.unit}".strip(),
    "file": lambda each: each.row.file,
    "place": lambda each: each.row.place,
}
BY_SUBSTANCE: dict[str, Callable[[Substance], Value]] = {
    "substance": lambda each: each.determinand.name,
    "cas": lambda each: each.determinand.cas,
    "count": lambda each: len(each.counted),
    "detects": lambda each: len(each.detections),
    "maximum_mg_kg": lambda each: each.maximum,
    "maximum_at": lambda each: each.worst and _where(each.worst),
    "criterion_mg_kg": lambda each: each.criterion and each.criterion.value,
    "maximum_over_criterion": lambda each: each.ratio,
    "exceedances": lambda each: each.criterion and each.count(EXCEEDS),
    "limits_above_criterion": lambda each: each.criterion and each.count(LIMIT_ABOVE),
    "status": lambda each: each.status,
    "criterion_origin": lambda each: each.criterion and each.criterion.origin,
    "criterion_status": lambda each: each.criterion and each.criterion.status,
}
STATISTICS: dict[str, Callable[[Substance], Value]] = {
    "method": lambda each: each.limits.method,
    "mean_mg_kg": lambda each: each.limits.mean,
    "sd_mg_kg": lambda each: each.limits.sd,
    "se_mg_kg": lambda each: each.limits.se,
    "lcl95_t_mg_kg": lambda each: each.limits.lower_t,
    "ucl95_t_mg_kg": lambda each: each.limits.upper_t,
    "ucl95_chebyshev_mg_kg": lambda each: each.limits.upper_chebyshev,
    "remark": lambda each: each.limits.remark,
}
_LEADING = {"substance": "Substance", "count": "Samples", "detects": "Detected", "maximum_mg_kg": "Maximum"}


def columns(wanted: Mapping[str, Callable[[Any], Value]], items: Sequence[Any]) -> dict[str, list[Value]]:
    return {name: list(map(value_of, items)) for name, value_of in wanted.items()}


def title(screening: Screening) -> str:
    return f"Screening for {screening.land_use} at {screening.som:g} % soil organic matter"


def _notes(screening: Screening) -> list[str]:
    unassessed = [each for each in screening.substances if each.status == NO_CRITERION]
    found = [each.determinand.name for each in unassessed if each.detections]
    lines = notes.accounts(screening)
    if unassessed:
        names = f", of which {len(found)} detected: {listed(found)}" if found else ""
        lines.append(f"No criterion, which is not a pass, for {notes.counted(len(unassessed), 'substance')}{names}.")
    return [*lines, *notes.warnings(screening), *notes.details(screening), *notes.cautions(screening)]


def by_result(screening: Screening) -> Report:
    return Report(title(screening), columns(BY_RESULT, screening.results), {}, _notes(screening))


def by_substance(screening: Screening) -> Report:
    shown = {
        **_LEADING,
        "mean_mg_kg": "Mean",
        "ucl95_t_mg_kg": "UCL t",
        "ucl95_chebyshev_mg_kg": "UCL Chebyshev",
        "criterion_mg_kg": "Criterion",
        "exceedances": "Exceeding",
        "status": "Status",
        "remark": "Remark",
    }
    table = columns(BY_SUBSTANCE | STATISTICS, screening.substances)
    return Report(f"{title(screening)}, mg/kg", table, shown, _notes(screening))


def summary(screening: Screening) -> Report:
    """Whatever exceeds or may exceed its criterion, and the few substances that come closest."""
    if not screening.results:
        return Report("No soil results to screen.", {}, {})
    assessed = [each for each in screening.substances if each.criterion]
    failing = [each for each in assessed if each.status in (EXCEEDS, LIMIT_ABOVE)]
    chosen = assessed[: len(failing) + MOST_BELOW]
    table = columns(BY_SUBSTANCE, chosen)
    table["origin"] = [str(each.criterion) for each in chosen]
    table["maximum_mg_kg"] = ["" if math.isnan(each) else each for each in table["maximum_mg_kg"]]
    shown = {
        **_LEADING,
        "criterion_mg_kg": "Criterion",
        "exceedances": "Exceeding",
        "status": "Status",
        "origin": "Origin",
    }
    exceeding = sum(each.status == EXCEEDS for each in failing)
    verdict = f"Exceeded for {exceeding} of {notes.counted(len(assessed), 'substance')} with a criterion"
    if not assessed:
        verdict = "No substance has a criterion, so nothing is assessed"
    rest = f"; the worst {len(chosen)} are shown" if len(chosen) < len(assessed) else ""
    return Report(f"{title(screening)}, mg/kg\n{verdict}{rest}.", table, shown)
