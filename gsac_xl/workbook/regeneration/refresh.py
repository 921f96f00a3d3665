"""One workbook, brought up to date in memory."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import chain

from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.errors import InputError
from gsac_xl.version import VERSION
from gsac_xl.workbook import cells, templates, validity
from gsac_xl.workbook.book import CellValue, Field
from gsac_xl.workbook.cells import CellError
from gsac_xl.workbook.form import INPUT_CHECK
from gsac_xl.workbook.regeneration import extras, formats, layout, settings
from gsac_xl.workbook.regeneration.charts import refresh_charts
from gsac_xl.workbook.regeneration.layout import Template, addresses
from gsac_xl.workbook.regeneration.outcome import Outcome, listed, shown, shown_apart
from gsac_xl.workbook.regeneration.own_formulas import OwnFormulas
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.realign import realign, refuse_other_references
from gsac_xl.workbook.regeneration.references import Address
from gsac_xl.workbook.regeneration.restore import Restorer
from gsac_xl.workbook.regeneration.worksheet import Saved, same_value

ROUNDING = 1e-14
PASSING = (validity.VALID, "")  # a spare case has no verdict
RISKY_SETTINGS = {
    ("calcMode", "manual"): "calculation is set to manual, so in Excel its results will not follow its inputs",
    ("fullPrecision", "0"): "'Set precision as displayed' is on, so Excel will round its inputs and working",
}


@cache
def _template(name: str) -> Template:
    return Template(templates.example(name))


def glance(package: Package, stamp: formats.Stamp) -> settings.Inputs:
    """A quick look, which reads only the sheets that have an input for each case."""
    template = _template(stamp.template)
    formats.migrate(package, stamp)
    sheets = {template.book.fields[name].place.sheet for name in template.per_case}
    fields = layout.locate(package, (each for each in template.book.fields.values() if each.place.sheet in sheets))
    realign(package, template, fields)
    return settings.Inputs(package, template, fields)


def _usable(name: str, address: Address, value: Saved) -> CellValue:
    if isinstance(value, CellError):
        raise InputError(f"the input {name} in {address} is {value.text}")
    return value


class Calculation:
    """A saved workbook, with its template's fields found in it."""

    def __init__(self, package: Package, stamp: formats.Stamp) -> None:
        self.package, self.stamp = package, stamp
        self.outcome = Outcome()
        self.template = _template(stamp.template)
        formats.migrate(package, stamp)
        self.fields = layout.locate(package, self.template.book.fields.values())
        layout.check_sizes(self.template, self.fields)
        self.moved = realign(package, self.template, self.fields)
        if self.moved:
            refuse_other_references(package, self.fields, self.moved)
        layout.check_cells(package, self.template, self.fields)
        self.inputs = {address: field for field in self._with_role("input") for address in addresses(field)}
        self.results = {
            address: (self.fields[name], index)
            for name in self.template.book.results
            for index, address in enumerate(addresses(self.fields[name]))
        }
        self._before: dict[Address, Saved] = {}  # of each cell whose value has changed

    def _with_role(self, role: str) -> list[Field]:
        return [field for field in self.fields.values() if field.role == role]

    def refresh(self, changes: settings.Settings, udf: bool | None = None, *, check: bool = False) -> Outcome:
        """A `check` reports an invalid input, where regeneration refuses it."""
        package, outcome = self.package, self.outcome
        restorer = Restorer(package, self.template, self.fields, self.stamp, outcome)
        edited = restorer.restore(self.stamp.udf if udf is None else udf, self.moved)
        if self.stamp.is_newer and restorer.rewritten and not check:
            raise InputError(
                f"it comes from version {self.stamp.version}, whose formulas version {VERSION} may undo; "
                "update GSAC for Excel"
            )
        calculated = {address for field in self._with_role("formula") for address in addresses(field)}
        own = OwnFormulas(package, calculated)
        if changes.values:
            edited |= settings.Inputs(package, self.template, self.fields).apply(changes, own.readings, outcome)

        inputs = self._read_inputs(own)
        fields = self.fields | {name: replace(self.fields[name], values=values) for name, values in inputs.items()}
        results = cells.calculate(fields)
        placed = (zip(addresses(fields[name]), values, strict=True) for name, values in results.items())
        self._put_all(dict(chain.from_iterable(placed)), after_edit=bool(edited))
        invalid = self._invalid_inputs(inputs, results)
        read_name = partial(self._read_name, own, edited)
        if not invalid and (found := extras.extra_fields(self.stamp.template, package, inputs, read_name)):
            self._put_extras(found, restorer)
            own = OwnFormulas(package, calculated)
        unknown = self._refresh_own_formulas(own, edited)
        if invalid and not check:
            raise InputError(invalid[0] + (f" (and {len(invalid) - 1} more faults)" if len(invalid) > 1 else ""))
        outcome.faults += invalid

        changed = edited | self._before.keys()
        for source in refresh_charts(package, changed):
            outcome.notes.append(f"the chart of {source} has no saved data until Excel opens the workbook")
        if changed and package.parts_of_type("pivotTable+xml"):
            outcome.notes.append("its pivot tables are as they were: refresh them in Excel")
        outcome.notes += [note for setting, note in RISKY_SETTINGS.items() if setting in package.calculation_settings()]
        self._report(restorer.rewritten, unknown)
        outcome.edited = package.edited
        return outcome

    def _put(self, address: Address, value: Saved) -> None:
        saved = self.package.cell(address).value
        if not same_value(saved, value):
            self._before.setdefault(address, saved)
            self.package.sheet(address.sheet).set_value(address.row, address.column, value)

    def _put_all(self, values: Mapping[Address, Saved], *, after_edit: bool) -> None:
        """Excel rounds a difference such as 1 - 0.7 - 0.3 to zero. That alone does not make a workbook stale."""
        rounded = []
        for address, value in values.items():
            saved = self.package.cell(address).value
            is_near = isinstance(saved, float) and isinstance(value, float) and abs(saved - value) < ROUNDING
            if is_near and address not in self.results:
                rounded.append(address)
            else:
                self._put(address, value)
        for address in rounded if after_edit or self._before else ():
            self._put(address, values[address])

    def _read_inputs(self, own: OwnFormulas) -> dict[str, list[CellValue]]:
        worked_out: dict[Address, Saved] = {}
        if own.readings.keys() & self.inputs.keys():
            native = {
                address: formula
                for field in self._with_role("formula")
                for address, formula in zip(addresses(field), cells.formulas(field, self.fields), strict=True)
            }
            worked_out = own.evaluate(native)

        return {
            field.name: [
                _usable(field.name, address, worked_out.get(address, self.package.cell(address).value))
                for address in addresses(field)
            ]
            for field in self._with_role("input")
        }

    def _invalid_inputs(self, inputs: dict[str, list[CellValue]], results: dict[str, list[Saved]]) -> list[str]:
        """From the workbook's own checks, each of which has "name: requirement" beside it."""
        summary = zip(addresses(self.fields[INPUT_CHECK]), results[INPUT_CHECK], strict=True)
        failing = [f"the input check in {cell} says {shown(each)}" for cell, each in summary if each not in PASSING]
        faults = []
        for check, verdicts in results.items():
            if check.startswith("check_") and validity.INVALID in verdicts:
                name, _, requirement = self.template.beside(check)[-1].text.partition(": ")
                failed = [index for index, verdict in enumerate(verdicts) if verdict == validity.INVALID]
                blamed = addresses(self.fields[name if name in inputs else check])
                for index in failed if len(blamed) == len(verdicts) else [0]:
                    address, value = blamed[index], shown(inputs.get(name, verdicts)[index])
                    faults.append(f"the input {name} in {address} is {value}, which fails the check: {requirement}")
        return failing and (faults or failing)

    def _read_name(self, own: OwnFormulas, edited: set[Address], name: str) -> list[CellValue]:
        area = self.package.area(self.package.definition(name) or "")
        if area is None:
            raise InputError(f"the cells named {name} have been deleted; {layout.START_AGAIN}")
        values = {address: self.package.cell(address).value for address in area.cells()}
        if formulas := values.keys() & own.readings.keys():
            known, unknown = own.evaluate({}), own.unknown(edited | self._before.keys())
            for address in formulas:
                values[address] = CellError("not known") if address in unknown else known.get(address, values[address])
        return [_usable(name, address, value) for address, value in values.items()]

    def _put_extras(self, found: list[Field], restorer: Restorer) -> None:
        located = layout.locate(self.package, (field for field in found if field.role != "input"))
        self.fields |= located
        for field in found:
            if field.role != "input":
                layout.check_size(located[field.name], {field.place.size})
        self.outcome.changes += extras.moved_percentiles(self.package, located)
        for field in located.values():
            if field.role == "formula":
                restorer.restore_formulas(field, udf=False)  # worked out with the user's own
            for address, value in zip(addresses(field), field.values, strict=False):
                if (formula := self.package.cell(address).formula) is not None:
                    raise InputError(f"the formula {formula} in {address} cannot be kept: a result goes there")
                self._put(address, value)

    def _refresh_own_formulas(self, own: OwnFormulas, edited: set[Address]) -> set[Address]:
        """Returns the cells that are left for Excel to work out."""
        values = own.evaluate({})
        for address in own.unknown(()):  # worked out from a blank that stands for a missing value
            values.pop(address, None)
        self._put_all(values, after_edit=bool(edited))
        unknown = own.unknown(edited | self._before.keys())
        if lost := min(unknown & self.inputs.keys(), default=None):
            raise InputError(
                f"the input {self.inputs[lost].name} in {lost} is a formula that only Excel can work out, and "
                "it has no saved value or depends on cells that change; make any change in Excel, and save it there"
            )
        for address in unknown:
            self._put(address, None)
        if unknown:
            self.outcome.notes.append(f"no value until Excel opens the workbook: {listed(sorted(unknown))}")
        if kept := sorted(own.readings.keys() - values.keys() - unknown):
            self.outcome.notes.append(f"only Excel can work out {listed(kept)}: the saved values are taken on trust")
        return unknown

    def _report(self, rewritten: set[Address], unknown: set[Address]) -> None:
        first = self.results.keys() | self.inputs.keys()
        for address in sorted(self._before, key=lambda address: address not in first):
            old, new = self._before[address], self.package.cell(address).value
            if address in rewritten or address in unknown:
                continue
            if old is None:
                self.outcome.unsaved.append(address)
                continue
            self.outcome.stale.append((address, old, new))
            if address in self.inputs:
                before, after = shown_apart(old, new)
                self.outcome.changes.append(
                    f"The formula for {self.inputs[address].name} in {address}: {before} -> {after}"
                )
        moved = (address for address in self.results if address in self._before)
        for address in sorted(moved, key=lambda address: self.results[address][1]):
            field, index = self.results[address]
            old, new = self._before[address], self.package.cell(address).value
            before, after = shown_apart(old, new)
            quantity = GLOSSARY.get(field.name)
            if old is None and not (quantity and quantity.kind == "text"):
                before = "no saved value"
            name = quantity.header if quantity else field.name
            self.outcome.changes.append(f"{self._case(field, index)}{name}: {before} -> {after}")

    def _case(self, result: Field, index: int) -> str:
        labels = [addresses(self.fields[name]) for name in self.template.book.case_labels]
        labels = [label for label in labels if len(label) in (1, result.place.size)]
        parts = [self.package.cell(label[index % len(label)]).value for label in labels]
        return ", ".join(part if isinstance(part, str) else shown(part) for part in parts) + ": " if parts else ""
