"""How a substance divides between soil, water and air, and diffuses through them. Shared by every vapour model."""

from gsac_xl.core.checks import Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.ops import all_of

PURE_SUBSTANCE = 1e6  # mg/kg
ABOVE_PURE_SUBSTANCE = "Above 1,000,000 mg/kg: more than the pure substance. "


def porosity_rule(air: str = "theta_air", water: str = "theta_water") -> Rule:
    return Rule(
        air,
        f"{air} and {water} must add up to more than 0 and at most 1",
        lambda q: all_of(q[air] + q[water] > 0, q[air] + q[water] <= 1),
    )


def soil_capacity(
    henry: Value, koc: Value, foc: Value, bulk_density: Value, theta_water: Value, theta_air: Value
) -> Value:
    """Substance held in a volume of soil per unit concentration in its pore water."""
    return theta_water + koc * foc * bulk_density + henry * theta_air


def vapour_partition(
    henry: Value, koc: Value, foc: Value, bulk_density: Value, theta_water: Value, theta_air: Value
) -> Value:
    """Concentration in soil air (mg/l) per mg/kg of soil."""
    return henry * bulk_density / soil_capacity(henry, koc, foc, bulk_density, theta_water, theta_air)


def phase_diffusion(diffusivity: Value, theta_phase: Value, theta_total: Value, exponent: float) -> Value:
    """Millington and Quirk's diffusion through the pores that one phase fills."""
    return diffusivity * theta_phase**exponent / theta_total**2


def effective_diffusion(
    d_air: Value, d_water: Value, henry: Value, theta_air: Value, theta_water: Value, exponent: float
) -> Value:
    """Diffusion through air and water together, in the diffusivities' unit."""
    theta_total = theta_air + theta_water
    through_air = phase_diffusion(d_air, theta_air, theta_total, exponent)
    return through_air + phase_diffusion(d_water / henry, theta_water, theta_total, exponent)


def outdoor_dilution(wind: Value, mixing_height: Value, depth: Value, diffusion: Value, width: Value) -> Value:
    """Soil air at the source over air in the breathing zone. Any one unit of length."""
    return 1 + wind * mixing_height * depth / (diffusion * width)
