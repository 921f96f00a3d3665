"""Conversion between the units that people put in column headings and the glossary's."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

PA_PER_MMHG = 101325 / 760
ZERO_CELSIUS = 273.15
DAY = 86400

# Sizes within each kind. Area and volume are kinds of their own and nothing cancels, so mg/kg/day is not a rate.
SIZES: dict[str, dict[str, float]] = {
    "mass": {"pg": 1e-12, "ng": 1e-9, "ug mcg microgram": 1e-6, "mg milligram": 1e-3, "g gram": 1, "kg kilogram": 1e3},
    "length": {"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m metre meter": 1, "km": 1e3, "ft feet": 0.3048},
    "area": {"mm2": 1e-6, "cm2": 1e-4, "m2": 1, "ha": 1e4},
    "volume": {"cm3 ml cc": 1e-6, "dm3 l litre liter": 1e-3, "m3": 1},
    "time": {
        "s sec second": 1,
        "min minute": 60,
        "h hr hour": 3600,
        "d day": DAY,
        "wk week": 7 * DAY,
        "y yr year annum": 365 * DAY,
    },
    "pressure": {
        "millipa": 1e-3,
        "pa": 1,
        "hpa mbar": 100,
        "kpa": 1e3,
        "bar": 1e5,
        "megapa": 1e6,
        "mmhg torr": PA_PER_MMHG,
        "atm": 101325,
    },
    "amount": {"mmol": 1e-3, "mol mole": 1},
    "event": {"event": 1},
}
SYMBOLS = {
    symbol: (kind, size) for kind, sizes in SIZES.items() for names, size in sizes.items() for symbol in names.split()
}
RESPELLINGS = (
    (r"â?μ", "u"),  # with the stray letter of UTF-8 that was once read as Windows-1252
    (r"[−–]", "-"),
    (r"\^|\*\*", ""),
    (r"mm hg", "mmhg"),
    (r"per ?cent(age)?|pct", "%"),
    (r"% ?\(?(w/w|m/m|v/v|by (weight|mass))\)?", "%"),
    (r"^(°|o|deg(rees?)?) ?c$|^celsius$", "c"),
    (r"^kelvin$", "k"),
    (r"^(-+|—|1|none|n/a|no units?|unitless|dimensionless|fraction|ratio|0 ?(-|to) ?1)$", ""),
)
# Words that only restate the basis that the product assumes. Wet soil and dry plants are other bases, so they stay.
BASIS = re.compile(r"[ _-]?\(?(?:(?<![a-z])|(?<=kg))(bw|b\.w\.|body ?weight|dw|dry (weight|wt|soil)|dry|soil|oc)\b\)?")
PLANT_FACTOR = re.compile(r"(mg/kg|ug/g) (fw|fresh)[a-z ]*(per |/ ?)(mg/kg|ug/g) (dw|dry)[a-z ]*")
# Spellings whose meaning depends on what is being measured, by the glossary's unit.
IN_CONTEXT: dict[str, dict[str, float]] = {
    "mg/kg": {"ppm": 1, "ppb": 1e-3, "%": 1e4},
    "kg/kg": {"": 1, "%": 1e-2},
    "%": {"": 100, "g/g": 100, "kg/kg": 100, "g/kg": 0.1},
    "": {"%": 1e-2},
    "g/cm3": {"mg/m3": 1, "t/m3": 1},  # Mg/m3, as soil laboratories write it
    "g/mol": {"da": 1, "amu": 1},
}
# A heading may leave these out: no other unit is in common use, or a value in one would be out of range.
CUSTOMARY = frozenset(("", "%", "c", "kg", "g/mol", "kg/kg", "l/kg", "g/cm3", "year", "years"))


class _Unit(NamedTuple):
    size: float
    above: tuple[str, ...]
    below: tuple[str, ...]

    def over(self, other: "_Unit") -> "_Unit":
        above, below = sorted(self.above + other.below), sorted(self.below + other.above)
        return _Unit(self.size / other.size, tuple(above), tuple(below))


ONE = _Unit(1, (), ())


def _respell(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).replace("mPa", "millipa").replace("MPa", "megapa")
    text = " ".join(text.casefold().split())
    for pattern, replacement in RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text


@lru_cache(maxsize=4096)
def spell(unit: str) -> str:
    """A unit in plain letters: µg/kg bw/day becomes ug/kg/day."""
    return re.sub(r" ?/ ?", "/", BASIS.sub("", _respell(unit))).strip()


@lru_cache(maxsize=4096)
def _parse(text: str) -> _Unit | None:
    if inverse := re.fullmatch(r"\((.*)\) ?-1|(?:1/|/|per )(.*)", text):
        text = f" per {inverse[1] or inverse[2]}"
    first, *divisors = text.replace(")/(", " per ").split(" per ")
    unit = _parse_simple(first) if first else ONE
    for divisor in map(_parse_simple, divisors):
        unit = unit.over(divisor) if unit and divisor else None
    return unit


def _parse_simple(text: str) -> _Unit | None:
    """All that follows the first stroke divides, as in mg/kg-day. So does a negative power, as in mg kg-1."""
    unit = ONE
    for position, part in enumerate(text.split("/")):
        for term in re.split(r"[ .·⋅*()]+|-(?!\d)", part.strip("() ")):
            match = re.fullmatch(r"([a-z]+)(-?)([123]?)", term)
            if not match or (position and match[2]):
                return None
            symbol = match[1] + match[3].strip("1")
            found = SYMBOLS.get(symbol) or (SYMBOLS.get(symbol.removesuffix("s")) if len(symbol) > 2 else None)
            if not found:
                return None
            factor = _Unit(found[1], (found[0],), ())
            unit = unit.over(factor if position or match[2] else ONE.over(factor))
    return unit


@lru_cache(maxsize=4096)
def factor(unit: str, target: str) -> float | None:
    """What to multiply by to go from `unit` to `target`, or None if they are not of one kind."""
    given, wanted = spell(unit), spell(target)
    if not wanted and given != "%":
        return 1 if _is_pure_number(_respell(unit)) else None
    if given == wanted:
        return 1
    if given in IN_CONTEXT.get(wanted, ()):
        return IN_CONTEXT[wanted][given]
    source, goal = _parse(given), _parse(wanted)
    if not source or not goal or source[1:] != goal[1:]:
        return None
    if goal.above == goal.below == ("time",):  # hours a day are not days a year in another unit
        return 1 if source.size == goal.size else None
    return scale(source.size, 1 / goal.size)


def _is_pure_number(text: str) -> bool:
    unit = _parse(text)
    is_ratio = unit is not None and unit.above == unit.below and scale(unit.size, 1) == 1
    return is_ratio or bool(PLANT_FACTOR.fullmatch(text))


def offset(unit: str, target: str) -> float | None:
    """What to add to go between the two scales of temperature."""
    return {("k", "c"): -ZERO_CELSIUS, ("c", "k"): ZERO_CELSIUS}.get((spell(unit), spell(target)))


def scale(number: float, by: float) -> float:
    """The product to 15 figures, so that 0.02 µg is the very number that 2e-05 mg is."""
    return float(f"{number * by:.15g}")


def is_unit(text: str) -> bool:
    spelt = spell(text)
    return bool(text.strip()) and (spelt in ("%", "c", "k", "ppm", "ppb") or _parse(spelt) is not None)


def is_ambiguous(unit: str) -> bool:
    """Whether quantities of this kind are commonly given on more than one scale."""
    spelt = spell(unit)
    parsed = _parse(spelt)
    if spelt in CUSTOMARY or parsed is None:
        return False
    return not (parsed.below == ("time",) and parsed.above in (("time",), ("event",)))
