"""The Sensitivity and Uncertainty sheets. Their figures are results of a run, not formulas; regeneration reruns it."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from gsac_xl.assessment import distributions, sensitivity, uncertainty
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.sensitivity import Effect
from gsac_xl.assessment.uncertainty import PERCENTILES, Plan, Spread
from gsac_xl.assessment.variation import Variation
from gsac_xl.core.checks import BadValue, check_value, is_blank
from gsac_xl.core.expr import Op, Ref, Value
from gsac_xl.core.ops import NO_LIMIT_TEXT, absolute, equals, is_number, where
from gsac_xl.errors import InputError
from gsac_xl.tables.output import portable
from gsac_xl.workbook import validity
from gsac_xl.workbook.appendices import titled_sheet
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Sheet
from gsac_xl.workbook.styles import RULE, SERIES_COLOURS

RUN_RESULTS = (
    "Results of a run, not live formulas: they do not follow changes to the inputs. To refresh them, save this "
    "workbook and run gsac regenerate on it, or press Regenerate on the GSAC ribbon."
)
OUT_OF_DATE = "Out of date: regenerate"
BARS = 15
SPARE_ROWS = 5  # for the user's further distributions
ROW_POINTS, CHART_WIDTH = 16.5, 560


def add_sheets(book: Book, variation: Variation) -> None:
    """After the summary, if the book has one."""
    first = len(book.sheets)
    if variation.effects is not None:
        _sensitivity(book, variation, variation.effects)
    if variation.plan is not None:
        _uncertainty(book, variation, variation.plan)
    book.sheets[1:] = book.sheets[first:] + book.sheets[1:first]


def read_plan(cells: Callable[[str], list[CellValue]]) -> Plan:
    """The plan as a saved workbook's named cells now give it."""
    rows = []
    columns = [cells(f"uncertainty_{quantity.name}") for quantity in distributions.COLUMNS]
    if len(set(map(len, columns))) > 1:
        raise InputError("cells have been inserted or deleted in only some columns of the distributions; undo that")
    for number, row in enumerate(zip(*columns, strict=True), 1):
        values: dict[str, Value] = {}
        record = Record(
            f"row {number} of the distributions", values, {each.name: each.label for each in distributions.COLUMNS}
        )
        try:
            for quantity, cell in zip(distributions.COLUMNS, row, strict=True):
                if not is_blank(cell):
                    values[quantity.name] = check_value(quantity, cell)
        except BadValue as error:
            raise record.locate(error) from None
        rows += [record] if values else []

    def whole_number(name: str) -> int:
        value = cells(name)[0]
        if isinstance(value, bool) or not isinstance(value, int | float) or value % 1:
            raise BadValue(name, value, "it must be a whole number")
        return int(value)

    return Plan(rows, whole_number("uncertainty_draws"), whole_number("uncertainty_seed"))


class _RunSheet:
    """A block for each case: a heading, a table on the left and a chart on the right."""

    def __init__(self, book: Book, name: str, title: str, widths: list[float], method: str) -> None:
        self.book, self.key = book, name.casefold()
        self.sheet: Sheet = titled_sheet(book, name, title, widths)
        self.sheet.landscape = True
        self.sheet.write(1, 0, RUN_RESULTS, "caution", len(widths))
        self.sheet.write(2, 0, method, "prose", len(widths))
        self.row = 4

    def heading(self, text: str) -> None:
        self.sheet.write(self.row, 0, text, "heading", len(self.sheet.widths))
        self.row += 1

    def case(self, variation: Variation, index: int) -> None:
        case, prefix = variation.cases[index], f"{self.key}_{index + 1}"
        self.heading(f"Case {index + 1}")
        place = partial(Place, self.sheet.name)
        self.book.add(
            Field(
                f"{prefix}_case",
                "constant",
                place(self.row, 0),
                "label bold",
                [case.label],
                span=len(self.sheet.widths),
            )
        )
        self.row += 1
        self.sheet.write(self.row, 0, "Criterion at this run, mg/kg")
        self.book.add(
            Field(f"{prefix}_criterion", "constant", place(self.row, 1), "figure result", [portable(case.criterion)])
        )
        then, now = Ref(f"{prefix}_criterion"), Ref(case.method.criterion, index)
        same = where(is_number(then), absolute(now / then - 1) < 1e-9, equals(now, then))
        state = Op("IFERROR", (where(same, validity.VALID, OUT_OF_DATE), OUT_OF_DATE))
        self.sheet.write(self.row + 1, 0, "Still the workbook's criterion?")
        self.book.add(
            Field(f"{prefix}_state", "formula", place(self.row + 1, 1), "word verdict left", formula=state, span=2)
        )
        self.row += 2

    def table(self, index: int, columns: Sequence[tuple[str, str, str, Sequence[Value]]]) -> list[Place]:
        """Each column is a name, heading, style and values."""
        places = []
        for position, (name, heading, style, values) in enumerate(columns):
            self.sheet.write(self.row, position, heading, "column" if style == "label" else "column right")
            places.append(Place(self.sheet.name, self.row + 1, position, len(values), down=True))
            self.book.add(
                Field(f"{self.key}_{index + 1}_{name}", "constant", places[-1], style, list(map(portable, values)))
            )
        self.sheet.heights |= dict.fromkeys(range(self.row + 1, self.row + 1 + places[0].size), ROW_POINTS)
        self.row += places[0].size + 2
        return places


def _place_chart(worksheet: Any, chart: Any, title: str, beside: Place) -> None:
    chart.set_title({"name": title, "name_font": {"size": 11}})
    chart.set_chartarea({"border": {"color": RULE}})
    chart.set_size({"width": CHART_WIDTH, "height": int((beside.size + 3) * ROW_POINTS * 4 / 3)})
    worksheet.insert_chart(
        beside.row - 3, beside.column + 1, chart, {"x_offset": 12, "y_offset": 4, "description": title}
    )


def _sensitivity(book: Book, variation: Variation, rankings: Sequence[Sequence[Effect]]) -> None:
    sheet = _RunSheet(book, "Sensitivity", "Which inputs matter most", [50, 14, 14, 26, 84], sensitivity.METHOD_NOTE)
    for index, effects in enumerate(rankings):
        rows = [(each.label, *each.changes, each.name) for each in effects[:BARS]]
        labels, lower, higher, names = zip(*rows, *[(None,) * 4] * (BARS - len(rows)), strict=True)
        sheet.case(variation, index)
        columns = (
            ("labels", "Change in the criterion when this input is", "label", labels),
            ("lower", "10 % lower", "percent", lower),
            ("higher", "10 % higher", "percent", higher),
            ("names", "Name", "aside right", names),
        )
        sheet.sheet.extras.append(partial(_draw_tornado, sheet.table(index, columns)))


def _draw_tornado(places: list[Place], workbook: Any, worksheet: Any) -> None:
    labels, lower, higher, names = places
    chart = workbook.add_chart({"type": "bar"})
    for place, name, colour in (
        (lower, "Input 10 % lower", SERIES_COLOURS[4]),
        (higher, "Input 10 % higher", SERIES_COLOURS[5]),
    ):
        chart.add_series(
            {
                "name": name,
                "categories": labels.chart_range,
                "values": place.chart_range,
                "fill": {"color": colour},
                "overlap": 100,
                "gap": 35,
            }
        )
    chart.set_y_axis({"reverse": True, "label_position": "low", "interval_unit": 1, "num_font": {"size": 8}})
    chart.set_x_axis({"num_format": "0%", "major_gridlines": {"visible": True, "line": {"color": RULE}}})
    chart.set_legend({"position": "bottom"})
    _place_chart(worksheet, chart, "Change in the criterion (result of a run)", names)


def _uncertainty(book: Book, variation: Variation, plan: Plan) -> None:
    widths: list[float] = [28, 22, 28, 12, 12, *[10.5] * len(distributions.NUMBERS), 28]
    sheet = _RunSheet(book, "Uncertainty", "How uncertain the criteria are", widths, uncertainty.METHOD_NOTE)
    place = partial(Place, sheet.sheet.name)
    sheet.heading("Distributions: change them or add more, then regenerate. A blank substance or land use means all")
    for position, quantity in enumerate(distributions.COLUMNS):
        numeric = quantity.kind == "number"
        sheet.sheet.write(sheet.row, position, quantity.label, "column right" if numeric else "column")
        values = [portable(row.values.get(quantity.name)) for row in plan.rows] + [None] * SPARE_ROWS
        for offset, value in enumerate(values, sheet.row + 1):
            sheet.sheet.make_room(offset, position, value if isinstance(value, str) else "")
        cells = place(sheet.row + 1, position, len(values), down=True)
        style = "input" if numeric else "input as_text left"
        book.add(Field(f"uncertainty_{quantity.name}", "input", cells, style, values))
    sheet.row += len(plan.rows) + SPARE_ROWS + 1
    for name, label, number in (("draws", "Draws", plan.draws), ("seed", "Seed", plan.seed)):
        sheet.sheet.write(sheet.row, 0, label)
        book.add(Field(f"uncertainty_{name}", "input", place(sheet.row, 1), "input", [number]))
        sheet.row += 1
    remarks = " ".join(variation.notes)[:2000]
    book.add(
        Field("uncertainty_remarks", "constant", place(sheet.row, 0), "caution", [remarks or None], span=len(widths))
    )
    sheet.sheet.make_room(sheet.row, 0, remarks + " word" * 40, len(widths))
    sheet.row += 1

    for index, spread in enumerate(variation.spreads):
        sheet.case(variation, index)
        sheet.sheet.extras.append(partial(_draw_curve, sheet.table(index, _percentile_columns(spread))))


def _percentile_columns(spread: Spread) -> list[tuple[str, str, str, Sequence[Value]]]:
    # Text among a chart's x values makes Excel plot 1, 2, 3 instead, so "no limit" is shown in the error's column.
    limited = list(map(math.isfinite, spread.values))
    values = [value if finite else None for value, finite in zip(spread.values, limited, strict=True)]
    errors = [error if finite else NO_LIMIT_TEXT for error, finite in zip(spread.errors, limited, strict=True)]
    return [
        ("percentiles", "Percentile", "exact", [*map(float, PERCENTILES)]),
        ("values", "Criterion, mg/kg", "figure", values),
        ("errors", "Standard error, mg/kg", "figure", errors),
    ]


def _draw_curve(places: list[Place], workbook: Any, worksheet: Any) -> None:
    percentiles, values, errors = places
    chart = workbook.add_chart({"type": "scatter", "subtype": "straight"})
    chart.add_series(
        {"categories": values.chart_range, "values": percentiles.chart_range, "line": {"color": SERIES_COLOURS[4]}}
    )
    grid = {"major_gridlines": {"visible": True, "line": {"color": RULE}}, "num_format": "General"}
    chart.set_x_axis({"name": "Criterion, mg/kg", **grid})
    chart.set_y_axis({"name": "Draws at or below, %", "min": 0, "max": 100, **grid})
    chart.set_legend({"none": True})
    _place_chart(worksheet, chart, "Cumulative distribution of the criterion (result of a run)", errors)
