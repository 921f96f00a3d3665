"""Dose absorbed through skin from water (US EPA RAGS Part E), with a row for each substance."""

from gsac_xl import data
from gsac_xl.assessment import receptor
from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Op, Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.ops import where
from gsac_xl.core.quantities import Recorder
from gsac_xl.models.dermal import MODEL, SKIN_PROPERTIES
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import appendices, spares, validity
from gsac_xl.workbook.book import Book, Field, Place, Sheet
from gsac_xl.workbook.form import INPUT_CHECK, Form, as_cell, guarded
from gsac_xl.workbook.formula import describe
from gsac_xl.workbook.risk_form import REMARKS

SPARE = 30
HEADING_ROW = 5
# The source table's columns in its order, with what is needed to override its estimates: name, heading and width.
COLUMNS = (
    ("exposure_area", "Area", 13),
    ("substance", "Substance", 22),
    ("conc_ug_l", "Concentration", 12.5),
    ("log_kow", "log Kow", 7),
    ("mw", "MW", 7.5),
    ("organic", "Organic? (optional)", 10.5),
    ("kp", "Measured Kp (optional)", 12),
    ("treated_as_organic", "Treated as organic", 11),
    *zip(SKIN_PROPERTIES, ("Kp", "B", "Dsc", "tau", "b", "c", "t*"), [9] * 7, strict=True),
    ("fa", "FA", 5),
    ("t_event_h", "Contact time", 8),
    ("da_event", "DA event", 10),
    (INPUT_CHECK, "Input check", 14),
    (spares.ENTRIES, "Entries made", 7),
)
METHOD = [
    ("Source", "US EPA's Risk Assessment Guidance for Superfund, Part E."),
    (
        "Example rows",
        "They are a published table's. Two concentrations that the scan garbled (northern tetrachloroethene, southern "
        "iron) are inferred from their results.",
    ),
    ("Organic or not", "Unless you say, a row with MW or log Kow is organic and one with neither is not."),
    ("Measured Kp", REMARKS["kp"]),
    ("FA", f"Organics only. {REMARKS['fa']}"),
    ("More rows", "Type in a spare row. For more still, insert rows above the last and fill the formulas down."),
]


def _verdict() -> Value:
    """Names the row's first faulty input. It stands in the row, so that a copied row checks itself."""
    cells = Recorder(MODEL.input_names)
    checks = [(spec.name, validity.is_valid(spec)) for spec in MODEL.inputs]
    checks += [(rule.name, rule.holds(cells)) for rule in MODEL.rules]
    headings = {name: heading.partition(" (")[0] for name, heading, _ in COLUMNS}
    verdict: Value = validity.VALID
    for name, holds in reversed(checks):
        if holds is not None:
            verdict = where(Op("IFERROR", (holds, False)), verdict, f"{validity.INVALID}: {headings[name]}")
    return verdict


def _field(form: Form, name: str, place: Place) -> Field:
    if name == INPUT_CHECK:
        return Field(name, "formula", place, "aside verdict", formula=_verdict())
    quantity = GLOSSARY[name]
    if name in form.inputs:
        values = [as_cell(quantity, value) for value in form.assessment.per_case(name)]
        style = "input as_text left" if quantity.kind == "text" else "input"
        return Field(name, "input", place, style, values, spec=form.inputs[name])
    style = "word" if quantity.kind == "flag" else "scientific result" if name == "da_event" else "scientific"
    departure = MODEL.departures.get(name, "")
    note = departure and f"Departure from the source. {departure}"
    return Field(name, "formula", place, style, formula=guarded(form.formulas[name]), note=note)


def _project_details(book: Book, sheet: Sheet) -> None:
    for row, name in enumerate(("project", "site", "author"), 1):
        sheet.write(row, 0, GLOSSARY[name].label, "prose bold")
        place = Place(sheet.name, row, 1)
        spec = Input(name, optional=True)
        book.add(Field(name, "input", place, "input as_text left", [None], spec=spec, shared=True, span=4))


def example() -> Book:
    table = read_table(data.FOLDER / "examples/dermal-water.csv", MODEL.input_names)
    assessment = spares.with_spares(receptor.assess(MODEL, table.records), SPARE)
    form = Form("dermal-water", assessment, ("substance", "exposure_area"), ("da_event",))
    book, widths = form.book, [float(width) for _, _, width in COLUMNS]
    sheet = appendices.titled_sheet(book, "Dose", "Dose absorbed through skin in one contact with water", widths)
    sheet.landscape, sheet.freeze = True, (HEADING_ROW + 2, 2)
    _project_details(book, sheet)
    for column, (name, heading, _) in enumerate(COLUMNS):
        style = "column" if column < 2 else "column indent" if name == INPUT_CHECK else "column right"
        sheet.write(HEADING_ROW, column, heading, style)
        sheet.write(HEADING_ROW + 1, column, GLOSSARY[name].unit if name in GLOSSARY else "", style)
        place = Place(sheet.name, HEADING_ROW + 2, column, form.count, down=True)
        if name == spares.ENTRIES:
            spares.blank_until_used(book, place)
        else:
            book.add(_field(form, name, place))
    working = [(GLOSSARY[name].label, f"{name} = {describe(formula)}") for name, formula in form.formulas.items()]
    departures = [(GLOSSARY[name].label, text) for name, text in MODEL.departures.items()]
    appendices.add_notes(book, {"Method": METHOD, "Working": working, "Departures from the source": departures})
    return book
