"""Air indoors, outdoors and in an excavation, from soil and groundwater beneath a layered site (ASTM E1739).

From the surface down the ground is: up to three optional layers, the main soil, and the capillary fringe.
"""

from itertools import pairwise

from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NOT_APPLICABLE,
    add_up,
    all_of,
    any_of,
    equals,
    given_or,
    implies,
    is_number,
    is_yes,
    join,
    maximum,
    minimum,
    negate,
    where,
    yes_no,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import astm, soil

LAYERS = {
    number: (f"layer_{number}_cm", f"theta_water_layer_{number}", f"theta_air_layer_{number}") for number in (1, 2, 3)
}
EXCAVATION = ("excavation_depth_cm", "excavation_wind_cm_s", "excavation_mixing_cm", "excavation_width_cm")
DIFFUSION = ("henry", "d_air_cm2_s", "d_water_cm2_s")
PROPERTIES = (*DIFFUSION, "koc", "kd_given", "solubility")
# The volatilisation factor of each pathway. A pathway's name starts with its medium.
FACTORS = {
    "soil_indoor": "vf_sesp",
    "soil_outdoor": "vf_samb",
    "soil_excavation": "vf_soil_excavation",
    "water_indoor": "vf_wesp",
    "water_outdoor": "vf_wamb",
    "water_excavation": "vf_water_excavation",
}

ASSUMPTIONS = (
    "The vapour model assumes a source that never runs down or degrades, linear partitioning, steady state, and "
    "diffusion alone. It can understate indoor air where soil gas flows in, as into a basement or from a landfill."
)
ABOVE_SATURATION = "Soil is above saturation: free product is possible. "
ABOVE_SOLUBILITY = "Groundwater is above solubility: free product is possible. "
NOT_CHECKED = "No solubility: free product is not checked. "
SOURCE_EXPOSED = "The excavation reaches the soil source: its air rests on excavation_cover_cm. "
WATER_EXPOSED = "The excavation reaches the capillary fringe: its air from groundwater is not assessed. "
RECALLED = "model-recalled ASTM defaults in use"
DEPARTURES = {
    "vf_samb": "The source's equation 9 lacks the factor of 1000 that turns mg/l into mg/m3.",
    "vf_wesp": "The source's equation 10 prints h for the crack fraction, eta.",
    "vf_sesp": "The source's equation 12 has Dws for Ds and loses two divisions by Ls.",
    "d_eff_soil": "The source's equations 3 and 4 are missing. This is its equation 8 with the soil's porosities.",
    "vf_soil_excavation": "The source gives no equation or geometry for an excavation. The outdoor equation is used, "
    "measured from the floor, with your wind speed, mixing height and width. Vapour from the walls is left out.",
}


def _all_or_none(names: tuple[str, ...], what: str) -> list[Rule]:
    def needed(name: str) -> Rule:
        return Rule(
            name,
            f"{what} needs all of {', '.join(names)}, or none",
            lambda q: implies(any_of(*(is_number(q[other]) for other in names if other != name)), is_number(q[name])),
        )

    return [needed(name) for name in names]


def _layer_rules(thickness: str, water: str, air: str) -> list[Rule]:
    pores = soil.porosity_rule(air, water)
    return [
        *_all_or_none((thickness, water, air), "a layer"),
        Rule(air, pores.requirement, lambda q: where(is_number(q[thickness]), pores.holds(q), True)),
    ]


def _layers_fit(q: Quantities) -> Value:
    return add_up(*(given_or(q[names[0]], 0) for names in LAYERS.values())) + q.fringe_cm <= q.water_depth_cm


SITE_INPUTS = (
    *(Input(name, default) for name, default in astm.DEFAULTS.items()),
    *(Input(name, optional=True) for names in (*LAYERS.values(), EXCAVATION) for name in names),
)
RULES = (
    astm.SOIL_RULE,
    astm.CRACK_RULE,
    *astm.GROUNDWATER_RULES,
    *(rule for names in LAYERS.values() for rule in _layer_rules(*names)),
    Rule("water_depth_cm", "it must be at least the thickness of the layers and the capillary fringe", _layers_fit),
    *_all_or_none(EXCAVATION, "an excavation"),
)


def if_known(value: Value, *needed: Value) -> Value:
    """`value` where each of `needed` is a number. Otherwise it is not assessed."""
    tests = [is_number(each) for each in needed]
    return where(all_of(*tests) if len(tests) > 1 else tests[0], value, NOT_APPLICABLE)


def _diffusion(q: Quantities) -> None:
    q.has_diffusion = yes_no(all_of(*(is_number(q[name]) for name in DIFFUSION)))
    substance = [q[name] for name in DIFFUSION]
    for medium, suffix in (("soil", ""), ("fringe", "_fringe"), ("crack", "_crack")):
        diffusion = astm.d_eff.step(*substance, q[f"theta_water{suffix}"], q[f"theta_air{suffix}"])
        q[f"d_eff_{medium}"] = where(is_yes(q.has_diffusion), diffusion, NOT_APPLICABLE)
    for number, (thickness, water, air) in LAYERS.items():
        own = given_or(q[thickness], 0)
        q[f"layer_{number}_base_cm"] = q[f"layer_{number - 1}_base_cm"] + own if number > 1 else own
        # An absent layer has no thickness, so any coefficient that can be divided by will do.
        diffusion = where(is_number(q[thickness]), astm.d_eff.step(*substance, q[water], q[air]), q.d_eff_soil)
        q[f"d_eff_layer_{number}"] = if_known(diffusion, q.d_eff_soil)
    q.fringe_top_cm = q.water_depth_cm - q.fringe_cm


def _resistance_above(q: Quantities, depth: Value) -> Value:
    """From the surface down to `depth`, through the layers and then the main soil."""
    reached = [*(minimum(depth, q[f"layer_{number}_base_cm"]) for number in LAYERS), depth]
    thicknesses = [reached[0], *(lower - upper for upper, lower in pairwise(reached))]
    diffusions = [*(q[f"d_eff_layer_{number}"] for number in LAYERS), q.d_eff_soil]
    return astm.resistance(list(zip(thicknesses, diffusions, strict=True)))


def _paths(q: Quantities) -> None:
    to_fringe = _resistance_above(q, q.fringe_top_cm)
    to_water = to_fringe + astm.resistance([(q.fringe_cm, q.d_eff_fringe)])
    q.d_eff_to_soil = if_known(q.depth_cm / _resistance_above(q, q.depth_cm), q.d_eff_soil)
    q.d_eff_to_water = if_known(q.water_depth_cm / to_water, q.d_eff_soil)

    def below(floor: Value, depth: Value, diffusion: Value) -> Value:
        return (depth - floor) / (depth / diffusion - _resistance_above(q, floor))

    deepest = maximum(q.depth_cm - q.excavation_cover_cm, 0)
    q.excavation_floor_cm = if_known(minimum(q.excavation_depth_cm, deepest), q.excavation_depth_cm)
    q.d_eff_soil_excavation = if_known(
        below(q.excavation_floor_cm, q.depth_cm, q.d_eff_to_soil), q.d_eff_soil, q.excavation_floor_cm
    )
    # Open water gives off far more than the fringe lets through, and the model does not cover it.
    dry = all_of(is_number(q.d_eff_soil), is_number(q.excavation_depth_cm), q.excavation_depth_cm < q.fringe_top_cm)
    q.d_eff_water_excavation = where(
        dry, below(q.excavation_depth_cm, q.water_depth_cm, q.d_eff_to_water), NOT_APPLICABLE
    )


def _factors(q: Quantities) -> None:
    pores = q.theta_water, q.theta_air
    q.kd_used = given_or(q.kd_given, if_known(q.koc * q.foc, q.koc))
    partition = soil.vapour_partition(q.henry, q.kd_used, 1, q.bulk_density, *pores)
    q.soil_air_partition = if_known(partition, q.henry, q.kd_used)

    outdoors = q.wind_cm_s, q.mixing_height_cm, q.width_cm
    building = q.air_exchange_per_s, q.volume_to_area_cm, q.foundation_cm, q.crack_fraction
    cracks = q.theta_water_crack, q.theta_air_crack
    pit = q.excavation_wind_cm_s, q.excavation_mixing_cm, q.excavation_width_cm

    # Kd stands for Koc at a carbon fraction of 1, so that one call serves substances that have only a Kd.
    source = q.henry, q.kd_used, q.d_air_cm2_s, q.d_water_cm2_s, q.depth_cm, 1, q.bulk_density, *pores
    path = q.soil_air_partition, q.d_eff_to_soil, q.depth_cm
    unlayered = equals(q[f"layer_{max(LAYERS)}_base_cm"], 0)  # VF_SAMB takes one soil only
    outdoor = astm.vf_samb.in_place_of(astm.outdoor_factor(*path, *outdoors), *source, *outdoors, when=unlayered)
    indoor = astm.indoor_factor(*path, *building, q.d_eff_crack)
    q.vf_samb = if_known(outdoor, *path[:2])
    q.vf_sesp = if_known(astm.vf_sesp.in_place_of(indoor, *source, *building, *cracks, q.d_eff_to_soil), *path[:2])
    path = q.soil_air_partition, q.d_eff_soil_excavation, q.depth_cm - q.excavation_floor_cm
    q.vf_soil_excavation = if_known(astm.outdoor_factor(*path, *pit), *path[:2])

    fringe = q.fringe_cm, q.theta_water_fringe, q.theta_air_fringe
    water = *(q[name] for name in DIFFUSION), q.water_depth_cm, *fringe, *pores
    path = q.henry, q.d_eff_to_water, q.water_depth_cm
    outdoor = astm.vf_wamb.in_place_of(astm.outdoor_factor(*path, *outdoors), *water, *outdoors, q.d_eff_to_water)
    indoor = astm.indoor_factor(*path, *building, q.d_eff_crack)
    q.vf_wamb = if_known(outdoor, q.d_eff_to_water)
    q.vf_wesp = if_known(astm.vf_wesp.in_place_of(indoor, *water, *building, *cracks, q.d_eff_to_water), path[1])
    path = q.henry, q.d_eff_water_excavation, q.water_depth_cm - q.excavation_depth_cm
    q.vf_water_excavation = if_known(astm.outdoor_factor(*path, *pit), path[1])


def exceeds(value: Value, limit: Value) -> Value:
    """False where either is missing. Excel alone would count any text as greater than a number."""
    return all_of(is_number(value), is_number(limit), value > limit)


def _warnings(q: Quantities) -> None:
    capacity = soil.soil_capacity(q.henry, q.kd_used, 1, q.bulk_density, q.theta_water, q.theta_air)
    q.soil_saturation = if_known(q.solubility * capacity / q.bulk_density, q.solubility, q.soil_air_partition)
    volatile = is_yes(q.has_diffusion)
    dug_to_water = all_of(volatile, is_number(q.excavation_depth_cm), negate(is_number(q.vf_water_excavation)))
    dug_to_soil = all_of(is_number(q.vf_soil_excavation), q.excavation_depth_cm > q.excavation_floor_cm)
    q.vapour_warnings = join(
        where(exceeds(q.conc_soil, q.soil_saturation), ABOVE_SATURATION, ""),
        where(exceeds(q.conc_water, q.solubility), ABOVE_SOLUBILITY, ""),
        where(all_of(volatile, negate(is_number(q.solubility))), NOT_CHECKED, ""),
        where(dug_to_soil, SOURCE_EXPOSED, ""),
        where(dug_to_water, WATER_EXPOSED, ""),
    )
    recalled = [equals(q[name], default) for name, default in astm.DEFAULTS.items() if default.status == "recalled"]
    q.vapour_status = where(all_of(volatile, any_of(*recalled)), RECALLED, "")


def add_air(q: Quantities) -> None:
    _diffusion(q)
    _paths(q)
    _factors(q)
    for pathway, factor in FACTORS.items():
        concentration = q[f"conc_{pathway.split('_')[0]}"]
        q[f"air_{pathway}"] = if_known(q[factor] * concentration, q[factor], concentration)
    _warnings(q)


def own_status(q: Quantities) -> Value:
    return where(equals(q.status, ""), "as supplied", q.status)


def status_with_site(q: Quantities) -> Value:
    return join(own_status(q), where(equals(q.vapour_status, ""), "", "; "), q.vapour_status)


def calculate(q: Quantities) -> None:
    add_air(q)
    q.data_status = status_with_site(q)


MODEL = Model(
    inputs=(
        Input("substance"),
        *(Input(name, optional=True) for name in ("cas", "status", "conc_soil", "conc_water")),
        *(Input(name, optional=name not in DIFFUSION) for name in PROPERTIES),
        *SITE_INPUTS,
    ),
    calculate=calculate,
    rules=RULES,
    departures=DEPARTURES,
)
