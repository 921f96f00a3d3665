"""Laying a model out as sheets with one row per quantity and one column per case."""

import math
from collections.abc import Sequence

from gsac_xl.assessment.cases import Assessment
from gsac_xl.core.bundled import Default
from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Either, Expr, Op, Ref, Value, Whole
from gsac_xl.core.glossary import GLOSSARY, Quantity, plain
from gsac_xl.core.ops import NO_LIMIT_TEXT, NOT_APPLICABLE, equals, join, where
from gsac_xl.workbook import validity
from gsac_xl.workbook.book import Book, CellValue, Field, Place, Role
from gsac_xl.workbook.formula import describe

INPUT_CHECK = "input_check"
FIRST_CASE = 3  # after the step, the label and the unit
CASES_ON_ONE_PAGE = 12  # more would print too small to read
TITLE_HEIGHT = 26
LONGEST_CHECK = "Fix: " + "word " * 8


def guarded(formula: Value, check: str = INPUT_CHECK) -> Value:
    """A message in place of any number, until every input of the case is valid."""
    return where(equals(Ref(check), validity.VALID), formula, validity.NOT_CALCULATED)


def as_cell(quantity: Quantity, value: Value) -> CellValue:
    if isinstance(value, str):
        return value or None
    if math.isnan(value):
        return None
    if quantity.kind == "flag":
        return "yes" if value else "no"
    return NO_LIMIT_TEXT if math.isinf(value) else float(value)


class Form:
    """A book under construction from an assessment."""

    prefix = ""  # of the names of its verdict and its other checks
    checks_sheet = "Checks"
    case_width = 19

    def __init__(
        self, template: str, assessment: Assessment, case_labels: Sequence[str], results: Sequence[str]
    ) -> None:
        self.book = Book(template, results=tuple(results), case_labels=tuple(case_labels))
        self._take(assessment, case_labels)

    def _take(self, assessment: Assessment, labels: Sequence[str]) -> None:
        self.assessment = assessment
        self.labels = tuple(labels)
        self.check = self.prefix + INPUT_CHECK
        self.count = assessment.count
        self.model = assessment.model
        self.inputs = {spec.name: spec for spec in self.model.inputs}
        self.rules = list(self.model.rules)
        self.formulas = self.model.formulas()
        self.positions: dict[str, str] = {}  # for each quantity in a side table, the field that says which column

    def linked(self, formula: Value) -> Value:
        """The formula with each quantity of a side table taken from the case's own column there."""
        if not self.positions:
            return formula
        if isinstance(formula, Ref) and formula.name in self.positions:
            return Op("INDEX", (Whole(formula.name), Ref(self.positions[formula.name])))
        if isinstance(formula, Op):
            return Op(formula.name, tuple(map(self.linked, formula.args)))
        if isinstance(formula, Either):
            return Either(self.linked(formula.native), self.linked(formula.udf))
        return formula

    def guarded(self, formula: Value) -> Value:
        return guarded(self.linked(formula), self.check)

    def sheet(self, name: str, title: str, caution: str = "") -> "CaseSheet":
        return CaseSheet(self, name, title, caution)


class SideTable(Form):
    """A part of the model that many cases share, worked out once for each column of a sheet of its own.

    Each case chooses a column: its input `key` holds one of the names in the table's input `label`.
    """

    case_width = 15

    def __init__(self, cases: Form, assessment: Assessment, key: str, label: str) -> None:
        self.book, self.cases, self.key = cases.book, cases, key
        self.prefix, self.checks_sheet = f"{key}_", f"{GLOSSARY[key].label} checks"
        self._take(assessment, [label])
        unique = equals(Op("SUMPRODUCT", (1 * equals(Whole(label), Ref(label)),)), 1)  # COUNTIF reads "<5" as a test
        usable = equals(Ref(self.check), validity.VALID)
        cases.positions |= dict.fromkeys([*self.inputs, *self.formulas, self.check], f"{key}_position")
        cases.inputs = {name: spec for name, spec in cases.inputs.items() if name not in self.inputs}
        cases.rules = [
            Rule(key, f"it must be one of the listed names, and pass the {self.checks_sheet}", lambda _: usable),
            *(rule for rule in cases.rules if rule not in self.rules),
        ]
        self.rules.append(Rule(label, "no two columns may have the same name", lambda _: unique))

    def choice(self, sheet: "CaseSheet", remark: str) -> None:
        """The cases' drop-down, and the column that it picks."""
        sheet.input("", self.key, remark)
        position = Op("IFERROR", (Op("MATCH", (Ref(self.key), Whole(self.labels[0]), 0)), NOT_APPLICABLE))
        sheet.derived("", f"{self.key}_position", "Its column in that table", "", position, "exact", guard=False)

        def add_list(_: Value, worksheet: Value) -> None:
            names = self.book.fields[self.labels[0]].place
            rule = {"validate": "list", "source": f"={names.prefix}{names.fixed_range}", "input_message": remark}
            worksheet.data_validation(*self.book.fields[self.key].place.bounds, rule)

        sheet.sheet.extras.append(add_list)


class CaseSheet:
    """A sheet filled from the top down. The last column says how each row is worked out."""

    def __init__(self, form: Form, name: str, title: str, caution: str) -> None:
        self.form = form
        self.working_column = FIRST_CASE + form.count
        self.sheet = form.book.add_sheet(
            name, [6, 42, 11, *[29 if form.count == 1 else form.case_width] * form.count, 52]
        )
        self.sheet.landscape = form.count > 3
        self.sheet.pages_wide = 1 if form.count <= CASES_ON_ONE_PAGE else 0
        self.prose_span = min(len(self.sheet.widths), FIRST_CASE + 4)
        self.sheet.write(0, 0, title, "title", self.prose_span)
        self.sheet.heights[0] = TITLE_HEIGHT
        self.row = 1
        self._case_headings()
        self.sheet.freeze = (self.row, FIRST_CASE if form.count > 3 else 0)
        if caution:
            self.prose(caution, "caution")

    def _case_headings(self) -> None:
        form, key = self.form, self.sheet.name.casefold().replace(" ", "_")
        for name in form.labels:
            self._line("", GLOSSARY[name].label, "", "", "column")
            self._field(f"{name}_on_{key}", "formula", "column right", formula=join(Ref(name), ""))
            self._room_for(*GLOSSARY[name].choices, *map(str, form.assessment.per_case(name)))
        self._line(
            "",
            "Input check",
            "",
            f"Shaded cells are inputs. The {form.checks_sheet} sheet tests each of them.",
            "column",
        )
        self._field(f"{INPUT_CHECK}_on_{key}", "formula", "column right verdict", formula=Ref(form.check))
        self._room_for(LONGEST_CHECK)

    def _line(self, step: str, label: str, unit: str, working: str, style: str = "label") -> None:
        for column, text in enumerate((step, label, unit)):
            self.sheet.write(self.row, column, text, style)
        self.sheet.write(self.row, self.working_column, working, "aside" if style == "label" else f"aside {style}")
        self.row += 1

    def _field(self, name: str, role: Role, style: str, size: int = 0, **details: Value) -> None:
        """The cells of the line just written."""
        place = Place(self.sheet.name, self.row - 1, FIRST_CASE, size or self.form.count)
        self.form.book.add(Field(name, role, place, style, **details))

    def _room_for(self, *texts: str) -> None:
        for text in set(texts):
            self.sheet.make_room(self.row - 1, FIRST_CASE, text)

    def heading(self, text: str) -> None:
        self.sheet.heights[self.row] = 6
        self.sheet.write(self.row + 1, 0, text, "heading", len(self.sheet.widths))
        self.row += 2

    def prose(self, text: str, style: str = "prose") -> None:
        self.sheet.write(self.row, 0, text, style, self.prose_span)
        self.row += 1

    def rows(self, step: str, *names: str, shared: bool = False) -> None:
        """Inputs and calculated quantities of the model. Only the first row carries the step number."""
        for name in names:
            if name in self.form.inputs:
                self.input(step, name, shared=shared)
            else:
                self.calculated(step, name)
            step = ""

    def input(self, step: str, name: str, remark: str = "", *, shared: bool = False) -> None:
        """A `shared` input has one cell for all cases, unless the cases differ in it."""
        form, spec = self.form, self.form.inputs[name]
        quantity = spec.quantity
        size = 1 if shared and form.assessment.is_shared(name) else form.count
        values = [as_cell(quantity, value) for value in form.assessment.per_case(name)[:size]]
        remarks = [remark or ("Optional." if spec.optional else "")]
        if isinstance(spec.default, Default):
            remarks.append(f"Default {plain(spec.default)} ({spec.default.status}).")
        self._line(
            step,
            quantity.label,
            quantity.unit,
            " ".join(filter(None, [f"{name}:" if any(remarks) else name, *remarks])),
        )
        style = "input as_text" if quantity.kind == "text" else "input"
        self._field(name, "input", style, size, values=values, spec=spec, shared=shared, note=self._departure(name))
        self._room_for(*quantity.choices, *(value for value in values if isinstance(value, str)))
        if size < form.count:
            self.sheet.write(self.row - 1, FIRST_CASE + 1, "for every case", "aside", form.count - 1)

    def calculated(self, step: str, name: str, style: str = "", *, working: str = "") -> None:
        """`working` stands in for a formula that only chooses between values or texts."""
        quantity, formula = GLOSSARY[name], self.form.formulas[name]
        style = style or ("number" if quantity.kind == "number" else "word")
        self._line(step, quantity.label, quantity.unit, f"{name} = {working or describe(formula)}")
        self._field(name, "formula", style, formula=self.form.guarded(formula), note=self._departure(name))
        if quantity.kind == "text":
            self._room_for(*self.form.assessment.per_case(name))

    def warning(self, name: str, longest: str) -> None:
        """A row of messages, tall enough for the `longest`."""
        self.calculated("", name, "word caution", working="blank unless something is amiss")
        self._room_for(longest)

    def derived(
        self, step: str, name: str, label: str, unit: str, formula: Expr, style: str = "number", *, guard: bool = True
    ) -> None:
        """A row that is only for display, outside the model."""
        self._line(step, label, unit, describe(formula))
        self._field(name, "formula", style, formula=self.form.guarded(formula) if guard else formula)

    def repeat(self, step: str, name: str, where_shown: str, style: str = "") -> None:
        quantity = GLOSSARY[name]
        style = style or ("number" if quantity.kind == "number" else "word")
        self.derived(step, f"{name}_at_{where_shown}", quantity.label, quantity.unit, Ref(name), style)
        self._room_for(*quantity.choices)

    def free_text(self, step: str, name: str, lines: int = 1) -> None:
        """A box for the assessor's own words, which no formula depends on."""
        for column, text in enumerate((step, GLOSSARY[name].label, "")):
            self.sheet.write(self.row, column, text)
        self.row += 1
        span = self.prose_span - FIRST_CASE
        self._field(
            name,
            "input",
            "input as_text left",
            1,
            values=[None],
            spec=Input(name, optional=True),
            shared=True,
            span=span,
        )
        self.sheet.heights[self.row - 1] = max(self.sheet.heights[self.row - 1], lines * 15)

    def project_details(self, author_step: str = "") -> None:
        for name in ("project", "site", "run_reference", "author", "author_date", "checker", "checker_date"):
            self.free_text(author_step if name == "author" else "", name)

    def _departure(self, name: str) -> str:
        text = self.form.model.departures.get(name, "")
        return text and f"Departure from the source. {text}"
