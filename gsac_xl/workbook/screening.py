"""The screening report. Its only inputs are the criteria on the Samples sheet, and every comparison follows them."""

from collections import Counter
from typing import Any

from gsac_xl.core.expr import Op, Ref, Value, Whole
from gsac_xl.core.ops import all_of, is_number, join, where
from gsac_xl.screening import comparison, notes, report, statistics
from gsac_xl.screening.comparison import EXCEEDS, LIMIT_ABOVE, NO_CRITERION
from gsac_xl.screening.readings import UNREADABLE
from gsac_xl.screening.rows import as_text
from gsac_xl.screening.screen import CATEGORIES, Screening
from gsac_xl.workbook import screening_samples
from gsac_xl.workbook.appendices import add_notes
from gsac_xl.workbook.book import Book, CellValue, Field, Place
from gsac_xl.workbook.screening_charts import add_charts
from gsac_xl.workbook.screening_samples import CRITERION, NONE, ORIGIN, has_criterion
from gsac_xl.workbook.screening_tables import LONGEST_TEXT, SHADES, Column, add_table, landscape_sheet

TEMPLATE = "screening"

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


def _add_summary(book: Book, screening: Screening) -> None:
    facts = report.columns(report.BY_SUBSTANCE, screening.substances)
    criterion, maximum, assessed = Ref(CRITERION), Ref("maximum"), has_criterion(Ref(CRITERION))

    def count(status: str) -> Value:
        tests = (Whole("result_number"), Ref("number"), Whole("result_counted"), "yes", Whole("result_status"), status)
        return where(assessed, Op("COUNTIFS", tests), "")

    has_ratio = all_of(is_number(maximum), is_number(criterion), criterion > 0)
    status = comparison.worst_status(Ref("samples"), Ref("exceeding"), Ref("limits_above"), Ref("detects"), assessed)
    columns = [
        Column("substance", "Substance", 32, "label", facts["substance"]),
        Column("samples", "Samples", 8, "word", facts["count"]),
        Column("detects", "Detected", 9, "word", facts["detects"]),
        Column("maximum", "Maximum, mg/kg", 10, "exact", facts["maximum_mg_kg"]),
        Column("maximum_at", "Found at", 19, "aside", facts["maximum_at"]),
        Column("summary_criterion", "Criterion, mg/kg", 10, "figure", formula=where(assessed, criterion, NONE)),
        Column("ratio", "Maximum ÷ criterion", 10, "figure", formula=where(has_ratio, maximum / criterion, "")),
        Column("exceeding", "Samples exceeding", 10, "word", facts["exceedances"], count(EXCEEDS)),
        Column(
            "limits_above", "Detection limits above", 11, "word", facts["limits_above_criterion"], count(LIMIT_ABOVE)
        ),
        Column("summary_status", "Status", 28, "label indent", formula=status),
        Column("summary_origin", "Criterion's origin and status", 30, "aside", formula=Ref(ORIGIN)),
    ]
    sheet = landscape_sheet(book, "Summary", report.title(screening), columns)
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
        add_table(book, sheet, row + 1, len(screening.substances), columns)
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
        Column("statistics_substance", "Substance", 32, "label", facts["substance"]),
        Column("statistics_samples", "Samples", 8, "word", facts["count"]),
        Column("statistics_detects", "Detected", 9, "word", facts["detects"]),
        Column("statistics_method", "Method", 14, "aside", facts["method"]),
        *(Column(name, heading, 11, "figure", facts[f"{name}_mg_kg"]) for name, heading in figures.items()),
        Column("statistics_criterion", "Criterion", 10, "figure", formula=Ref("summary_criterion")),
        Column("statistics_remark", "Remark", 42, "aside", facts["remark"]),
    ]
    sheet = landscape_sheet(book, "Statistics", "The mean and its 95 % confidence limits, mg/kg", columns)
    scope = f"samples {screening.selection}" if str(screening.selection) else "all samples"
    sheet.write(1, 0, f"Of {scope}. These are values, not formulas. Red is above the criterion.", "prose", len(columns))
    sheet.freeze = (3, 0)
    add_table(book, sheet, 2, len(screening.substances), columns)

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
        Column("number", "No.", 5, "word", range(1, len(substances) + 1)),
        Column("criteria_substance", "Substance", 34, "label indent", facts["substance"]),
        Column("cas", "CAS number", 12, "label as_text", facts["cas"]),
        Column("issued", "Criterion, mg/kg", 11, "figure", screening_samples.criterion_cells(substances)),
        Column("issued_origin", "Origin and status", 34, "aside", origins),
        Column("saturation", "Saturation limit, mg/kg", 12, "figure", (each.saturation for each in substances)),
        Column("criteria_remark", "Remark", 56, "aside", (each.remark for each in substances)),
    ]
    sheet = landscape_sheet(book, "Criteria", "The criteria when this workbook was made", columns)
    sheet.write(1, 0, "A record only. To change a criterion, type over it on the Samples sheet.", "prose", len(columns))
    sheet.freeze = (3, 0)
    add_table(book, sheet, 2, len(substances), columns)


def _add_results(book: Book, screening: Screening) -> None:
    numbers = {each.determinand: number for number, each in enumerate(screening.substances, 1)}
    results = sorted(screening.results, key=lambda each: numbers[each.determinand])
    facts = report.columns(report.BY_RESULT, results)
    criterion = Ref("result_criterion")
    status = comparison.status(Ref("result_sign"), Ref("result"), criterion, Op("<>", (criterion, NONE)))

    def of_substance(name: str) -> list[str]:
        place = book.fields[name].place
        links = {each: f"={place.prefix}{place.address(number - 1, fixed=True)}" for each, number in numbers.items()}
        return [links[each.determinand] for each in results]

    limits = (each or NONE for each in facts["criterion_mg_kg"])
    origins = (str(each.criterion or NONE) for each in results)
    reported = (f"{each.row.lab_name}: {each.row.reported} {each.row.unit}".strip() for each in results)
    sources = (
        ", ".join(filter(None, (each.row.file, each.row.place, each.row.sample, each.row.method))) for each in results
    )
    columns = [
        Column("result_number", "No.", 6, "word", (numbers[each.determinand] for each in results)),
        Column("result_substance", "Substance", 26, "label indent", facts["substance"]),
        Column("result_location", "Location", 12, "label as_text", facts["location"]),
        Column("result_depth", "Depth, m", 8, "word", facts["depth_m"]),
        Column("result_sign", "Sign", 6, "word", facts["qualifier"]),
        Column("result", "Result, mg/kg", 10, "exact", facts["result_mg_kg"]),
        Column("result_criterion", "Criterion, mg/kg", 10, "figure", limits, of_substance("summary_criterion")),
        Column("result_status", "Status", 27, "label indent", facts["status"], status),
        Column("result_origin", "Criterion's origin and status", 27, "aside", origins, of_substance(ORIGIN)),
        Column("result_counted", "In statistics", 10, "word", facts["in_statistics"]),
        Column("result_flags", "Flags", 38, "aside", facts["flags"]),
        Column("result_reported", "As reported", 32, "aside", reported),
        Column("result_source", "File, place, sample and method", 40, "aside", sources),
    ]
    sheet = landscape_sheet(book, "Results", "Every soil result", columns)
    sheet.freeze = (2, 0)
    add_table(book, sheet, 1, len(results), columns, long=True)


def _add_left_out(book: Book, screening: Screening) -> None:
    omissions = sorted(screening.omissions, key=lambda each: each.category != UNREADABLE)
    rows = [each.row for each in omissions]
    columns = [
        Column("left_source", "File and place", 30, "label", (f"{row.file}, {row.place}" for row in rows)),
        Column("left_location", "Location", 12, "label as_text", (row.location or row.sample for row in rows)),
        Column("left_depth", "Depth", 12, "label as_text", (as_text(row.depth) for row in rows)),
        Column(
            "left_reported",
            "As reported",
            44,
            "label as_text",
            (f"{row.lab_name}: {row.reported} {row.unit}" for row in rows),
        ),
        Column("left_matrix", "Matrix", 22, "label as_text", (row.matrix for row in rows)),
        Column("left_why", "Left out as", 48, "label", (f"{each.category}: {each.reason}" for each in omissions)),
    ]
    sheet = landscape_sheet(book, "Left out", "Every row accounted for", columns)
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
        add_table(book, sheet, row + 1, len(rows), columns, long=True)
