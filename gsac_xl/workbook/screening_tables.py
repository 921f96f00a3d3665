"""The tables that most sheets of the screening report consist of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gsac_xl.core.expr import Value
from gsac_xl.core.ops import NO_LIMIT_TEXT
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION
from gsac_xl.workbook import cells, styles
from gsac_xl.workbook.appendices import titled_sheet
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Sheet

LONGEST_TEXT = 2000  # a cell's limit is 32,767, and a damaged line may be longer
SHADES = {
    EXCEEDS: {**styles.BAD_INPUT, "bold": True},
    LIMIT_ABOVE: {"bg_color": "#FCD9A0"},
    NO_CRITERION: {"bg_color": "#DDD6EA"},
}


@dataclass(frozen=True)
class Column:
    """Values, or a formula for them. With both, the values are saved as the formula's, which is not evaluated here."""

    name: str
    heading: str
    width: float
    style: str = "label"
    values: Iterable[Value] | None = None
    formula: Value = None  # one for all rows, or a list with each row's text


def landscape_sheet(book: Book, name: str, title: str, columns: Sequence[Column]) -> Sheet:
    sheet = titled_sheet(book, name, title, [column.width for column in columns])
    sheet.landscape = True
    return sheet


def add_table(book: Book, sheet: Sheet, row: int, count: int, columns: Sequence[Column], *, long: bool = False) -> None:
    """Headings in `row`, and below each a field.

    A `long` table has a filter, and its values go straight to the sheet: passing thousands of rows through the formula
    engine would double the time, so no formula that is evaluated here may read them.
    """
    for position, column in enumerate(columns):
        aligned = {"label": "column", "aside": "column indent"}.get(column.style.split()[0], "column right")
        sheet.write(row, position, column.heading, aligned + " indent" * ("indent" in column.style))
        place = Place(sheet.name, row + 1, position, count, down=True)
        if column.values is None:
            book.add(Field(column.name, "formula", place, column.style, formula=column.formula))
        else:
            values = [_cell(value) for value in column.values]
            field = book.add(Field(column.name, "constant", place, column.style, [] if long else values))
            if column.formula is not None:
                sheet.extras.append(partial(_write_formulas, book, field, column.formula, values))
            elif long:
                sheet.extras.append(partial(_write_values, field, values))
        if column.name.endswith("_status"):
            sheet.extras.append(partial(_shade_statuses, place))
    if long:
        sheet.extras.append(partial(_set_up_long_table, (row, 0, row + count, len(columns) - 1)))


def _cell(value: Value) -> CellValue:
    if isinstance(value, str):
        return value[:LONGEST_TEXT]
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or math.isnan(value):
        return None
    return NO_LIMIT_TEXT if math.isinf(value) else float(value)


def _write_values(field: Field, values: list[CellValue], workbook: Any, worksheet: Any) -> None:
    look = workbook.add_format(styles.properties(field.style))
    for row, value in enumerate(values, field.place.row):
        if value not in (None, ""):
            write = worksheet.write_string if isinstance(value, str) else worksheet.write_number
            write(row, field.place.column, value, look)


def _write_formulas(
    book: Book, field: Field, formula: Value, values: list[CellValue], workbook: Any, worksheet: Any
) -> None:
    look = workbook.add_format(styles.properties(field.style))
    texts = formula if isinstance(formula, list) else cells.formulas(field, book.fields, formula=formula)
    for row, (text, value) in enumerate(zip(texts, values, strict=True), field.place.row):
        worksheet.write_formula(row, field.place.column, text, look, "" if value is None else value)


def _shade_statuses(place: Place, workbook: Any, worksheet: Any) -> None:
    for status, look in SHADES.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{status}"', "format": workbook.add_format(look)}
        worksheet.conditional_format(*place.bounds, rule)


def _set_up_long_table(bounds: tuple[int, int, int, int], workbook: Any, worksheet: Any) -> None:
    worksheet.autofilter(*bounds)
    worksheet.repeat_rows(bounds[0])
    worksheet.hide_gridlines(1)  # its empty cells are not written, so have no rules of their own
