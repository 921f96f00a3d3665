"""Calls every function of the add-in beside its expected value, and shows one PASS or FAIL."""

from dataclasses import dataclass
from typing import Any

from gsac_xl.assessment.catalogue import functions
from gsac_xl.models.sniffer import asc_ding
from gsac_xl.workbook import appendices, function_help, styles
from gsac_xl.workbook.book import Book, Field, Place
from gsac_xl.workbook.writer import FORMULAS_FIELD

SHEET = "Self-test"
NOT_RUN = "NOT RUN"
FIRST_ROW = 5
SAMPLE = (2e-5, 4e-5, None, "2e-5", "twenty")
VALUE_ERROR, DIVISION_ERROR = 3, 2  # as ERROR.TYPE numbers them
ADVICE = (
    f"{NOT_RUN}: press Enable Editing, then Recalculate on the GSAC tab. FAIL: press Check installation on the GSAC "
    "tab; if there is no such tab, the add-in is not loaded."
)
NOTES = {
    "What this shows": [
        ("PASS", "The add-in, on this computer, gives what Python gave when this workbook was made, to nine figures."),
        ("Not a validation", "The expected values come from the same equations, so they say nothing of the methods."),
    ]
}


@dataclass(frozen=True)
class Trial:
    label: str
    formula: str
    expected: float | str


def trials(sample: Place) -> list[Trial]:
    """Each function's example, then the ways in which Excel passes ranges, blanks and errors."""
    examples = {each.excel_name: function_help.example(each) for each in functions().values()}
    spill = f"ASC_DING({sample.fixed_range})"
    return [
        *(Trial(name, shown.formula, shown.result) for name, shown in examples.items()),
        Trial("A range gives a result for each row", f"INDEX({spill},2,1)", asc_ding(SAMPLE[1])),
        Trial("A blank row gives #VALUE!", f"ERROR.TYPE(INDEX({spill},3,1))", VALUE_ERROR),
        Trial("A number stored as text is read", f"INDEX({spill},4,1)", asc_ding(SAMPLE[3])),
        Trial("A word gives #VALUE!", f"ERROR.TYPE(INDEX({spill},5,1))", VALUE_ERROR),
        Trial("A blank option takes its default", f"ASC_DING(2E-05,{sample.address(2, fixed=True)})", asc_ding(2e-5)),
        Trial("An error passes through", "ERROR.TYPE(ASC_DING(2E-05,,1/0))", DIVISION_ERROR),
    ]


def example() -> Book:
    book = Book("selftest")
    sheet = appendices.titled_sheet(book, SHEET, "GSAC add-in self-test", [32, 60, 17, 17, 11])
    sample = Place(SHEET, FIRST_ROW, 6, len(SAMPLE), down=True)
    sheet.widths += [2, 12]
    sheet.landscape, sheet.freeze = True, (FIRST_ROW, 0)
    sheet.heights[1] = 44
    sheet.write(2, 0, ADVICE, "prose", 5)
    for column, heading in enumerate(("Test", "Formula", "Expected", "Calculated", "Result")):
        sheet.write(FIRST_ROW - 1, column, heading, "column right" if column > 1 else "column")
    sheet.write(FIRST_ROW - 1, sample.column, "Sample range", "column right")
    book.add(Field("sample", "constant", sample, "exact", list(SAMPLE)))

    tests = trials(sample)
    expected = Place(SHEET, FIRST_ROW, 2, len(tests), down=True)
    book.add(Field("expected", "constant", expected, "number", [test.expected for test in tests]))
    for row, test in enumerate(tests, FIRST_ROW):
        sheet.write(row, 0, test.label)
        sheet.write(row, 1, f"={test.formula}", "aside")
        if isinstance(test.expected, str):
            sheet.make_room(row, 2, test.expected)
    # Not fields, because the writer would give a field's formula a cached value, and so a PASS.
    sheet.extras.append(lambda workbook, worksheet: _add_formulas(workbook, worksheet, tests))

    appendices.add_notes(book, NOTES)
    _stamp_as_udf(book)
    return book


def _stamp_as_udf(book: Book) -> None:
    """This workbook has no native form, so the stamp is fixed text that the writer does not set."""
    stamp, notes = book.fields.pop(FORMULAS_FIELD), book.sheets[-1]
    place = stamp.place
    notes.write(place.row, place.column, "udf")
    notes.extras.append(
        lambda workbook, _: workbook.define_name(stamp.defined_name, f"={place.prefix}{place.fixed_range}")
    )


def _add_formulas(workbook: Any, worksheet: Any, tests: list[Trial]) -> None:
    number, word = (workbook.add_format(styles.properties(style)) for style in ("number", "word"))
    for row, test in enumerate(tests, FIRST_ROW):
        expected, found = f"C{row + 1}", f"D{row + 1}"
        agrees = (
            f"EXACT({found},{expected})"
            if isinstance(test.expected, str)
            else f"AND(ISNUMBER({found}),ABS({found}-{expected})<=1E-9*ABS({expected}))"
        )
        # NOW() makes Excel call the add-in again on opening, so a PASS saved on one computer does not reach another.
        worksheet.write_formula(found, f"=IF(NOW()>0,{test.formula})", number, NOT_RUN)
        worksheet.write_formula(row, 4, f'=IFERROR(IF({agrees},"ok","failed"),"failed")', word, NOT_RUN)

    results = f"E{FIRST_ROW + 1}:E{FIRST_ROW + len(tests)}"
    verdict = workbook.add_format({**styles.properties("column"), "font_size": 28, "align": "center"})
    worksheet.write_formula("A2", f'=IF(COUNTIF({results},"ok")={len(tests)},"PASS","FAIL")', verdict, NOT_RUN)
    workbook.define_name("verdict", f"='{SHEET}'!$A$2")
    good, bad = workbook.add_format(styles.STYLES["result"]), workbook.add_format(styles.BAD_INPUT)
    for cells, text, look in (("A2", "PASS", good), ("A2", "FAIL", bad), (results, "failed", bad)):
        worksheet.conditional_format(cells, {"type": "cell", "criteria": "==", "value": f'"{text}"', "format": look})
