"""The SNIFFER worksheet from inputs to SSAC, step by step, followed by skin contact and the GSAC."""

from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NOT_APPLICABLE,
    all_of,
    any_of,
    equals,
    implies,
    is_no,
    is_number,
    is_yes,
    join,
    negate,
    where,
    yes_no,
)
from gsac_xl.core.quantities import Quantities
from gsac_xl.core.units import PA_PER_MMHG
from gsac_xl.models import clr10, plants, sniffer, soil
from gsac_xl.models.sniffer import DEFAULTS, LAND_USES, TORTUOSITY_EXPONENT, VEGETABLES

FREE_PRODUCT = "Level 1 assessment not appropriate: free product is possible. "
INFERRED_FRACTIONS = "; homegrown fractions inferred"
MEASURED_FACTOR = {"leafy": "cf_green", "root": "cf_root"}
SNIFFER_PATHWAYS = ("ding", "veg", "indirect", "outv", "inv")
PATHWAYS = (*SNIFFER_PATHWAYS, "dermal")

INPUTS = (
    *map(Input, ("substance", "organic", "land_use", "threshold_oral", "hcv_oral")),
    *map(Input, ("henry", "koc", "d_air", "d_water", "mw", "vapour_pressure")),
    *(
        Input(name, optional=True)
        for name in ("cas", "status", "mdi_oral", "threshold_inhal", "hcv_inhal", "mdi_inhal")
    ),
    *(Input(name, optional=True) for name in ("log_kow", "cf_green", "cf_root")),
    Input("cf_dry_basis", "no"),
    *(Input(f"dry_fraction_{name}", optional=True) for name in VEGETABLES),
    *(Input(name, default) for name, default in DEFAULTS.items()),
    *clr10.INPUTS,
)


def _dry_fraction_rule(vegetable: str) -> Rule:
    name, factor = f"dry_fraction_{vegetable}", MEASURED_FACTOR[VEGETABLES[vegetable]]
    return Rule(
        name,
        f"it is needed when {factor} is per dry weight, and must be blank while cf_dry_basis is no",
        lambda q: where(
            is_yes(q.cf_dry_basis), implies(is_number(q[factor]), is_number(q[name])), negate(is_number(q[name]))
        ),
    )


RULES = (
    Rule("organic", "the SNIFFER sheet is for organic substances only", lambda q: is_yes(q.organic)),
    Rule(
        "hcv_inhal",
        "vapour counts when henry is 0.001 or more, so it must be a number above 0 (mg/kg/day)",
        lambda q: implies(sniffer.is_volatile(q.henry), is_number(q.hcv_inhal)),
    ),
    Rule(
        "threshold_inhal",
        "it must be yes or no where hcv_inhal is given",
        lambda q: implies(is_number(q.hcv_inhal), any_of(is_yes(q.threshold_inhal), is_no(q.threshold_inhal))),
    ),
    Rule(
        "log_kow",
        "where vegetables are grown it must be a number, unless cf_green and cf_root are both given",
        lambda q: implies(
            LAND_USES.offers("grows_produce", q.land_use),
            any_of(is_number(q.log_kow), all_of(is_number(q.cf_green), is_number(q.cf_root))),
        ),
    ),
    *map(_dry_fraction_rule, VEGETABLES),
    soil.porosity_rule(),
    *clr10.RULES,
)

DEPARTURES = {
    "ri_oral": "The source asks whether the mean daily intake is 80 % of the tolerable intake or more, though their "
    "units differ. Here both routes make that test per kg of body weight.",
    "uptake_leafy": "The scanned source reads 0.99 where Briggs has 0.95, and shows the soil correction factor as an "
    "exponent. Here 0.95 is used and the factor multiplies.",
    "sei_veg": "The source prints only products, not homegrown fractions. Ours are inferred from its benzo(a)pyrene "
    "example with a recalled log Kow of 6.11, so agreement with that example does not validate them.",
    "body_height": "The source gives the child's height only. The adult's 1.6 m is assumed.",
    "svpc": "The source prints no formula for this coefficient or for the volatilisation factor. These reproduce "
    "its values.",
    "saturated_vapour": "The source prints a value a million times too high, so its free product check could hardly "
    "ever trip. This is the value that its formula gives.",
    **clr10.DEPARTURES,
}


def _if(condition: Value, value: Value) -> Value:
    return where(condition, value, NOT_APPLICABLE)


def _reference_intakes(q: Quantities) -> None:
    for name in ("exposure_ages", "sniffer_averaging_time", "tabw", "child_factor_oral", "child_factor_inhal"):
        q[name] = LAND_USES.get(name, q.land_use)

    def intake(suffix: str, route: str) -> Value:
        toxicity = q[f"hcv_{suffix}"], q[f"threshold_{suffix}"], q[f"mdi_{suffix}"]
        native = sniffer.intake_after_background(*toxicity, q[f"child_factor_{suffix}"], q.tabw)
        return sniffer.reference_intake.in_place_of(native, *toxicity, q.land_use, route)

    q.ri_oral = intake("oral", "oral")
    q.ri_inhal = _if(is_number(q.hcv_inhal), intake("inhal", "inhalation"))


def _soil_ingestion(q: Quantities) -> None:
    q.produce_counts = yes_no(LAND_USES.offers("grows_produce", q.land_use))
    for pathway, declared in (("ding", sniffer.asc_ding), ("indirect", sniffer.asc_indirect)):
        q[f"sei_{pathway}"] = LAND_USES.get(f"sei_{pathway}", q.land_use)
        q[f"sei_{pathway}_amended"] = sniffer.accessible_intake(q[f"sei_{pathway}"], q.bioaccessibility)
        native = sniffer.sub_criterion(q.ri_oral, q[f"sei_{pathway}_amended"])
        criterion = declared.in_place_of(native, q.ri_oral, q.land_use, q.bioaccessibility)
        q[f"asc_{pathway}"] = criterion if pathway == "ding" else _if(is_yes(q.produce_counts), criterion)


def _vegetables(q: Quantities) -> None:
    grown = is_yes(q.produce_counts)
    q.foc = sniffer.carbon_fraction(q.som)
    q.pore_water_factor = sniffer.pore_water_factor(q.koc, q.foc, q.bulk_density, q.theta_water)
    for declared, uptake in ((sniffer.uptake_leafy, plants.leafy_uptake), (sniffer.uptake_root, plants.root_uptake)):
        native = uptake(q.log_kow) * q.pore_water_factor
        estimate = declared.in_place_of(native, q.log_kow, q.koc, q.som, q.bulk_density, q.theta_water)
        q[declared.name] = _if(is_number(q.log_kow), estimate)
    for name, group in VEGETABLES.items():
        measured = q[MEASURED_FACTOR[group]]
        fresh = measured * where(is_yes(q.cf_dry_basis), q[f"dry_fraction_{name}"], 1)
        factor = where(is_number(measured), fresh, q[f"uptake_{group}"])
        q[f"intake_{name}"] = _if(
            grown, sniffer.vegetable_intake(q[f"consumption_{name}"], q[f"homegrown_{name}"], factor)
        )
    q.sei_veg = _if(grown, sniffer.produce_intake([q[f"intake_{name}"] for name in VEGETABLES], q.tabw))
    q.asc_veg = _if(grown, sniffer.sub_criterion(q.ri_oral, q.sei_veg))


def _vapour(q: Quantities) -> None:
    ground = q.som, q.bulk_density, q.theta_water, q.theta_air
    q.vapour_counts = yes_no(sniffer.is_volatile(q.henry))
    q.theta_total = q.theta_air + q.theta_water
    q.d_effective = soil.effective_diffusion(
        q.d_air, q.d_water, q.henry, q.theta_air, q.theta_water, TORTUOSITY_EXPONENT
    )
    q.soil_factor = q.koc * q.foc / q.henry
    q.svpc = soil.vapour_partition(q.henry, q.koc, q.foc, q.bulk_density, q.theta_water, q.theta_air)

    q.body_height = LAND_USES.get("body_height", q.land_use)
    q.mixing_height = sniffer.mixing_height(q.body_height)
    q.cvf = sniffer.volatilisation_factor(
        q.svpc, q.wind_speed, q.mixing_height, q.source_depth, q.d_effective, q.source_width
    )
    q.taai_outdoor = LAND_USES.get("taai_outdoor", q.land_use)
    q.sei_outv = sniffer.outdoor_intake(q.taai_outdoor, q.cvf)
    outdoor = sniffer.asc_outv.in_place_of(
        sniffer.sub_criterion(q.ri_inhal, q.sei_outv),
        *(q.ri_inhal, q.henry, q.koc, q.d_air, q.d_water, q.land_use),
        *(*ground, q.source_depth, q.source_width, q.wind_speed),
    )
    q.asc_outv = _if(is_number(q.ri_inhal), outdoor)

    q.indoor_air_applies = yes_no(LAND_USES.offers("has_building", q.land_use))
    q.taai_indoor = LAND_USES.get("taai_indoor", q.land_use)
    q.sei_inv = sniffer.indoor_intake(q.taai_indoor, q.svpc, q.dilution_ratio)
    indoor = sniffer.asc_inv.in_place_of(
        sniffer.sub_criterion(q.ri_inhal, q.sei_inv), q.ri_inhal, q.henry, q.koc, q.land_use, *ground, q.dilution_ratio
    )
    q.asc_inv = _if(all_of(is_yes(q.indoor_air_applies), is_number(q.ri_inhal)), indoor)


def _free_product_check(q: Quantities) -> None:
    q.vapour_pressure_mmhg = q.vapour_pressure / PA_PER_MMHG
    q.saturated_vapour = q.vapour_pressure_mmhg * q.mw * 1000 / (760 * (0.08206 * (q.temperature_c + 273)))
    q.soil_vapour = _if(is_number(q.asc_inv), q.asc_inv * q.svpc)
    q.saturation_ratio = _if(is_number(q.asc_inv), q.soil_vapour / q.saturated_vapour)
    q.free_product = yes_no(all_of(is_yes(q.vapour_counts), is_number(q.saturation_ratio), q.saturation_ratio > 1))


def _criterion(q: Quantities) -> None:
    criteria = [q[f"asc_{pathway}"] for pathway in SNIFFER_PATHWAYS]
    weights = sniffer.pathway_weights(
        q.asc_ding, q.asc_veg, q.asc_indirect, q.asc_outv, q.asc_inv, is_yes(q.vapour_counts)
    )
    for pathway, weight in zip(SNIFFER_PATHWAYS, weights, strict=True):
        q[f"weight_{pathway}"] = weight
    native = sniffer.combined([q[f"weight_{pathway}"] for pathway in SNIFFER_PATHWAYS])
    q.ssac = sniffer.ssac.in_place_of(native, *criteria, q.henry)


def _shares(q: Quantities) -> None:
    for pathway in SNIFFER_PATHWAYS:
        q[f"share_{pathway}"] = q.gsac * q[f"weight_{pathway}"]
    q.share_dermal = _if(is_yes(q.dermal_assessed), q.gsac * sniffer.reciprocal(q.dermal_criterion))


def _data_status(q: Quantities) -> Value:
    """The substance's own status, and any inferred or assumed value that the result rests on."""
    inferred = any_of(*(equals(q[f"homegrown_{name}"], DEFAULTS[f"homegrown_{name}"]) for name in VEGETABLES))
    return join(
        where(equals(q.status, ""), "as supplied", q.status),
        where(all_of(is_yes(q.produce_counts), inferred), INFERRED_FRACTIONS, ""),
        where(all_of(is_yes(q.vapour_counts), equals(q.land_use, "commercial")), "; adult height assumed", ""),
    )


def calculate(q: Quantities) -> None:
    _reference_intakes(q)
    _soil_ingestion(q)
    _vegetables(q)
    _vapour(q)
    _free_product_check(q)
    _criterion(q)
    q.ssac_warning = join(
        where(is_yes(q.free_product), FREE_PRODUCT, ""),
        where(q.ssac > soil.PURE_SUBSTANCE, soil.ABOVE_PURE_SUBSTANCE, ""),
    )
    clr10.add_skin_contact(q, q.ssac)
    q.warnings = join(q.ssac_warning, clr10.skin_contact_warning(q))
    _shares(q)
    q.data_status = _data_status(q)


MODEL = Model(INPUTS, calculate, RULES, DEPARTURES)
