"""From each pathway's intake to hazard quotients, cancer risks, their totals and target concentrations.

Whatever lacks an input is not assessed (NaN). It is never counted as zero without a note that says so.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gsac_xl.core.expr import Expr, Value
from gsac_xl.core.ops import (
    NO_LIMIT,
    NOT_APPLICABLE,
    add_up,
    all_of,
    any_of,
    equals,
    given_or,
    is_number,
    join,
    minimum,
    where,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import intake
from gsac_xl.models.soil import PURE_SUBSTANCE
from gsac_xl.models.vapour import exceeds, if_known

NOT_ASSESSED = "not assessed"
EFFECTS = {"hq": "hazard", "risk": "cancer"}
TOXICITY = {"hq": "reference_dose", "risk": "slope_factor"}
LIMITS = {
    "soil": "Above saturation: free product is possible. ",
    "water": "Above solubility: free product is possible. ",
}
ABOVE_PURE_SUBSTANCE = "More than the pure substance. "


@dataclass(frozen=True)
class Pathway:
    name: str
    medium: str  # air, soil or water
    route: str  # oral, inhal or skin
    needs: Callable[[Quantities], Mapping[str, Value]]  # whether each thing is known, by what to ask the user for
    unit_intake: Callable[[Quantities], Value]  # per unit concentration, averaged over the exposure


def media(pathways: Sequence[Pathway]) -> dict[str, list[Pathway]]:
    return {each.medium: [other for other in pathways if other.medium == each.medium] for each in pathways}


def _first_missing(needs: Mapping[str, Value]) -> Value:
    missing: Value = ""
    for name, known in reversed(list(needs.items())):
        missing = where(known, missing, name)
    return missing


def _leaves_out(count: Value, pathways: Sequence[Pathway]) -> Value:
    shown = count if isinstance(count, Expr) else np.asarray(count).astype(int).astype(str)
    return join(shown, f" of {len(pathways)} pathways")


def _count_false(tests: Sequence[Value]) -> Value:
    return add_up(*(where(test, 0, 1) for test in tests))


def _total(values: Sequence[Value]) -> Value:
    """The sum of those that were assessed, if any was."""
    assessed = any_of(*(is_number(value) for value in values))
    return where(assessed, add_up(*(given_or(value, 0) for value in values)), NOT_APPLICABLE)


def _over_lifetime(q: Quantities, daily_intake: Value) -> Value:
    return daily_intake * q.hazard_averaging_time / q.cancer_averaging_time


def _add_pathway(q: Quantities, pathway: Pathway) -> None:
    name, concentration = pathway.name, q[f"conc_{pathway.medium}"]
    q[f"lacks_{name}"] = _first_missing(pathway.needs(q))
    q[f"unit_cdi_{name}"] = where(equals(q[f"lacks_{name}"], ""), pathway.unit_intake(q), NOT_APPLICABLE)
    q[f"cdi_{name}"] = if_known(concentration * q[f"unit_cdi_{name}"], concentration, q[f"unit_cdi_{name}"])
    q[f"ladd_{name}"] = if_known(_over_lifetime(q, q[f"cdi_{name}"]), q[f"cdi_{name}"])
    for effect, dose, declared in (("hq", "cdi", intake.hazard_quotient), ("risk", "ladd", intake.cancer_risk)):
        arguments = q[f"{dose}_{name}"], q[f"{TOXICITY[effect]}_{pathway.route}"]
        q[f"{effect}_{name}"] = if_known(declared.step(*arguments), *arguments)


def _add_target(q: Quantities, effect: str, medium: str, pathways: Sequence[Pathway]) -> None:
    """Worked from the intakes per unit concentration, so that a target needs no measurement."""
    pairs = [(q[f"unit_cdi_{each.name}"], q[f"{TOXICITY[effect]}_{each.route}"]) for each in pathways]
    known = [all_of(*map(is_number, pair)) for pair in pairs]
    equation = (intake.hazard_quotient if effect == "hq" else intake.cancer_risk).equation
    summed = add_up(*(where(test, equation(*pair), 0) for test, pair in zip(known, pairs, strict=True)))
    q[f"gaps_{effect}_{medium}"] = _count_false(known)
    q[f"unit_{effect}_{medium}"] = where(
        q[f"gaps_{effect}_{medium}"] < len(pathways),
        summed if effect == "hq" else _over_lifetime(q, summed),
        NOT_APPLICABLE,
    )
    unit_effect, accepted = q[f"unit_{effect}_{medium}"], q[f"target_{effect}"]
    native = intake.target_from_unit_effect(unit_effect, accepted)
    target = intake.target_concentration.in_place_of(native, 1, unit_effect, accepted, when=unit_effect > 0)
    q[f"target_{medium}_{effect}"] = if_known(target, unit_effect)


def _add_lower_target(q: Quantities, medium: str, pathways: Sequence[Pathway], limit: Value) -> None:
    hazard, cancer = (q[f"target_{medium}_{effect}"] for effect in EFFECTS)
    assessed = any_of(*(is_number(q[f"unit_{effect}_{medium}"]) for effect in EFFECTS))
    neither = where(assessed, NO_LIMIT, NOT_APPLICABLE)
    both = all_of(is_number(hazard), is_number(cancer))
    q[f"target_{medium}"] = where(both, minimum(hazard, cancer), given_or(hazard, given_or(cancer, neither)))

    notes = []
    for effect, word in EFFECTS.items():
        gaps = q[f"gaps_{effect}_{medium}"]
        partial = join(f"The {word} target leaves out ", _leaves_out(gaps, pathways), ". ")
        notes.append(where(equals(gaps, len(pathways)), f"No {word} target. ", where(gaps > 0, partial, "")))
    if limit is not None:
        notes.append(where(exceeds(q[f"target_{medium}"], limit), LIMITS[medium], ""))
    if medium != "air":
        target = q[f"target_{medium}"]
        notes.append(where(all_of(is_number(target), target > PURE_SUBSTANCE), ABOVE_PURE_SUBSTANCE, ""))
    q[f"target_{medium}_note"] = join(*notes)


def add_effects(q: Quantities, pathways: Sequence[Pathway], limits: Mapping[str, Value]) -> None:
    """`limits` gives, by medium, the concentration above which there may be free product."""
    for pathway in pathways:
        _add_pathway(q, pathway)
    for medium, own in media(pathways).items():
        for effect in EFFECTS:
            q[f"{effect}_{medium}"] = _total([q[f"{effect}_{each.name}"] for each in own])
            _add_target(q, effect, medium, own)
        _add_lower_target(q, medium, own, limits.get(medium))
    for effect in EFFECTS:
        q[f"{effect}_total"] = _total([q[f"{effect}_{medium}"] for medium in media(pathways)])
        q[f"gaps_{effect}"] = _count_false([is_number(q[f"{effect}_{each.name}"]) for each in pathways])
        gaps = q[f"gaps_{effect}"]
        partial = all_of(gaps > 0, gaps < len(pathways))
        q[f"{effect}_total_note"] = where(partial, join("Leaves out ", _leaves_out(gaps, pathways), "."), "")
