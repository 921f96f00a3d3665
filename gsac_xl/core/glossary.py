"""The glossary: each quantity's name, unit, meaning and valid range, read from data/glossary/."""

import math
import re
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from gsac_xl import data
from gsac_xl.core.expr import Value
from gsac_xl.core.ops import all_of

Kind = Literal["number", "flag", "choice", "text"]


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    includes_low: bool
    includes_high: bool  # with an infinite `high`: "no limit" is a valid value

    def holds(self, value: Value) -> Value:
        """False for NaN, as every comparison with it is."""
        above = value >= self.low if self.includes_low else value > self.low
        below = value <= self.high if self.includes_high else value < self.high
        return all_of(above, below)

    def __str__(self) -> str:
        low, high = plain(self.low), plain(self.high)
        if math.isinf(self.high):
            return (
                "a number"
                if math.isinf(self.low)
                else (f"a number, {low} or more" if self.includes_low else f"a number above {low}")
            )
        if self.includes_low and self.includes_high:
            return f"a number from {low} to {high}"
        start = f"of at least {low}" if self.includes_low else f"above {low}"
        return f"a number {start} and {'at most' if self.includes_high else 'below'} {high}"


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    unit: str
    kind: Kind
    interval: Interval
    choices: tuple[str, ...]
    hint: str

    @property
    def allowed(self) -> str:
        if self.kind == "number":
            return f"{self.interval} ({self.unit})" if self.unit else str(self.interval)
        return "text" if self.kind == "text" else f"{', '.join(self.choices[:-1])} or {self.choices[-1]}"

    @property
    def header(self) -> str:
        """The heading of this quantity's column in an input table."""
        return f"{self.name} ({self.unit})" if self.unit else self.name


def plain(number: float) -> str:
    """A number as a person would type it, to 15 figures."""
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", f"{number:.15g}")


ANY_NUMBER = Interval(-math.inf, math.inf, False, False)


def _parse(row: dict[str, str]) -> Quantity:
    """`allowed` is an interval such as (0 1], choices between bars, yes|no, or the word text."""
    allowed = row["allowed"]
    kind: Kind
    interval, choices = ANY_NUMBER, tuple(allowed.split("|")) if "|" in allowed else ()
    if choices:
        kind = "flag" if choices == ("yes", "no") else "choice"
    elif allowed == "text":
        kind = "text"
    else:
        kind = "number"
        low, high = allowed[1:-1].split()
        interval = Interval(float(low), float(high), allowed[0] == "[", allowed[-1] == "]")
    return Quantity(row["name"], row["label"], row["unit"], kind, interval, choices, row["hint"])


def _by_age_class(row: dict[str, str]) -> list[dict[str, str]]:
    """A row that lists `age_classes` stands for one quantity in each: body_weight_1, body_weight_2 and so on."""
    return [
        {**row, "name": f"{row['name']}_{age}", "label": f"{row['label']}, age class {age}"}
        for age in row.get("age_classes", "").split()
    ] or [row]


def _load() -> dict[str, Quantity]:
    quantities: dict[str, Quantity] = {}
    for path in sorted((data.FOLDER / "glossary").glob("*.csv")):
        for row in chain.from_iterable(map(_by_age_class, data.rows(f"glossary/{path.name}"))):
            if row["name"] in quantities:
                raise RuntimeError(f"The glossary defines {row['name']} twice (again in {path.name}).")
            quantities[row["name"]] = _parse(row)
    return quantities


GLOSSARY = _load()
