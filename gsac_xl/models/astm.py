"""ASTM E1739 volatilisation factors, in cm, g and s."""

from collections.abc import Sequence
from functools import partial

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.checks import Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.ops import add_up, given_or
from gsac_xl.models import soil

SOURCE = "ASTM E1739"
DEFAULTS = load_defaults("astm")
TORTUOSITY_EXPONENT = 3.33
LITRES_PER_M3 = 1000

SOIL_RULE = soil.porosity_rule()
CRACK_RULE = soil.porosity_rule("theta_air_crack", "theta_water_crack")
GROUNDWATER_RULES = (
    soil.porosity_rule("theta_air_fringe", "theta_water_fringe"),
    Rule("fringe_cm", "it must be no more than water_depth_cm", lambda q: q.fringe_cm <= q.water_depth_cm),
)


def resistance(layers: Sequence[tuple[Value, Value]]) -> Value:
    """Of layers in series, each given as (thickness, effective diffusion). Their depth over this is equation 7."""
    return add_up(*(thickness / diffusion for thickness, diffusion in layers))


def outdoor_factor(
    soil_air: Value, diffusion: Value, depth: Value, wind: Value, mixing_height: Value, width: Value
) -> Value:
    """Equations 6 and 9. `soil_air` is mg/l of air at the source, per unit concentration in the source."""
    return LITRES_PER_M3 * soil_air / soil.outdoor_dilution(wind, mixing_height, depth, diffusion, width)


def indoor_factor(
    soil_air: Value,
    diffusion: Value,
    depth: Value,
    air_exchange: Value,
    volume_to_area: Value,
    foundation: Value,
    crack_fraction: Value,
    crack_diffusion: Value,
) -> Value:
    """Equations 10 and 12."""
    against_ventilation = diffusion / depth / (air_exchange * volume_to_area)
    against_cracks = diffusion / depth / (crack_fraction * crack_diffusion / foundation)
    return LITRES_PER_M3 * soil_air * against_ventilation / (1 + against_ventilation + against_cracks)


@function(returns="d_eff_soil", source=SOURCE, rules=[SOIL_RULE])
def d_eff(
    henry: Value,
    d_air_cm2_s: Value,
    d_water_cm2_s: Value,
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
) -> Value:
    """Effective diffusion coefficient of vapour in one soil, capillary fringe or crack.

    D = (Dair theta_a^3.33 + Dwater / H theta_w^3.33) / (theta_a + theta_w)^2.

    >>> print(f"{d_eff(0.22, 0.093, 1.1e-5):.3e}")
    7.258e-03
    """
    return soil.effective_diffusion(d_air_cm2_s, d_water_cm2_s, henry, theta_air, theta_water, TORTUOSITY_EXPONENT)


def _through_fringe_and_soil(depth: Value, fringe: Value, fringe_diffusion: Value, soil_diffusion: Value) -> Value:
    return depth / resistance([(fringe, fringe_diffusion), (depth - fringe, soil_diffusion)])


@function(returns="vf_samb", source=SOURCE, rules=[SOIL_RULE])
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
    diffusion = d_eff.equation(henry, d_air_cm2_s, d_water_cm2_s, theta_water, theta_air)
    return outdoor_factor(partition, diffusion, depth_cm, wind_cm_s, mixing_height_cm, width_cm)


@function(returns="vf_sesp", source=SOURCE, rules=[SOIL_RULE, CRACK_RULE])
def vf_sesp(
    henry: Value,
    koc: Value,
    d_air_cm2_s: Value,
    d_water_cm2_s: Value,
    depth_cm: Value = DEFAULTS["depth_cm"],
    foc: Value = DEFAULTS["foc"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    air_exchange_per_s: Value = DEFAULTS["air_exchange_per_s"],
    volume_to_area_cm: Value = DEFAULTS["volume_to_area_cm"],
    foundation_cm: Value = DEFAULTS["foundation_cm"],
    crack_fraction: Value = DEFAULTS["crack_fraction"],
    theta_water_crack: Value = DEFAULTS["theta_water_crack"],
    theta_air_crack: Value = DEFAULTS["theta_air_crack"],
    d_eff_path: Value = None,
) -> Value:
    """Concentration in indoor air per unit concentration in buried soil. The defaults are model-recalled, for a
    home. For layered soil, give d_eff_path from D_EFF_LAYERS.

    VF = 1000 P N / (1 + N + M), N = (Ds / Ls) / (ER LB), M = (Ds / Ls) / (eta Dcrack / Lcrack).
    Departure: the source's equation 12 has Dws for Ds and loses two divisions by Ls.

    >>> print(f"{vf_sesp(0.22, 38, 0.093, 1.1e-5):.3e}")
    7.359e-02
    """
    in_pores = partial(d_eff.equation, henry, d_air_cm2_s, d_water_cm2_s)
    partition = soil.vapour_partition(henry, koc, foc, bulk_density, theta_water, theta_air)
    diffusion = given_or(d_eff_path, in_pores(theta_water, theta_air))
    building = air_exchange_per_s, volume_to_area_cm, foundation_cm, crack_fraction
    return indoor_factor(partition, diffusion, depth_cm, *building, in_pores(theta_water_crack, theta_air_crack))


@function(returns="vf_wamb", source=SOURCE, rules=[SOIL_RULE, *GROUNDWATER_RULES])
def vf_wamb(
    henry: Value,
    d_air_cm2_s: Value,
    d_water_cm2_s: Value,
    water_depth_cm: Value = DEFAULTS["water_depth_cm"],
    fringe_cm: Value = DEFAULTS["fringe_cm"],
    theta_water_fringe: Value = DEFAULTS["theta_water_fringe"],
    theta_air_fringe: Value = DEFAULTS["theta_air_fringe"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    wind_cm_s: Value = DEFAULTS["wind_cm_s"],
    mixing_height_cm: Value = DEFAULTS["mixing_height_cm"],
    width_cm: Value = DEFAULTS["width_cm"],
    d_eff_path: Value = None,
) -> Value:
    """Concentration in outdoor air per unit concentration in groundwater. The defaults are model-recalled. For
    layered soil, give d_eff_path from D_EFF_LAYERS, with the fringe as a layer.

    VF = 1000 H / (1 + U delta Lgw / (Dws W)).

    >>> print(f"{vf_wamb(0.22, 0.093, 1.1e-5):.3e}")
    2.709e-05
    """
    in_pores = partial(d_eff.equation, henry, d_air_cm2_s, d_water_cm2_s)
    fringe, above = in_pores(theta_water_fringe, theta_air_fringe), in_pores(theta_water, theta_air)
    diffusion = given_or(d_eff_path, _through_fringe_and_soil(water_depth_cm, fringe_cm, fringe, above))
    return outdoor_factor(henry, diffusion, water_depth_cm, wind_cm_s, mixing_height_cm, width_cm)


@function(returns="vf_wesp", source=SOURCE, rules=[SOIL_RULE, CRACK_RULE, *GROUNDWATER_RULES])
def vf_wesp(
    henry: Value,
    d_air_cm2_s: Value,
    d_water_cm2_s: Value,
    water_depth_cm: Value = DEFAULTS["water_depth_cm"],
    fringe_cm: Value = DEFAULTS["fringe_cm"],
    theta_water_fringe: Value = DEFAULTS["theta_water_fringe"],
    theta_air_fringe: Value = DEFAULTS["theta_air_fringe"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    air_exchange_per_s: Value = DEFAULTS["air_exchange_per_s"],
    volume_to_area_cm: Value = DEFAULTS["volume_to_area_cm"],
    foundation_cm: Value = DEFAULTS["foundation_cm"],
    crack_fraction: Value = DEFAULTS["crack_fraction"],
    theta_water_crack: Value = DEFAULTS["theta_water_crack"],
    theta_air_crack: Value = DEFAULTS["theta_air_crack"],
    d_eff_path: Value = None,
) -> Value:
    """Concentration in indoor air per unit concentration in groundwater. The defaults are model-recalled, for a
    home. For layered soil, give d_eff_path from D_EFF_LAYERS, with the fringe as a layer.

    VF = 1000 H N / (1 + N + M), N = (Dws / Lgw) / (ER LB), M = (Dws / Lgw) / (eta Dcrack / Lcrack).
    Departure: the source's equation 10 prints h for eta.

    >>> print(f"{vf_wesp(0.22, 0.093, 1.1e-5):.3e}")
    1.646e-02
    """
    in_pores = partial(d_eff.equation, henry, d_air_cm2_s, d_water_cm2_s)
    fringe, above = in_pores(theta_water_fringe, theta_air_fringe), in_pores(theta_water, theta_air)
    diffusion = given_or(d_eff_path, _through_fringe_and_soil(water_depth_cm, fringe_cm, fringe, above))
    building = air_exchange_per_s, volume_to_area_cm, foundation_cm, crack_fraction
    return indoor_factor(henry, diffusion, water_depth_cm, *building, in_pores(theta_water_crack, theta_air_crack))
