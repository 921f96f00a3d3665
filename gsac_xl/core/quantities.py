"""The namespace through which a calculation names its intermediates, one per workbook row."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gsac_xl.core.expr import Ref, Value


class Quantities:
    """Values by glossary name, as attributes or items."""

    def __init__(self, **values: Value) -> None:
        vars(self).update(values)

    def __getattr__(self, name: str) -> Value:
        raise AttributeError(f"{name} is neither an input nor calculated yet")

    def __getitem__(self, name: str) -> Value:
        return getattr(self, name)

    def __setitem__(self, name: str, value: Value) -> None:
        setattr(self, name, value)

    # Declared for the type checker only: a Python-level __setattr__ would slow every step.
    if TYPE_CHECKING:

        def __setattr__(self, name: str, value: Value) -> None: ...


class Recorder(Quantities):
    """Keeps what is assigned as that quantity's formula, and hands later steps a reference to its cell."""

    formulas: dict[str, Value]

    def __init__(self, inputs: Iterable[str]) -> None:
        super().__init__(formulas={}, **{name: Ref(name) for name in inputs})

    def __setattr__(self, name: str, value: Value) -> None:
        if name in vars(self):
            raise RuntimeError(f"{name} is assigned twice, but a cell holds one formula.")
        self.formulas[name] = value
        vars(self)[name] = Ref(name)
