"""Sensitivity and uncertainty for every case of an assessment, and the reports of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gsac_xl.assessment import sensitivity, uncertainty
from gsac_xl.assessment.experiment import Experiment
from gsac_xl.assessment.report import Report
from gsac_xl.assessment.sensitivity import Effect
from gsac_xl.assessment.uncertainty import PERCENTILES, Plan, Spread
from gsac_xl.core.expr import Value

REPORTED = (1, 5, 10, 25, 50, 75, 90, 95, 99)
SHOWN = (5, 50, 95)
TOP = 10  # inputs in a terminal; a file has them all


@dataclass(frozen=True)
class Variation:
    cases: list[Experiment]
    effects: list[list[Effect]] | None
    plan: Plan | None
    spreads: list[Spread]
    notes: list[str]


def vary(method: str, cases: Sequence[Mapping[str, Value]], *, ranked: bool, plan: Plan | None) -> Variation:
    experiments = [Experiment(method, inputs) for inputs in cases]
    spreads, notes = uncertainty.simulate(experiments, plan) if plan else ([], [])
    return Variation(experiments, list(map(sensitivity.rank, experiments)) if ranked else None, plan, spreads, notes)


def reports(criteria: Report, variation: Variation) -> tuple[Report, list[Report]]:
    """What goes in a file, and the tables that a terminal shows."""
    criteria = replace(criteria, notes=[*variation.notes, *criteria.notes])
    shown = [criteria]
    if variation.plan:
        criteria = _with_percentiles(criteria, variation.spreads, variation.plan)
        shown.append(criteria)
    if variation.effects is None:
        return criteria, shown
    top = [effects[:TOP] for effects in variation.effects]
    return _by_input(criteria, variation.effects), [*shown, _by_input(criteria, top)]


def _with_percentiles(criteria: Report, spreads: Sequence[Spread], plan: Plan) -> Report:
    columns = dict(criteria.columns)
    shown = {"substance": "Substance", "land_use": "Land use"}
    for percentile in REPORTED:
        position = PERCENTILES.index(percentile)
        columns[f"p{percentile}_mg_kg"] = [spread.values[position] for spread in spreads]
        columns[f"p{percentile}_error_mg_kg"] = [spread.errors[position] for spread in spreads]
        if percentile in SHOWN:
            shown |= {f"p{percentile}_mg_kg": f"{percentile}th", f"p{percentile}_error_mg_kg": "±"}
    status = "; ".join(dict.fromkeys(row.values.get("status", "as supplied") for row in plan.rows))
    settings: dict[str, Value] = {"draws": plan.draws, "seed": plan.seed, "distribution_status": status}
    columns |= {name: [value] * len(spreads) for name, value in settings.items()}
    title = f"Percentiles of the criterion with their standard errors, mg/kg ({plan.draws:,} draws, seed {plan.seed})"
    return Report(title, columns, shown, [uncertainty.METHOD_NOTE, f"Distributions: {status}.", *criteria.notes])


def _by_input(criteria: Report, effects: Sequence[Sequence[Effect]]) -> Report:
    """A row for each case and input. A case on which no input has an effect keeps one row."""
    rows: list[dict[str, Value]] = []
    for case, ranking in zip(criteria.rows, effects, strict=True):
        for rank, effect in enumerate(ranking or [None], 1):
            figures: Sequence[Value] = [None] * 7
            if effect:
                percents = [100 * change for change in effect.changes]
                figures = (rank, effect.name, effect.label, effect.when_lower, effect.when_higher, *percents)
            names = "rank input input_label when_lower_mg_kg when_higher_mg_kg when_lower_percent when_higher_percent"
            rows.append(case | dict(zip(names.split(), figures, strict=True)))
    shown = {
        "substance": "Substance",
        "land_use": "Land use",
        "rank": "Rank",
        "input": "Input",
        "when_lower_percent": "10 % lower",
        "when_higher_percent": "10 % higher",
    }
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    return Report(
        "Change in the criterion, %, when one input moves", columns, shown, [sensitivity.METHOD_NOTE, *criteria.notes]
    )
