"""Daily intakes (US EPA 1989, and Hawley for skin), and the hazard, risk and targets that follow from them."""

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.ops import NO_LIMIT, where
from gsac_xl.models.clr10 import da_event_soil

SOURCE = "US EPA RAGS Part A"
DEFAULTS = load_defaults("intake")
KG_PER_MG = 1e-6


def averaged(mg_per_day: Value, frequency: Value, duration: Value, body_weight: Value, averaging_time: Value) -> Value:
    return mg_per_day * frequency * duration / (body_weight * averaging_time)


def target_from_unit_effect(unit_effect: Value, target_effect: Value) -> Value:
    return where(unit_effect > 0, target_effect / unit_effect, NO_LIMIT)


@function(returns="daily_intake", source=SOURCE)
def intake_inhalation(
    conc_air: Value,
    inhalation_rate: Value,
    exposure_time: Value,
    exposure_frequency: Value,
    exposure_duration: Value,
    body_weight: Value,
    averaging_time: Value,
    source_fraction: Value = DEFAULTS["source_fraction"],
) -> Value:
    """Daily intake from breathing vapour. Average over the exposure for a hazard quotient, or over a lifetime for
    cancer risk.

    >>> print(f"{intake_inhalation(0.01, 0.8, 20, 350, 30, 70, 10950):.3e}")
    2.192e-03
    """
    inhaled = conc_air * inhalation_rate * exposure_time * source_fraction
    return averaged(inhaled, exposure_frequency, exposure_duration, body_weight, averaging_time)


@function(returns="daily_intake", source=SOURCE)
def intake_ingestion(
    conc_mg_kg: Value,
    ingestion_rate: Value,
    exposure_frequency: Value,
    exposure_duration: Value,
    body_weight: Value,
    averaging_time: Value,
    source_fraction: Value = DEFAULTS["source_fraction"],
    bioaccessibility: Value = DEFAULTS["bioaccessibility"],
) -> Value:
    """Daily intake from swallowing soil or sediment.

    >>> print(f"{intake_ingestion(20, 200, 350, 6, 15, 2190):.3e}")
    2.557e-04
    """
    swallowed = conc_mg_kg * ingestion_rate * source_fraction * bioaccessibility * KG_PER_MG
    return averaged(swallowed, exposure_frequency, exposure_duration, body_weight, averaging_time)


@function(returns="daily_intake", source="US EPA RAGS Part E")
def intake_skin_soil(
    conc_mg_kg: Value,
    skin_area: Value,
    adherence: Value,
    dermal_abs: Value,
    exposure_frequency: Value,
    exposure_duration: Value,
    body_weight: Value,
    averaging_time: Value,
) -> Value:
    """Daily dose absorbed from soil or sediment on skin, by US EPA's method: one contact a day, whatever its length.

    >>> print(f"{intake_skin_soil(20, 2800, 0.2, 0.03, 350, 6, 15, 2190):.3e}")
    2.148e-05
    """
    absorbed = da_event_soil.equation(conc_mg_kg, adherence, dermal_abs) * skin_area
    return averaged(absorbed, exposure_frequency, exposure_duration, body_weight, averaging_time)


@function(returns="daily_intake", source="Hawley (1985)")
def intake_skin_hawley(
    conc_mg_kg: Value,
    skin_area: Value,
    adherence: Value,
    absorption_rate: Value,
    exposure_time: Value,
    exposure_frequency: Value,
    exposure_duration: Value,
    body_weight: Value,
    averaging_time: Value,
    matrix_effect: Value = DEFAULTS["matrix_effect"],
) -> Value:
    """Daily dose of an organic substance absorbed from soil or sediment on skin, by Hawley's method, in which
    absorption grows with time. His rates are 0.01 an hour for a child and 0.005 for an adult.

    >>> print(f"{intake_skin_hawley(20, 2800, 0.2, 0.01, 12, 350, 6, 15, 2190):.3e}")
    1.289e-05
    """
    absorbed_fraction = absorption_rate * exposure_time * matrix_effect
    exposure = exposure_frequency, exposure_duration, body_weight, averaging_time
    return intake_skin_soil.equation(conc_mg_kg, skin_area, adherence, absorbed_fraction, *exposure)


@function(returns="daily_intake", source="US EPA RAGS Part E")
def intake_skin_water(
    da_event: Value,
    events_per_day: Value,
    skin_area: Value,
    exposure_frequency: Value,
    exposure_duration: Value,
    body_weight: Value,
    averaging_time: Value,
) -> Value:
    """Daily dose absorbed from water on skin, from the dose of one contact (DA_EVENT).

    >>> print(f"{intake_skin_water(1.97e-6, 1, 18000, 350, 30, 70, 10950):.3e}")
    4.858e-04
    """
    absorbed = da_event * events_per_day * skin_area
    return averaged(absorbed, exposure_frequency, exposure_duration, body_weight, averaging_time)


@function(returns="hazard_quotient", source=SOURCE)
def hazard_quotient(daily_intake: Value, reference_dose: Value) -> Value:
    """Intake over the reference dose. The intake must be averaged over the exposure: 365 days for each year of it.

    >>> print(f"{hazard_quotient(2.557e-4, 3e-4):.3f}")
    0.852
    """
    return daily_intake / reference_dose


@function(returns="cancer_risk", source=SOURCE)
def cancer_risk(daily_intake: Value, slope_factor: Value) -> Value:
    """Added lifetime risk of cancer. The intake must be averaged over a lifetime. Overstates a risk above 0.01.

    >>> print(f"{cancer_risk(2.192e-5, 1.5):.2e}")
    3.29e-05
    """
    return daily_intake * slope_factor


@function(returns="target_concentration", source=SOURCE)
def target_concentration(concentration: Value, effect: Value, target_effect: Value) -> Value:
    """The concentration that gives a chosen hazard quotient or risk, from the one that another concentration gives.

    >>> print(f"{target_concentration(20, 3.29e-5, 1e-5):.2f}")
    6.08
    """
    return target_from_unit_effect(effect / concentration, target_effect)
