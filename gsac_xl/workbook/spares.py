"""Spare cases: room for more substances, whose cells stay blank until something is typed in them."""

from dataclasses import replace

import numpy as np

from gsac_xl.assessment.cases import Assessment
from gsac_xl.core.expr import Op, Ref, Value
from gsac_xl.core.ops import NOT_APPLICABLE, where
from gsac_xl.core.quantities import Quantities
from gsac_xl.workbook.book import Book, Field, Place

ENTRIES = "entries_made"


def with_spares(assessment: Assessment, spares: int) -> Assessment:
    def padded(value: Value) -> Value:
        if np.ndim(value) == 0:
            return value
        return np.append(value, ["" if value.dtype.kind in "UT" else NOT_APPLICABLE] * spares)

    values = Quantities(**{name: padded(value) for name, value in vars(assessment.values).items()})
    return Assessment(assessment.model, values, assessment.count + spares, assessment.notes)


def blank_until_used(book: Book, counter: Place) -> None:
    """Count each case's entries at `counter`, and blank all its formulas while there are none. Call this last."""
    own = [field for field in book.fields.values() if field.place.size == counter.size and not field.shared]
    entries = [field for field in own if field.role == "input"]
    for field in own:
        if field.role == "formula":
            field.formula = where(Ref(ENTRIES) > 0, field.formula, "")
        elif field.spec is not None:
            field.spec = replace(field.spec, optional=True)  # or a spare's empty cells would show red
    count = Op("COUNTA", tuple(Ref(field.name) for field in entries))
    book.add(Field(ENTRIES, "formula", counter, "aside right", formula=count))
