"""The CLR10 criterion for skin contact with soil, and its combination with SNIFFER's into the GSAC."""

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NO_LIMIT,
    NOT_APPLICABLE,
    all_of,
    any_of,
    equals,
    given_or,
    implies,
    is_number,
    is_yes,
    negate,
    where,
    yes_no,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.models.sniffer import combined, reciprocal

DEFAULTS = load_defaults("clr10")
NO_SKIN_CONTACT = "SSAC only: leaves out skin contact. "


def daily_uptake(
    outdoor_dose: Value, outdoor_area: Value, indoor_dose: Value, indoor_area: Value, dust: Value
) -> Value:
    return outdoor_dose * outdoor_area + indoor_dose * indoor_area * dust


def criterion_from_uptake(
    reference_intake: Value, uptake: Value, weight: Value, averaging_time: Value, frequency: Value, duration: Value
) -> Value:
    return where(uptake > 0, weight * averaging_time * reference_intake / (uptake * frequency * duration), NO_LIMIT)


@function(returns="da_event_soil", source="CLR10")
def da_event_soil(conc_mg_kg: Value, adherence: Value, dermal_abs: Value) -> Value:
    """Dose absorbed through skin in one contact with soil.

    >>> print(f"{da_event_soil(10, 1, 0.13):.1e}")
    1.3e-06
    """
    return conc_mg_kg * adherence * dermal_abs * 1e-6


@function(returns="dermal_criterion", source="CLR10")
def dermal_criterion(
    reference_intake: Value,
    dermal_abs: Value,
    body_weight: Value = DEFAULTS["body_weight"],
    averaging_time: Value = DEFAULTS["averaging_time"],
    adherence_outdoor: Value = DEFAULTS["adherence_outdoor"],
    adherence_indoor: Value = DEFAULTS["adherence_indoor"],
    skin_area_outdoor: Value = DEFAULTS["skin_area_outdoor"],
    skin_area_indoor: Value = DEFAULTS["skin_area_indoor"],
    dust_fraction: Value = DEFAULTS["dust_fraction"],
    exposure_frequency: Value = DEFAULTS["exposure_frequency"],
    exposure_duration: Value = DEFAULTS["exposure_duration"],
) -> Value:
    """Soil concentration at which skin contact alone gives the oral reference intake. The defaults are for
    residential land only. CLR10 is superseded by CLEA.

    >>> print(f"{dermal_criterion(2e-5, 0.13):.4f}")
    9.0769
    """
    outdoor = da_event_soil.equation(1, adherence_outdoor, dermal_abs)
    indoor = da_event_soil.equation(1, adherence_indoor, dermal_abs)
    uptake = daily_uptake(outdoor, skin_area_outdoor, indoor, skin_area_indoor, dust_fraction)
    return criterion_from_uptake(
        reference_intake, uptake, body_weight, averaging_time, exposure_frequency, exposure_duration
    )


@function(returns="gsac", source="CLR10 with SNIFFER")
def gsac(ssac: Value, dermal_criterion: Value) -> Value:
    """Combines SNIFFER's criterion with the dermal one. Both are superseded by CLEA and can be 20 times less
    protective for volatile substances.

    >>> print(f"{gsac(5, 531):.2f}")
    4.95
    """
    return combined([1 / ssac, reciprocal(dermal_criterion)])


def has_defaults(land_use: Value) -> Value:
    return any_of(
        equals(land_use, "residential with plant uptake"), equals(land_use, "residential without plant uptake")
    )


def any_site_value(q: Quantities) -> Value:
    return any_of(*(is_number(q[name]) for name in DEFAULTS))


def _needed_with_the_rest(name: str) -> Rule:
    return Rule(
        name,
        "CLR10 has residential defaults only, so other land uses need all nine skin-contact inputs or none",
        lambda q: any_of(is_number(q[name]), has_defaults(q.land_use), negate(any_site_value(q))),
    )


INPUTS = (Input("dermal_abs", optional=True), *(Input(name, optional=True) for name in DEFAULTS))
RULES = (
    *(_needed_with_the_rest(name) for name in DEFAULTS),
    Rule(
        "dermal_abs",
        "it is needed with the other skin-contact inputs: a number from 0 to 1",
        lambda q: implies(any_site_value(q), is_number(q.dermal_abs)),
    ),
)
DEPARTURES = {
    "exposure_duration_used": "The source's legend gives the exposure duration in days. Its arithmetic, and ours, "
    "uses years.",
}


def add_skin_contact(q: Quantities, ssac_so_far: Value) -> None:
    for name, default in DEFAULTS.items():
        q[f"{name}_used"] = given_or(q[name], where(has_defaults(q.land_use), default, NOT_APPLICABLE))
    q.dermal_assessed = yes_no(all_of(is_number(q.dermal_abs), is_number(q.body_weight_used)))

    def if_assessed(value: Value) -> Value:
        return where(is_yes(q.dermal_assessed), value, NOT_APPLICABLE)

    q.da_outdoor = if_assessed(da_event_soil.step(1, q.adherence_outdoor_used, q.dermal_abs))
    q.da_indoor = if_assessed(da_event_soil.step(1, q.adherence_indoor_used, q.dermal_abs))
    q.dermal_rate = if_assessed(
        daily_uptake(q.da_outdoor, q.skin_area_outdoor_used, q.da_indoor, q.skin_area_indoor_used, q.dust_fraction_used)
    )
    exposure = q.body_weight_used, q.averaging_time_used, q.exposure_frequency_used, q.exposure_duration_used
    criterion = criterion_from_uptake(q.ri_oral, q.dermal_rate, *exposure)
    used = [q[f"{name}_used"] for name in DEFAULTS]
    q.dermal_criterion = if_assessed(
        dermal_criterion.in_place_of(criterion, q.ri_oral, q.dermal_abs, *used, when=q.dermal_rate > 0)
    )
    q.gsac = where(is_yes(q.dermal_assessed), gsac.step(ssac_so_far, q.dermal_criterion), ssac_so_far)


def skin_contact_warning(q: Quantities) -> Value:
    return where(is_yes(q.dermal_assessed), "", NO_SKIN_CONTACT)


def calculate(q: Quantities) -> None:
    add_skin_contact(q, q.sniffer_criterion)
    q.warnings = skin_contact_warning(q)


MODEL = Model(
    inputs=(
        Input("substance"),
        Input("status", optional=True),
        Input("land_use"),
        Input("ri_oral"),
        Input("sniffer_criterion"),
        *INPUTS,
    ),
    calculate=calculate,
    rules=RULES,
    departures=DEPARTURES,
)
