"""Percentiles of the criterion when inputs are drawn at random from the user's distributions."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gsac_xl.assessment import distributions, library
from gsac_xl.assessment.distributions import Distribution
from gsac_xl.assessment.experiment import Experiment
from gsac_xl.assessment.land_uses import ALL_AGES
from gsac_xl.assessment.records import Record
from gsac_xl.core.checks import BadValue
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.words import fold, match_choice
from gsac_xl.errors import InputError

PERCENTILES = (1, 2.5, 5, 10, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90, 95, 97.5, 99)
FEWEST_DRAWS, MOST_DRAWS = 1000, 10_000_000
BATCH = 25_000  # keeps memory flat however many draws there are
WORTH_A_NOTE = 0.001
METHOD_NOTE = (
    "Uncertainty: inputs are drawn independently, and all others stay as given. Low percentiles are the protective "
    "ones. The standard error is that of the sampling alone, not of the model or of the distributions."
)


@dataclass(frozen=True)
class Plan:
    rows: Sequence[Record]
    draws: int
    seed: int


@dataclass(frozen=True)
class Spread:
    """The criterion at each of PERCENTILES, with its standard error."""

    values: list[float]
    errors: list[float]


def simulate(experiments: Sequence[Experiment], plan: Plan) -> tuple[list[Spread], list[str]]:
    """A spread for each case, and notes for the user."""
    if not FEWEST_DRAWS <= plan.draws <= MOST_DRAWS:
        raise BadValue("draws", plan.draws, f"it must be from {FEWEST_DRAWS:,} to {MOST_DRAWS:,}")
    if not 0 <= plan.seed < 2**32:
        raise BadValue("seed", plan.seed, f"it must be a whole number from 0 to {2**32 - 1}")
    numeric = experiments[0].numeric
    inputs = [*numeric, *(name for name, each in ALL_AGES.items() if each[0] in numeric)]
    notes = []
    chosen: list[list[Distribution]] = [[] for _ in experiments]
    for row in plan.rows:
        distribution = distributions.parse(row, inputs)
        cases = [index for index, experiment in enumerate(experiments) if _applies(row, experiment)]
        notes += _doubts(distribution, [experiments[index] for index in cases])
        for index in cases:
            chosen[index].append(distribution)
    if not any(chosen):
        raise InputError(" ".join(["no distribution applies to any case.", *notes[:3]]))

    spreads = []
    for experiment, its_own in zip(experiments, chosen, strict=True):
        criteria, redrawn = _draw(experiment, its_own, plan)
        spreads.append(percentiles(criteria))
        if not its_own:
            notes.append(f"{experiment.label}: no distribution applies, so every percentile is the criterion itself.")
        elif np.ptp(criteria[np.isfinite(criteria)] if np.isfinite(criteria).any() else [0]) == 0:
            notes.append(f"{experiment.label}: the inputs drawn have no effect on the criterion.")
        if redrawn > WORTH_A_NOTE:
            notes.append(
                f"{experiment.label}: {redrawn:.1%} of draws broke a rule between inputs and were drawn again."
            )
    return spreads, notes


def percentiles(criteria: Value) -> Spread:
    """Order statistics. A percentile's rank is binomial, so its error is half the span of one deviation in rank."""
    ordered, count = np.sort(criteria), len(criteria)
    shares = np.array(PERCENTILES) / 100
    deviation = np.sqrt(count * shares * (1 - shares))
    below, values, above = (ordered[np.rint(count * shares - 1 + step * deviation).astype(int)] for step in (-1, 0, 1))
    with np.errstate(invalid="ignore"):  # no limit less no limit
        return Spread(values.tolist(), ((above - below) / 2).tolist())


def _targets(distribution: Distribution) -> Sequence[str]:
    return ALL_AGES.get(distribution.name, [distribution.name])


def _applies(row: Record, experiment: Experiment) -> bool:
    substance, land_use = row.values.get("substance"), row.values.get("land_use")
    if land_use and match_choice(land_use, (experiment.base["land_use"],)) is None:
        return False
    if not substance:
        return True
    known = library.find(substance)
    names = {fold(substance), *([fold(known.values["substance"])] if known else ())}
    return bool(names & {fold(experiment.base["substance"]), fold(experiment.base["cas"])})


def _doubts(distribution: Distribution, cases: Sequence[Experiment]) -> list[str]:
    row, name = distribution.record, distribution.name
    if not cases:
        meant_for = ", ".join(filter(None, map(row.values.get, ("substance", "land_use"))))
        return [f"The distribution of {name} for {meant_for} is not used: there is no such case."]
    if name in library.records()[0].headings and len({case.base["substance"] for case in cases}) > 1:
        raise row.locate(BadValue("substance", None, f"{name} is a property of one substance, so name that substance"))
    notes = []
    if len({str([case.base[each] for each in _targets(distribution)]) for case in cases}) > 1:
        notes.append(f"One distribution of {name} replaces values that differ from case to case.")
    if distribution.share_kept < 1 - WORTH_A_NOTE:
        cut = 1 - distribution.share_kept
        notes.append(f"{cut:.1%} of the distribution of {name} is cut off, as it must be {GLOSSARY[name].allowed}.")
    return notes


def _draw(experiment: Experiment, chosen: Sequence[Distribution], plan: Plan) -> tuple[Value, float]:
    """The criteria, and the share of draws that had to be replaced."""
    owners: dict[str, Distribution] = {}
    for distribution in chosen:
        for name in _targets(distribution):
            if (other := owners.setdefault(name, distribution)) is not distribution:
                raise InputError(
                    f"{other.record.origin} and {distribution.record.origin} both give {name} for {experiment.label}"
                )
    # A stream for each input, so that adding or reordering rows leaves the others' draws as they were.
    streams = {each.name: np.random.default_rng([plan.seed, zlib.crc32(each.name.encode())]) for each in chosen}
    batches: list[Value] = []
    kept = tried = 0
    while kept < plan.draws:
        size = min(BATCH, plan.draws)
        drawn = {each.name: each.draw(streams[each.name], size) for each in chosen}
        changes = {name: drawn[owner.name] for name, owner in owners.items()}
        broken, rule = experiment.breaches(changes, size)
        if rule is not None and broken.mean() > 1 - distributions.LEAST_SHARE_KEPT:
            raise InputError(f"{experiment.label}: most draws break the rule for {rule.name}: {rule.requirement}")
        batches.append(experiment.criteria(changes, size)[~broken])
        kept, tried = kept + len(batches[-1]), tried + size
    criteria = np.concatenate(batches)[: plan.draws]
    if math.isnan(criteria.max()):
        raise InputError(f"{experiment.label}: some draws are too extreme to calculate; give a minimum and a maximum")
    return criteria, 1 - kept / tried
