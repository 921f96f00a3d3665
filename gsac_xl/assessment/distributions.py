"""The distributions that a user may give an input, each cut off at the input's valid range."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from gsac_xl.assessment.records import Record
from gsac_xl.core import units
from gsac_xl.core.checks import BadValue
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import ANY_NUMBER, GLOSSARY, Interval, Quantity
from gsac_xl.core.words import fold

LIMITS = ("minimum", "maximum")
# The sets of columns that can describe each kind. A normal or lognormal may have LIMITS as well.
PARAMETERS: dict[str, list[tuple[str, ...]]] = {
    "uniform": [LIMITS],
    "triangular": [("minimum", "mode", "maximum")],
    "normal": [("mean", "sd")],
    "lognormal": [("geometric_mean", "geometric_sd"), ("mean", "sd")],
}
NUMBERS = {
    "minimum": ("Minimum", ANY_NUMBER),
    "mode": ("Mode", ANY_NUMBER),
    "maximum": ("Maximum", ANY_NUMBER),
    "mean": ("Mean", ANY_NUMBER),
    "sd": ("Standard deviation", Interval(0, math.inf, False, False)),
    "geometric_mean": ("Geometric mean", Interval(0, math.inf, False, False)),
    "geometric_sd": ("Geometric SD", Interval(1, math.inf, False, False)),
}
# These describe an input rather than being one, so they are not in the glossary.
COLUMNS = (
    Quantity("input", "Input", "", "text", ANY_NUMBER, (), ""),
    Quantity("substance", "Substance", "", "text", ANY_NUMBER, (), ""),
    Quantity("land_use", "Land use", "", "text", ANY_NUMBER, (), ""),
    Quantity("distribution", "Distribution", "", "choice", ANY_NUMBER, tuple(PARAMETERS), ""),
    Quantity("unit", "Unit", "", "text", ANY_NUMBER, (), ""),
    *(Quantity(name, label, "", "number", valid, (), "") for name, (label, valid) in NUMBERS.items()),
    Quantity("status", "Status", "", "text", ANY_NUMBER, (), ""),
)
LEAST_SHARE_KEPT = 0.25  # a distribution mostly outside the valid range is more likely a wrong unit than a choice

Curve = Callable[[Value], Value]


@dataclass(frozen=True)
class Distribution:
    record: Record
    name: str
    quantile: Curve
    first: float  # the cumulative probabilities between which it is drawn
    last: float
    share_kept: float  # of what the user described, after the cut at the valid range

    def draw(self, random: np.random.Generator, count: int) -> Value:
        values = self.quantile(random.uniform(self.first, self.last, count))
        valid = GLOSSARY[self.name].interval
        return np.clip(values, np.nextafter(valid.low, math.inf), np.nextafter(valid.high, -math.inf))


def parse(record: Record, inputs: Collection[str]) -> Distribution:
    try:
        return _parse(record, inputs)
    except BadValue as error:
        raise record.locate(error) from None


def _parse(record: Record, inputs: Collection[str]) -> Distribution:
    typed, kind = record.values.get("input"), record.values.get("distribution")
    name = fold(typed or "").replace(" ", "_")
    if name not in inputs:
        near = get_close_matches(name, inputs, n=3)
        raise BadValue(
            "input", typed, "it must name a numeric input" + (f", such as {' or '.join(near)}" if near else "")
        )
    if kind is None:
        raise BadValue("distribution", None, f"it must be one of {', '.join(PARAMETERS)}")
    quantity = GLOSSARY[name]
    given = _parameters(record, kind)
    scale = _scale(record, quantity)
    cumulative, quantile = _curves(kind, given)

    valid = quantity.interval
    low, high = given.get("minimum", -math.inf), given.get("maximum", math.inf)
    first, last = cumulative(max(low, valid.low / scale)), cumulative(min(high, valid.high / scale))
    described = cumulative(high) - cumulative(low)
    if not last - first > max(LEAST_SHARE_KEPT * described, 1e-9):
        raise BadValue(
            "input", typed, f"most of its distribution lies outside its limits or what is allowed: {quantity.allowed}"
        )
    return Distribution(record, name, lambda share: quantile(share) * scale, first, last, (last - first) / described)


def _parameters(record: Record, kind: str) -> dict[str, float]:
    given = {name: float(record.values[name]) for name in NUMBERS if name in record.values}
    options = PARAMETERS[kind]
    wanted = max(options, key=lambda names: len(given.keys() & names))
    for name in (*(name for name in wanted if name not in given), *sorted(given.keys() - {*wanted, *LIMITS})):
        takes = "; or ".join(" and ".join(names) for names in options)
        raise BadValue(name, given.get(name), f"a {kind} distribution takes {takes}")
    if given.get("minimum", -math.inf) >= given.get("maximum", math.inf):
        raise BadValue("maximum", given["maximum"], "it must be above the minimum")
    if kind == "triangular" and not given["minimum"] <= given["mode"] <= given["maximum"]:
        raise BadValue("mode", given["mode"], "it must lie between the minimum and the maximum")
    if kind == "lognormal" and given.get("mean", 1) <= 0:
        raise BadValue("mean", given["mean"], "it must be above 0: the mean of the input, not of its logarithm")
    return given


def _scale(record: Record, quantity: Quantity) -> float:
    unit = record.values.get("unit")
    if unit is None and not units.is_ambiguous(quantity.unit):
        return 1
    scale = None if unit is None else units.factor(unit, quantity.unit)
    if scale is None:
        raise BadValue(
            "unit",
            unit,
            f"{quantity.name} needs a unit such as {quantity.unit}"
            if quantity.unit
            else f"{quantity.name} has no unit",
        )
    return scale


def _curves(kind: str, given: dict[str, float]) -> tuple[Curve, Curve]:
    """The cumulative distribution function, and its inverse. scipy.stats has them, but takes a second to load."""
    from scipy.special import ndtr, ndtri

    if kind == "normal":
        mean, sd = given["mean"], given["sd"]
        return lambda x: ndtr((x - mean) / sd), lambda share: mean + sd * ndtri(share)
    if kind == "lognormal":
        if "mean" in given:
            spread = math.sqrt(math.log1p((given["sd"] / given["mean"]) ** 2))
            centre = math.log(given["mean"]) - spread**2 / 2
        else:
            centre, spread = math.log(given["geometric_mean"]), math.log(given["geometric_sd"])
        return (
            lambda x: ndtr((math.log(x) - centre) / spread) if x > 0 else 0,
            lambda share: np.exp(centre + spread * ndtri(share)),
        )

    low, width = given["minimum"], given["maximum"] - given["minimum"]

    def position(x: float) -> float:
        return min(max((x - low) / width, 0), 1)

    if kind == "uniform":
        return position, lambda share: low + width * share
    peak = position(given["mode"])

    def cumulative(x: float) -> float:
        at = position(x)
        return at if at in (0, 1) else at**2 / peak if at < peak else 1 - (1 - at) ** 2 / (1 - peak)

    return (
        cumulative,
        lambda share: (
            low + width * np.where(share < peak, np.sqrt(share * peak), 1 - np.sqrt((1 - share) * (1 - peak)))
        ),
    )
