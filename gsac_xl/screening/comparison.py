"""A result against its criterion. Like the models' equations, this takes arrays or a workbook's cells."""

from gsac_xl.core.expr import Value
from gsac_xl.core.ops import all_of, any_of, equals, is_number, where

EXCEEDS = "exceeds"
LIMIT_ABOVE = "detection limit above criterion"
NO_CRITERION = "no criterion"
BELOW = "below"
NOT_DETECTED = "not detected"
NOT_SELECTED = "no samples selected"  # of a substance, where a filter leaves out all its samples


def status(sign: Value, amount: Value, criterion: Value, has_criterion: Value) -> Value:
    """A criterion of "no limit" is one that has a value but is not a number.

    A result with only a lower bound may be any amount above that, so it never counts as below a criterion.
    """
    above = all_of(is_number(criterion), any_of(equals(sign, ">"), all_of(is_number(amount), amount > criterion)))
    compared = where(equals(sign, "<"), where(above, LIMIT_ABOVE, NOT_DETECTED), where(above, EXCEEDS, BELOW))
    return where(has_criterion, compared, NO_CRITERION)


def worst_status(samples: Value, exceeding: Value, limits_above: Value, detects: Value, has_criterion: Value) -> Value:
    """The status of a substance, from counts of its samples."""
    clean = where(detects > 0, BELOW, where(samples > 0, NOT_DETECTED, NOT_SELECTED))
    compared = where(exceeding > 0, EXCEEDS, where(limits_above > 0, LIMIT_ABOVE, clean))
    return where(has_criterion, compared, NO_CRITERION)
