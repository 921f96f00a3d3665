"""The screening report. Its only inputs are the criteria on the Samples sheet, and every comparison follows them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gsac_xl.core.expr import Op, Ref, Value, Whole
from gsac_xl.core.ops import NO_LIMIT_TEXT, all_of, is_number, join, where
from gsac_xl.screening import comparison, notes, report, statistics
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION
from gsac_xl.screening.readings import UNREADABLE
from gsac_xl.screening.rows import as_text
from gsac_xl.screening.screen import CATEGORIES, Screening
from gsac_xl.workbook import screening_samples
from gsac_xl.workbook.appendices import add_notes, titled_sheet
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Sheet
from gsac_xl.workbook.screening_charts import add_charts
from gsac_xl.workbook.screening_samples import CRITERION, NONE, ORIGIN, SHADES, has_criterion

TEMPLATE = "screening"
LONGEST_TEXT = 2000  # a cell's limit is 32,767, and a damaged line may be longer

METHOD = (
    ("Statuses", f"{EXCEEDS}, below, not detected, {LIMIT_ABOVE}, or {NO_CRITERION}. {notes.NOT_A_PASS}"),
    (
        "Editing a criterion",
        "Type over it on the Samples sheet. Shading, statuses, ratios, counts of exceedances and the charts' lines "
        "follow. The order of substances and the notes stay as they were made.",
    ),
    (
        "Detected or not",
        "The laboratory's result text is trusted over its flags. A result with only a lower bound counts as exceeding.",
    ),
    (
        "Repeated results",
        "One location and depth is one sample. The Results sheet has all its results; the other sheets use the "
        "highest, and a detection before a non-detect.",
    ),
    (
        "Mixtures",
        "A mixture with no criterion of its own is compared with the lowest among its members'. Total chromium is "
        "never compared with a criterion for chromium VI.",
    ),
    (
        "Confidence limits",
        "One-sided, at 95 %, with n − 1 degrees of freedom. With non-detects the mean is Kaplan-Meier's: the lowest "
        "value counts as detected, and the standard error is multiplied by √(k / (k − 1)) for k detections. Limits "
        f"need {statistics.FEWEST_SAMPLES} samples and {statistics.FEWEST_DETECTS} detections. They assume unbiased "
        "sampling of one population, which targeted samples are not.",
    ),
)


@dataclass(frozen=True)
class _Column:
    name: str
    heading: str
    width: float
    style: str = "label"
    values: Iterable[Value] = ()
    formula: Value = None


def build(screening: Screening) -> Book:
    book = Book(TEMPLATE)
    _add_summary(book, screening)
    if screening.results:
        screening_samples.add_samples(book, screening)
        add_charts(book, screening)
        _add_statistics(book, screening)
        _add_criteria(book, screening)
        _add_results(book, screening)
    _add_left_out(book, screening)
    sources = ", then ".join(source.name for source in screening.criteria.sources)
    sections = {
        "Method": METHOD,
        "Data status": [("Criteria", f"From {sources}."), *(("", note) for note in notes.cautions(screening))],
        "When this workbook was made": [("", note[:LONGEST_TEXT]) for note in notes.details(screening)],
    }
    add_notes(book, sections)
    return book


def _cell(value: Value) -> CellValue:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else NO_LIMIT_TEXT
    cell: CellValue = value[:LONGEST_TEXT] if isinstance(value, str) else value
    return cell


def _sheet(book: Book, name: str, title: str, columns: Sequence[_Column]) -> Sheet:
    sheet = titled_sheet(book, name, title, [column.width for column in columns])
    sheet.landscape = True
    return sheet


def _table(book: Book, sheet: Sheet, row: int, count: int, columns: Sequence[_Column]) -> None:
    """Headings in `row`, and below each a field."""
    for position, column in enumerate(columns):
        aligned = {"label": "column", "aside": "column indent"}.get(column.style.split()[0], "column right")
        sheet.write(row, position, column.heading, aligned + " indent" * ("indent" in column.style))
        place = Place(sheet.name, row + 1, position, count, down=True)
        if column.formula is None:
            book.add(Field(column.name, "constant", place, column.style, [_cell(value) for value in column.values]))
        else:
            book.add(Field(column.name, "formula", place, column.style, formula=column.formula))
        if column.name.endswith("_status") and column.formula is not None:
            sheet.extras.append(partial(_shade_statuses, place))


def _shade_statuses(place: Place, workbook: Any, worksheet: Any) -> None:
    for status, look in SHADES.items():
        rule = {"type": "cell", "criteria": "==", "value": f'"{status}"', "format": workbook.add_format(look)}
        worksheet.conditional_format(*place.bounds, rule)


def _add_summary(book: Book, screening: Screening) -> None:
    facts = report.columns(report.BY_SUBSTANCE, screening.substances)
    criterion, maximum, assessed = Ref(CRITERION), Ref("maximum"), has_criterion(Ref(CRITERION))

    def count(status: str) -> Value:
        tests = (Whole("result_number"), Ref("number"), Whole("result_counted"), "yes", Whole("result_status"), status)
        return where(assessed, Op("COUNTIFS", tests), "")

    has_ratio = all_of(is_number(maximum), is_number(criterion), criterion > 0)
    status = comparison.worst_status(Ref("samples"), Ref("exceeding"), Ref("limits_above"), Ref("detects"), assessed)
    columns = [
        _Column("substance", "Substance", 32, "label", facts["substance"]),
        _Column("samples", "Samples", 8, "word", facts["count"]),
        _Column("detects", "Detected", 9, "word", facts["detects"]),
        _Column("maximum", "Maximum, mg/kg", 10, "exact", facts["maximum_mg_kg"]),
        _Column("maximum_at", "Found at", 19, "aside", facts["maximum_at"]),
        _Column("summary_criterion", "Criterion, mg/kg", 10, "figure", formula=where(assessed, criterion, NONE)),
        _Column("ratio", "Maximum ÷ criterion", 10, "figure", formula=where(has_ratio, maximum / criterion, "")),
        _Column("exceeding", "Samples exceeding", 10, "word", formula=count(EXCEEDS)),
        _Column("limits_above", "Detection limits above", 11, "word", formula=count(LIMIT_ABOVE)),
        _Column("summary_status", "Status", 28, "label indent", formula=status),
        _Column("summary_origin", "Criterion's origin and status", 30, "aside", formula=Ref(ORIGIN)),
    ]
    sheet = _sheet(book, "Summary", report.title(screening), columns)
    sheet.write(1, 0, f"{notes.NOT_A_PASS} {notes.ADDITIVE}", "caution", len(columns))
    sheet.write(2, 0, "When this workbook was made", "heading", len(columns))
    lines = [*notes.accounts(screening), *notes.warnings(screening)]
    if any(each.criterion and each.criterion.status in ("recalled", "cross-checked") for each in screening.substances):
        lines.append("Recalled and cross-checked criteria have not been compared with their documents: see Notes.")
    for row, line in enumerate(lines, 3):
        sheet.write(row, 0, line[:LONGEST_TEXT], "prose", len(columns))
    if screening.results:
        row = 3 + len(lines)
        totals = [Op("COUNTIF", (Whole("summary_status"), each)) for each in (EXCEEDS, LIMIT_ABOVE, NO_CRITERION)]
        verdict = join("Substances that exceed: ", totals[0], ". With a detection limit above the criterion: ")
        verdict = join(verdict, totals[1], ". With no criterion: ", totals[2], ".")
        book.add(Field("verdict", "formula", Place(sheet.name, row, 0), "heading", formula=verdict, span=len(columns)))
        _table(book, sheet, row + 1, len(screening.substances), columns)
        sheet.extras.append(lambda _, worksheet: worksheet.repeat_rows(row + 1))


def _add_statistics(book: Book, screening: Screening) -> None:
    facts = report.columns(report.BY_SUBSTANCE | report.STATISTICS, screening.substances)
    figures = {
        "mean": "Mean",
        "sd": "Standard deviation",
        "se": "Standard error",
        "lcl95_t": "Lower limit, Student t",
        "ucl95_t": "Upper limit, Student t",
        "ucl95_chebyshev": "Upper limit, Chebyshev",
    }
    columns = [
        _Column("statistics_substance", "Substance", 32, "label", facts["substance"]),
        _Column("statistics_samples", "Samples", 8, "word", facts["count"]),
        _Column("statistics_detects", "Detected", 9, "word", facts["detects"]),
        _Column("statistics_method", "Method", 14, "aside", facts["method"]),
        *(_Column(name, heading, 11, "figure", facts[f"{name}_mg_kg"]) for name, heading in figures.items()),
        _Column("statistics_criterion", "Criterion", 10, "figure", formula=Ref("summary_criterion")),
        _Column("statistics_remark", "Remark", 42, "aside", facts["remark"]),
    ]
    sheet = _sheet(book, "Statistics", "The mean and its 95 % confidence limits, mg/kg", columns)
    scope = f"samples {screening.selection}" if str(screening.selection) else "all samples"
    sheet.write(1, 0, f"Of {scope}. These are values, not formulas. Red is above the criterion.", "prose", len(columns))
    sheet.freeze = (3, 0)
    _table(book, sheet, 2, len(screening.substances), columns)

    def shade(workbook: Any, worksheet: Any) -> None:
        limit = book.fields["statistics_criterion"].place.address(0)
        for name in ("mean", "lcl95_t", "ucl95_t", "ucl95_chebyshev"):
            place = book.fields[name].place
            test = f"=AND(ISNUMBER({limit}),{place.address(0)}>{limit})"
            look = workbook.add_format(SHADES[EXCEEDS])
            worksheet.conditional_format(*place.bounds, {"type": "formula", "criteria": test, "format": look})

    sheet.extras.append(shade)


def _add_criteria(book: Book, screening: Screening) -> None:
    substances = screening.substances
    facts = report.columns(report.BY_SUBSTANCE, substances)
    origins = [str(each.criterion or NONE) for each in substances]
    columns = [
        _Column("number", "No.", 5, "word", range(1, len(substances) + 1)),
        _Column("criteria_substance", "Substance", 34, "label indent", facts["substance"]),
        _Column("cas", "CAS number", 12, "label as_text", facts["cas"]),
        _Column("issued", "Criterion, mg/kg", 11, "figure", screening_samples.criterion_cells(substances)),
        _Column("issued_origin", "Origin and status", 34, "aside", origins),
        _Column("saturation", "Saturation limit, mg/kg", 12, "figure", (each.saturation for each in substances)),
        _Column("criteria_remark", "Remark", 56, "aside", (each.remark for each in substances)),
    ]
    sheet = _sheet(book, "Criteria", "The criteria when this workbook was made", columns)
    sheet.write(1, 0, "A record only. To change a criterion, type over it on the Samples sheet.", "prose", len(columns))
    sheet.freeze = (3, 0)
    _table(book, sheet, 2, len(substances), columns)


def _add_results(book: Book, screening: Screening) -> None:
    numbers = {each.determinand: number for number, each in enumerate(screening.substances, 1)}
    results = sorted(screening.results, key=lambda each: numbers[each.determinand])
    facts = report.columns(report.BY_RESULT, results)
    criterion = Ref("result_criterion")
    status = comparison.status(Ref("result_sign"), Ref("result"), criterion, Op("<>", (criterion, NONE)))

    def of_substance(name: str) -> Value:
        return Op("INDEX", (Whole(name), Ref("result_number")))

    reported = (f"{each.row.lab_name}: {each.row.reported} {each.row.unit}".strip() for each in results)
    sources = (
        ", ".join(filter(None, (each.row.file, each.row.place, each.row.sample, each.row.method))) for each in results
    )
    columns = [
        _Column("result_number", "No.", 6, "word", (numbers[each.determinand] for each in results)),
        _Column("result_substance", "Substance", 26, "label indent", facts["substance"]),
        _Column("result_location", "Location", 12, "label as_text", facts["location"]),
        _Column("result_depth", "Depth, m", 8, "word", facts["depth_m"]),
        _Column("result_sign", "Sign", 6, "word", facts["qualifier"]),
        _Column("result", "Result, mg/kg", 10, "exact", facts["result_mg_kg"]),
        _Column("result_criterion", "Criterion, mg/kg", 10, "figure", formula=of_substance("summary_criterion")),
        _Column("result_status", "Status", 16, "label indent", formula=status),
        _Column("result_origin", "Criterion's origin and status", 27, "aside", formula=of_substance(ORIGIN)),
        _Column("result_counted", "In statistics", 10, "word", facts["in_statistics"]),
        _Column("result_flags", "Flags", 38, "aside", facts["flags"]),
        _Column("result_reported", "As reported", 32, "aside", reported),
        _Column("result_source", "File, place, sample and method", 40, "aside", sources),
    ]
    sheet = _sheet(book, "Results", "Every soil result", columns)
    sheet.freeze = (2, 0)
    _table(book, sheet, 1, len(results), columns)
    sheet.extras.append(lambda _, worksheet: worksheet.autofilter(1, 0, 1 + len(results), len(columns) - 1))


def _add_left_out(book: Book, screening: Screening) -> None:
    omissions = sorted(screening.omissions, key=lambda each: each.category != UNREADABLE)
    rows = [each.row for each in omissions]
    columns = [
        _Column("left_source", "File and place", 30, "label", (f"{row.file}, {row.place}" for row in rows)),
        _Column("left_location", "Location", 12, "label as_text", (row.location or row.sample for row in rows)),
        _Column("left_depth", "Depth", 12, "label as_text", (as_text(row.depth) for row in rows)),
        _Column(
            "left_reported",
            "As reported",
            44,
            "label as_text",
            (f"{row.lab_name}: {row.reported} {row.unit}" for row in rows),
        ),
        _Column("left_matrix", "Matrix", 22, "label as_text", (row.matrix for row in rows)),
        _Column("left_why", "Left out as", 48, "label", (f"{each.category}: {each.reason}" for each in omissions)),
    ]
    sheet = _sheet(book, "Left out", "Every row accounted for", columns)
    accounts = screening.accounts()
    if len(accounts) > 1:
        accounts["All files"] = sum(accounts.values(), Counter())
    lines: list[list[CellValue]] = [
        [name, *(counts[category] for category in CATEGORIES), counts.total()] for name, counts in accounts.items()
    ]
    for position, heading in enumerate(("file", *CATEGORIES, "all rows")):
        sheet.write(1, position, heading.capitalize(), "column")
        cells = [line[position] for line in lines]
        place = Place(sheet.name, 2, position, len(accounts), down=True)
        book.add(Field(f"accounts_{heading.replace(' ', '_')}", "constant", place, "label left", cells))
    row = 3 + len(accounts)
    sheet.write(row, 0, "The rows left out" if rows else "No row is left out", "heading", len(columns))
    if rows:
        _table(book, sheet, row + 1, len(rows), columns)
        sheet.extras.append(
            lambda _, worksheet: worksheet.autofilter(row + 1, 0, row + 1 + len(rows), len(columns) - 1)
        )
