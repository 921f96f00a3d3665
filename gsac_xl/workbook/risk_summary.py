"""The summary of hazard, risk and targets, with a chart of where each comes from."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from gsac_xl.assessment.risk import ALL_SUBSTANCES, SOME_LEFT_OUT, TARGETS
from gsac_xl.core.expr import Op, Ref, Value, Whole
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.core.ops import any_of, equals, join, negate, where
from gsac_xl.models import effects
from gsac_xl.models.effects import EFFECTS, NOT_ASSESSED, Pathway
from gsac_xl.workbook import styles, validity
from gsac_xl.workbook.book import Field, Place
from gsac_xl.workbook.form import Form
from gsac_xl.workbook.risk_form import LONGEST_TARGET_NOTE, LONGEST_WARNING
from gsac_xl.workbook.summary import CASES_PER_CHART, Summary, SummaryColumn, warning_or_fault

NAMES = {"hq": "Hazard quotient", "risk": "Cancer risk"}
LONGEST_STATUS = "word " * 35
COLUMNS = 9  # after the substance's
COLUMN_INSERTED = "A column was inserted on Substances and is not calculated. Run gsac risk on this file."


class RiskSummary(Summary):
    def __init__(self, form: Form, title: str, caution: str) -> None:
        super().__init__(form, title, [20, *[14.5] * COLUMNS], caution)
        self.sheet.landscape = False

    def substance_table(self, key: str, title: str, columns: Sequence[SummaryColumn]) -> list[Place]:
        texts = self.form.assessment.per_case("substance")
        substance = SummaryColumn(f"{key}_substance", "Substance", join(Ref("substance"), ""), "label", texts=texts)
        return self.table(title, [substance, *columns])

    def note_column(self, name: str, heading: str, span: int, longest: str = "") -> SummaryColumn:
        texts = self.form.assessment.per_case(name)
        return SummaryColumn(name, heading, Ref(name), "aside caution", span, texts, longest)

    def warnings(self, name: str, span: int) -> SummaryColumn:
        texts = self.form.assessment.per_case(name)
        return SummaryColumn(name, "Warnings", warning_or_fault(name), "aside caution", span, texts, LONGEST_WARNING)

    def data_status(self) -> None:
        texts = self.form.assessment.per_case("data_status")
        column = SummaryColumn(
            "data_status", "Where the values come from", Ref("data_status"), "aside", COLUMNS, texts, LONGEST_STATUS
        )
        self.substance_table("status", "Data status", [column])

    def results(self, pathways: Sequence[Pathway]) -> None:
        self._line("Receptor", "receptor", join(Ref("receptor"), ""))
        self._line(
            "Targets", "targets", join("Hazard quotient ", Ref("target_hq"), ", cancer risk ", Ref("target_risk"))
        )
        self._totals()
        for medium in effects.media(pathways):
            self._targets(medium)
        self.prose(TARGETS, "aside")
        for effect in EFFECTS:
            self._by_pathway(effect, pathways)
        self.data_status()

    def _line(self, label: str, name: str, formula: Value) -> None:
        self.sheet.write(self.row, 0, label, "prose bold")
        self._cell(name, 1, formula, "prose", COLUMNS)
        self.row += 1

    def _cell(self, name: str, column: int, formula: Value, style: str, span: int = 1) -> None:
        place = Place(self.sheet.name, self.row, column)
        self.form.book.add(Field(f"summary_{name}", "formula", place, style, formula=formula, shared=True, span=span))

    def _totals(self) -> None:
        columns = []
        for effect, name in NAMES.items():
            columns.append(SummaryColumn(f"{effect}_total", name, Ref(f"{effect}_total"), "figure bold"))
            columns.append(self.note_column(f"{effect}_total_note", "", 1, "Leaves out 2 of 9 pathways."))
        places = self.substance_table(
            "totals", "Totals: red is above the target", [*columns, self.warnings("warnings", 5)]
        )

        self.sheet.write(self.row, 0, ALL_SUBSTANCES, "label bold")
        self.sheet.make_room(self.row, 2, SOME_LEFT_OUT, 1, "aside")
        inserted = negate(equals(Op("COLUMNS", (Whole("substance"),)), Op("COLUMNS", (Whole("hq_total"),))))
        for effect, place in zip(NAMES, places[1::2], strict=False):
            totals = Whole(f"{effect}_total")
            # SUM skips text, so a substance with a faulty input must stop the total.
            faulty = any_of(inserted, Op("COUNTIF", (totals, validity.NOT_CALCULATED)) > 0)
            summed = where(Op("COUNT", (totals,)) > 0, Op("SUM", (totals,)), NOT_ASSESSED)
            self._cell(f"{effect}_all", place.column, where(faulty, validity.NOT_CALCULATED, summed), "figure bold")
            note = where(Op("SUM", (Whole(f"gaps_{effect}"),)) > 0, SOME_LEFT_OUT, "")
            self._cell(f"{effect}_all_note", place.column + 1, note, "aside caution")
            self.sheet.extras.append(partial(_mark_above_target, place, f"target_{effect}"))
        self._cell("all_warning", places[-1].column, where(inserted, COLUMN_INSERTED, ""), "aside caution", 5)
        self.row += 1

    def _targets(self, medium: str) -> None:
        measured, quantity = Ref(f"conc_{medium}"), GLOSSARY[f"conc_{medium}"]
        columns = [
            SummaryColumn(quantity.name, "Measured", where(equals(measured, ""), "not given", measured)),
            SummaryColumn(f"target_{medium}_hq", "Target for hazard", Ref(f"target_{medium}_hq")),
            SummaryColumn(f"target_{medium}_risk", "Target for cancer risk", Ref(f"target_{medium}_risk")),
            SummaryColumn(f"target_{medium}", "Lower target", Ref(f"target_{medium}"), "figure bold"),
            self.note_column(f"target_{medium}_note", "Note", 5, LONGEST_TARGET_NOTE),
        ]
        self.substance_table(medium, f"{quantity.label}, {quantity.unit}", columns)

    def _by_pathway(self, effect: str, pathways: Sequence[Pathway]) -> None:
        names = [f"{effect}_{pathway.name}" for pathway in pathways]
        columns = [SummaryColumn(name, GLOSSARY[name].label, Ref(name)) for name in names]
        categories, *series = self.substance_table(effect, f"{NAMES[effect]} by pathway", columns)
        title = f"Each assessed pathway's share of the {NAMES[effect].casefold()}"
        for first in range(0, self.form.count, CASES_PER_CHART):
            cases = range(first, min(first + CASES_PER_CHART, self.form.count))
            rows = 8 + len(cases)
            self.sheet.extras.append(partial(self._draw, title, categories, series, cases, self.row + 1, rows))
            self.row += rows + 1


def _mark_above_target(totals: Place, target: str, workbook: Any, worksheet: Any) -> None:
    """The substances' totals, and the total of them all in the row below."""
    cell = totals.address(0)
    rule = {"type": "formula", "criteria": f"=AND(ISNUMBER({cell}),{cell}>{target})"}
    worksheet.conditional_format(
        *totals.cell(0), *totals.cell(totals.size), {**rule, "format": workbook.add_format(styles.BAD_INPUT)}
    )
