"""A book as an .xlsx file, every formula with its cached value."""

import io
from collections import defaultdict
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range

from gsac_xl.core.expr import Op
from gsac_xl.core.ops import negate
from gsac_xl.version import VERSION
from gsac_xl.workbook import cells, styles, validity
from gsac_xl.workbook.book import Book, CellValue, Field, Sheet
from gsac_xl.workbook.pagination import page_breaks

A4 = 9
FORMULAS_FIELD = "gsac_formulas"


def to_xlsx(book: Book, *, udf: bool = False) -> bytes:
    if FORMULAS_FIELD in book.fields:
        book.fields[FORMULAS_FIELD].values = ["udf" if udf else "native"]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": f"GSAC for Excel: {book.template}", "comments": f"gsac_xl {VERSION}"})
        writer = _Writer(workbook, book, udf)
        for sheet in book.sheets:
            writer.add_sheet(sheet)
        for field in book.fields.values():
            workbook.define_name(field.defined_name, f"={field.place.prefix}{field.place.fixed_range}")
    return content.getvalue()


class _Writer:
    def __init__(self, workbook: Any, book: Book, udf: bool) -> None:
        self.workbook, self.book, self.udf = workbook, book, udf
        self.cached = cells.calculate(book.fields)
        self.formats: dict[str, Any] = {}

    def format(self, style: str) -> Any:
        if style not in self.formats:
            self.formats[style] = self.workbook.add_format(styles.properties(style))
        return self.formats[style]

    def add_sheet(self, sheet: Sheet) -> None:
        worksheet = self.workbook.add_worksheet(sheet.name)
        fields = [field for field in self.book.fields.values() if field.place.sheet == sheet.name]
        _set_up_page(worksheet, sheet)
        for text in sheet.texts:
            self.put(worksheet, text.row, text.column, text.text, text.style, text.span)
        for field in fields:
            self.add_field(worksheet, field)
        self.format_by_magnitude(worksheet, fields)
        for extra in sheet.extras:
            extra(self.workbook, worksheet)

    def put(self, worksheet: Any, row: int, column: int, value: CellValue, style: str, span: int) -> None:
        look = self.format(style)
        if span > 1:
            worksheet.merge_range(row, column, row, column + span - 1, "", look)
        # Never worksheet.write(), which would take a user's "=1+1" for a formula.
        if value is None or value == "":
            worksheet.write_blank(row, column, None, look)
        elif isinstance(value, str):
            worksheet.write_string(row, column, value, look)
        elif isinstance(value, bool):
            worksheet.write_boolean(row, column, value, look)
        else:
            worksheet.write_number(row, column, value, look)

    def add_field(self, worksheet: Any, field: Field) -> None:
        if field.role == "formula":
            self.add_formulas(worksheet, field)
        for index, value in enumerate(field.values):
            self.put(worksheet, *field.place.cell(index), value, field.style, field.span)
        if field.spec is not None:
            self.add_validation(worksheet, field)
        if "verdict" in field.style.split():
            look = self.workbook.add_format(styles.BAD_INPUT)
            cell = field.place.address(0)  # a spare case's verdict is blank
            rule = {"type": "formula", "criteria": f'=AND({cell}<>"{validity.VALID}",{cell}<>"")', "format": look}
            worksheet.conditional_format(*field.place.bounds, rule)
        if field.note:
            worksheet.write_comment(
                *field.place.cell(0), field.note, {"width": 340, "height": 40 + len(field.note) // 3}
            )

    def add_formulas(self, worksheet: Any, field: Field) -> None:
        look = self.format(field.style)
        texts = cells.formulas(field, self.book.fields, udf=self.udf)
        for index, (text, value) in enumerate(zip(texts, self.cached[field.name], strict=True)):
            row, column = field.place.cell(index)
            if field.span > 1:
                worksheet.merge_range(row, column, row, column + field.span - 1, "", look)
            worksheet.write_formula(
                row, column, text, look, value.text if isinstance(value, cells.CellError) else value
            )

    def add_validation(self, worksheet: Any, field: Field) -> None:
        assert field.spec is not None
        valid = validity.is_valid(field.spec)
        if valid is None:
            return
        quantity = field.spec.quantity
        test, failed = (
            cells.formulas(field, self.book.fields, formula=formula)[0]
            for formula in (valid, negate(Op("IFERROR", (valid, False))))
        )
        message = f"Enter {validity.requirement(field.spec)}. {quantity.hint}".strip()[:255]
        rule = (
            {"validate": "list", "source": list(quantity.choices)}
            if quantity.choices
            else {"validate": "custom", "value": test}
        )
        worksheet.data_validation(
            *field.place.bounds,
            {**rule, "input_message": message, "error_message": message, "error_title": field.name[:32]},
        )
        look = self.workbook.add_format(styles.BAD_INPUT)
        worksheet.conditional_format(*field.place.bounds, {"type": "formula", "criteria": failed, "format": look})

    def format_by_magnitude(self, worksheet: Any, fields: list[Field]) -> None:
        ranges = defaultdict(list)
        for field in fields:
            for name in sorted(styles.MAGNITUDES.keys() & field.style.split()):
                ranges[name].append(xl_range(*field.place.bounds))
        for name, addresses in ranges.items():
            for low, high, number_format in styles.MAGNITUDES[name]:
                look = self.workbook.add_format({"num_format": number_format})
                rule = {"type": "cell", "criteria": "between", "minimum": low, "maximum": high, "format": look}
                worksheet.conditional_format(addresses[0], {**rule, "multi_range": " ".join(addresses)})


def _set_up_page(worksheet: Any, sheet: Sheet) -> None:
    worksheet.hide_gridlines(2)
    for column, width in enumerate(sheet.widths):
        worksheet.set_column(column, column, width)
    for row, height in sheet.heights.items():
        worksheet.set_row(row, height)
    rows, columns = sheet.freeze
    if rows or columns:
        worksheet.freeze_panes(rows, columns)
    if rows:
        worksheet.repeat_rows(0, rows - 1)
    if columns and sheet.pages_wide != 1:
        worksheet.repeat_columns(0, columns - 1)
    worksheet.set_paper(A4)
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.fit_to_pages(sheet.pages_wide, 0)
    worksheet.set_h_pagebreaks(page_breaks(sheet))
    worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
    worksheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
