"""Public functions. One declaration gives the Python function, its input checks, its UDF and its help."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import update_wrapper

import numpy as np

from gsac_xl.core import kernel
from gsac_xl.core.checks import Input, Rule, check_input, check_rules
from gsac_xl.core.expr import Either, Expr, Op, Value, is_symbolic
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.ops import where
from gsac_xl.core.quantities import Quantities
from gsac_xl.errors import InputError

REGISTRY: dict[str, "Function"] = {}


class Function:
    """An equation with checked inputs. Its arguments are glossary names; a default of None marks an optional one."""

    def __init__(
        self,
        equation: Callable[..., Value],
        returns: str,
        source: str,
        rules: Sequence[Rule],
        *,
        blockwise: bool = False,
    ) -> None:
        update_wrapper(self, equation)
        self.equation, self.source, self.rules, self.blockwise = equation, source, tuple(rules), blockwise
        self.name = equation.__name__
        self.excel_name = self.name.upper()
        self.returns = GLOSSARY[returns]
        self.summary = " ".join((inspect.getdoc(equation) or "").split("\n\n")[0].split())
        self.signature = inspect.signature(equation)
        self.inputs = tuple(_input(parameter) for parameter in self.signature.parameters.values())

    def __call__(self, *args: Value, **kwargs: Value) -> Value:
        given = self.signature.bind(*args, **kwargs).arguments
        values = {
            spec.name: raw if isinstance(raw := given.get(spec.name), Expr) else check_input(spec, raw)
            for spec in self.inputs
        }
        if is_symbolic(*values.values()):
            return self.equation(**values)
        if self.rules:
            _common_shape(values)  # or a rule would meet unequal sizes first, with NumPy's wording
            with np.errstate(all="ignore"):
                check_rules(self.rules, Quantities(**values))
        return self.evaluate(values)

    def evaluate(self, values: dict[str, Value]) -> Value:
        """The equation on values that have passed their checks: a Python scalar, or an array of their common shape."""
        shape = _common_shape(values)
        with np.errstate(all="ignore"):  # where() computes both branches
            if self.blockwise and math.prod(shape) > kernel.BLOCK:
                return kernel.evaluate(self.equation, values, shape)
            result = self.equation(**values)
        if not shape:
            return np.asarray(result).item()
        return result if np.shape(result) == shape else np.broadcast_to(result, shape).copy()

    def step(self, *args: Value) -> Value:
        """The unchecked equation as a step of a model. Its cell holds the UDF in a UDF workbook."""
        return self.in_place_of(self.equation(*args), *args)

    def in_place_of(self, native: Value, *args: Value, when: Value = True) -> Value:
        """A step worked out from the rows above it, for which a UDF workbook calls this function with `args`.

        `when` keeps the native formula for cases where the UDF would give #NUM! rather than a message.
        """
        return Either(native, where(when, self.in_cell(*args), native)) if isinstance(native, Expr) else native

    def in_cell(self, *args: Value, **kwargs: Value) -> Expr:
        """A call of this function's UDF."""
        given = self.signature.bind(*args, **kwargs).arguments
        arguments = [given.get(spec.name) for spec in self.inputs]
        while arguments and arguments[-1] is None:
            arguments.pop()
        return Op(self.excel_name, tuple(arguments))

    def __reduce__(self) -> str:
        return self.name  # pickled by name, as an ordinary function is

    def __repr__(self) -> str:
        return f"<gsac_xl function {self.name}>"


def function(
    *, returns: str, source: str, rules: Sequence[Rule] = (), blockwise: bool = False
) -> Callable[[Callable[..., Value]], Function]:
    """Declare a public function. The first paragraph of its docstring is its help in Excel.

    `blockwise` sends large arrays through gsac_xl.core.kernel, which knows only a few operations.
    """

    def declare(equation: Callable[..., Value]) -> Function:
        declared = Function(equation, returns, source, rules, blockwise=blockwise)
        REGISTRY[declared.name] = declared
        return declared

    return declare


def _input(parameter: inspect.Parameter) -> Input:
    if parameter.default is parameter.empty:
        return Input(parameter.name)
    return Input(parameter.name, parameter.default, optional=parameter.default is None)


def _common_shape(values: dict[str, Value]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in values.items() if isinstance(value, np.ndarray)}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        sizes = ", ".join(f"{name} {' x '.join(map(str, shape))}" for name, shape in shapes.items() if shape)
        raise InputError(f"arguments differ in size ({sizes}); give equal sizes or single values") from None
