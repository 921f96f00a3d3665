"""The screening report's table of samples by substances, shaded against the criteria at its head."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from gsac_xl.core.expr import Expr, Op, Ref, Value
from gsac_xl.core.glossary import plain
from gsac_xl.core.ops import NO_LIMIT_TEXT, all_of, any_of, equals, is_number, where
from gsac_xl.errors import InputError
from gsac_xl.screening import comparison
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION
from gsac_xl.screening.results import Result, Substance
from gsac_xl.screening.screen import Screening
from gsac_xl.workbook import styles
from gsac_xl.workbook.appendices import titled_sheet
from gsac_xl.workbook.book import Book, CellValue, Field, Place
from gsac_xl.workbook.formula import by_name, render
from gsac_xl.workbook.screening_tables import SHADES

CRITERION, ORIGIN = "criterion", "origin"  # fields
NONE, NOT_DETECTED = "none", "ND"
TITLE = "Results by sample, mg/kg"
KEY = (
    f"Red: {EXCEEDS}. Orange: {LIMIT_ABOVE}. Purple: {NO_CRITERION}, so not assessed. Italic: above saturation. "
    "Blank: no readable result."
)
NAME_ROW, CRITERION_ROW, ORIGIN_ROW, FIRST_ROW = 2, 3, 4, 5
MARGIN = 2  # columns before the substances
COLUMNS_ON_A_PAGE = 11
NARROWEST, WIDEST = 12.0, 22.0
PRINT_PERCENT = 70  # of a table that needs several pages across
EXCEL_COLUMNS = 16384


def has_criterion(cell: Value) -> Value:
    return any_of(is_number(cell), equals(cell, NO_LIMIT_TEXT))


def criterion_cells(substances: Sequence[Substance]) -> list[CellValue]:
    values = [each.criterion.value if each.criterion else None for each in substances]
    return [NONE if value is None else NO_LIMIT_TEXT if math.isinf(value) else value for value in values]


def add_samples(book: Book, screening: Screening) -> None:
    substances = screening.substances
    count = len(substances)
    if MARGIN + count > EXCEL_COLUMNS:
        raise InputError(f"{count:,} substances are more than a sheet can hold; write a .csv instead")
    words = (max(map(len, re.split(r"[ -]", each.determinand.name))) for each in substances)
    widths = [min(max(longest, NARROWEST), WIDEST) for longest in words]
    sheet = titled_sheet(book, "Samples", TITLE, [16, 8, *widths, *[NARROWEST] * (6 - count)])
    sheet.landscape, sheet.freeze = True, (FIRST_ROW, MARGIN)
    sheet.pages_wide = 1 if count <= COLUMNS_ON_A_PAGE else 0
    sheet.write(1, 0, f"{KEY} Type over a yellow criterion to change it throughout.", "prose", MARGIN + 6)
    sheet.write(NAME_ROW, 0, "Location", "column")
    sheet.write(NAME_ROW, 1, "Depth, m", "column right")
    sheet.write(CRITERION_ROW, 0, "Criterion", "label bold", MARGIN)
    sheet.write(ORIGIN_ROW, 0, "Origin and status", "label", MARGIN)
    for column, substance in enumerate(substances, MARGIN):
        # These rows are frozen, so a long name must not fill the screen. The Summary has it in full.
        name = substance.determinand.name
        sheet.write(NAME_ROW, column, name if len(name) <= 40 else f"{name[:39]}…", "column right")
        sheet.make_room(ORIGIN_ROW, column, str(substance.criterion or "")[:70], style="aside")

    place = Place(sheet.name, CRITERION_ROW, MARGIN, count)
    book.add(Field(CRITERION, "input", place, "figure input", criterion_cells(substances)))
    origin = where(equals(Ref(CRITERION), Ref("issued")), Ref("issued_origin"), "typed in this workbook")
    book.add(Field(ORIGIN, "formula", Place(sheet.name, ORIGIN_ROW, MARGIN, count), "aside right", formula=origin))
    sheet.extras += [partial(_fill, screening), partial(_validate, place)]
    if count > COLUMNS_ON_A_PAGE:
        sheet.extras.append(partial(_print_across_pages, ORIGIN_ROW + len(screening.samples), MARGIN + count - 1))


def _print_across_pages(last_row: int, last_column: int, workbook: Any, worksheet: Any) -> None:
    """The title and key go in each page's header, as the repeated columns would cut them short."""
    worksheet.print_area(NAME_ROW, 0, last_row, last_column)
    worksheet.set_header(f"&L&10{TITLE}. {KEY}")
    worksheet.set_print_scale(PRINT_PERCENT)
    worksheet.repeat_rows(NAME_ROW, ORIGIN_ROW)


def _shown(result: Result) -> float | str:
    reading = result.reading
    if math.isnan(reading.amount):
        return result.row.reported if reading.detected else NOT_DETECTED
    return f"{reading.sign}{plain(reading.amount)}" if reading.sign else reading.amount


def _fill(screening: Screening, workbook: Any, worksheet: Any) -> None:
    label, value = (workbook.add_format(styles.properties(style)) for style in ("label as_text", "word"))
    italic = workbook.add_format({**styles.properties("word"), "italic": True})
    rows = {sample: row for row, sample in enumerate(screening.samples, FIRST_ROW)}
    for sample, row in rows.items():
        worksheet.set_row(row, None, value)  # rules the empty cells too
        worksheet.write_string(row, 0, f"{sample.location} {sample.reference}".strip(), label)
        if sample.depth is not None:
            worksheet.write_number(row, 1, sample.depth, value)
    for column, substance in enumerate(screening.substances, MARGIN):
        for sample, result in substance.highest.items():
            shown = _shown(result)
            write = worksheet.write_string if isinstance(shown, str) else worksheet.write_number
            write(rows[sample], column, shown, italic if result.saturated else value)

    bounds = (FIRST_ROW, MARGIN, FIRST_ROW + len(rows) - 1, MARGIN + len(screening.substances) - 1)
    for status, look in SHADES.items():
        rule = {"type": "formula", "criteria": _has_status(status), "format": workbook.add_format(look)}
        worksheet.conditional_format(*bounds, rule)


def _has_status(status: str) -> str:
    """The test for the table's first cell, which reads the sign and amount back from what _shown() wrote."""
    cell, criterion = Ref("cell"), Ref(CRITERION)
    below_limit = any_of(equals(Op("LEFT", (cell, 1)), "<"), equals(cell, NOT_DETECTED))
    sign = where(is_number(cell), "", where(below_limit, "<", ">"))
    after_sign = Op("_xlfn.NUMBERVALUE", (Op("MID", (cell, 2, 30)), "."))  # VALUE would depend on the locale
    amount = where(is_number(cell), cell, Op("IFERROR", (after_sign, "")))
    found = comparison.status(sign, amount, criterion, has_criterion(criterion))
    addresses: dict[str, str] = {
        "cell": xl_rowcol_to_cell(FIRST_ROW, MARGIN),
        CRITERION: xl_rowcol_to_cell(CRITERION_ROW, MARGIN, row_abs=True),
    }

    def address(node: Expr) -> str:
        return addresses[by_name(node)]

    return "=" + render(all_of(Op("<>", (cell, "")), equals(found, status)), address)


def _validate(place: Place, workbook: Any, worksheet: Any) -> None:
    cell = place.address(0)
    message = f"Enter a number above 0 in mg/kg, {NO_LIMIT_TEXT}, or {NONE}."
    test = f'=IF(ISNUMBER({cell}),{cell}>0,OR({cell}="{NO_LIMIT_TEXT}",{cell}="{NONE}"))'
    worksheet.data_validation(*place.bounds, {"validate": "custom", "value": test, "error_message": message})
