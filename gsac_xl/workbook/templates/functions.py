"""The cell functions as LAMBDA names, with an example of each. For Mac, the web and PCs without the add-in."""

from typing import Any

from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.bundled import STATUSES
from gsac_xl.workbook import appendices, function_help, lambdas, styles
from gsac_xl.workbook.book import Book, Field, Place
from gsac_xl.workbook.writer import FORMULAS_FIELD

NEEDS_ADD_IN = "needs the add-in"
RESULT_COLUMN = 3
USE = (
    "Type a function in any cell, as in the examples. Arguments in [brackets] may be left out. Give ranges to get a "
    "result for each row. The Arguments sheet has every unit and default. If the results below are errors, this "
    "program has no LAMBDA."
)
NOTES = {
    "Without the add-in": [
        ("Excel version", "LAMBDA names need Microsoft 365, Excel 2024 or Excel for the web."),
        ("Your own workbook", "Add sheets to this one, or copy the Functions sheet into yours: the names go with it."),
        ("Numbers stored as text", "The add-in reads them. A LAMBDA name gives #VALUE!."),
        ("With the add-in too", "In a workbook that has a LAMBDA name, Excel uses that name."),
    ],
    "Errors": [*function_help.ERRORS.items(), ("Any error passed in", "It comes out again, in the same row.")],
    "Status of defaults": [(status, f"The value is {meaning}.") for status, meaning in STATUSES.items()],
}


def example() -> Book:
    book = Book("functions")
    _add_examples(book)
    _add_arguments(book)
    appendices.add_notes(book, NOTES)
    return book


def _add_examples(book: Book) -> None:
    sheet = appendices.titled_sheet(book, "Functions", "GSAC functions", [38, 56, 46, 15, 15])
    sheet.landscape, sheet.freeze = True, (3, 0)
    sheet.write(1, 0, USE, "prose", len(sheet.widths))
    for column, heading in enumerate(("Function", "What it gives", "Example", "Result", "Python gives")):
        sheet.write(2, column, heading, "column right" if column >= RESULT_COLUMN else "column indent")
    rows = [(row, each, function_help.example(each)) for row, each in enumerate(functions().values(), 3)]
    for row, function, shown in rows:
        sheet.write(row, 0, function_help.syntax(function), "label indent")
        sheet.write(row, 1, function_help.description(function), "label indent")
        sheet.write(row, 2, f"={shown.formula}", "aside")
        if isinstance(shown.result, str):
            sheet.make_room(row, RESULT_COLUMN, shown.result)
    stored = Place(sheet.name, 3, RESULT_COLUMN + 1, len(rows), down=True)
    book.add(Field("expected", "constant", stored, "number", [shown.result for *_, shown in rows]))

    def add_formulas(workbook: Any, worksheet: Any) -> None:
        # With --formulas udf there are no names, because they would hide the add-in's functions.
        with_add_in = book.fields[FORMULAS_FIELD].values == ["udf"]
        named = [each for each in functions().values() if not (with_add_in or function_help.needs_python(each))]
        for name, formula in lambdas.definitions(named).items() if named else ():
            workbook.define_name(name, formula)
        look, aside = (workbook.add_format(styles.properties(style)) for style in ("number result", "aside right"))
        for row, function, shown in rows:
            cell = row, RESULT_COLUMN
            if with_add_in:
                worksheet.write_formula(*cell, f"={shown.formula}", look, shown.result)
            elif function in named:
                worksheet.write_dynamic_array_formula(*cell, *cell, f"={shown.formula}", look, shown.result)
            else:
                worksheet.write_string(*cell, NEEDS_ADD_IN, aside)

    sheet.extras.append(add_formulas)


def _add_arguments(book: Book) -> None:
    sheet = appendices.titled_sheet(book, "Arguments", "Arguments, in order", [26, 42, 17, 54, 28])
    sheet.landscape, sheet.freeze = True, (2, 0)
    for column, heading in enumerate(function_help.ARGUMENT_HEADINGS):
        sheet.write(1, column, heading, "column indent")
    row = 2
    for function in functions().values():
        sheet.write(row, 0, f"{function.excel_name}: {function.source}", "heading", len(sheet.widths))
        for spec in function.inputs:
            row += 1
            for column, text in enumerate(function_help.argument_row(spec)):
                sheet.write(row, column, text, "label indent")
        row += 1
