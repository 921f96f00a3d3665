"""ASTM E1739 volatilisation factors, in cm, g and s."""

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.models import soil

DEFAULTS = load_defaults("astm")
TORTUOSITY_EXPONENT = 3.33


@function(returns="vf_samb", source="ASTM E1739", rules=[soil.porosity_rule()])
def vf_samb(
    henry: Value,
    koc: Value,
    d_air_cm2_s: Value,
    d_water_cm2_s: Value,
    depth_cm: Value = DEFAULTS["depth_cm"],
    foc: Value = DEFAULTS["foc"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    wind_cm_s: Value = DEFAULTS["wind_cm_s"],
    mixing_height_cm: Value = DEFAULTS["mixing_height_cm"],
    width_cm: Value = DEFAULTS["width_cm"],
) -> Value:
    """Concentration in outdoor air per unit concentration in buried soil. The defaults are model-recalled.

    VF = 1000 P / (1 + U delta Ls / (Ds W)). Departure: the source's equation 9 lacks the 1000.

    >>> print(f"{vf_samb(0.22, 38, 0.093, 1.1e-5):.3e}")
    1.099e-03
    """
    partition = soil.vapour_partition(henry, koc, foc, bulk_density, theta_water, theta_air)
    diffusion = soil.effective_diffusion(d_air_cm2_s, d_water_cm2_s, henry, theta_air, theta_water, TORTUOSITY_EXPONENT)
    return 1000 * partition / soil.outdoor_dilution(wind_cm_s, mixing_height_cm, depth_cm, diffusion, width_cm)
