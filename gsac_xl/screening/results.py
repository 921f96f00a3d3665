"""Screened results, and what they add up to for each substance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import NamedTuple

from gsac_xl.screening import statistics
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION, worst_status
from gsac_xl.screening.criteria import Criterion
from gsac_xl.screening.determinands import Determinand
from gsac_xl.screening.readings import Reading
from gsac_xl.screening.rows import LabRow


class Sample(NamedTuple):
    """The jars and vials of one location and depth are one sample. Without both, the reference tells them apart."""

    location: str
    depth: float | None
    reference: str

    def __str__(self) -> str:
        name = " ".join(filter(None, (self.location, self.reference)))
        return name if self.depth is None else f"{name}, {self.depth:g} m"


@dataclass(slots=True)
class Result:
    row: LabRow
    sample: Sample
    determinand: Determinand
    reading: Reading
    criterion: Criterion | None
    saturated: bool
    flags: list[str]
    status: str = ""
    counted: bool = False  # in the statistics: the highest for its sample, which the filter selects

    @property
    def height(self) -> tuple[bool, float, bool]:
        """For choosing the higher of two results. Any detection is higher than any non-detect."""
        amount = self.reading.amount
        return self.reading.detected, -1 if math.isnan(amount) else amount, self.reading.sign == ">"


@dataclass(frozen=True, slots=True)
class Omission:
    row: LabRow
    category: str
    reason: str


@dataclass(frozen=True)
class Filter:
    """Which samples the statistics describe. One of unknown depth is never left out for its depth."""

    min_depth: float | None = None
    max_depth: float | None = None
    locations: Sequence[str] = ()  # may hold * and ?
    excluded: Sequence[str] = ()

    def selects(self, sample: Sample) -> bool:
        if sample.depth is not None:
            if self.min_depth is not None and sample.depth < self.min_depth:
                return False
            if self.max_depth is not None and sample.depth > self.max_depth:
                return False
        wanted = not self.locations or any(matches(sample.location, each) for each in self.locations)
        return wanted and not any(matches(sample.location, each) for each in self.excluded)

    def __str__(self) -> str:
        parts = (
            "" if self.min_depth is None else f"from {self.min_depth:g} m",
            "" if self.max_depth is None else f"down to {self.max_depth:g} m",
            f"at {', '.join(self.locations)}" if self.locations else "",
            f"not at {', '.join(self.excluded)}" if self.excluded else "",
        )
        return ", ".join(filter(None, parts))


def matches(location: str, pattern: str) -> bool:
    return fnmatchcase(location.casefold(), pattern.casefold().strip().replace("[", "[[]"))


class Limits(NamedTuple):
    """The mean and its confidence limits, in mg/kg. What is withheld is NaN, and the remark says why."""

    remark: str = ""
    method: str = ""
    mean: float = math.nan
    sd: float = math.nan
    se: float = math.nan
    lower_t: float = math.nan
    upper_t: float = math.nan
    upper_chebyshev: float = math.nan


@dataclass
class Substance:
    determinand: Determinand
    criterion: Criterion | None
    remark: str  # about the criterion, or why there is none
    saturation: float
    highest: dict[Sample, Result] = field(default_factory=dict)

    @cached_property
    def counted(self) -> list[Result]:
        return [result for result in self.highest.values() if result.counted]

    @cached_property
    def detections(self) -> list[Result]:
        return [result for result in self.counted if result.reading.detected]

    @cached_property
    def worst(self) -> Result | None:
        return max(self.detections, key=lambda result: result.height, default=None)

    @property
    def maximum(self) -> float:
        return self.worst.reading.amount if self.worst else math.nan

    @property
    def ratio(self) -> float:
        return self.maximum / self.criterion.value if self.criterion else math.nan

    def count(self, status: str) -> int:
        return sum(result.status == status for result in self.counted)

    @cached_property
    def status(self) -> str:
        counts = (self.count(EXCEEDS), self.count(LIMIT_ABOVE), len(self.detections))
        return str(worst_status(len(self.counted), *counts, self.criterion is not None))

    @property
    def rank(self) -> tuple[int, float, bool, str]:
        """By maximum over criterion, but with what is in doubt above what is known to be below."""
        if self.status == NO_CRITERION:
            tier = 3 if self.detections else 5
        else:
            tier = {EXCEEDS: 0, LIMIT_ABOVE: 1}.get(self.status, 2 if self.detections else 4)
        ratio = 0 if math.isnan(self.ratio) else self.ratio
        return tier, -ratio, not self.determinand.bundled, self.determinand.name.casefold()

    @cached_property
    def limits(self) -> Limits:
        readings = [result.reading for result in self.counted]
        if not self.detections:
            return Limits("Withheld: nothing was detected." if readings else "Withheld: no samples are selected.")
        if any(reading.sign == ">" for reading in readings):
            return Limits("Withheld: a result has no upper bound.")
        usable = [reading for reading in readings if not math.isnan(reading.amount)]
        remark = f"{len(readings) - len(usable)} non-detects with no limit are left out. " * (usable != readings)
        values, detected = [each.amount for each in usable], [each.detected for each in usable]
        estimate = statistics.estimate(values, detected)
        if reason := statistics.reason_to_withhold(values, detected):
            return Limits(f"{remark}Limits withheld: {reason}.", estimate.method, estimate.mean)
        if len(values) < statistics.ENOUGH_SAMPLES:
            remark += f"Fewer than {statistics.ENOUGH_SAMPLES} samples: the limits are uncertain."
        spread = (estimate.sd, estimate.se, *estimate.t_limits(), estimate.chebyshev_upper())
        return Limits(remark.strip(), estimate.method, estimate.mean, *spread)
