"""The AIP solver alone: a criterion from exposure rates that you already have, with a chart of the hazard index."""

from functools import partial
from typing import Any

from gsac_xl import data
from gsac_xl.assessment import clea
from gsac_xl.assessment.cases import Assessment
from gsac_xl.core.expr import Ref, Value
from gsac_xl.core.ops import NOT_APPLICABLE, add_up, given_or, is_number, maximum, minimum, where
from gsac_xl.core.quantities import Quantities, Recorder
from gsac_xl.models import aip_steps
from gsac_xl.models.aip import SOURCE, gac_aip
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import appendices
from gsac_xl.workbook.book import Book, Field, Place
from gsac_xl.workbook.form import CaseSheet, Form
from gsac_xl.workbook.styles import ALERT, INK, RULE, SERIES_COLOURS

EQUATION = (
    "With u = a x and y = b x + c min(x, h), the criterion x solves u/(d - G) + y/(e - F) = 1. A background above half "
    "of its health criteria value is limited to the dose from soil (G = u, F = y); otherwise it counts in full "
    "(G = g, F = f). All four cases are the quadratic m p q x² - B x + C = 0."
)
HALF = "At exactly 50 % a background counts in full, which is the worst case: use that for an unknown one."
EXAMPLE_STATUS = "Rates from the model-recalled CLEA model; inhalation TDI fitted to Table 9"
HIGHEST_DRAWN = 1000  # a limited background sends the index to infinity at a finite concentration
STEPS = [step / 20 for step in range(-20, 21)]  # along the curve, with the knee at 0
CHART_ROWS = 21


def example() -> Book:
    """Ethylbenzene in a garden, from Table 9 of the slides."""
    ethylbenzene = read_table(data.FOLDER / "examples/aip-table9.csv", clea.COLUMNS).records[0]
    rates = clea.assess([ethylbenzene], ["residential with plant uptake"], {"som": 6})
    given = {spec.name: float(f"{rates.per_case(spec.name)[0]:.7g}") for spec in gac_aip.inputs}
    return build({"substance": "Ethylbenzene", "status": EXAMPLE_STATUS, **given})


def build(given: dict[str, Value]) -> Book:
    assessment = Assessment(aip_steps.MODEL, aip_steps.MODEL.run(given), 1)
    form = Form("aip", assessment, ("substance",), ("criterion", "criterion_capped", "background_case", "warnings"))
    sheet = form.sheet("AIP", "Soil criterion by the Analytical Integration Procedures")
    sheet.heading("Result")
    sheet.calculated("", "criterion", "number result", working="root_uncapped. Screen with this one")
    sheet.calculated("", "criterion_capped")
    sheet.derived("", "c_sat_at_result", "Soil saturation limit", "mg/kg", given_or(Ref("c_sat"), NOT_APPLICABLE))
    sheet.warning("warnings", aip_steps.LONGEST_WARNING)
    sheet.heading("Inputs")
    sheet.rows("", "substance", "status", "r_oral", "r_dust", "r_vapour", "tdi_oral", "tdi_inhal")
    for name in ("ade_mdi_oral", "ade_mdi_inhal"):
        sheet.input("", name, "0 for an index dose. If unknown, exactly half of the health criteria value.")
    sheet.input("", "c_sat", "Blank leaves the vapour uncapped.")
    add_solver(sheet)
    sheet.heading("Check: the hazard index at each root should be 1")
    sheet.rows("", "aip_hazard_oral", "aip_hazard_inhal")
    cells = Recorder([*form.inputs, *form.formulas])
    add_residual(
        sheet,
        "residual",
        "Residual, vapour not capped",
        cells.criterion,
        cells.aip_hazard_oral + cells.aip_hazard_inhal,
    )
    capped = add_up(
        *(aip_steps.hazard_quotient(*route) for route in aip_steps.doses(cells, cells.criterion_capped, capped=True))
    )
    add_residual(sheet, "residual_capped", "Residual, vapour capped", cells.criterion_capped, capped)
    sheet.heading("Project")
    sheet.project_details()
    _curve(form, cells)
    appendices.add_checks(form)
    method = [("Source", f"{SOURCE}."), ("Equation", EQUATION), ("Background", HALF), ("Capping", clea.UNCAPPED)]
    example_note = [
        ("Example", f"Ethylbenzene in a garden at 6 % soil organic matter. {EXAMPLE_STATUS}. {clea.CAUTION}")
    ]
    appendices.add_notes(form.book, {"Method": method + example_note, **appendices.model_notes(form)})
    return form.book


def add_solver(sheet: CaseSheet) -> None:
    sheet.heading("Background case")
    sheet.prose(EQUATION)
    sheet.calculated("", "background_case", "word bold", working="which of g > d/2 and f > e/2 hold")
    for name in ("oral_limited", "inhal_limited", "aip_cross_weight"):
        sheet.calculated("", name, "exact")
    sheet.rows("", "oral_allowance", "inhal_allowance", "aip_p")
    sheet.heading("Root with vapour in proportion to the soil (k = 0, C = 1)")
    sheet.rows("", "aip_q", "aip_linear")
    sheet.calculated("", "root_uncapped", "number bold")
    sheet.heading("Root with vapour capped at saturation")
    sheet.rows("", "above_saturation", "aip_q_capped", "aip_k", "aip_linear_capped", "aip_constant_capped")
    sheet.rows("", "root_saturated")
    sheet.calculated("", "root_capped", "number bold")


def add_residual(sheet: CaseSheet, name: str, label: str, root: Value, hazard_index: Value) -> None:
    sheet.derived("", name, label, "", where(is_number(root), hazard_index - 1, NOT_APPLICABLE))


def _drawn_index(cells: Quantities, concentration: Value, *, capped: bool) -> Value:
    terms = [
        where(
            aip_steps.dose_allowed(*route) * HIGHEST_DRAWN > route[0], aip_steps.hazard_quotient(*route), HIGHEST_DRAWN
        )
        for route in aip_steps.doses(cells, concentration, capped=capped)
    ]
    return minimum(add_up(*terms), HIGHEST_DRAWN)


def _curve(form: Form, cells: Quantities) -> None:
    book = form.book
    sheet = appendices.titled_sheet(book, "Chart", "Hazard index against soil concentration", [30, 17, 17, 17, 17])
    sheet.write(
        1, 0, f"The curves part at the saturation knee. An index above {HIGHEST_DRAWN:,} is drawn as that.", "prose", 5
    )

    def add(name: str, row: int, column: int, formula: Value, size: int = 1) -> Place:
        place = Place(sheet.name, row, column, size, down=True)
        book.add(Field(name, "formula", place, "number", formula=form.guarded(formula)))
        return place

    row = 3 + CHART_ROWS
    sheet.write(row, 0, "Points of the chart", "heading", 5)
    for column, heading in enumerate(("", "Soil, mg/kg", "Hazard index")):
        sheet.write(row + 1, column, heading, "column right")
    root, knee = Ref("chart_root"), Ref("chart_knee")
    points = {
        "root": ("Criterion", given_or(cells.criterion, 1)),
        "knee": ("Saturation knee, if there is one", given_or(cells.c_sat, root)),
        "from": ("Start", minimum(root, knee) / 10),
        "to": ("End", 10 * maximum(knee, given_or(cells.criterion_capped, root))),
    }
    markers = []
    for line, (name, (label, formula)) in enumerate(points.items(), row + 2):
        sheet.write(line, 0, label)
        across = add(f"chart_{name}", line, 1, formula)
        markers.append(
            (across, add(f"chart_{name}_index", line, 2, _drawn_index(cells, Ref(f"chart_{name}"), capped=False)))
        )

    row += 3 + len(points)
    for column, heading in enumerate(
        ("Step from the knee", "Soil, mg/kg", "Vapour not capped", "Vapour capped", "Limit")
    ):
        sheet.write(row, column, heading, "column right")
    book.add(Field("chart_step", "constant", Place(sheet.name, row + 1, 0, len(STEPS), down=True), "exact", [*STEPS]))
    step, soil = Ref("chart_step"), Ref("chart_soil")
    formulas = {
        "chart_soil": knee * where(step < 0, knee / Ref("chart_from"), Ref("chart_to") / knee) ** step,
        "chart_uncapped": _drawn_index(cells, soil, capped=False),
        "chart_capped": _drawn_index(cells, soil, capped=True),
        "chart_limit": 1,
    }
    columns = [
        add(name, row + 1, column, formula, len(STEPS)) for column, (name, formula) in enumerate(formulas.items(), 1)
    ]
    sheet.extras.append(partial(_draw, columns, markers[0], markers[1]))


def _draw(
    columns: list[Place], root: tuple[Place, Place], knee: tuple[Place, Place], workbook: Any, worksheet: Any
) -> None:
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight"})

    def add(name: str, across: Place, up: Place, **look: Any) -> None:
        ranges = {"categories": across.chart_range, "values": up.chart_range}
        chart.add_series({"name": name, **ranges, **look})

    soil, uncapped, capped, limit = columns
    add("Vapour not capped", soil, uncapped, line={"color": SERIES_COLOURS[5], "width": 2, "dash_type": "dash"})
    add("Vapour capped", soil, capped, line={"color": SERIES_COLOURS[4], "width": 2})
    add("Limit", soil, limit, line={"color": SERIES_COLOURS[7], "width": 1})
    for name, point, shape, colour in (("Saturation knee", knee, "diamond", INK), ("Criterion", root, "circle", ALERT)):
        marker = {"type": shape, "size": 9, "fill": {"color": colour}, "border": {"color": colour}}
        add(name, *point, line={"none": True}, marker=marker)
    axis = {
        "log_base": 10,
        "label_position": "low",
        "num_format": "General",
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
    }
    chart.set_x_axis({"name": "Concentration in soil, mg/kg", **axis})
    chart.set_y_axis({"name": "Hazard index", **axis})
    chart.set_legend({"position": "bottom"})
    chart.set_chartarea({"border": {"color": RULE}})
    chart.set_size({"width": 700, "height": CHART_ROWS * 20})
    worksheet.insert_chart(2, 0, chart, {"description": "Hazard index against soil concentration"})
