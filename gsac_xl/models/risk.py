"""A receptor's pathways, as two models: INTAKE from a known air concentration, and RISK from soil and groundwater."""

from collections.abc import Callable, Mapping

from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NOT_APPLICABLE,
    all_of,
    any_of,
    equals,
    given_or,
    is_no,
    is_number,
    is_yes,
    join,
    negate,
    where,
    yes_no,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import dermal, intake, vapour
from gsac_xl.models.effects import Pathway, add_effects
from gsac_xl.models.intake import DEFAULTS
from gsac_xl.models.vapour import if_known

DAYS_PER_YEAR = 365
UG_PER_MG = 1000
LINEAR_RISK_LIMIT = 0.01
HIGH_RISK = "A risk above 0.01 is overstated by the linear model. "
NOT_HAWLEY = "Hawley's method is for organics: US EPA's is used. "
DEFAULT_ABSORPTION = "default dermal absorption"
WHOLLY_ABSORBED = "gut absorption assumed complete"
SCOPE = "Drinking water, homegrown produce and dust are not covered."

TOXICITY = ("reference_dose_oral", "reference_dose_inhal", "slope_factor_oral", "slope_factor_inhal")
ABSORPTION = ("bioaccessibility", "gut_absorption", "dermal_abs", "absorption_rate")
SKIN_INPUTS = ("mw", "log_kow", "kp", "fa")
HOURS = {"indoor": "time_indoors", "outdoor": "time_outdoors", "excavation": "time_in_excavation"}


def _optional(*names: str) -> tuple[Input, ...]:
    return tuple(Input(name, optional=True) for name in names)


def _known(q: Quantities, *names: str) -> dict[str, Value]:
    return {name: is_number(q[name]) for name in names}


def _exposure(q: Quantities, frequency: str) -> tuple[Value, ...]:
    return q[frequency], q.exposure_duration, q.body_weight, q.hazard_averaging_time


def _breathing(
    name: str, medium: str, hours: str, frequency: str, factor: str, needs: Callable[[Quantities], Mapping[str, Value]]
) -> Pathway:
    """`factor` names the air concentration per unit concentration in the medium; it is blank for air itself."""
    return Pathway(
        name,
        medium,
        "inhal",
        lambda q: {**_known(q, hours, "inhalation_rate"), **needs(q)},
        lambda q: intake.intake_inhalation.step(
            q[factor] if factor else 1, q.inhalation_rate, q[hours], *_exposure(q, frequency), q.fraction_inhaled
        ),
    )


def _vapour_pathway(name: str) -> Pathway:
    medium, place = name.split("_")
    factor = vapour.FACTORS[name]

    def needs(q: Quantities) -> dict[str, Value]:
        known = _known(q, *vapour.DIFFUSION)
        if medium == "soil":
            known["koc or kd_given"] = is_number(q.kd_used)
        if place == "excavation":
            known |= _known(q, "excavation_depth_cm")
        if name == "water_excavation":
            known["a floor above the fringe"] = is_number(q[factor])
        return known

    frequency = "frequency_excavation_used" if place == "excavation" else "exposure_frequency"
    return _breathing(name, medium, HOURS[place], frequency, factor, needs)


def _swallowed(q: Quantities) -> Value:
    accessible = given_or(q.bioaccessibility, DEFAULTS["bioaccessibility"])
    exposure = _exposure(q, "frequency_soil_used")
    return intake.intake_ingestion.step(1, q.ingestion_rate, *exposure, q.fraction_ingested, accessible)


def _soil_on_skin_needs(q: Quantities) -> dict[str, Value]:
    return {
        **_known(q, "skin_area_soil", "adherence"),
        "time_on_skin": any_of(is_no(q.uses_hawley), is_number(q.time_on_skin)),
        "age_group or absorption_rate": any_of(is_no(q.uses_hawley), is_number(q.absorption_rate_used)),
    }


def _water_on_skin_needs(q: Quantities) -> dict[str, Value]:
    return {
        **_known(q, "skin_area_water", "events_per_day", "t_event_h"),
        "mw": any_of(is_no(q.organic), is_number(q.mw)),
        "log_kow or kp": is_number(q.unit_da_event),
    }


def _water_on_skin(q: Quantities) -> Value:
    exposure = _exposure(q, "frequency_water_used")
    return intake.intake_skin_water.step(q.unit_da_event, q.events_per_day, q.skin_area_water, *exposure)


SOIL_CONTACT = (
    Pathway("soil_swallowed", "soil", "oral", lambda q: _known(q, "ingestion_rate"), _swallowed),
    Pathway(
        "soil_skin",
        "soil",
        "skin",
        _soil_on_skin_needs,
        lambda q: where(is_yes(q.uses_hawley), q.unit_cdi_hawley, q.unit_cdi_epa),
    ),
)
WATER_CONTACT = Pathway("water_skin", "water", "skin", _water_on_skin_needs, _water_on_skin)
INTAKE_PATHWAYS = (
    _breathing("inhalation", "air", "exposure_time", "exposure_frequency", "", lambda q: {}),
    *SOIL_CONTACT,
    WATER_CONTACT,
)
RISK_PATHWAYS = (*SOIL_CONTACT, *map(_vapour_pathway, vapour.FACTORS), WATER_CONTACT)


def _add_receptor(q: Quantities, *activities: str) -> None:
    q.hazard_averaging_time = DAYS_PER_YEAR * q.exposure_duration
    q.cancer_averaging_time = DAYS_PER_YEAR * q.lifetime
    for activity in activities:
        q[f"frequency_{activity}_used"] = given_or(q[f"frequency_{activity}"], q.exposure_frequency)


def _add_skin(q: Quantities) -> None:
    # Skin intakes are absorbed doses, whereas oral toxicity values are for the dose swallowed.
    absorbed = given_or(q.gut_absorption, DEFAULTS["gut_absorption"])
    q.reference_dose_skin = if_known(q.reference_dose_oral * absorbed, q.reference_dose_oral)
    q.slope_factor_skin = if_known(q.slope_factor_oral / absorbed, q.slope_factor_oral)

    organic = is_yes(q.organic)
    by_kind = where(organic, DEFAULTS["dermal_abs_organic"], DEFAULTS["dermal_abs_inorganic"])
    q.soil_abs_used = given_or(q.dermal_abs, by_kind)
    for_adult = where(equals(q.age_group, "adult"), DEFAULTS["absorption_rate_adult"], NOT_APPLICABLE)
    by_age = where(equals(q.age_group, "child"), DEFAULTS["absorption_rate_child"], for_adult)
    q.absorption_rate_used = where(organic, given_or(q.absorption_rate, by_age), NOT_APPLICABLE)
    q.uses_hawley = yes_no(all_of(organic, equals(q.skin_method, "Hawley")))
    contact, exposure = (q.skin_area_soil, q.adherence), _exposure(q, "frequency_soil_used")
    q.unit_cdi_epa = if_known(intake.intake_skin_soil.step(1, *contact, q.soil_abs_used, *exposure), *contact)
    hawley = *contact, q.absorption_rate_used, q.time_on_skin
    q.unit_cdi_hawley = if_known(intake.intake_skin_hawley.step(1, *hawley, *exposure, q.matrix_effect), *hawley)

    described = all_of(organic, is_number(q.mw), any_of(is_number(q.kp), is_number(q.log_kow)))
    dermal.add_skin_properties(q, described, is_no(q.organic))
    known = all_of(is_number(q.t_event_h), any_of(is_no(q.organic), is_number(q.ratio_b)))
    q.unit_da_event = where(known, dermal.event_dose(q, UG_PER_MG), NOT_APPLICABLE)


def _warnings(q: Quantities) -> Value:
    replaced = all_of(equals(q.skin_method, "Hawley"), is_no(q.organic), is_number(q.unit_cdi_epa))
    high = all_of(is_number(q.risk_total), q.risk_total > LINEAR_RISK_LIMIT)
    return join(where(high, HIGH_RISK, ""), where(replaced, NOT_HAWLEY, ""))


def _skin_status(q: Quantities) -> Value:
    default_abs = all_of(is_number(q.unit_cdi_epa), is_no(q.uses_hawley), negate(is_number(q.dermal_abs)))
    on_skin = any_of(is_number(q.unit_cdi_soil_skin), is_number(q.unit_cdi_water_skin))
    return join(
        where(default_abs, f"; {DEFAULT_ABSORPTION}", ""),
        where(all_of(on_skin, negate(is_number(q.gut_absorption))), f"; {WHOLLY_ABSORBED}", ""),
    )


def calculate_intake(q: Quantities) -> None:
    _add_receptor(q, "soil", "water")
    _add_skin(q)
    add_effects(q, INTAKE_PATHWAYS, {})
    q.warnings = _warnings(q)
    q.data_status = join(vapour.own_status(q), _skin_status(q))


def calculate_risk(q: Quantities) -> None:
    vapour.add_air(q)
    _add_receptor(q, "soil", "water", "excavation")
    _add_skin(q)
    add_effects(q, RISK_PATHWAYS, {"soil": q.soil_saturation, "water": q.solubility})
    q.warnings = join(q.vapour_warnings, _warnings(q))
    q.data_status = join(vapour.status_with_site(q), _skin_status(q))


def _substance_inputs(*concentrations: str, properties: tuple[str, ...] = ()) -> tuple[Input, ...]:
    return (
        Input("substance"),
        Input("cas", optional=True),
        Input("organic"),
        *_optional(*concentrations, *TOXICITY, *ABSORPTION, *properties, *SKIN_INPUTS, "status"),
    )


RECEPTOR_INPUTS = (
    Input("receptor", optional=True),
    *map(Input, ("body_weight", "exposure_duration", "exposure_frequency")),
    *(Input(name, DEFAULTS[name]) for name in ("lifetime", "target_hq", "target_risk", "matrix_effect")),
    *(Input(name, DEFAULTS["source_fraction"]) for name in ("fraction_inhaled", "fraction_ingested")),
    Input("skin_method", "US EPA"),
    *_optional("inhalation_rate", "frequency_soil", "ingestion_rate", "skin_area_soil", "adherence"),
    *_optional("age_group", "time_on_skin", "frequency_water", "skin_area_water", "events_per_day", "t_event_h"),
)
RECEPTOR_RULES = (
    Rule("exposure_duration", "it must be no more than the lifetime", lambda q: q.exposure_duration <= q.lifetime),
    Rule(
        "events_per_day",
        "the contacts with water must take no more than 24 hours a day",
        lambda q: given_or(q.events_per_day, 0) * given_or(q.t_event_h, 0) <= 24,
    ),
)
DAY_RULE = Rule(
    "time_outdoors",
    "time_indoors and time_outdoors must add up to no more than 24 hours",
    lambda q: given_or(q.time_indoors, 0) + given_or(q.time_outdoors, 0) <= 24,
)

SUBSTANCE_INPUTS = _substance_inputs("conc_soil", "conc_water", properties=vapour.PROPERTIES)
SHARED_INPUTS = (*RECEPTOR_INPUTS, *_optional(*HOURS.values(), "frequency_excavation"), *vapour.SITE_INPUTS)
RISK = Model(
    inputs=(*SUBSTANCE_INPUTS, *SHARED_INPUTS),
    calculate=calculate_risk,
    rules=(*RECEPTOR_RULES, DAY_RULE, *vapour.RULES),
    departures={**vapour.DEPARTURES, **dermal.DEPARTURES},
)
INTAKE = Model(
    inputs=(*_substance_inputs("conc_air", "conc_soil", "conc_water"), *RECEPTOR_INPUTS, *_optional("exposure_time")),
    calculate=calculate_intake,
    rules=RECEPTOR_RULES,
    departures=dermal.DEPARTURES,
)
