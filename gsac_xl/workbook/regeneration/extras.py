"""The Sensitivity and Uncertainty sheets, run again from a saved workbook's inputs."""

from collections.abc import Callable, Mapping

from gsac_xl.assessment.clea import inputs_from_cells
from gsac_xl.assessment.experiment import METHODS
from gsac_xl.assessment.uncertainty import PERCENTILES
from gsac_xl.assessment.variation import SHOWN, vary
from gsac_xl.workbook import variation
from gsac_xl.workbook.book import Book, CellValue, Field
from gsac_xl.workbook.regeneration.layout import addresses
from gsac_xl.workbook.regeneration.outcome import shown_apart
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.worksheet import same_value


def extra_fields(
    template: str, package: Package, inputs: Mapping[str, list[CellValue]], cells: Callable[[str], list[CellValue]]
) -> list[Field]:
    """Given the template's valid inputs, and a reader of the cells under any other name.

    Each field is moved to where its name points. A constant's values are written there, and a difference counts as a
    stale value; a formula is restored; an input is left alone. Charts and formulas that use them follow.
    """
    if template not in METHODS:
        return []
    ranked, drawn = (_has_sheet(package, prefix) for prefix in ("const_sensitivity_", "const_uncertainty_"))
    if not (ranked or drawn):
        return []
    cases = [_case(template, inputs, index) for index in range(len(inputs["substance"]))]
    book = Book(template)
    variation.add_sheets(book, vary(template, cases, ranked=ranked, plan=variation.read_plan(cells) if drawn else None))
    return list(book.fields.values())


def moved_percentiles(package: Package, fields: Mapping[str, Field]) -> list[str]:
    """Old and new of the headline percentiles, before the new ones are written."""
    lines = []
    for name, field in fields.items():
        if name.startswith("uncertainty_") and name.endswith("_values"):
            label = fields[name.removesuffix("values") + "case"].values[0]
            for percentile in SHOWN:
                position = PERCENTILES.index(percentile)
                old, new = package.cell(addresses(field)[position]).value, field.values[position]
                if not same_value(old, new):
                    lines.append(f"{label}: {percentile}th percentile (mg/kg): {' -> '.join(shown_apart(old, new))}")
    return lines


def _has_sheet(package: Package, prefix: str) -> bool:
    """A sheet that the user has deleted leaves names that point nowhere."""
    return any(name.startswith(prefix) and package.area(cells) for name, cells in package.definitions().items())


def _case(template: str, inputs: Mapping[str, list[CellValue]], index: int) -> Mapping[str, CellValue]:
    if template == "clea":
        return inputs_from_cells(inputs, index)
    return {name: values[index if len(values) > 1 else 0] for name, values in inputs.items()}
