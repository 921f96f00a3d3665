"""Conversion between the units that people put in column headings and the glossary's."""

import re
import unicodedata

PA_PER_MMHG = 101325 / 760

# Units of one kind, each as a multiple of the first. Written as spell() leaves them.
FAMILIES: tuple[dict[str, float], ...] = (
    {"mg/kg/day": 1, "ug/kg/day": 1e-3, "ng/kg/day": 1e-6},
    {"mg/day": 1, "ug/day": 1e-3, "ng/day": 1e-6},
    {"m2/s": 1, "cm2/s": 1e-4},
    {"pa": 1, "kpa": 1e3, "mmhg": PA_PER_MMHG, "atm": 101325},
    {"mg/l": 1, "ug/l": 1e-3, "g/l": 1e3},
    {"mg/kg": 1, "ug/kg": 1e-3},
    {"m": 1, "cm": 1e-2},
    {"l/kg": 1, "cm3/g": 1, "ml/g": 1},
)


def spell(unit: str) -> str:
    """One spelling for each unit: µg/kg bw/day becomes ug/kg/day."""
    text = unicodedata.normalize("NFKC", unit).casefold().replace("μ", "u")
    return re.sub(r"\s|\^|bw", "", text)


def factor(unit: str, target: str) -> float | None:
    """What to multiply by to go from `unit` to `target`, or None if they are not of one kind."""
    unit, target = spell(unit), spell(target)
    if unit == target:
        return 1
    for family in FAMILIES:
        if unit in family and target in family:
            return family[unit] / family[target]
    return None


def is_ambiguous(unit: str) -> bool:
    """Whether quantities of this kind are commonly given on more than one scale."""
    return any(spell(unit) in family and len(set(family.values())) > 1 for family in FAMILIES)
