"""A whole method: its inputs, the rules between them, and its steps."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from gsac_xl.core.checks import Input, Rule, check_input, check_rules
from gsac_xl.core.expr import Value
from gsac_xl.core.quantities import Quantities, Recorder


@dataclass(frozen=True)
class Model:
    inputs: tuple[Input, ...]
    calculate: Callable[[Quantities], None]
    rules: tuple[Rule, ...] = ()
    departures: Mapping[str, str] = field(default_factory=dict)  # by the quantity that each one touches

    @property
    def input_names(self) -> list[str]:
        return [spec.name for spec in self.inputs]

    def run(self, given: Mapping[str, object]) -> Quantities:
        """Check the inputs (scalars or arrays), fill in declared defaults, and return every intermediate."""
        values = Quantities(**{spec.name: check_input(spec, given.get(spec.name)) for spec in self.inputs})
        # where() computes both branches, and the one that is discarded may divide by zero.
        with np.errstate(all="ignore"):
            check_rules(self.rules, values)
            self.calculate(values)
        return values

    def formulas(self) -> dict[str, Value]:
        """Each calculated quantity's formula in terms of the others."""
        recorder = Recorder(self.input_names)
        self.calculate(recorder)
        return recorder.formulas
