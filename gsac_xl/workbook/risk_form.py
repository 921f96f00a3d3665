"""What the astm, intake and risk workbooks share: sheets of inputs, and the working from vapour to targets."""

import math
from collections.abc import Mapping, Sequence
from copy import copy

from gsac_xl.assessment.cases import Assessment
from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.expr import Op, Value
from gsac_xl.core.glossary import GLOSSARY, plain
from gsac_xl.models import dermal, effects, intake, risk, vapour
from gsac_xl.models.effects import EFFECTS, Pathway
from gsac_xl.workbook import appendices, spares
from gsac_xl.workbook.book import Place
from gsac_xl.workbook.form import FIRST_CASE, CaseSheet, Form

Sections = Mapping[str, Sequence[str]]

NOT_ASSESSED_PREFIXES = (
    "vf_",
    "air_",
    "unit_cdi_",
    "unit_hq_",
    "unit_risk_",
    "cdi_",
    "ladd_",
    "hq_",
    "risk_",
    "target_",
)
LONGEST_WARNING = vapour.ABOVE_SATURATION + vapour.SOURCE_EXPOSED + vapour.WATER_EXPOSED
LONGEST_TARGET_NOTE = "The hazard target leaves out 2 of 5 pathways. " * 2 + effects.LIMITS["soil"]
WORKING = ("Working", "The last column of each sheet gives the row's name, and its formula in those names.")


def _blank_is(defaults: Mapping[str, Value], *names: str) -> str:
    """Such as: Blank is 0.01 (organic) or 0.001 (inorganic), published."""
    values = [plain(defaults[name]) + (f" ({name.rpartition('_')[2]})" if names[1:] else "") for name in names]
    return f"Blank is {' or '.join(values)}, {defaults[names[0]].status}."


REMARKS = {
    "status": "Where this substance's values come from.",
    **dict.fromkeys(("conc_air", "conc_soil", "conc_water"), "Blank is not assessed."),
    **dict.fromkeys(risk.TOXICITY, "Blank is not assessed."),
    "bioaccessibility": _blank_is(intake.DEFAULTS, "bioaccessibility"),
    "gut_absorption": f"Adjusts oral values for skin. {_blank_is(intake.DEFAULTS, 'gut_absorption')}",
    "dermal_abs": _blank_is(intake.DEFAULTS, "dermal_abs_organic", "dermal_abs_inorganic"),
    "absorption_rate": _blank_is(intake.DEFAULTS, "absorption_rate_child", "absorption_rate_adult"),
    **dict.fromkeys(vapour.DIFFUSION, "Needed for vapour."),
    "koc": "Needed for vapour from soil, unless Kd is given.",
    "kd_given": "Replaces Koc × foc.",
    "solubility": "Needed to check for free product.",
    "mw": "Needed for an organic in water on skin.",
    "log_kow": "Needed for an organic in water on skin, unless Kp is given.",
    "kp": f"Blank is estimated for an organic, else {plain(dermal.DEFAULTS['kp_inorganic'])} (published).",
    "fa": _blank_is(dermal.DEFAULTS, "fa"),
    **dict.fromkeys(("frequency_soil", "frequency_water", "frequency_excavation"), "Blank is the exposure frequency."),
    **dict.fromkeys(
        (
            *(*risk.HOURS.values(), "exposure_time", "ingestion_rate", "skin_area_soil", "adherence"),
            *("skin_area_water", "events_per_day", "t_event_h"),
        ),
        "Blank is not assessed; 0 is no exposure.",
    ),
    "inhalation_rate": "Needed for every air pathway.",
    "excavation_cover_cm": "Used where the excavation reaches the soil source.",
    **{
        name: f"The default is for a home. Commercial: {plain(default)} ({default.status})."
        for name, default in load_defaults("astm-commercial").items()
    },
}
SITE: Sections = {
    "Soil": ("depth_cm", "foc", "bulk_density", "theta_water", "theta_air"),
    "Groundwater": ("water_depth_cm", "fringe_cm", "theta_water_fringe", "theta_air_fringe"),
    "Other layers above that soil, from the surface down": [name for names in vapour.LAYERS.values() for name in names],
    "Outdoor air": ("wind_cm_s", "mixing_height_cm", "width_cm"),
    "Building": (
        *("air_exchange_per_s", "volume_to_area_cm", "foundation_cm"),
        *("crack_fraction", "theta_water_crack", "theta_air_crack"),
    ),
    "Excavation: give the first four, or leave them blank": (*vapour.EXCAVATION, "excavation_cover_cm"),
}


def receptor_sections(*breathing: str) -> Sections:
    return {
        "Receptor": ("receptor", "body_weight", "exposure_duration", "exposure_frequency", "lifetime"),
        "Targets": ("target_hq", "target_risk"),
        "Breathing": ("inhalation_rate", *breathing, "fraction_inhaled"),
        "Contact with soil or sediment": (
            *("frequency_soil", "ingestion_rate", "fraction_ingested", "skin_area_soil", "adherence"),
            *("skin_method", "age_group", "time_on_skin", "matrix_effect"),
        ),
        "Contact with water": ("frequency_water", "skin_area_water", "events_per_day", "t_event_h"),
    }


def _worded(formula: Value) -> Value:
    """The formula with "not assessed" in place of "n/a"."""
    if isinstance(formula, Op):
        return Op(formula.name, tuple(map(_worded, formula.args)))
    return effects.NOT_ASSESSED if isinstance(formula, float) and math.isnan(formula) else formula


class _SharedSheet(CaseSheet):
    """One column of values, which hold for every substance."""

    def _case_headings(self) -> None:
        self._line("", "Shaded cells are inputs", "Unit", "The Checks sheet tests each of them.", "column")
        self.sheet.write(self.row - 1, FIRST_CASE, "For every substance", "column right")


class RiskForm(Form):
    """A column for each substance, then spare ones."""

    def __init__(self, template: str, assessment: Assessment, spare: int, results: Sequence[str]) -> None:
        super().__init__(template, spares.with_spares(assessment, spare), ("substance",), results)

    def _inputs(self, sheet: CaseSheet, sections: Sections, *, shared: bool) -> None:
        for heading, names in sections.items():
            sheet.heading(heading)
            for name in names:
                sheet.input("", name, REMARKS.get(name, ""), shared=shared)

    def substances(self, sections: Sections) -> None:
        sheet = self.sheet("Substances", "Substances: one in each column")
        self._inputs(sheet, sections, shared=False)
        sheet.sheet.write(sheet.row, 1, "Entries made. A column with none is spare.", "aside", 2)
        self._counter = Place(sheet.sheet.name, sheet.row, FIRST_CASE, self.count)

    def shared(self, name: str, title: str, sections: Sections, *, project: bool = False) -> None:
        single = copy(self)
        single.count = 1
        sheet = _SharedSheet(single, name, title, "")
        if project:
            sheet.heading("Project")
            sheet.project_details()
        self._inputs(sheet, sections, shared=True)

    def finish(self, method: Sequence[tuple[str, str]]) -> None:
        appendices.add_checks(self)
        appendices.add_notes(self.book, {"Method": [*method, WORKING], **appendices.model_notes(self)})
        for field in self.book.fields.values():
            if field.role == "formula" and field.name.startswith(NOT_ASSESSED_PREFIXES):
                field.formula = _worded(field.formula)
        spares.blank_until_used(self.book, self._counter)


def add_vapour(sheet: CaseSheet) -> None:
    sheet.heading("Partition in the source soil")
    sheet.rows("", "kd_used", "soil_air_partition", "soil_saturation")
    sheet.heading("Effective diffusion")
    sheet.rows("", "has_diffusion", "d_eff_soil")
    sheet.rows("8", "d_eff_fringe")
    sheet.rows("11", "d_eff_crack")
    sheet.rows("", *(f"d_eff_layer_{number}" for number in vapour.LAYERS))
    for name in (*(f"layer_{number}_base_cm" for number in vapour.LAYERS), "fringe_top_cm", "excavation_floor_cm"):
        sheet.calculated("", name, "exact")
    sheet.rows("7", "d_eff_to_water", "d_eff_to_soil", "d_eff_soil_excavation", "d_eff_water_excavation")
    sheet.heading("Volatilisation factors (the first column gives the source's equation)")
    for name, equation in zip(vapour.FACTORS.values(), ("12", "9", "", "10", "6", ""), strict=True):
        sheet.rows(equation, name)
    sheet.heading("Air")
    for pathway in vapour.FACTORS:
        sheet.calculated("", f"air_{pathway}", "number result")
    sheet.warning("vapour_warnings", LONGEST_WARNING)
    sheet.calculated("", "vapour_status", working="blank unless a site value stands at its model-recalled default")


def add_intakes(sheet: CaseSheet, pathways: Sequence[Pathway]) -> None:
    sheet.heading("Exposure")
    for name in sheet.form.formulas:
        if name.startswith("frequency_") or name.endswith("_averaging_time"):
            sheet.calculated("", name, "exact")
    sheet.heading("Soil on skin")
    sheet.rows("", "soil_abs_used", "absorption_rate_used", "unit_cdi_epa", "unit_cdi_hawley", "uses_hawley")
    sheet.heading("Water on skin")
    sheet.rows("", *dermal.SKIN_PROPERTIES, "unit_da_event")
    sheet.heading("The first input that each pathway lacks")
    for pathway in pathways:
        sheet.calculated("", f"lacks_{pathway.name}", working="blank if nothing is missing")
    for heading, prefix in (
        ("Daily intake per unit concentration", "unit_cdi"),
        ("Daily intake, averaged over the exposure", "cdi"),
        ("Daily intake, averaged over a lifetime", "ladd"),
    ):
        sheet.heading(heading)
        sheet.rows("", *(f"{prefix}_{pathway.name}" for pathway in pathways))


def add_effects(sheet: CaseSheet, pathways: Sequence[Pathway]) -> None:
    media = effects.media(pathways)
    sheet.heading("Toxicity values for skin")
    sheet.rows("", "reference_dose_skin", "slope_factor_skin")
    for effect, heading in zip(EFFECTS, ("Hazard quotient", "Cancer risk"), strict=True):
        sheet.heading(heading)
        sheet.rows("", *(f"{effect}_{pathway.name}" for pathway in pathways))
        for medium in media:
            sheet.calculated("", f"{effect}_{medium}", "number bold", working="the sum of its assessed pathways")
        sheet.calculated("", f"{effect}_total", "number result", working="the sum of all assessed pathways")
        sheet.calculated("", f"gaps_{effect}", "exact", working="how many of the pathways above are not assessed")
        sheet.warning(f"{effect}_total_note", "Leaves out 2 of 9 pathways.")
    for medium in media:
        sheet.heading(GLOSSARY[f"conc_{medium}"].label.replace("Concentration", "Target concentration"))
        for effect in EFFECTS:
            sheet.calculated("", f"gaps_{effect}_{medium}", "exact", working="how many lack an input or toxicity value")
            sheet.rows("", f"unit_{effect}_{medium}", f"target_{medium}_{effect}")
        sheet.calculated("", f"target_{medium}", "number result", working="the lower of those that are assessed")
        sheet.warning(f"target_{medium}_note", LONGEST_TARGET_NOTE)
    sheet.heading("Warnings and status")
    sheet.warning("warnings", LONGEST_WARNING)
    add_status(sheet)


def add_status(sheet: CaseSheet) -> None:
    sheet.calculated("", "data_status", working="the substance's status, and any default that the results rest on")
