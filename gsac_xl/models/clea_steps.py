"""CLEA from inputs to criteria, step by step: each pathway's intake, the AIP's roots, and the exposure there."""

from dataclasses import dataclass, replace
from functools import cached_property

from gsac_xl.core.bundled import Default, LookupTable
from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, Quantity
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NOT_APPLICABLE,
    add_up,
    all_of,
    any_of,
    equals,
    given_or,
    implies,
    is_no,
    is_number,
    is_yes,
    join,
    negate,
    where,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import aip, aip_steps, clea, clea_exposure, plants, soil
from gsac_xl.models.clea_exposure import CROPS, PLACES

SOILS = LookupTable.load("clea-soils")
DEFAULT_SOIL = "sandy loam"
ORAL = ("soil_ingestion", "produce", "attached_soil", "dermal_indoor", "dermal_outdoor")
DUST = ("dust_indoor", "dust_outdoor")
VAPOUR = ("vapour_indoor", "vapour_outdoor")
PATHWAYS = (*ORAL, *DUST, *VAPOUR)
SWITCHES = tuple(f"include_{pathway}" for pathway in PATHWAYS)
MOBILITY = ("henry", "koc", "d_air", "d_water")
FACTORS = tuple(f"cf_{crop}" for crop in CROPS)
ESTIMATED_FACTORS = ("cf_green", "cf_root", "cf_tuber", "cf_tree_fruit")

NO_SATURATION_LIMIT = "Saturation limit incomplete: give solubility, vapour_pressure and mw. "


@dataclass(frozen=True)
class LandUseName(Input):
    """Any name will do, as a land use may be the user's own. Its values are inputs in their own right."""

    @cached_property
    def quantity(self) -> Quantity:
        return replace(GLOSSARY[self.name], kind="text")


CASE_INPUTS = (
    *map(Input, ("substance", "organic", "hcv_oral", "threshold_oral")),
    LandUseName("land_use", optional=True),
    *(
        Input(name, optional=True)
        for name in ("cas", "status", "mdi_oral", "hcv_inhal", "threshold_inhal", "mdi_inhal", "dermal_abs")
    ),
    *(Input(name, optional=True) for name in (*MOBILITY, "log_kow", "mw", "vapour_pressure", "solubility", *FACTORS)),
    Input("routes", "combined"),
    *(Input(name, Default(1, "assumed")) for name in ("indoor_air_correction", "bioaccessibility", "som")),
    *(Input(name, Default(SOILS.get(name, DEFAULT_SOIL), SOILS.statuses[name])) for name in SOILS.columns),
    *(Input(name, "yes") for name in SWITCHES),
)


def _eats_from_site(q: Quantities) -> Value:
    return all_of(is_yes(q.eats_produce), is_yes(q.include_produce))


def _mobility_rule(name: str) -> Rule:
    return Rule(
        name,
        f"an organic substance needs a number above 0 for {name}",
        lambda q: implies(is_yes(q.organic), all_of(is_number(q[name]), q[name] > 0)),
    )


def _factor_rule(name: str) -> Rule:
    return Rule(
        name,
        "where produce is eaten an inorganic substance needs all six soil-to-plant factors (0 for no uptake), "
        "unless include_produce is no",
        lambda q: implies(all_of(is_no(q.organic), _eats_from_site(q)), is_number(q[name])),
    )


CASE_RULES = (
    *map(_mobility_rule, MOBILITY),
    Rule(
        "henry",
        "vapour is modelled for organic substances only, so it must be blank where organic is no",
        lambda q: implies(is_no(q.organic), negate(is_number(q.henry))),
    ),
    Rule(
        "threshold_inhal",
        "it must be yes or no where hcv_inhal is given",
        lambda q: implies(is_number(q.hcv_inhal), any_of(is_yes(q.threshold_inhal), is_no(q.threshold_inhal))),
    ),
    Rule(
        "log_kow",
        f"where produce is eaten an organic substance needs it, unless {', '.join(ESTIMATED_FACTORS)} are all given",
        lambda q: implies(
            all_of(is_yes(q.organic), _eats_from_site(q)),
            any_of(is_number(q.log_kow), all_of(*(is_number(q[name]) for name in ESTIMATED_FACTORS))),
        ),
    ),
    *map(_factor_rule, FACTORS),
    soil.porosity_rule(),
)


def _if(condition: Value, value: Value) -> Value:
    return where(condition, value, NOT_APPLICABLE)


def _toxicity(q: Quantities) -> None:
    q.tdi_oral = q.hcv_oral
    q.tdi_inhal = given_or(q.hcv_inhal, q.hcv_oral)
    q.threshold_inhal_used = where(is_number(q.hcv_inhal), q.threshold_inhal, q.threshold_oral)
    q.ade_mdi_oral = clea.background_dose(q.tdi_oral, q.threshold_oral, q.mdi_oral, q.background_factor_oral)
    q.ade_mdi_inhal = clea.background_dose(q.tdi_inhal, q.threshold_inhal_used, q.mdi_inhal, q.background_factor_inhal)
    q.dermal_abs_used = given_or(q.dermal_abs, where(is_yes(q.organic), clea.ORGANIC_DERMAL_ABS, 0))


def _partitioning(q: Quantities) -> None:
    organic = is_yes(q.organic)
    q.foc = clea.CARBON_PER_PERCENT_ORGANIC_MATTER * q.som
    q.soil_kd = _if(organic, q.koc * q.foc)
    capacity = soil.soil_capacity(q.henry, q.koc, q.foc, q.bulk_density, q.theta_water, q.theta_air)
    q.soil_ksw = _if(organic, capacity / q.bulk_density)
    q.soil_air_ratio = _if(organic, q.henry / q.soil_ksw)
    diffusion = soil.effective_diffusion(
        q.d_air, q.d_water, q.henry, q.theta_air, q.theta_water, clea.TORTUOSITY_EXPONENT
    )
    q.soil_diffusion = _if(organic, 1e4 * diffusion)
    q.c_sat_water = _if(all_of(organic, is_number(q.solubility)), q.solubility * q.soil_ksw)
    vapour = clea.saturated_vapour(q.vapour_pressure, q.mw, q.soil_temperature)
    q.c_sat_vapour = _if(all_of(organic, is_number(q.vapour_pressure), is_number(q.mw)), vapour / q.soil_air_ratio)
    q.c_sat = clea.lowest(q.c_sat_water, q.c_sat_vapour, otherwise=NOT_APPLICABLE)


def _plant_uptake(q: Quantities) -> None:
    organic = is_yes(q.organic)
    estimable = all_of(organic, is_number(q.log_kow))
    q.tuber_partition = _if(estimable, plants.tuber_partition(q.log_kow))
    pore_water = plants.pore_water_ratio(q.koc, q.foc, q.bulk_density, q.theta_water)
    estimates = {
        "cf_green": plants.leafy_uptake(q.log_kow) * pore_water,
        "cf_root": plants.thick_root_uptake(q.log_kow, q.soil_kd),
        "cf_tuber": plants.tuber_uptake(q.tuber_partition, q.d_water, q.soil_ksw),
        "cf_tree_fruit": plants.tree_fruit_uptake(q.log_kow, q.soil_ksw),
    }
    for name in FACTORS:
        q[f"{name}_used"] = given_or(q[name], _if(estimable, estimates[name]) if name in estimates else _if(organic, 0))


def _vapour(q: Quantities) -> None:
    organic = is_yes(q.organic)
    enters = all_of(organic, q.air_rate_indoor > 0)
    q.diffusion_ratio = _if(
        enters, q.soil_diffusion * q.footprint_cm2 / (q.ventilation_flow * q.source_below_foundation)
    )
    q.crack_factor = _if(
        enters, clea.crack_factor(q.soil_gas_inflow, q.foundation_thickness, q.soil_diffusion, q.floor_crack_area)
    )
    q.attenuation = _if(
        enters, clea.attenuation(q.diffusion_ratio, q.crack_factor, q.ventilation_flow, q.soil_gas_inflow)
    )
    outdoors = clea.outdoor_volatilisation(
        q.soil_air_ratio, q.soil_diffusion, q.bulk_density, q.dispersion_vapour, q.total_years
    )
    q.outdoor_volatilisation = _if(organic, outdoors)


def _intakes(q: Quantities) -> None:
    produce = add_up(*(q[f"cf_{crop}_used"] * q[f"homegrown_rate_{crop}"] for crop in CROPS))
    indoor_vapour = q.attenuation * q.soil_air_ratio * 1000 / q.indoor_air_correction * q.air_rate_indoor
    outdoor_vapour = q.outdoor_volatilisation * 1000 * q.air_rate_outdoor
    rates = {
        "soil_ingestion": q.bioaccessibility * q.swallowed_soil_rate,
        "produce": where(is_yes(q.eats_produce), produce, 0),
        "attached_soil": q.bioaccessibility * q.attached_soil_rate,
        **{f"dermal_{place}": q.dermal_abs_used * q[f"skin_soil_{place}"] for place in PLACES},
        **{f"dust_{place}": q[f"dust_rate_{place}"] for place in PLACES},
        "vapour_indoor": where(is_number(q.attenuation), indoor_vapour, 0),
        "vapour_outdoor": where(is_number(q.outdoor_volatilisation), outdoor_vapour, 0),
    }
    for pathway in PATHWAYS:
        q[f"rate_{pathway}"] = where(is_yes(q[f"include_{pathway}"]), rates[pathway], 0)
    for name, pathways in (("r_oral", ORAL), ("r_dust", DUST), ("r_vapour", VAPOUR)):
        q[name] = add_up(*(q[f"rate_{pathway}"] for pathway in pathways))


def _criteria(q: Quantities) -> None:
    def inhaled_alone(intake: Value) -> Value:
        return aip_steps.alone(intake, q.inhal_allowance, q.inhal_limited)

    q.gac_oral_only = aip_steps.alone(q.r_oral, q.oral_allowance, q.oral_limited)
    q.gac_inhal_only = inhaled_alone(q.r_dust + q.r_vapour)
    saturated = aip_steps.alone(q.aip_q_capped, q.aip_constant_capped, q.inhal_limited)
    capped = aip.capped_root(q.gac_inhal_only, saturated, q.c_sat, q.aip_constant_capped)
    q.gac_inhal_only_capped = where(is_number(q.c_sat), capped, q.gac_inhal_only)
    for place in PLACES:
        q[f"gac_{place}_air"] = inhaled_alone(q[f"rate_dust_{place}"] + q[f"rate_vapour_{place}"])
    q.gac_simplified = clea.lowest(q.gac_oral_only, q.gac_indoor_air, q.gac_outdoor_air)

    combined = equals(q.routes, "combined")
    q.criterion = where(combined, q.root_uncapped, clea.lowest(q.gac_oral_only, q.gac_inhal_only))
    q.criterion_capped = where(combined, q.root_capped, clea.lowest(q.gac_oral_only, q.gac_inhal_only_capped))


def _exposure_at_criterion(q: Quantities) -> None:
    found = is_number(q.criterion)
    aip_steps.add_hazard_quotients(q)
    # Where the routes do not add up, the one that sets the criterion takes the whole of it.
    governs = where(equals(q.criterion, q.gac_oral_only), 1, 0)
    q.oral_route_share = _if(found, where(equals(q.routes, "combined"), q.aip_hazard_oral, governs))
    for pathway in PATHWAYS:
        rate = q[f"rate_{pathway}"]
        if pathway in ORAL:
            share = q.oral_route_share * rate / q.r_oral
        else:
            hazard = where(equals(q.routes, "combined"), q.aip_hazard_inhal, 1 - q.oral_route_share)
            share = hazard * rate / (q.r_dust + q.r_vapour)
        q[f"share_{pathway}"] = _if(found, where(rate > 0, share, 0))
        q[f"exposure_{pathway}"] = _if(found, q.criterion * rate)
    q.exposure_from_soil = _if(found, q.criterion * (q.r_oral + q.r_dust + q.r_vapour))
    q.exposure_with_background = _if(found, q.exposure_from_soil + q.ade_mdi_oral + q.ade_mdi_inhal)


def add_criteria(q: Quantities) -> None:
    """From the land use's own sums as far as the criteria."""
    for step in (_toxicity, _partitioning, _plant_uptake, _vapour, _intakes):
        step(q)
    aip_steps.add_roots(q)
    _criteria(q)


def calculate_numbers(q: Quantities) -> None:
    clea_exposure.calculate(q)
    add_criteria(q)


def _assumptions(q: Quantities) -> Value:
    def unknown(threshold: Value, mdi: Value) -> Value:
        return all_of(is_yes(threshold), negate(is_number(mdi)))

    remarks = {
        "Inhalation value taken from the oral one. ": negate(is_number(q.hcv_inhal)),
        "Oral background unknown: taken as 50 %. ": unknown(q.threshold_oral, q.mdi_oral),
        "Inhaled background unknown: taken as 50 %. ": unknown(q.threshold_inhal_used, q.mdi_inhal),
        "Default dermal absorption. ": negate(is_number(q.dermal_abs)),
        "Bioaccessibility below 1. ": q.bioaccessibility < 1,
        "Lower of the two routes. ": equals(q.routes, "lowest"),
        **{f"No {pathway.replace('_', ' ')}. ": is_no(q[f"include_{pathway}"]) for pathway in PATHWAYS},
    }
    return join(*(where(applies, remark, "") for remark, applies in remarks.items()))


def _data_status(q: Quantities) -> Value:
    def own(status: Value) -> Value:
        return where(equals(status, ""), "as supplied", status)

    bundled = all_of(*(equals(q[name], SOILS.get(name, DEFAULT_SOIL)) for name in SOILS.columns))
    soil_status = where(bundled, f"{DEFAULT_SOIL}, recalled", "as supplied")
    return join("Substance: ", own(q.status), ". Land use: ", own(q.land_use_status), ". Soil: ", soil_status, ".")


def calculate(q: Quantities) -> None:
    calculate_numbers(q)
    _exposure_at_criterion(q)
    aip_steps.add_case(q)
    incomplete = all_of(is_yes(q.organic), negate(all_of(is_number(q.c_sat_water), is_number(q.c_sat_vapour))))
    q.warnings = join(aip_steps.warnings(q), where(incomplete, NO_SATURATION_LIMIT, ""))
    q.assumptions = _assumptions(q)
    q.data_status = _data_status(q)


MODEL = Model(
    (*CASE_INPUTS, *clea_exposure.INPUTS), calculate, (*clea_exposure.RULES, *CASE_RULES), aip_steps.DEPARTURES
)
NUMBERS_ONLY = replace(MODEL, calculate=calculate_numbers)  # text costs more than all the arithmetic, on large arrays
