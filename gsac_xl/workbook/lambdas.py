"""The functions as LAMBDA names, in the syntax of an .xlsx file, for Excel without the add-in.

Each function is two names. gsac_one_NAME checks one set of values and holds the equation; NAME fills in defaults and
maps that over ranges, since AND and MIN would otherwise merge the rows of a range into one wrong number.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Either, Expr, Op, Ref, Value
from gsac_xl.core.function import REGISTRY, Function
from gsac_xl.core.glossary import Quantity
from gsac_xl.core.ops import NO_LIMIT_TEXT, NOT_APPLICABLE_TEXT, add_up, all_of, any_of, equals, is_number, where
from gsac_xl.core.quantities import Quantities
from gsac_xl.core.words import fold, synonyms
from gsac_xl.workbook import validity
from gsac_xl.workbook.formula import render

LAMBDA, LET = "_xlfn.LAMBDA", "_xlfn.LET"
SPREAD = "gsac_spread"
BAD_INPUT, NO_LIMIT, NO_VALUE = Ref("#VALUE!"), Ref("#NUM!"), Ref("#N/A")


def definitions(functions: Iterable[Function]) -> dict[str, str]:
    """Each name's formula, with the helper names that they share."""
    formulas = {SPREAD: _spread()}
    for function in functions:
        for spec in function.inputs:
            if spec.quantity.choices:
                formulas[_chooser(spec.quantity)] = _choose(spec.quantity)
        one = f"gsac_one_{function.name}"
        formulas[one] = _for_single_values(function)
        formulas[function.excel_name] = _over_ranges(function, Ref(one))
    return {name: "=" + render(formula) for name, formula in formulas.items()}


def _variable(name: str, prefix: str = "_xlpm") -> Ref:
    # Some engines take an argument called reference_intake for the function of that name.
    return Ref(f"{prefix}.{name}_" if name in REGISTRY else f"{prefix}.{name}")


def _let(bindings: Sequence[tuple[Ref, Value]], result: Value) -> Value:
    return Op(LET, (*(part for binding in bindings for part in binding), result)) if bindings else result


def _extent(*values: Value) -> Value:
    """Positive numbers in a block as large as the largest range, apart from any error that came in."""
    return add_up(1, *(equals(value, "") for value in values))


def _spread() -> Value:
    """A value repeated to the size of `grid`, or an error throughout if it is a range of another size."""
    value, grid = _variable("value"), _variable("grid")
    sizes = [(Op(measure, (_extent(value),)), Op(measure, (grid,))) for measure in ("ROWS", "COLUMNS")]
    fits = all_of(*(any_of(equals(own, 1), equals(own, whole)) for own, whole in sizes))
    return Op(LAMBDA, (value, grid, where(fits, Op("IF", (grid, value)), Op("IF", (grid, BAD_INPUT)))))


def _chooser(quantity: Quantity) -> str:
    return "gsac_yes_no" if quantity.kind == "flag" else f"gsac_choose_{quantity.name}"


def _choose(quantity: Quantity) -> Value:
    """The choice that a word stands for. Any other word is passed on, to be refused."""
    words = {word: choice for word, choice in synonyms().items() if choice in quantity.choices}
    words |= {fold(choice): choice for choice in quantity.choices}
    marks = "-_/"
    if quantity.kind == "flag":
        words, marks = words | {"1": "yes", "0": "no"}, ""  # or -1 would be read as 1
    typed = _variable("typed")
    spaced = reduce(lambda text, mark: Op("SUBSTITUTE", (text, mark, " ")), marks, Op("LOWER", (typed,)))
    pairs = (part for pair in words.items() for part in pair)
    return Op(LAMBDA, (typed, Op("_xlfn.SWITCH", (Op("TRIM", (spaced,)), *pairs, typed))))


def _over_ranges(function: Function, one: Ref) -> Value:
    parameters = [_variable(spec.name, "_xlpm" if spec.required else "_xlop") for spec in function.inputs]
    filled = [(_variable(f"v_{index}"), _filled(spec)) for index, spec in enumerate(function.inputs, 1)]
    grid, extent = _variable("grid"), _extent(*(value for value, _ in filled))
    mapped = Op("_xlfn.MAP", (*(Op(SPREAD, (value, grid)) for value, _ in filled), one))
    return Op(LAMBDA, (*parameters, _let([*filled, (grid, extent)], Op("IF", (grid, mapped)))))


def _filled(spec: Input) -> Value:
    """The argument with its default, or empty text, in each blank: Excel would read a blank as zero."""
    given, blank = _variable(spec.name), "" if spec.default is None else spec.default
    filled = where(equals(given, ""), blank, given)
    return filled if spec.required else where(Op("_xlfn.ISOMITTED", (given,)), blank, filled)


def _for_single_values(function: Function) -> Value:
    parameters, chosen, cells, conditions = [], [], {}, []
    for spec in function.inputs:
        cell = cells[spec.name] = _variable(spec.name)
        if spec.quantity.choices:
            parameters.append(_variable(f"{spec.name}_typed"))
            chosen.append((cell, Op(_chooser(spec.quantity), (parameters[-1],))))
        else:
            parameters.append(cell)
        valid = _as_variables(validity.is_valid(spec))
        may_not_apply = spec.optional and spec.quantity.kind == "number"
        conditions.append(any_of(valid, equals(cell, NOT_APPLICABLE_TEXT)) if may_not_apply else valid)
    conditions += [rule.holds(Quantities(**cells)) for rule in function.rules]

    steps, equation = _shared_steps(function.equation(**cells))
    if function.returns.kind == "number":
        result = _variable("result")
        steps.append((result, equation))
        equation = where(equals(result, NO_LIMIT_TEXT), NO_LIMIT, where(is_number(result), result, NO_VALUE))
    checked = where(Op("IFERROR", (all_of(*conditions), False)), _let(steps, equation), BAD_INPUT)
    return Op(LAMBDA, (*parameters, _let(chosen, checked)))


def _as_variables(node: Value) -> Value:
    if isinstance(node, Op):
        return Op(node.name, tuple(map(_as_variables, node.args)))
    return _variable(node.name) if isinstance(node, Ref) else node


def _operands(node: Value) -> Iterator[Op]:
    for argument in node.args if isinstance(node, Op) else ():
        if isinstance(argument := _native(argument), Op):
            yield argument


def _native(node: Value) -> Value:
    return _native(node.native) if isinstance(node, Either) else node


def _shared_steps(formula: Value) -> tuple[list[tuple[Ref, Value]], Value]:
    """The formula with each intermediate that it uses twice taken out as a LET variable."""
    uses: Counter[Expr] = Counter()
    pending = [_native(formula)]
    while pending:
        for operand in _operands(pending.pop()):
            uses[operand] += 1
            if uses[operand] == 1:
                pending.append(operand)

    steps: dict[Expr, tuple[Ref, Value]] = {}

    def rewritten(node: Value) -> Value:
        if not isinstance(node := _native(node), Op):
            return node
        if node not in steps:
            body = Op(node.name, tuple(map(rewritten, node.args)))
            if uses[node] < 2:
                return body
            steps[node] = _variable(f"step_{len(steps) + 1}"), body
        return steps[node][0]

    result = rewritten(formula)
    return list(steps.values()), result
