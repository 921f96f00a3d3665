"""The glossary's ranges and a model's rules as formulas, so that a workbook checks its own inputs."""

import math

from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Op, Ref, Value
from gsac_xl.core.ops import NO_LIMIT_TEXT, all_of, any_of, equals, is_number, where

VALID = "OK"
INVALID = "Fix"
NOT_CALCULATED = "check inputs"


def is_valid(spec: Input) -> Value:
    """True where the input's cell is usable, or None if anything will do. A blank never takes a default here."""
    cell, quantity = Ref(spec.name), spec.quantity
    if quantity.kind == "text":
        return None if spec.optional else Op("<>", (cell, ""))
    if quantity.kind == "number":
        span = quantity.interval
        tests = [is_number(cell)]
        if math.isfinite(span.low):
            tests.append(cell >= span.low if span.includes_low else cell > span.low)
        if math.isfinite(span.high):
            tests.append(cell <= span.high if span.includes_high else cell < span.high)
        options = [all_of(*tests)]
        if math.isinf(span.high) and span.includes_high:
            options.append(equals(cell, NO_LIMIT_TEXT))
    else:
        options = [equals(cell, choice) for choice in quantity.choices]
    if spec.optional:
        options.append(equals(cell, ""))
    return any_of(*options) if len(options) > 1 else options[0]


def requirement(spec: Input) -> str:
    return spec.quantity.allowed + (", or blank" if spec.optional else "")


def verdict(condition: Value) -> Value:
    return Op("IFERROR", (where(condition, VALID, INVALID), INVALID))
