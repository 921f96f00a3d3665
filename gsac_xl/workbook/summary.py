"""The summary sheet: one row per case, and a chart of each pathway's share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from gsac_xl.core.expr import Ref, Value
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.ops import equals, join, where
from gsac_xl.workbook import validity
from gsac_xl.workbook.appendices import case_label, case_label_texts, titled_sheet
from gsac_xl.workbook.book import Field, Place
from gsac_xl.workbook.form import INPUT_CHECK, Form
from gsac_xl.workbook.styles import RULE, SERIES_COLOURS

CASES_PER_CHART = 20
CASES_ON_FIRST_PAGE = 4  # with their chart
ROW_PIXELS = 20
PIXELS_PER_CHARACTER = 7


@dataclass(frozen=True)
class SummaryColumn:
    name: str
    heading: str
    formula: Value
    style: str = "figure"
    span: int = 1
    texts: Sequence[str] = ()  # what the cells hold now, one per case, to size the rows
    longest: str = ""  # what any of them may come to hold


def warning_or_fault(*names: str) -> Value:
    """The warnings in `names` or, while an input is invalid, which input that is."""
    return where(equals(Ref(INPUT_CHECK), validity.VALID), join(*map(Ref, names)), Ref(INPUT_CHECK))


class Summary:
    """Filled from the top down. Make it before the other sheets, so that the workbook opens on it."""

    def __init__(self, form: Form, title: str, widths: list[float], caution: str = "") -> None:
        self.form = form
        self.sheet = titled_sheet(form.book, "Summary", title, widths)
        self.sheet.landscape = True
        self.row = 1
        if caution:
            self.prose(caution, "caution")
        for name in ("project", "site"):
            self.sheet.write(self.row, 0, GLOSSARY[name].label, "prose bold")
            place = Place(self.sheet.name, self.row, 1)
            form.book.add(
                Field(f"summary_{name}", "formula", place, "prose", formula=join(Ref(name), ""), span=len(widths) - 1)
            )
            self.row += 1

    def prose(self, text: str, style: str = "prose") -> None:
        self.sheet.write(self.row, 0, text, style, len(self.sheet.widths))
        self.row += 1

    def text_column(self, name: str, span: int = 1) -> SummaryColumn:
        quantity, texts = GLOSSARY[name], self.form.assessment.per_case(name)
        longest = max(quantity.choices, key=len, default="")
        return SummaryColumn(name, quantity.label, join(Ref(name), ""), "label", span, texts, longest)

    def table(self, title: str, columns: Sequence[SummaryColumn]) -> list[Place]:
        self.sheet.heights[self.row] = 8
        self.row += 1
        self.prose(title, "heading")
        places, position = [], 0
        for column in columns:
            aligned = {"label": "column", "aside": "column indent"}.get(column.style.split()[0], "column right")
            self.sheet.write(self.row, position, column.heading, aligned, column.span)
            place = Place(self.sheet.name, self.row + 1, position, self.form.count, down=True)
            self.form.book.add(
                Field(
                    f"summary_{column.name}", "formula", place, column.style, formula=column.formula, span=column.span
                )
            )
            for index in range(self.form.count):
                for text in (column.longest, *column.texts[index : index + 1]):
                    self.sheet.make_room(place.row + index, position, text, column.span, column.style)
            places.append(place)
            position += column.span
        self.row += 1 + self.form.count
        return places

    def shares(self, title: str, names: Sequence[str], label_span: int = 2) -> None:
        """A table of fractions that add up to 1, and stacked bars of it."""
        labels = SummaryColumn("case", "Case", case_label(self.form), "label", label_span, case_label_texts(self.form))
        columns = [SummaryColumn(name, GLOSSARY[name].label, Ref(name), "percent") for name in names]
        categories, *series = self.table(title, [labels, *columns])
        for first in range(0, self.form.count, CASES_PER_CHART):
            cases = range(first, min(first + CASES_PER_CHART, self.form.count))
            rows = 7 + len(cases)
            if self.form.count > CASES_ON_FIRST_PAGE:
                self.sheet.page_breaks.append(self.row + 1)
            self.sheet.extras.append(partial(self._draw, title, categories, series, cases, self.row + 1, rows))
            self.row += rows + 1

    def _draw(
        self,
        title: str,
        categories: Place,
        series: list[Place],
        cases: range,
        row: int,
        rows: int,
        workbook: Any,
        worksheet: Any,
    ) -> None:
        def cells(place: Place) -> list[Any]:
            return [place.sheet, *place.cell(cases[0]), *place.cell(cases[-1])]

        chart = workbook.add_chart({"type": "bar", "subtype": "percent_stacked"})
        for place, colour in zip(series, SERIES_COLOURS, strict=False):
            name = [place.sheet, place.row - 1, place.column]
            chart.add_series(
                {
                    "name": name,
                    "categories": cells(categories),
                    "values": cells(place),
                    "fill": {"color": colour},
                    "gap": 45,
                }
            )
        chart.set_title({"name": title, "name_font": {"size": 11}})
        chart.set_y_axis({"reverse": True, "interval_unit": 1, "num_font": {"size": 9}})
        chart.set_x_axis({"num_format": "0%", "major_gridlines": {"visible": True, "line": {"color": RULE}}})
        chart.set_legend({"position": "bottom"})
        chart.set_chartarea({"border": {"color": RULE}})
        chart.set_size({"width": int(sum(self.sheet.widths) * PIXELS_PER_CHARACTER), "height": rows * ROW_PIXELS})
        worksheet.insert_chart(row, 0, chart, {"description": title})
