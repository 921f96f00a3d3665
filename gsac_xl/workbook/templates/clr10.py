"""The CLR10 dermal criterion and the GSAC, from a reference intake and an SSAC that you already have."""

from gsac_xl import data
from gsac_xl.assessment.cases import LAND_USES, list_cases, run_cases
from gsac_xl.core.glossary import plain
from gsac_xl.models import clr10
from gsac_xl.models.sniffer import SUPERSEDED
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import appendices
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.form import CaseSheet, Form

SHEET = "Dermal"  # "CLR10" is a cell address, which some readers mistake a sheet name for
TITLE = "CLR10 dermal criterion and GSAC"


def example() -> Book:
    table = read_table(data.FOLDER / "examples/clr10.csv", clr10.MODEL.input_names)
    assessment = run_cases(clr10.MODEL, list_cases(table.records, LAND_USES), {})
    form = Form("clr10", assessment, ("substance", "land_use"), ("dermal_criterion", "gsac"))
    sheet = form.sheet(SHEET, TITLE, SUPERSEDED)
    sheet.heading("Project")
    sheet.project_details()
    sheet.heading("Substance")
    sheet.rows("", "substance", "status", "land_use")
    sheet.input("", "ri_oral", "The index dose, or the tolerable intake less background.")
    sheet.input("", "sniffer_criterion", "For the same land use. It does not follow the drop-down above.")
    add_skin_contact(sheet, "sniffer_criterion")
    sheet.warning("warnings", clr10.NO_SKIN_CONTACT)
    appendices.add_checks(form)
    appendices.add_notes(form.book, {"Method": [("Scope", SUPERSEDED)], **appendices.model_notes(form)})
    return form.book


def add_skin_contact(sheet: CaseSheet, ssac: str) -> None:
    sheet.input("", "dermal_abs", "Blank leaves skin contact out.")
    sheet.heading("Site values for skin contact")
    sheet.prose(
        "On residential land a blank takes CLR10's value. CLR10 gives none for other land uses: fill in all nine, or "
        "leave all blank to leave skin contact out."
    )
    for name, default in clr10.DEFAULTS.items():
        sheet.input("", name, f"Residential default {plain(default)} ({default.status}).")
    sheet.heading("Values used")
    for name in clr10.DEFAULTS:
        sheet.calculated("", f"{name}_used", "exact", working="the site value, else the residential default")
    sheet.heading("Dermal criterion")
    sheet.rows("", "dermal_assessed", "da_outdoor", "da_indoor", "dermal_rate")
    sheet.calculated("", "dermal_criterion", "figure result")
    sheet.heading("Combined criterion")
    sheet.repeat("", ssac, "gsac", "figure")
    sheet.calculated("", "gsac", "figure result")
