"""The full CLEA exposure model under the AIP solver, for any substance, land use and soil."""

from dataclasses import replace

from gsac_xl.assessment import clea, land_uses, library
from gsac_xl.assessment.records import Record
from gsac_xl.core.expr import Ref
from gsac_xl.core.glossary import GLOSSARY, plain
from gsac_xl.core.ops import equals, maximum, where
from gsac_xl.errors import InputError
from gsac_xl.models import aip_steps, clea_exposure, clea_steps
from gsac_xl.models.clea_exposure import CROPS, DAYS, PLACES, by_age
from gsac_xl.models.clea_steps import FACTORS, PATHWAYS, SOILS, SWITCHES
from gsac_xl.workbook import appendices
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.form import CaseSheet, Form, SideTable
from gsac_xl.workbook.summary import Summary, SummaryColumn, warning_or_fault
from gsac_xl.workbook.templates import aip

OWN_LAND_USES = 4  # the same in every workbook, so that any of them can be regenerated
SHARES = [f"share_{pathway}" for pathway in PATHWAYS]
RESULTS = ("criterion", "criterion_capped", "c_sat", "warnings")
METHOD = [
    ("Exposure", f"The Environment Agency's CLEA model, for a female receptor. {clea.CAUTION}"),
    ("Solver", aip.EQUATION),
    ("Capping", clea.UNCAPPED),
    ("Background", aip.HALF),
    (
        "Simplified approach",
        "The least of three criteria, each found alone: the oral and dermal pathways, indoor air and outdoor air. "
        "It is for comparison only, as it ignores that doses add up.",
    ),
    ("Soil", "Concentrations are per dry weight of soil. Doses are per kg of body weight."),
    (
        "Working",
        "The last column of each calculation sheet gives the row's name and its formula in those names. A name from "
        "the Land uses sheet means the cell in the column that the case's drop-down picks.",
    ),
    ("Library", library.CAUTION),
]


def example() -> Book:
    return build(clea.assess([library.get("naphthalene")], land_uses.NAMES, {"som": 6}))


def build(assessment: clea.CleaAssessment) -> Book:
    form = Form("clea", assessment, ("substance", "land_use"), RESULTS)
    table = SideTable(form, clea.run_land_uses(_with_spares(assessment.land_uses)), "land_use", "land_use_name")
    _summary(form)
    _inputs(form.sheet("Inputs", "Substance, soil and pathways", clea.RECALLED), table)
    _land_uses(table.sheet("Land uses", "Land uses: receptor, habits and building", clea.RECALLED))
    _pathways(form.sheet("Pathways", "Intake by each pathway"))
    _criteria(form.sheet("Criteria", "Criteria by the Analytical Integration Procedures", clea.RECALLED))
    appendices.add_checks(form)
    appendices.add_checks(table)
    appendices.add_notes(form.book, {"Method": METHOD, **appendices.model_notes(form)})
    return form.book


def _with_spares(offered: list[Record]) -> list[Record]:
    """Copies of the bundled land uses fill the columns that are left, for the user to rename and change."""
    free = len(land_uses.NAMES) + OWN_LAND_USES - len(offered)
    if free < 0:
        raise InputError(
            f"a workbook holds {OWN_LAND_USES} land uses of your own at most; write CSV or JSON, or split the table"
        )
    taken = {each.values["land_use_name"].casefold() for each in offered}
    names = [name for number in range(1, OWN_LAND_USES + 1) if (name := f"own land use {number}") not in taken]
    spares = []
    for name, original in zip(names[:free], offered, strict=False):
        status = f"{original.values['land_use_status']}; any change as supplied"
        spares.append(replace(original, values={**original.values, "land_use_name": name, "land_use_status": status}))
    return offered + spares


def _summary(form: Form) -> None:
    summary = Summary(
        form, "Soil assessment criteria: CLEA with the AIP", [22, 20, *[12.5] * 8, 15, 30, 34], clea.RECALLED
    )
    texts = form.assessment.per_case
    flags = [first + second for first, second in zip(texts("warnings"), texts("assumptions"), strict=True)]
    figures = {
        "criterion_capped": "Capped at saturation",
        "c_sat": "Saturation limit",
        "gac_oral_only": "Oral only",
        "gac_inhal_only": "Inhalation only",
        "gac_simplified": "Simplified approach",
    }
    columns = [
        summary.text_column("substance"),
        summary.text_column("land_use"),
        SummaryColumn("criterion", "Criterion", Ref("criterion"), "figure result"),
        *(SummaryColumn(name, heading, Ref(name)) for name, heading in figures.items()),
        SummaryColumn("som", "Organic matter, %", Ref("som"), "exact"),
        SummaryColumn("indoor_air_correction", "Indoor air divisor", Ref("indoor_air_correction"), "exact"),
        SummaryColumn("background_case", "Background", Ref("background_case"), "word"),
        SummaryColumn(
            "warnings",
            "Flags",
            warning_or_fault("warnings", "assumptions"),
            "aside caution",
            texts=flags,
            longest=aip_steps.LONGEST_WARNING,
        ),
        SummaryColumn("data_status", "Data status", Ref("data_status"), "aside", texts=texts("data_status")),
    ]
    summary.prose(clea.UNCAPPED)
    summary.table("Criteria, mg/kg of dry soil", columns)
    summary.shares("Each pathway's share of the allowed dose", SHARES)


def _inputs(sheet: CaseSheet, table: SideTable) -> None:
    hcv = "The tolerable daily intake, or the index dose where there is no threshold."
    mdi = "Blank means unknown, taken as 50 %. Not used with an index dose."
    sheet.heading("Project")
    sheet.project_details()
    sheet.heading("Land use and soil")
    table.choice(sheet, "A column of the Land uses sheet, where you can define your own.")
    sheet.rows("", "som", shared=True)
    for name in SOILS.columns:
        sheet.input("", name, "For sandy loam; or type your own.", shared=True)
    sheet.heading("Pathways")
    sheet.rows("", *SWITCHES, shared=True)
    sheet.heading("Substance and toxicity")
    sheet.input("", "substance", "A label only: changing it does not change the values below.")
    sheet.rows("", "cas")
    sheet.input("", "status", "Amend it if you change a value below.")
    sheet.rows("", "organic")
    for name, remark in {
        "hcv_oral": hcv,
        "threshold_oral": "",
        "mdi_oral": mdi,
        "hcv_inhal": "Blank takes the oral value and its threshold flag.",
        "threshold_inhal": "Needed with the value above.",
        "mdi_inhal": mdi,
        "routes": "lowest is for effects that do not add up.",
        "dermal_abs": "Blank is 0.1 for an organic, else 0.",
    }.items():
        sheet.input("", name, remark)
    sheet.input("", "bioaccessibility", "Of swallowed soil, also on produce.")
    sheet.heading("Properties of an organic substance")
    for name in (*clea_steps.MOBILITY, "log_kow"):
        sheet.input("", name, "Needed for an organic.")
    for name in ("mw", "vapour_pressure", "solubility"):
        sheet.input("", name, "For the saturation limit.")
    sheet.input("", "indoor_air_correction", "Above 1 where the model overpredicts.")
    sheet.heading("Soil-to-plant factors, mg/kg of fresh plant per mg/kg of dry soil")
    for name in FACTORS:
        sheet.input("", name, "Blank is estimated, for an organic only.")


def _land_uses(sheet: CaseSheet) -> None:
    def inputs(heading: str, *names: str) -> None:
        if heading:
            sheet.heading(heading)
        for name in names:
            sheet.input("", name, _bundled_values(name))

    def ages(*series: str) -> list[str]:
        return [name for each in series for name in by_age(each)]

    sheet.prose(
        "The last four columns are yours, and start as copies of the first four: rename one, change its values, and "
        "pick it on the Inputs sheet. An age class with no years of exposure has no effect. "
        "Classes 1 to 6 are the first six years of life; 17 is a worker."
    )
    sheet.heading("Name and receptor")
    sheet.rows("", "land_use_name")
    sheet.input("", "land_use_status", "Amend it if you change a value below.")
    inputs("", *ages(*clea_exposure.RECEPTOR))
    inputs("Days and hours on the site", *ages(*DAYS, "hours_indoor", "hours_outdoor"))
    inputs("Swallowing and breathing", *ages("soil_swallowed", "air_breathed"))
    inputs("Skin contact", *clea_exposure.SKIN, *ages("skin_fraction_indoor", "skin_fraction_outdoor"))
    inputs("Homegrown produce", *clea_exposure.PRODUCE)
    inputs("Produce eaten, fresh weight, from all sources", *ages(*(f"eaten_{crop}" for crop in CROPS)))
    inputs("Outdoor air", *clea_exposure.OUTDOOR_AIR)
    inputs("Building: needed where time is spent indoors", *clea_exposure.BUILDING)
    first = ["total_years", "clea_averaging_time", *ages("age_weighting", "body_surface")]
    sheet.heading("Worked out for each age class")
    sheet.rows("", *first)
    sheet.heading("Daily averages over the age classes, per kg of body weight")
    sheet.rows("", *(name for name in sheet.form.formulas if name not in first))


def _bundled_values(name: str) -> str:
    """What the four bundled land uses have, so that a checker can see what was changed."""
    values = [land_uses.bundled(each).values.get(name) for each in land_uses.NAMES]
    if GLOSSARY[name].kind == "flag":
        texts = ["yes" if value else "no" for value in values]
    else:
        texts = ["none" if value is None else plain(value) for value in values]
    status = land_uses.TABLE.statuses.get(name, "recalled")
    return f"Bundled {texts[0] if len(set(texts)) == 1 else ', '.join(texts)} ({status})."


def _pathways(sheet: CaseSheet) -> None:
    sheet.heading("Partitioning and the saturation limit")
    sheet.rows("", "foc", "soil_kd", "soil_ksw", "soil_air_ratio", "c_sat_water", "c_sat_vapour")
    sheet.calculated("", "c_sat", "number bold")
    sheet.heading("Uptake by plants and skin")
    sheet.rows("", "tuber_partition", *(f"{name}_used" for name in FACTORS), "dermal_abs_used")
    sheet.heading("Vapour: Johnson and Ettinger's model indoors, and outdoor air")
    sheet.rows("", "soil_diffusion", "diffusion_ratio", "crack_factor", "attenuation", "outdoor_volatilisation")
    sheet.heading("Daily intake per mg/kg of soil")
    sheet.rows("", *(f"rate_{pathway}" for pathway in PATHWAYS))
    for name in ("r_oral", "r_dust", "r_vapour"):
        sheet.calculated("", name, "number bold")


def _criteria(sheet: CaseSheet) -> None:
    sheet.heading("Health criteria values and background")
    sheet.rows("", "tdi_oral", "tdi_inhal", "threshold_inhal_used", "ade_mdi_oral", "ade_mdi_inhal")
    aip.add_solver(sheet)
    sheet.heading("Each route alone, and the simplified approach")
    sheet.rows("", "gac_oral_only", "gac_inhal_only", "gac_inhal_only_capped")
    sheet.rows("", *(f"gac_{place}_air" for place in PLACES), "gac_simplified")
    sheet.heading("Criteria")
    sheet.calculated("", "criterion", "figure result")
    sheet.calculated("", "criterion_capped", "figure")
    sheet.warning("warnings", aip_steps.LONGEST_WARNING)
    sheet.calculated("", "assumptions", working="defaults that stand in for blanks, and pathways that are left out")
    sheet.calculated("", "data_status", working="the status of the substance's, the land use's and the soil's values")
    sheet.heading("Check: the hazard index at the criterion should be 1")
    sheet.rows("", "aip_hazard_oral", "aip_hazard_inhal")
    oral, inhaled = Ref("aip_hazard_oral"), Ref("aip_hazard_inhal")
    index = where(equals(Ref("routes"), "combined"), oral + inhaled, maximum(oral, inhaled))
    aip.add_residual(sheet, "residual", "Residual", Ref("criterion"), index)
    sheet.heading("Each pathway's share of the allowed dose at the criterion")
    for name in ("oral_route_share", *SHARES):
        sheet.calculated("", name, "percent")
    sheet.heading("Exposure at the criterion")
    sheet.rows("", *(f"exposure_{pathway}" for pathway in PATHWAYS), "exposure_from_soil", "exposure_with_background")
