"""One case run again with some of its inputs changed, many times over in one pass."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gsac_xl.core.checks import Rule, check_input
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import clea_steps, sniffer_steps


@dataclass(frozen=True)
class Method:
    model: Model
    criterion: str


METHODS = {"clea": Method(clea_steps.NUMBERS_ONLY, "criterion"), "sniffer": Method(sniffer_steps.MODEL, "gsac")}


class Experiment:
    def __init__(self, method: str, inputs: Mapping[str, Value]) -> None:
        self.method = METHODS[method]
        self.base = {spec.name: check_input(spec, inputs.get(spec.name)) for spec in self.method.model.inputs}
        self.numeric = [spec.name for spec in self.method.model.inputs if spec.quantity.kind == "number"]
        self.label = f"{self.base['substance']}, {self.base['land_use']}"
        self.criterion = float(self.criteria({}, 1)[0])

    def breaches(self, changes: Mapping[str, Value], count: int) -> tuple[Value, Rule | None]:
        """Which of `count` trials break a rule between inputs, and the rule that is broken most."""
        values = Quantities(**{**self.base, **changes})
        broken, worst, most = np.zeros(count, dtype=bool), None, 0
        with np.errstate(all="ignore"):
            for rule in self.method.model.rules:
                holds = np.broadcast_to(rule.holds(values), count)
                if failures := count - np.count_nonzero(holds):
                    broken |= ~holds
                    worst, most = (rule, int(failures)) if failures > most else (worst, most)
        return broken, worst

    def criteria(self, changes: Mapping[str, Value], count: int) -> Value:
        """The criterion of each trial. The caller keeps `changes` within their ranges and rules."""
        values = Quantities(**{**self.base, **changes})
        with np.errstate(all="ignore"):
            self.method.model.calculate(values)
        return np.broadcast_to(values[self.method.criterion], count)
