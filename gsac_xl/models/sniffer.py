"""The equations of the SNIFFER (2003) worksheet for organics. gsac_xl.models.sniffer_steps puts them in order."""

from gsac_xl.core.bundled import LookupTable, load_defaults
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.ops import NO_LIMIT, add_up, any_of, equals, is_number, is_yes, maximum, minimum, negate, where
from gsac_xl.models import plants, soil

DEFAULTS = load_defaults("sniffer")
LAND_USES = LookupTable.load("sniffer-land-uses")
DEFAULT_LAND_USE = "residential with plant uptake"
VEGETABLES = {
    "sprouts": "leafy",
    "cabbage": "leafy",
    "carrot": "root",
    "salads": "leafy",
    "onion": "root",
    "potato": "root",
}
TORTUOSITY_EXPONENT = 10 / 3
SUPERSEDED = "SNIFFER and CLR10 are superseded by CLEA and can be 20 times less protective for volatile substances."


def intake_after_background(hcv: Value, threshold: Value, mdi: Value, child_factor: Value, tabw: Value) -> Value:
    """Step 10. A blank mean daily intake is unknown, and leaves the least share of the tolerable intake."""
    least = 0.2 * hcv
    tolerable = where(is_number(mdi), maximum(hcv - mdi / 70 * 46.4 * child_factor / tabw, least), least)
    return where(is_yes(threshold), tolerable, hcv)


def is_volatile(henry: Value) -> Value:
    return henry >= 1e-3


def sub_criterion(reference_intake: Value, soil_intake: Value) -> Value:
    return where(soil_intake > 0, reference_intake / soil_intake, NO_LIMIT)


def accessible_intake(soil_intake: Value, bioaccessibility: Value) -> Value:
    return soil_intake * bioaccessibility


def carbon_fraction(som: Value) -> Value:
    return som / 167


def pore_water_factor(koc: Value, foc: Value, bulk_density: Value, theta_water: Value) -> Value:
    return where(
        any_of(theta_water > 0, koc > 0), minimum(1, plants.pore_water_ratio(koc, foc, bulk_density, theta_water)), 1
    )


def vegetable_intake(consumption: Value, homegrown: Value, factor: Value) -> Value:
    return consumption * homegrown * factor


def mixing_height(body_height: Value) -> Value:
    return body_height / 2


def volatilisation_factor(
    svpc: Value, wind: Value, height: Value, depth: Value, diffusion: Value, width: Value
) -> Value:
    return svpc / soil.outdoor_dilution(wind, height, depth, diffusion, width)


def outdoor_intake(air_intake: Value, cvf: Value) -> Value:
    return air_intake * cvf * 1000


def indoor_intake(air_intake: Value, svpc: Value, dilution_ratio: Value) -> Value:
    return air_intake * 1000 * svpc / dilution_ratio


def reciprocal(criterion: Value) -> Value:
    """A pathway's weight in a combined criterion; nothing for one that does not apply or sets no limit."""
    return where(is_number(criterion), 1 / criterion, 0)


def pathway_weights(
    ding: Value, veg: Value, indirect: Value, outv: Value, inv: Value, vapour_counts: Value
) -> list[Value]:
    vapour = [where(vapour_counts, reciprocal(criterion), 0) for criterion in (outv, inv)]
    return [1 / ding, reciprocal(veg), reciprocal(indirect), *vapour]


def combined(weights: list[Value]) -> Value:
    return 1 / add_up(*weights)


@function(returns="reference_intake", source="SNIFFER step 10")
def reference_intake(
    hcv: Value, threshold: Value, mdi: Value = None, land_use: Value = DEFAULT_LAND_USE, route: Value = "oral"
) -> Value:
    """Dose allowed from soil: the index dose, or the tolerable intake less background and at least a fifth of it.
    A blank mdi is unknown, which leaves a fifth. SNIFFER is superseded by CLEA.

    >>> reference_intake(0.01, "yes")
    0.002
    """
    oral, inhaled = LAND_USES.get("child_factor_oral", land_use), LAND_USES.get("child_factor_inhal", land_use)
    child_factor = where(equals(route, "oral"), oral, inhaled)
    return intake_after_background(hcv, threshold, mdi, child_factor, LAND_USES.get("tabw", land_use))


@function(returns="asc_ding", source="SNIFFER step 14")
def asc_ding(
    reference_intake: Value, land_use: Value = DEFAULT_LAND_USE, bioaccessibility: Value = DEFAULTS["bioaccessibility"]
) -> Value:
    """Sub-criterion for swallowing soil and dust. SNIFFER is superseded by CLEA.

    ASC_ding = RI / (SEI_ding x bioaccessibility)

    >>> print(f"{asc_ding(2e-5):.6f}")
    2.029799
    """
    return sub_criterion(reference_intake, accessible_intake(LAND_USES.get("sei_ding", land_use), bioaccessibility))


@function(returns="asc_indirect", source="SNIFFER step 24")
def asc_indirect(
    reference_intake: Value, land_use: Value = DEFAULT_LAND_USE, bioaccessibility: Value = DEFAULTS["bioaccessibility"]
) -> Value:
    """Sub-criterion for soil attached to vegetables; no limit where none are grown. SNIFFER is superseded by CLEA.

    >>> print(f"{asc_indirect(2e-5):.4f}")
    17.7426
    """
    return sub_criterion(reference_intake, accessible_intake(LAND_USES.get("sei_indirect", land_use), bioaccessibility))


@function(returns="uptake_leafy", source="SNIFFER step 17")
def uptake_leafy(
    log_kow: Value,
    koc: Value,
    som: Value = DEFAULTS["som"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
) -> Value:
    """Briggs and Ryan's soil-to-plant factor for leafy vegetables, per fresh weight of plant.

    >>> print(f"{uptake_leafy(6.11, 1023293):.3e}")
    3.363e-04
    """
    return plants.leafy_uptake(log_kow) * pore_water_factor(koc, carbon_fraction(som), bulk_density, theta_water)


@function(returns="uptake_root", source="SNIFFER step 17")
def uptake_root(
    log_kow: Value,
    koc: Value,
    som: Value = DEFAULTS["som"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
) -> Value:
    """Briggs and Ryan's soil-to-plant factor for root vegetables, per fresh weight of plant.

    >>> print(f"{uptake_root(6.11, 1023293):.3e}")
    2.498e-03
    """
    return plants.root_uptake(log_kow) * pore_water_factor(koc, carbon_fraction(som), bulk_density, theta_water)


@function(returns="asc_veg", source="SNIFFER step 20")
def asc_veg(reference_intake: Value, cf_green: Value, cf_root: Value, land_use: Value = DEFAULT_LAND_USE) -> Value:
    """Sub-criterion for eating homegrown vegetables, from fresh-weight factors; no limit where none are grown.
    The homegrown fractions are inferred. SNIFFER is superseded by CLEA.

    >>> print(f"{asc_veg(2e-5, 3.363e-4, 2.498e-3):.2f}")
    4.43
    """
    factors = {"leafy": cf_green, "root": cf_root}
    intakes = [
        vegetable_intake(DEFAULTS[f"consumption_{name}"], DEFAULTS[f"homegrown_{name}"], factors[group])
        for name, group in VEGETABLES.items()
    ]
    soil_intake = LAND_USES.get("grows_produce", land_use) * produce_intake(intakes, LAND_USES.get("tabw", land_use))
    return sub_criterion(reference_intake, soil_intake)


def produce_intake(intakes: list[Value], tabw: Value) -> Value:
    return add_up(*intakes) / tabw


@function(returns="asc_outv", source="SNIFFER step 29", rules=[soil.porosity_rule()])
def asc_outv(
    reference_intake: Value,
    henry: Value,
    koc: Value,
    d_air: Value,
    d_water: Value,
    land_use: Value = DEFAULT_LAND_USE,
    som: Value = DEFAULTS["som"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    source_depth: Value = DEFAULTS["source_depth"],
    source_width: Value = DEFAULTS["source_width"],
    wind_speed: Value = DEFAULTS["wind_speed"],
) -> Value:
    """Sub-criterion for vapour outdoors. The adult's height of 1.6 m is assumed. SNIFFER is superseded by CLEA
    and can be 20 times less protective for volatile substances.

    >>> print(f"{asc_outv(7e-8, 1.86e-5, 1023293, 4.3e-6, 9e-10):.0f}")
    35965
    """
    svpc = soil.vapour_partition(henry, koc, carbon_fraction(som), bulk_density, theta_water, theta_air)
    diffusion = soil.effective_diffusion(d_air, d_water, henry, theta_air, theta_water, TORTUOSITY_EXPONENT)
    height = mixing_height(LAND_USES.get("body_height", land_use))
    cvf = volatilisation_factor(svpc, wind_speed, height, source_depth, diffusion, source_width)
    return sub_criterion(reference_intake, outdoor_intake(LAND_USES.get("taai_outdoor", land_use), cvf))


@function(returns="asc_inv", source="SNIFFER step 35", rules=[soil.porosity_rule()])
def asc_inv(
    reference_intake: Value,
    henry: Value,
    koc: Value,
    land_use: Value = DEFAULT_LAND_USE,
    som: Value = DEFAULTS["som"],
    bulk_density: Value = DEFAULTS["bulk_density"],
    theta_water: Value = DEFAULTS["theta_water"],
    theta_air: Value = DEFAULTS["theta_air"],
    dilution_ratio: Value = DEFAULTS["dilution_ratio"],
) -> Value:
    """Sub-criterion for vapour indoors; no limit on allotments. Makes no free product check. SNIFFER is superseded
    by CLEA and can be 20 times less protective for volatile substances.

    >>> print(f"{asc_inv(7e-8, 1.86e-5, 1023293):.1f}")
    1656.8
    """
    svpc = soil.vapour_partition(henry, koc, carbon_fraction(som), bulk_density, theta_water, theta_air)
    return sub_criterion(reference_intake, indoor_intake(LAND_USES.get("taai_indoor", land_use), svpc, dilution_ratio))


@function(returns="ssac", source="SNIFFER steps 39 to 43")
def ssac(
    asc_ding: Value,
    asc_veg: Value = None,
    asc_indirect: Value = None,
    asc_outv: Value = None,
    asc_inv: Value = None,
    henry: Value = None,
) -> Value:
    """Combines the sub-criteria that are given. Vapour is left out if henry is given and below 0.001. SNIFFER is
    superseded by CLEA and can be 20 times less protective for volatile substances.

    >>> print(f"{ssac(2.029799486, 4.42794034, 17.74260799):.6f}")
    1.290556
    """
    return combined(
        pathway_weights(
            asc_ding, asc_veg, asc_indirect, asc_outv, asc_inv, any_of(negate(is_number(henry)), is_volatile(henry))
        )
    )
