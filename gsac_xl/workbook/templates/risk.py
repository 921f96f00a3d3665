"""Hazard, cancer risk and target concentrations from soil and groundwater results. `gsac risk` reads it back."""

from collections.abc import Mapping

from gsac_xl import data
from gsac_xl.assessment.cases import Assessment
from gsac_xl.assessment.risk import assess
from gsac_xl.models import vapour
from gsac_xl.models.risk import HOURS, RISK, RISK_PATHWAYS, SCOPE
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import risk_form
from gsac_xl.workbook.book import Book, CellValue
from gsac_xl.workbook.risk_summary import RiskSummary
from gsac_xl.workbook.templates import astm, intake

EXAMPLE = data.FOLDER / "examples/risk.csv"
FEWEST_COLUMNS = 8  # many more would print too small to read
FEWEST_SPARE = 2
MORE_ROOM = ("More substances", "Do not insert columns. gsac risk THIS.xlsx --spare 20 -o NEW.xlsx adds twenty.")


def example() -> Book:
    return build(assess(read_table(EXAMPLE, RISK.input_names).records))


def build(assessment: Assessment, spare: int | None = None, project: Mapping[str, CellValue] | None = None) -> Book:
    """`project` fills the boxes that no formula depends on."""
    if spare is None:
        spare = max(FEWEST_COLUMNS - assessment.count, FEWEST_SPARE)
    form = risk_form.RiskForm("risk", assessment, spare, intake.RESULTS)
    summary = RiskSummary(form, "Hazard and risk from soil and groundwater", f"{SCOPE} {vapour.ASSUMPTIONS}")
    summary.results(RISK_PATHWAYS)
    form.substances(
        {**intake.substance_sections("conc_soil", "conc_water"), "Properties for vapour": vapour.PROPERTIES}
    )
    sections = risk_form.receptor_sections(*HOURS.values(), "frequency_excavation")
    form.shared("Receptor", "The receptor", sections, project=True)
    form.shared("Site", "The site", risk_form.SITE)
    risk_form.add_vapour(form.sheet("Vapour", "Vapour migration"))
    risk_form.add_intakes(form.sheet("Intakes", "Daily intakes"), RISK_PATHWAYS)
    risk_form.add_effects(form.sheet("Risk", "Hazard, risk and targets"), RISK_PATHWAYS)
    form.finish([*intake.METHOD, *astm.METHOD, MORE_ROOM])
    for name, value in (project or {}).items():
        form.book.fields[name].values = [value]
    return form.book
