"""Which inputs matter most: each is moved down and up by a tenth while the others stay as they are."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gsac_xl.assessment.experiment import Experiment
from gsac_xl.core.glossary import GLOSSARY

FACTORS = np.array([0.9, 1.1])
NEGLIGIBLE = 1e-12  # rounding error
METHOD_NOTE = (
    "Sensitivity: each input is moved 10 % down and up, alone, and no further than its valid range. Age classes move "
    "together, and for log_kow it is Kow that moves. Inputs that are blank or zero, or have no effect, are not listed. "
    "The ranking says nothing of how well each input is known."
)


@dataclass(frozen=True)
class Effect:
    """The criterion with one input lower and higher; NaN where the input cannot move that way."""

    name: str
    label: str
    criterion: float
    when_lower: float
    when_higher: float

    @property
    def changes(self) -> tuple[float, float]:
        return self.when_lower / self.criterion - 1, self.when_higher / self.criterion - 1

    @property
    def size(self) -> float:
        return max((abs(change) for change in self.changes if not math.isnan(change)), default=0)


def rank(experiment: Experiment) -> list[Effect]:
    """Largest effect first. Empty where the criterion has no limit."""
    groups: dict[str, list[str]] = defaultdict(list)
    for name in experiment.numeric:
        value = experiment.base[name]
        if math.isfinite(value) and (value != 0 or name == "log_kow"):
            groups[re.sub(r"_\d+$", "", name)].append(name)

    count = 2 * len(groups)
    changes, moved = {}, np.zeros(count, dtype=bool)
    for position, names in enumerate(groups.values()):
        pair = slice(2 * position, 2 * position + 2)
        for name in names:
            value, valid = experiment.base[name], GLOSSARY[name].interval
            changes[name] = np.full(count, value)
            shifted = np.clip(
                value + np.log10(FACTORS) if name == "log_kow" else value * FACTORS, valid.low, valid.high
            )
            changes[name][pair] = np.where(valid.holds(shifted), shifted, value)
            moved[pair] |= changes[name][pair] != value
    possible = moved & ~experiment.breaches(changes, count)[0]
    criteria = np.where(possible, experiment.criteria(changes, count), math.nan).reshape(-1, 2).tolist()

    effects = [
        Effect(group, _label(names[0]), experiment.criterion, *pair)
        for (group, names), pair in zip(groups.items(), criteria, strict=True)
    ]
    # Rounded, so that inputs of equal effect keep one order on every machine.
    return sorted((each for each in effects if each.size > NEGLIGIBLE), key=lambda each: -float(f"{each.size:.6g}"))


def _label(name: str) -> str:
    return re.sub(r",? (age )?class \d+", "", GLOSSARY[name].label)
