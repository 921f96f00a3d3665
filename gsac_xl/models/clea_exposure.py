"""The part of CLEA that depends on the land use alone: how much soil, produce and air a person takes in each day.

Every rate is the sum over age classes of intake × EF × ED / (BW × AT), per kg of body weight.
"""

from functools import reduce
from operator import mul

from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Op, Span, Value, is_symbolic
from gsac_xl.core.model import Model
from gsac_xl.core.ops import NOT_APPLICABLE, add_up, all_of, implies, is_number, is_yes, where
from gsac_xl.core.quantities import Quantities

AGE_CLASSES = (1, 2, 3, 4, 5, 6, 17)
CROPS = ("green", "root", "tuber", "herb_fruit", "shrub_fruit", "tree_fruit")
PLACES = ("indoor", "outdoor")

RECEPTOR = ("exposure_years", "body_weight", "body_height", "mdi_factor_oral", "mdi_factor_inhal")
DAYS = (
    "days_ingestion",
    "days_produce",
    "days_skin_indoor",
    "days_skin_outdoor",
    "days_air_indoor",
    "days_air_outdoor",
)
AMOUNTS = ("soil_swallowed", "hours_indoor", "hours_outdoor")  # on each of those days
HABITS = (
    *(*DAYS, *AMOUNTS, "air_breathed", "skin_fraction_indoor", "skin_fraction_outdoor"),
    *(f"eaten_{crop}" for crop in CROPS),
)
PRODUCE = (
    "eats_produce",
    *(f"{prefix}_{crop}" for prefix in ("homegrown", "dry_matter", "preparation") for crop in CROPS),
    "soil_loading",
)
SKIN = ("adherence_indoor", "adherence_outdoor", "dust_fraction")
OUTDOOR_AIR = (
    "dispersion_vapour",
    "dispersion_dust",
    "vegetation_cover",
    "mean_wind",
    "threshold_wind",
    "wind_function",
)
BUILDING = (
    *("building_footprint", "building_height", "air_changes", "floor_crack_area", "soil_gas_inflow"),
    *("dust_loading", "foundation_thickness", "source_below_foundation"),
)


def by_age(name: str) -> list[str]:
    return [f"{name}_{age}" for age in AGE_CLASSES]


def over_ages(q: Quantities, *names: str) -> Value:
    """The sum over the age classes of these quantities' product. A workbook keeps each one's rows together."""
    series = [by_age(name) for name in names]
    if is_symbolic(q[series[0][0]]):
        return Op("SUMPRODUCT" if len(names) > 1 else "SUM", tuple(Span(rows[0], rows[-1]) for rows in series))
    return add_up(*(reduce(mul, [q[name] for name in factors]) for factors in zip(*series, strict=True)))


def body_surface(height: Value, weight: Value) -> Value:
    return 235 * (100 * height) ** 0.42246 * weight**0.51456


def particle_emission_factor(
    dispersion: Value, cover: Value, mean_wind: Value, threshold_wind: Value, wind_function: Value
) -> Value:
    return dispersion * 3600 / (0.036 * (1 - cover) * (mean_wind / threshold_wind) ** 3 * wind_function)


def calculate(q: Quantities) -> None:
    q.total_years = over_ages(q, "exposure_years")
    q.clea_averaging_time = 365 * q.total_years
    for age in AGE_CLASSES:
        weight = q[f"body_weight_{age}"]
        q[f"age_weighting_{age}"] = q[f"exposure_years_{age}"] / (weight * q.clea_averaging_time)
        q[f"body_surface_{age}"] = body_surface(q[f"body_height_{age}"], weight)

    def averaged(*names: str) -> Value:
        return over_ages(q, *names, "age_weighting")

    q.swallowed_soil_rate = averaged("soil_swallowed", "days_ingestion") / 1000
    for crop in CROPS:
        homegrown = q[f"homegrown_{crop}"] * averaged(f"eaten_{crop}", "body_weight", "days_produce") / 1000
        q[f"homegrown_rate_{crop}"] = where(is_yes(q.eats_produce), homegrown, 0)
    q.attached_soil_rate = q.soil_loading * add_up(
        *(q[f"preparation_{crop}"] * q[f"dry_matter_{crop}"] * q[f"homegrown_rate_{crop}"] for crop in CROPS)
    )

    for place in PLACES:
        # Soil covers a third of the skin that is exposed.
        covered = averaged("body_surface", f"skin_fraction_{place}", f"days_skin_{place}") / 3
        soil = q[f"adherence_{place}"] * covered * 1e-6
        q[f"skin_soil_{place}"] = soil * q.dust_fraction if place == "indoor" else soil
        q[f"air_rate_{place}"] = averaged("air_breathed", f"hours_{place}", f"days_air_{place}") / 24

    q.particle_emission_factor = particle_emission_factor(
        q.dispersion_dust, q.vegetation_cover, q.mean_wind, q.threshold_wind, q.wind_function
    )
    indoors = q.air_rate_indoor > 0
    indoor_dust = 1 / q.particle_emission_factor + q.dust_fraction * q.dust_loading * 1e-9
    q.dust_rate_indoor = where(indoors, indoor_dust * q.air_rate_indoor, 0)
    q.dust_rate_outdoor = q.air_rate_outdoor / q.particle_emission_factor
    q.footprint_cm2 = where(indoors, q.building_footprint * 1e4, NOT_APPLICABLE)
    q.ventilation_flow = where(
        indoors, q.footprint_cm2 * q.building_height * 100 * q.air_changes / 3600, NOT_APPLICABLE
    )

    for route in ("oral", "inhal"):
        q[f"background_factor_{route}"] = 365 * averaged(f"mdi_factor_{route}")


def _age_class_rules(age: int) -> list[Rule]:
    def present(q: Quantities) -> Value:
        return q[f"exposure_years_{age}"] > 0

    def total(q: Quantities, *names: str) -> Value:
        return add_up(*(q[f"{name}_{age}"] for name in names))

    return [
        Rule(
            f"exposure_years_{age}",
            f"an age class with years of exposure needs days on the site (days_ingestion_{age} and the like)",
            lambda q: implies(present(q), total(q, *DAYS) > 0),
        ),
        Rule(
            f"hours_outdoor_{age}",
            f"it and hours_indoor_{age} must add up to 24 at most",
            lambda q: total(q, "hours_indoor", "hours_outdoor") <= 24,
        ),
        Rule(
            f"eaten_green_{age}",
            f"this age class eats produce, so eaten_green_{age} or another crop's consumption must be above 0",
            lambda q: implies(
                all_of(present(q), is_yes(q.eats_produce), q[f"days_produce_{age}"] > 0),
                total(q, *(f"eaten_{crop}" for crop in CROPS)) > 0,
            ),
        ),
    ]


def _building_rule(name: str) -> Rule:
    return Rule(
        name,
        "it is needed where time is spent indoors",
        lambda q: implies(over_ages(q, "hours_indoor", "exposure_years") > 0, is_number(q[name])),
    )


INPUTS = (
    Input("land_use_status", optional=True),
    *(Input(name) for series in (*RECEPTOR, *HABITS) for name in by_age(series)),
    *map(Input, (*PRODUCE, *SKIN, *OUTDOOR_AIR)),
    *(Input(name, optional=True) for name in BUILDING),
)
RULES = (
    Rule(
        "exposure_years_1",
        "some age class must have years of exposure",
        lambda q: over_ages(q, "exposure_years") > 0,
    ),
    Rule(
        "eats_produce",
        "yes needs a homegrown fraction (homegrown_green and the like) and days_produce above 0",
        lambda q: implies(
            is_yes(q.eats_produce),
            add_up(*(q[f"homegrown_{crop}"] for crop in CROPS)) * over_ages(q, "days_produce", "exposure_years") > 0,
        ),
    ),
    *(rule for age in AGE_CLASSES for rule in _age_class_rules(age)),
    *map(_building_rule, BUILDING),
)
MODEL = Model((Input("land_use_name"), *INPUTS), calculate, RULES)
