"""The sheets that close every calculation workbook: Tables, Checks and Notes."""

from collections.abc import Mapping, Sequence

from gsac_xl.core.bundled import STATUSES, Default, LookupTable
from gsac_xl.core.expr import Op, Ref, Span, Value, Whole
from gsac_xl.core.glossary import GLOSSARY, plain
from gsac_xl.core.ops import equals, join, where
from gsac_xl.core.quantities import Recorder
from gsac_xl.version import VERSION
from gsac_xl.workbook import validity
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Sheet
from gsac_xl.workbook.form import CASES_ON_ONE_PAGE, LONGEST_CHECK, TITLE_HEIGHT, Form
from gsac_xl.workbook.writer import FORMULAS_FIELD

FORMAT_VERSION = 1  # raised, with a migration, when a field is renamed, added or removed


def titled_sheet(book: Book, name: str, title: str, widths: list[float]) -> Sheet:
    sheet = book.add_sheet(name, widths)
    sheet.write(0, 0, title, "title", min(len(widths), 8))
    sheet.heights[0] = TITLE_HEIGHT
    return sheet


def add_tables(book: Book, tables: Mapping[str, LookupTable]) -> None:
    """Bundled look-up tables by title. Formulas that use one point at these cells."""
    most_keys = max(len(table.keys.values) for table in tables.values())
    sheet = titled_sheet(book, "Tables", "The method's own values", [40, 11, *[16] * most_keys, 28])
    row = 2
    for title, table in tables.items():
        lines = [(title, "Unit", table.keys, "Status")]
        lines += [
            (GLOSSARY[name].label, GLOSSARY[name].unit, column, table.statuses[name])
            for name, column in table.columns.items()
        ]
        for label, unit, column, status in lines:
            style = "column" if column is table.keys else "label"
            sheet.write(row, 0, label, style)
            sheet.write(row, 1, unit, style)
            sheet.write(row, 2 + most_keys, status, f"aside {style}")
            place = Place(sheet.name, row, 2, len(column.values))
            book.add(Field(column.name, "constant", place, f"exact {style} right", list(column.values)))
            for value in column.values:
                sheet.make_room(row, 2, str(value))
            row += 1
        row += 1


def add_checks(form: Form) -> None:
    """One row per condition on the inputs, and the verdict that every calculated cell depends on."""
    book, cells = form.book, Recorder(form.model.input_names)
    checks = [(spec.name, validity.requirement(spec), validity.is_valid(spec)) for spec in form.inputs.values()]
    checks += [(rule.name, rule.requirement, form.linked(rule.holds(cells))) for rule in form.rules]
    checks = [check for check in checks if check[2] is not None]

    sheet = titled_sheet(
        book,
        form.checks_sheet,
        f"{form.prefix}input checks".replace("_", " ").capitalize(),
        [42, 58, *[22 if form.count == 1 else 14] * form.count],
    )
    sheet.landscape = form.count > 3
    sheet.pages_wide = 1 if form.count <= CASES_ON_ONE_PAGE else 0
    first_row = 3
    sheet.freeze = (first_row, 1 if form.count > 3 else 0)

    def add_row(name: str, row: int, formula: Value, style: str) -> None:
        book.add(Field(name, "formula", Place(sheet.name, row, 2, form.count), style, formula=formula))

    names: list[str] = []
    for row, (name, requirement, holds) in enumerate(checks, first_row):
        names.append(f"check_{name}")
        while names[-1] in book.fields:
            names[-1] += "_rule"
        sheet.make_room(row, 0, GLOSSARY[name].label)
        sheet.write(row, 1, f"{name}: {requirement}", "aside")
        add_row(names[-1], row, validity.verdict(holds), "word verdict")
    labels: list[CellValue] = [GLOSSARY[name].label for name, _, _ in checks]
    book.add(
        Field(
            f"{form.prefix}check_labels",
            "constant",
            Place(sheet.name, first_row, 0, len(checks), down=True),
            "label",
            labels,
        )
    )

    verdicts = Span(names[0], names[-1])
    all_valid = equals(Op("COUNTIF", (verdicts, validity.VALID)), len(checks))
    first_fault = Op("INDEX", (Whole(f"{form.prefix}check_labels"), Op("MATCH", (validity.INVALID, verdicts, 0))))
    sheet.write(1, 0, "Case", "column", 2)
    add_row(f"{form.prefix}case_on_checks", 1, case_label(form), "column right")
    for label in case_label_texts(form):
        sheet.make_room(1, 2, label)
    sheet.write(2, 0, "Verdict: nothing is calculated for a case until all its checks pass", "column", 2)
    add_row(form.check, 2, where(all_valid, validity.VALID, join("Fix: ", first_fault)), "column right verdict")
    sheet.make_room(2, 2, LONGEST_CHECK)


def case_label(form: Form) -> Value:
    first, *others = map(Ref, form.labels)
    return join(first, *[part for other in others for part in (", ", other)] or [""])


def case_label_texts(form: Form) -> list[str]:
    columns = [form.assessment.per_case(name) for name in form.labels]
    return [", ".join(map(str, parts)) for parts in zip(*columns, strict=True)]


def model_notes(form: Form) -> dict[str, list[tuple[str, str]]]:
    """The Notes sections that follow from the model: its departures, and its defaults that are not published."""
    unpublished = [
        (
            spec.quantity.label,
            f"The default, {plain(spec.default)}, is {spec.default.status}: {STATUSES[spec.default.status]}.",
        )
        for spec in form.model.inputs
        if isinstance(spec.default, Default) and spec.default.status != "published"
    ]
    return {
        "Departures from the source": [(GLOSSARY[name].label, text) for name, text in form.model.departures.items()],
        "Data status": [("Inputs", "Each default's status stands beside its cell."), *unpublished],
        "When this workbook was made": [("", note) for note in form.assessment.notes],
    }


def add_notes(book: Book, sections: Mapping[str, Sequence[tuple[str, str]]]) -> None:
    """Headed lists of (topic, text), then the template name and versions by which the workbook is recognised."""
    sheet = titled_sheet(book, "Notes", "Notes", [32, 82])
    row = 2
    for heading, entries in sections.items():
        if entries:
            sheet.write(row, 0, heading, "heading", 2)
            for topic, text in entries:
                row += 1
                sheet.write(row, 0, topic, "label bold")
                sheet.write(row, 1, text)
            row += 2
    sheet.write(row, 0, "GSAC for Excel", "heading", 2)
    identity: tuple[tuple[str, str, CellValue], ...] = (
        ("gsac_version", "Product version", VERSION),
        ("gsac_template", "Template", book.template),
        ("gsac_format", "Format version", FORMAT_VERSION),
        (FORMULAS_FIELD, "Formulas", "native"),
    )
    for offset, (name, label, value) in enumerate(identity, 1):
        sheet.write(row + offset, 0, label, "label bold")
        book.add(Field(name, "constant", Place(sheet.name, row + offset, 1), "label left", [value], shared=True))
