"""The substance table as a plain sheet to edit: headings in row 1, a substance in each row, and no formulas."""

import io

import xlsxwriter

from gsac_xl.assessment.report import Report
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.workbook import styles

SPARE_ROWS = 200  # ready for the user's own substances


def to_xlsx(table: Report) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("Substances")
        heading_look = workbook.add_format(styles.properties("column"))
        text, number = (workbook.add_format(styles.properties(style)) for style in ("as_text", "left"))
        for column, (heading, values) in enumerate(table.columns.items()):
            quantity = GLOSSARY[heading.split()[0]]
            width = max(len(quantity.name), 10, *(len(str(value)) for value in values)) + 2
            sheet.set_column(column, column, width, number if quantity.kind == "number" else text)
            sheet.write_string(0, column, heading, heading_look)
            remarks = table.notes if quantity.name == "status" else [f"Enter {quantity.allowed}."]
            sheet.write_comment(0, column, " ".join([f"{quantity.label}.", *remarks]), {"width": 260, "height": 130})
            sheet.write_column(1, column, values)
            if quantity.choices:
                rule = {"validate": "list", "source": list(quantity.choices)}
                sheet.data_validation(1, column, len(values) + SPARE_ROWS, column, rule)
        sheet.set_row(0, 30)
        sheet.freeze_panes(1, 1)
        sheet.set_landscape()
        sheet.repeat_columns(0)
        sheet.set_footer("&L&8Library values are model-recalled (2009): confirm before regulatory use")
    return content.getvalue()
