"""Indoor, outdoor and excavation air from soil and groundwater, by ASTM E1739's volatilisation factors."""

from gsac_xl import data
from gsac_xl.assessment import receptor
from gsac_xl.core.expr import Ref
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.models import vapour
from gsac_xl.tables.reader import read_table
from gsac_xl.workbook import risk_form
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.risk_summary import RiskSummary
from gsac_xl.workbook.summary import SummaryColumn

SPARE = 2
AIR = [f"air_{pathway}" for pathway in vapour.FACTORS]
METHOD = [
    ("Vapour", f"ASTM E1739's volatilisation factors. {vapour.ASSUMPTIONS}"),
    (
        "Layers",
        "Layers lie on top of the main soil, from the surface down. Vapour crosses whatever part of each is above "
        "its source. Partition always uses the main soil.",
    ),
    ("Free product", "Air is not capped at saturation or solubility. A source above either is flagged."),
]


def example() -> Book:
    table = read_table(data.FOLDER / "examples/astm.csv", vapour.MODEL.input_names)
    assessment = receptor.assess(vapour.MODEL, table.records, [spec.name for spec in vapour.SITE_INPUTS])
    form = risk_form.RiskForm("astm", assessment, SPARE, (*vapour.FACTORS.values(), *AIR, "vapour_warnings"))

    summary = RiskSummary(form, "Vapour from soil and groundwater (ASTM E1739)", vapour.ASSUMPTIONS)
    columns = [SummaryColumn(name, GLOSSARY[name].label, Ref(name), "figure bold") for name in AIR]
    summary.substance_table("air", "Air, mg/m3", [*columns, summary.warnings("vapour_warnings", 3)])
    columns = [
        SummaryColumn(factor, GLOSSARY[air].label, Ref(factor))
        for factor, air in zip(vapour.FACTORS.values(), AIR, strict=True)
    ]
    summary.substance_table("factors", "Volatilisation factors: mg/m3 per mg/kg of soil, or per mg/l of water", columns)
    summary.data_status()

    form.substances(
        {
            "Substance": ("substance", "cas", "status"),
            "Concentrations": ("conc_soil", "conc_water"),
            "Properties": vapour.PROPERTIES,
        }
    )
    form.shared("Site", "The site", risk_form.SITE, project=True)
    sheet = form.sheet("Vapour", "Vapour migration")
    risk_form.add_vapour(sheet)
    risk_form.add_status(sheet)
    form.finish(METHOD)
    return form.book
