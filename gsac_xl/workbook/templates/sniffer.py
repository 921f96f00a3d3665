"""The SNIFFER worksheet for organics, steps 1 to 44, with CLR10 skin contact and the GSAC."""

from gsac_xl import data
from gsac_xl.assessment.cases import Assessment
from gsac_xl.assessment.sniffer import assess
from gsac_xl.core.expr import Ref
from gsac_xl.core.ops import NOT_APPLICABLE, any_of, equals, where
from gsac_xl.models import clr10, sniffer_steps
from gsac_xl.models.sniffer import DEFAULT_LAND_USE, LAND_USES, SUPERSEDED, VEGETABLES
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import appendices
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.form import CaseSheet, Form
from gsac_xl.workbook.summary import Summary, SummaryColumn, warning_or_fault
from gsac_xl.workbook.templates import clr10 as dermal_sheet

LONGEST_WARNING = sniffer_steps.FREE_PRODUCT + clr10.NO_SKIN_CONTACT
SHARES = [f"share_{pathway}" for pathway in sniffer_steps.PATHWAYS]
METHOD = [
    ("Scope", f"Organic substances only. {SUPERSEDED}"),
    ("Sources", "The SNIFFER (2003) worksheet for organics, whose step numbers are kept, and CLR10 for skin contact."),
    ("Soil", "Concentrations are per dry weight of soil. Doses are per kg of body weight."),
    (
        "Working",
        "The last column of each calculation sheet gives the row's name and its formula in those names. "
        "Tables[land_use] is the entry for this land use on the Tables sheet.",
    ),
]


def example() -> Book:
    table = read_table(data.FOLDER / "examples/sniffer-bap.csv", sniffer_steps.MODEL.input_names)
    return build(assess(table.records, [DEFAULT_LAND_USE], {}))


def build(assessment: Assessment) -> Book:
    form = Form("sniffer", assessment, ("substance", "land_use"), ("ssac", "dermal_criterion", "gsac", "warnings"))
    _summary(form)
    sheet = form.sheet("SNIFFER", "SNIFFER method for organic substances", SUPERSEDED)
    for section in (_identity, _reference_intakes, _soil_and_vegetables, _outdoor_air, _indoor_air, _criterion):
        section(sheet)
    _skin_contact(form.sheet(dermal_sheet.SHEET, dermal_sheet.TITLE, SUPERSEDED))
    appendices.add_tables(form.book, {"SNIFFER values by land use": LAND_USES})
    appendices.add_checks(form)
    appendices.add_notes(form.book, {"Method": METHOD, **appendices.model_notes(form)})
    return form.book


def _summary(form: Form) -> None:
    summary = Summary(
        form, "Soil assessment criteria: SNIFFER with CLR10 skin contact", [26, 30, *[14] * 6, 24], SUPERSEDED
    )
    texts = form.assessment.per_case
    columns = [
        summary.text_column("substance"),
        summary.text_column("land_use"),
        SummaryColumn("ssac", "SSAC", Ref("ssac")),
        SummaryColumn("dermal_criterion", "Dermal criterion", Ref("dermal_criterion")),
        SummaryColumn("gsac", "GSAC", Ref("gsac"), "figure result"),
        SummaryColumn(
            "warnings", "Warnings", warning_or_fault("warnings"), "aside caution", 3, longest=LONGEST_WARNING
        ),
        SummaryColumn("data_status", "Data status", Ref("data_status"), "aside", texts=texts("data_status")),
    ]
    summary.table("Criteria, mg/kg of dry soil", columns)
    summary.shares("Each pathway's share of the allowed dose", SHARES)


def _identity(sheet: CaseSheet) -> None:
    sheet.heading("Project and substance")
    sheet.input("1", "organic", "The method is for organic substances only.")
    sheet.project_details(author_step="2")
    sheet.rows("3", "substance", "cas", "status")


def _reference_intakes(sheet: CaseSheet) -> None:
    hcv = "The tolerable daily intake, or the index dose where there is no threshold."
    mdi = "Blank means unknown. Not used with an index dose."
    sheet.heading("Reference intake for ingestion")
    sheet.input("4a", "threshold_oral", "The source asks the opposite question.")
    sheet.input("5a", "hcv_oral", hcv)
    sheet.rows("6a", "land_use", "exposure_ages")
    sheet.calculated("", "sniffer_averaging_time", "exact")
    sheet.input("7a", "mdi_oral", mdi)
    sheet.calculated("8a", "child_factor_oral", "exact")
    sheet.calculated("9a", "tabw", "exact")
    sheet.rows("10a", "ri_oral")

    sheet.heading("Reference intake for inhalation")
    sheet.input("4b", "threshold_inhal", "Needed with the value below.")
    sheet.input("5b", "hcv_inhal", "Needed where vapour counts.")
    sheet.repeat("6b", "land_use", "step_6b")
    sheet.input("7b", "mdi_inhal", mdi)
    sheet.calculated("8b", "child_factor_inhal", "exact")
    sheet.repeat("9b", "tabw", "step_9b", "exact")
    sheet.rows("10b", "ri_inhal")

    sheet.heading("Pathway check")
    sheet.rows("11", "henry", "vapour_counts")


def _soil_and_vegetables(sheet: CaseSheet) -> None:
    sheet.heading("Swallowing soil and dust")
    sheet.rows("12", "sei_ding")
    sheet.rows("13", "bioaccessibility", "sei_ding_amended")
    sheet.calculated("14", "asc_ding", "number bold")

    sheet.heading("Eating homegrown vegetables")
    sheet.rows("15", "produce_counts")
    sheet.input("16", "cf_green", "Measured, for sprouts, cabbage and salads. Blank uses step 17.")
    sheet.input("", "cf_root", "Measured, for carrots, onions and potatoes. Blank uses step 17.")
    sheet.input("17", "log_kow", "Needed unless both factors are measured. The soil is step 25's.")
    sheet.rows("", "koc", "pore_water_factor", "uptake_leafy", "uptake_root")
    sheet.rows("18", "cf_dry_basis")
    for name in VEGETABLES:
        sheet.input("", f"dry_fraction_{name}", "Only with dry-weight factors.", shared=True)
    for prefix in ("consumption", "homegrown", "intake"):
        sheet.rows("", *(f"{prefix}_{name}" for name in VEGETABLES), shared=True)
    sheet.rows("19", "sei_veg")
    sheet.calculated("20", "asc_veg", "number bold")

    sheet.heading("Swallowing soil attached to vegetables")
    sheet.repeat("21", "produce_counts", "step_21")
    sheet.rows("22", "sei_indirect")
    sheet.rows("23", "sei_indirect_amended")
    sheet.calculated("24", "asc_indirect", "number bold")


def _outdoor_air(sheet: CaseSheet) -> None:
    sheet.heading("Breathing outdoor air (always shown; counted only if step 11 says yes)")
    sheet.rows("25", "source_width", "source_depth", "som", "foc", "theta_air", "theta_water", shared=True)
    sheet.rows("", "theta_total", "bulk_density", shared=True)
    sheet.rows("", "d_water", "d_air", "d_effective", "mw", "vapour_pressure", "vapour_pressure_mmhg")
    sheet.rows("", "dilution_ratio", "temperature_c", "wind_speed", "body_height", "mixing_height", shared=True)
    sheet.rows("26", "cvf")
    sheet.rows("27", "taai_outdoor")
    sheet.rows("28", "sei_outv")
    sheet.calculated("29", "asc_outv", "number bold")


def _indoor_air(sheet: CaseSheet) -> None:
    sheet.heading("Breathing indoor air (always shown; counted only if step 11 says yes)")
    for step, name in enumerate(("indoor_air_applies", "taai_indoor", "soil_factor", "svpc", "sei_inv"), 30):
        sheet.rows(str(step), name)
    sheet.calculated("35", "asc_inv", "number bold")

    sheet.heading("Free product check")
    sheet.rows("36", "saturated_vapour")
    sheet.rows("37", "soil_vapour")
    sheet.rows("38", "saturation_ratio", "free_product")


def _criterion(sheet: CaseSheet) -> None:
    sheet.heading("Site-specific assessment criterion")
    sheet.rows("", *(f"weight_{pathway}" for pathway in sniffer_steps.SNIFFER_PATHWAYS))
    steps = (
        ("39", "SSAC, residential with plant uptake", ("residential with plant uptake",)),
        ("40", "SSAC, allotments", ("allotments",)),
        ("41", "SSAC, other land uses", ("residential without plant uptake", "commercial")),
    )
    for step, label, land_uses in steps:
        tests = [equals(Ref("land_use"), land_use) for land_use in land_uses]
        chosen = any_of(*tests) if len(tests) > 1 else tests[0]
        sheet.derived(step, f"ssac_at_step_{step}", label, "mg/kg", where(chosen, Ref("ssac"), NOT_APPLICABLE))
    sheet.calculated("42, 43", "ssac", "figure result")
    sheet.warning("ssac_warning", sniffer_steps.FREE_PRODUCT)

    sheet.heading("Justification: why these choices suit this site")
    for number, name in zip(
        ("i", "ii", "iii", "iv", "v"), ("toxicity", "land_use", "receptor", "pathways", "soil"), strict=True
    ):
        sheet.free_text(f"44 {number}", f"why_{name}", lines=4)


def _skin_contact(sheet: CaseSheet) -> None:
    sheet.heading("Substance")
    sheet.repeat("", "ri_oral", "dermal")
    dermal_sheet.add_skin_contact(sheet, "ssac")
    sheet.warning("warnings", LONGEST_WARNING)
    sheet.calculated("", "data_status", working="the substance's status, and any inferred or assumed value in use")
    sheet.heading("Each pathway's share of the allowed dose at the GSAC")
    for name in SHARES:
        sheet.calculated("", name, "percent")
