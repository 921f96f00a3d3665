"""The mean of one substance's results and its one-sided confidence limits, as ProUCL calculates them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

CONFIDENCE = 0.95
FEWEST_SAMPLES = 5
FEWEST_DETECTS = 4
ENOUGH_SAMPLES = 10  # with fewer, limits are given with a caution


@dataclass(frozen=True)
class Estimate:
    method: str
    count: int
    mean: float
    sd: float
    se: float  # NaN where there is no spread to measure

    def t_limits(self, confidence: float = CONFIDENCE) -> tuple[float, float]:
        """The lower and upper limit, each one-sided. A concentration cannot be negative."""
        from scipy.special import stdtrit  # a third of the import time of scipy.stats

        margin = float(stdtrit(self.count - 1, confidence)) * self.se
        return max(self.mean - margin, 0.0), self.mean + margin

    def chebyshev_upper(self, confidence: float = CONFIDENCE) -> float:
        return self.mean + math.sqrt(confidence / (1 - confidence)) * self.se


def estimate(values: Sequence[float], detected: Sequence[bool]) -> Estimate:
    """A non-detect's value is its detection limit. At least one value must be detected."""
    if not all(detected):
        return _kaplan_meier(np.array(values, dtype=float), np.array(detected))
    count = len(values)
    sd = float(np.std(values, ddof=1)) if count > 1 else math.nan
    return Estimate("arithmetic", count, float(np.mean(values)), sd, sd / math.sqrt(count))


def _kaplan_meier(values: np.ndarray, detected: np.ndarray) -> Estimate:
    detects = int(detected.sum())
    # Counting the lowest value as detected gives the probability below every detection somewhere to stand.
    levels, found = np.unique(values[detected | (values == values.min())], return_counts=True)
    at_or_below = np.searchsorted(np.sort(values), levels, side="right")
    step_down = (at_or_below - found) / at_or_below
    cumulative = np.append(np.cumprod(step_down[:0:-1])[::-1], 1.0)  # the probability of each level or less
    weights = np.diff(cumulative, prepend=0.0)
    mean = float(weights @ levels)
    sd = math.sqrt(weights @ (levels - mean) ** 2)

    areas = np.cumsum(np.diff(levels) * cumulative[:-1])
    variance = np.sum(areas**2 * found[1:] / (at_or_below[1:] * (at_or_below[1:] - found[1:])))
    se = math.sqrt(variance * detects / (detects - 1)) if detects > 1 else math.nan
    return Estimate("Kaplan-Meier", len(values), mean, sd, se)


def reason_to_withhold(values: Sequence[float], detected: Sequence[bool]) -> str:
    """Why confidence limits would mean little, or nothing if they can be given."""
    detections = [value for value, found in zip(values, detected, strict=True) if found]
    if len(values) < FEWEST_SAMPLES:
        return f"fewer than {FEWEST_SAMPLES} samples"
    if len(detections) < FEWEST_DETECTS:
        return f"fewer than {FEWEST_DETECTS} detections"
    if len(set(detections)) == 1:
        return "every detection has the same value"
    return ""
