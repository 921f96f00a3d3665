"""Daily intakes, hazard and risk from concentrations in air, soil and water that you already have."""

from gsac_xl import data
from gsac_xl.assessment import receptor
from gsac_xl.assessment.risk import TARGETS
from gsac_xl.models import risk
from gsac_xl.models.risk import INTAKE, INTAKE_PATHWAYS
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import risk_form
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.risk_summary import RiskSummary

SPARE = 2
CONTACT_ONLY = (
    "Soil and groundwater count by direct contact only, so their targets are too high for a volatile substance: the "
    "risk workbook adds their vapour."
)
RESULTS = ("hq_total", "risk_total", "target_soil", "target_water", "warnings")
METHOD = [
    ("Intakes", f"US EPA's equations, with Hawley's as a choice for organics in soil on skin. {risk.SCOPE}"),
    (
        "Hazard and risk",
        "The hazard quotient is the intake averaged over the exposure, divided by the reference dose. Cancer risk is "
        "the intake averaged over a lifetime, times the slope factor. Skin uses the oral values.",
    ),
    (
        "Not assessed",
        "A pathway that lacks an input or a toxicity value is left out of totals and targets, which say so.",
    ),
    ("Targets", TARGETS),
]


def substance_sections(*concentrations: str) -> risk_form.Sections:
    return {
        "Substance": ("substance", "cas", "organic", "status"),
        "Concentrations": concentrations,
        "Toxicity": risk.TOXICITY,
        "Absorption": risk.ABSORPTION,
        "Properties for water on skin": risk.SKIN_INPUTS,
    }


def example() -> Book:
    table = read_table(data.FOLDER / "examples/intake.csv", INTAKE.input_names)
    sections = risk_form.receptor_sections("exposure_time")
    assessment = receptor.assess(INTAKE, table.records, [name for names in sections.values() for name in names])
    form = risk_form.RiskForm("intake", assessment, SPARE, (*RESULTS, "target_air"))
    RiskSummary(form, "Daily intake, hazard and risk", f"{CONTACT_ONLY} {risk.SCOPE}").results(INTAKE_PATHWAYS)
    form.substances(substance_sections("conc_air", "conc_soil", "conc_water"))
    form.shared("Receptor", "The receptor", sections, project=True)
    risk_form.add_intakes(form.sheet("Intakes", "Daily intakes"), INTAKE_PATHWAYS)
    risk_form.add_effects(form.sheet("Risk", "Hazard, risk and targets"), INTAKE_PATHWAYS)
    form.finish([*METHOD, ("Vapour", CONTACT_ONLY)])
    return form.book
