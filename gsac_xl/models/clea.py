"""CLEA's equations for one substance in one soil. gsac_xl.models.clea_steps puts them in order."""

import math

from gsac_xl.core.expr import Value, is_symbolic
from gsac_xl.core.ops import NO_LIMIT, any_of, exp, is_number, is_yes, minimum, sqrt, where

TORTUOSITY_EXPONENT = 3.33
CARBON_PER_PERCENT_ORGANIC_MATTER = 0.0058
ORGANIC_DERMAL_ABS = 0.1
GAS_CONSTANT = 8.314472  # J/mol/K
SECONDS_PER_YEAR = 31536000


def background_dose(hcv: Value, threshold: Value, mdi: Value, factor: Value) -> Value:
    """None for an index dose. An unknown intake is exactly half of the tolerable one, which is the worst case."""
    return where(is_yes(threshold), where(is_number(mdi), mdi * factor, hcv / 2), 0)


def saturated_vapour(vapour_pressure: Value, mw: Value, temperature: Value) -> Value:
    """In mg/l, from Pa and K."""
    return vapour_pressure * mw / (GAS_CONSTANT * temperature)


def crack_factor(inflow: Value, thickness: Value, diffusion: Value, crack_area: Value) -> Value:
    return exp(-(inflow * thickness) / (diffusion * crack_area))


def attenuation(diffusion_ratio: Value, crack_factor: Value, ventilation: Value, inflow: Value) -> Value:
    """Johnson and Ettinger's alpha. Their Deff AB / (Qs LT) is A Qb / Qs."""
    through_floor = diffusion_ratio * ventilation / inflow
    return diffusion_ratio / (1 + diffusion_ratio * crack_factor + through_floor * (1 - crack_factor))


def outdoor_volatilisation(
    soil_air_ratio: Value, diffusion: Value, bulk_density: Value, dispersion: Value, years: Value
) -> Value:
    """Outdoor air (mg/l) per mg/kg of soil, averaged over the years of exposure."""
    spread = 4 * diffusion / (math.pi * years * SECONDS_PER_YEAR) * soil_air_ratio / bulk_density
    return bulk_density / (0.1 * dispersion) * sqrt(spread)


def lowest(*limits: Value, otherwise: float = NO_LIMIT) -> Value:
    """The least of those that are numbers. Excel's MIN skips the others, but gives 0 when there is none."""
    if not is_symbolic(*limits):
        limits = tuple(where(is_number(limit), limit, NO_LIMIT) for limit in limits)
    return where(any_of(*map(is_number, limits)), minimum(*limits), otherwise)
