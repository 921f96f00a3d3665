"""The screening report's charts of the worst substances against depth."""

import math
from functools import partial
from typing import Any

from gsac_xl.core.expr import Op, Ref
from gsac_xl.core.ops import is_number, where
from gsac_xl.screening.results import Substance
from gsac_xl.screening.rows import one_line
from gsac_xl.screening.screen import Screening
from gsac_xl.workbook.appendices import titled_sheet
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Sheet
from gsac_xl.workbook.screening_samples import CRITERION
from gsac_xl.workbook.styles import ALERT, INK, RULE

MOST_CHARTS, CHARTS_ACROSS = 6, 3
COLUMNS_EACH, ROWS_EACH = 4, 16  # of cells, under each chart
COLUMN_WIDTH, COLUMN_PIXELS, ROW_PIXELS = 12.0, 89, 20
WIDE_SPREAD = 100  # values further apart than this get a logarithmic axis
SERIES: dict[str, dict[str, Any]] = {
    "Detected": {"marker": {"type": "circle", "size": 6, "fill": {"color": INK}, "border": {"color": INK}}},
    "Detection limit": {
        "marker": {"type": "diamond", "size": 6, "fill": {"color": "#A9B4BC"}, "border": {"none": True}}
    },
    "Criterion": {"marker": {"type": "none"}, "line": {"color": ALERT, "width": 1.5}},
}

Points = list[tuple[float, float]]  # mg/kg and depth


def add_charts(book: Book, screening: Screening) -> None:
    candidates = [
        (index, substance)
        for index, substance in enumerate(screening.substances)
        if substance.ratio > 0 and _points(substance, detected=True)
    ]
    chosen = sorted(candidates, key=lambda pair: -pair[1].ratio)[:MOST_CHARTS]
    sheet = titled_sheet(
        book, "Charts", "The worst substances against depth", [COLUMN_WIDTH] * CHARTS_ACROSS * COLUMNS_EACH
    )
    sheet.landscape = True
    if not chosen:
        sheet.write(
            1, 0, "Nothing to chart: no detection has both a depth and a criterion.", "prose", len(sheet.widths)
        )
        return
    end = 1 + math.ceil(len(chosen) / CHARTS_ACROSS) * ROWS_EACH
    sheet.extras.append(lambda _, worksheet: worksheet.print_area(0, 0, end - 1, len(sheet.widths) - 1))
    sheet.write(end + 1, 0, "The charts' data, in mg/kg and m", "prose bold", len(sheet.widths))
    for number, (index, substance) in enumerate(chosen):
        assert substance.criterion is not None
        points = {"Detected": _points(substance, detected=True), "Detection limit": _points(substance, detected=False)}
        every = [point for series in points.values() for point in series]
        depths = [depth for _, depth in every]
        points["Criterion"] = [(substance.criterion.value, depth) for depth in (min(0, *depths), max(0.5, *depths))]
        places = _add_data(book, sheet, end + 2, number, index, substance, points)
        amounts = [substance.criterion.value, *(amount for amount, _ in every)]
        row, column = 1 + number // CHARTS_ACROSS * ROWS_EACH, number % CHARTS_ACROSS * COLUMNS_EACH
        sheet.extras.append(partial(_draw, one_line(substance.determinand.name), places, amounts, row, column))


def _points(substance: Substance, *, detected: bool) -> Points:
    return [
        (result.reading.amount, result.sample.depth)
        for result in substance.counted
        if result.reading.detected == detected and result.sample.depth is not None and result.reading.amount >= 0
    ]


def _add_data(
    book: Book, sheet: Sheet, row: int, number: int, index: int, substance: Substance, points: dict[str, Points]
) -> dict[str, tuple[Place, Place]]:
    """Two columns for each chart. The Samples sheet will not do, as Excel cannot plot a column that holds text."""
    column, places = 2 * number, {}
    sheet.write(row, column, substance.determinand.name, "column", 2)
    for label in reversed(SERIES):
        if series := points[label]:
            sheet.write(row + 1, column, label, "aside", 2)
            name = f"chart_{number + 1}_{label.lower().replace(' ', '_')}"
            across, down = (Place(sheet.name, row + 2, column + each, len(series), down=True) for each in (0, 1))
            amounts: list[CellValue] = [amount for amount, _ in series]
            if label == "Criterion":
                criterion = Ref(CRITERION, index)
                line = where(is_number(criterion), criterion, Op("NA", ()))  # Excel would plot text as a number
                book.add(Field(name, "formula", across, "figure", formula=line))
            else:
                book.add(Field(name, "constant", across, "word", amounts))
            book.add(Field(f"{name}_depth", "constant", down, "word", [depth for _, depth in series]))
            places[label] = (across, down)
            row += 1 + len(series)
    return places


def _draw(
    title: str,
    places: dict[str, tuple[Place, Place]],
    amounts: list[float],
    row: int,
    column: int,
    workbook: Any,
    worksheet: Any,
) -> None:
    chart = workbook.add_chart({"type": "scatter"})
    for label, look in SERIES.items():
        if label in places:
            across, down = (place.chart_range for place in places[label])
            chart.add_series({"name": label, "categories": across, "values": down, **look})
    small = {"size": 9, "bold": False}
    axis = {"name_font": small, "num_font": small, "major_gridlines": {"visible": True, "line": {"color": RULE}}}
    scale: dict[str, Any] = {"min": 0}
    if 0 < min(amounts) < max(amounts) / WIDE_SPREAD:
        scale = {"log_base": 10, "crossing": "min"}
    chart.set_x_axis({**axis, **scale, "name": "mg/kg", "num_format": "General"})
    chart.set_y_axis({**axis, "name": "Depth, m", "reverse": True, "crossing": "max"})
    # XlsxWriter takes a title such as "=A!B1" for a reference.
    chart.set_title({"name": title.lstrip("=").replace("!", " "), "name_font": {"size": 11}})
    chart.set_legend({"position": "bottom", "font": small})
    chart.set_chartarea({"border": {"color": RULE}})
    chart.set_size({"width": COLUMNS_EACH * COLUMN_PIXELS - 4, "height": ROWS_EACH * ROW_PIXELS - 4})
    worksheet.insert_chart(row, column, chart, {"description": f"{title} against depth"})
