"""The AIP row by row, as a workbook shows it: the case, the coefficients, the two roots and their check."""

from gsac_xl.core.checks import Input
from gsac_xl.core.expr import Value
from gsac_xl.core.model import Model
from gsac_xl.core.ops import NO_LIMIT, NOT_APPLICABLE, all_of, is_number, is_yes, join, minimum, negate, where, yes_no
from gsac_xl.core.quantities import Quantities
from gsac_xl.models import aip
from gsac_xl.models.soil import ABOVE_PURE_SUBSTANCE, PURE_SUBSTANCE

ABOVE_SATURATION = "Above saturation: free product is possible. "
CAPPED_ABOVE_PURE_SUBSTANCE = "The capped value is more than the pure substance. "
LONGEST_WARNING = ABOVE_SATURATION + ABOVE_PURE_SUBSTANCE

DEPARTURES = {
    "aip_constant_capped": "The slides print the constant term of equation 14b as (2de - 2df - dhc)/ab. It is "
    "(de - df - dhc)/ab, which this one form of all four cases gives.",
    "inhal_allowance": "The slides' general equation misprints the oral TDI for the inhalation TDI in its second term.",
}


def alone(intake: Value, allowance: Value, limited: Value) -> Value:
    """The root when only one route has any intake, so that the quadratic is a straight line."""
    return where(intake > 0, allowance / ((1 + limited) * intake), NO_LIMIT)


def dose_allowed(dose: Value, allowance: Value, limited: Value) -> Value:
    """d - G or e - F: the health criteria value less the background that counts beside this dose from soil."""
    return allowance - limited * dose


def hazard_quotient(dose: Value, allowance: Value, limited: Value) -> Value:
    return dose / dose_allowed(dose, allowance, limited)


def doses(q: Quantities, concentration: Value, *, capped: bool) -> list[tuple[Value, Value, Value]]:
    """For each route: the dose from this soil concentration, the allowance, and whether its background is limited."""
    vapour_source = (
        where(is_number(q.c_sat), minimum(concentration, q.c_sat), concentration) if capped else concentration
    )
    return [
        (q.r_oral * concentration, q.oral_allowance, q.oral_limited),
        (q.r_dust * concentration + q.r_vapour * vapour_source, q.inhal_allowance, q.inhal_limited),
    ]


def add_roots(q: Quantities) -> None:
    """From the arguments of gac_aip to root_uncapped and root_capped."""
    toxicity = q.tdi_oral, q.tdi_inhal, q.ade_mdi_oral, q.ade_mdi_inhal
    arguments = q.r_oral, q.r_dust, q.r_vapour, *toxicity
    q.oral_limited = aip.is_limited(q.ade_mdi_oral, q.tdi_oral)
    q.inhal_limited = aip.is_limited(q.ade_mdi_inhal, q.tdi_inhal)
    s, t = q.oral_limited, q.inhal_limited
    q.aip_cross_weight = aip.cross_weight(s, t)
    q.oral_allowance = aip.allowance(q.tdi_oral, q.ade_mdi_oral, s)
    q.inhal_allowance = aip.allowance(q.tdi_inhal, q.ade_mdi_inhal, t)
    q.aip_p = q.r_oral / q.oral_allowance
    m, p = q.aip_cross_weight, q.aip_p

    q.aip_q = (q.r_dust + q.r_vapour) / q.inhal_allowance
    q.aip_linear = aip.linear_coefficient(s, t, m, p, q.aip_q, 0)
    root = aip.smaller_root(m, p, q.aip_q, q.aip_linear, 1)
    q.root_uncapped = aip.gac_aip.in_place_of(root, *arguments, when=q.aip_linear > 0)

    def if_saturable(value: Value) -> Value:
        return where(is_number(q.c_sat), value, NOT_APPLICABLE)

    q.above_saturation = yes_no(all_of(is_number(q.c_sat), is_number(q.root_uncapped), q.root_uncapped > q.c_sat))
    q.aip_q_capped = if_saturable(q.r_dust / q.inhal_allowance)
    q.aip_k = if_saturable(q.r_vapour * q.c_sat / q.inhal_allowance)
    q.aip_linear_capped = if_saturable(aip.linear_coefficient(s, t, m, p, q.aip_q_capped, q.aip_k))
    q.aip_constant_capped = if_saturable(aip.constant_coefficient(t, q.aip_k))
    saturated = is_yes(q.above_saturation)
    root = aip.smaller_root(m, p, q.aip_q_capped, q.aip_linear_capped, q.aip_constant_capped)
    q.root_saturated = where(saturated, root, NOT_APPLICABLE)
    root = where(
        saturated, aip.capped_root(q.root_uncapped, q.root_saturated, q.c_sat, q.aip_constant_capped), q.root_uncapped
    )
    q.root_capped = aip.gac_aip.in_place_of(root, *arguments, q.c_sat, when=is_number(root))


def add_hazard_quotients(q: Quantities) -> None:
    """Each route's term of the equation at the criterion."""
    for name, route in zip(("aip_hazard_oral", "aip_hazard_inhal"), doses(q, q.criterion, capped=False), strict=True):
        q[name] = where(is_number(q.criterion), hazard_quotient(*route), NOT_APPLICABLE)


def add_case(q: Quantities) -> None:
    q.background_case = aip.aip_case.step(q.tdi_oral, q.tdi_inhal, q.ade_mdi_oral, q.ade_mdi_inhal)


def warnings(q: Quantities) -> Value:
    beyond_pure = q.criterion > PURE_SUBSTANCE
    return join(
        where(all_of(is_number(q.c_sat), q.criterion > q.c_sat), ABOVE_SATURATION, ""),
        where(beyond_pure, ABOVE_PURE_SUBSTANCE, ""),
        where(all_of(negate(beyond_pure), q.criterion_capped > PURE_SUBSTANCE), CAPPED_ABOVE_PURE_SUBSTANCE, ""),
    )


def calculate(q: Quantities) -> None:
    add_case(q)
    add_roots(q)
    q.criterion = q.root_uncapped
    q.criterion_capped = q.root_capped
    add_hazard_quotients(q)
    q.warnings = warnings(q)


INPUTS = (Input("substance"), Input("status", optional=True), *aip.gac_aip.inputs)
MODEL = Model(INPUTS, calculate, departures=DEPARTURES)
