"""Dose absorbed through skin from water (US EPA RAGS Part E)."""

import math

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.checks import Input, Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.model import Model
from gsac_xl.core.ops import (
    NOT_APPLICABLE,
    all_of,
    any_of,
    given_or,
    implies,
    is_no,
    is_number,
    is_yes,
    negate,
    sqrt,
    where,
    yes_no,
)
from gsac_xl.core.quantities import Quantities

SOURCE = "US EPA RAGS Part E"
DEFAULTS = load_defaults("dermal")
STRATUM_CORNEUM_CM = 1e-3
MG_CM3_PER_UG_L = 1e-6
SKIN_PROPERTIES = ("kp_used", "ratio_b", "dsc", "tau_h", "coefficient_b", "coefficient_c", "t_star_h")


def is_organic(organic: Value, log_kow: Value, mw: Value) -> Value:
    return any_of(is_yes(organic), all_of(negate(is_no(organic)), any_of(is_number(mw), is_number(log_kow))))


RULES = (
    Rule(
        "mw",
        "an organic substance needs its molecular weight (g/mol)",
        lambda q: implies(is_organic(q.organic, q.log_kow, q.mw), is_number(q.mw)),
    ),
    Rule(
        "log_kow",
        "an organic substance needs log_kow or kp; for a metal, set organic to no",
        lambda q: implies(is_organic(q.organic, q.log_kow, q.mw), any_of(is_number(q.log_kow), is_number(q.kp))),
    ),
)


@function(returns="kp", source=SOURCE)
def skin_kp(log_kow: Value, mw: Value) -> Value:
    """Estimated permeability of skin to an organic substance in water. A measured value is better.

    >>> print(f"{skin_kp(1.97, 119.38):.2e}")
    6.79e-03
    """
    return 10 ** (-2.8 + 0.66 * log_kow - 0.0056 * mw)


@function(returns="ratio_b", source=SOURCE)
def skin_b(kp: Value, mw: Value) -> Value:
    """B: permeability of the stratum corneum over that of the living epidermis.

    >>> print(f"{skin_b(6.79e-3, 119.38):.2e}")
    2.85e-02
    """
    return kp * sqrt(mw) / 2.6


@function(returns="dsc", source=SOURCE)
def skin_dsc(mw: Value) -> Value:
    """Diffusion coefficient in a stratum corneum 0.001 cm thick.

    >>> print(f"{skin_dsc(119.38):.2e}")
    3.40e-07
    """
    return STRATUM_CORNEUM_CM * 10 ** (-2.8 - 0.0056 * mw)


@function(returns="tau_h", source=SOURCE)
def skin_tau(mw: Value) -> Value:
    """Lag time of one contact with water.

    Departure: the source also prints a form rounded to 0.105, which is 0.15 % lower.

    >>> print(f"{skin_tau(119.38):.3f}")
    0.490
    """
    return lag_time(skin_dsc.equation(mw))


@function(returns="coefficient_c", source=SOURCE)
def skin_coefficient_c(ratio_b: Value) -> Value:
    """The fitted coefficient c of the time to steady state.

    >>> print(f"{skin_coefficient_c(0.0285):.3f}")
    0.353
    """
    return (1 + 3 * ratio_b + 3 * ratio_b**2) / (3 * (1 + ratio_b))


@function(returns="coefficient_b", source=SOURCE)
def skin_coefficient_b(ratio_b: Value) -> Value:
    """The fitted coefficient b of the time to steady state. The ratio B is SKIN_B.

    >>> print(f"{skin_coefficient_b(0.0285):.3f}")
    0.321
    """
    return coefficient_b(ratio_b, skin_coefficient_c.equation(ratio_b))


@function(returns="t_star_h", source=SOURCE)
def skin_t_star(ratio_b: Value, tau_h: Value) -> Value:
    """t*: the time that absorption through skin takes to reach steady state.

    >>> print(f"{skin_t_star(0.0285, 0.490):.2f}")
    1.18
    """
    c = skin_coefficient_c.equation(ratio_b)
    return steady_state_time(ratio_b, tau_h, coefficient_b(ratio_b, c), c)


def lag_time(dsc: Value) -> Value:
    return STRATUM_CORNEUM_CM**2 / (6 * dsc)


def coefficient_b(ratio_b: Value, c: Value) -> Value:
    return 2 / math.pi * (1 + ratio_b) ** 2 - c


def steady_state_time(ratio_b: Value, tau: Value, b: Value, c: Value) -> Value:
    # c^2 / (b + root) is the source's b - root, without its cancellation at large B.
    return where(ratio_b <= 0.6, 2.4 * tau, 6 * c**2 / (b + sqrt(b**2 - c**2)) * tau)


def organic_contact_hours(t_event_h: Value, ratio_b: Value, tau: Value, t_star: Value) -> Value:
    """The time that, at steady flux Kp C, would give the event's dose."""
    short = 2 * sqrt(6 * tau * t_event_h / math.pi)
    long = t_event_h / (1 + ratio_b) + 2 * tau * (1 + 3 * ratio_b + 3 * ratio_b**2) / (1 + ratio_b) ** 2
    return where(t_event_h <= t_star, short, long)


@function(returns="da_event", source=SOURCE, rules=RULES)
def da_event(
    conc_ug_l: Value,
    t_event_h: Value,
    log_kow: Value = None,
    mw: Value = None,
    kp: Value = None,
    fa: Value = DEFAULTS["fa"],
    organic: Value = None,
) -> Value:
    """Dose absorbed through skin in one contact with water. A substance with mw or log_kow is organic unless
    organic says no. An organic needs mw, and kp or log_kow; an inorganic's kp is 0.001 cm/h unless given.

    >>> print(f"{da_event(150, 1, log_kow=1.97, mw=119.38):.2e}")
    1.97e-06
    """
    organic_kp = given_or(kp, skin_kp.equation(log_kow, mw))
    ratio_b, tau = skin_b.equation(organic_kp, mw), skin_tau.equation(mw)
    hours = organic_contact_hours(t_event_h, ratio_b, tau, skin_t_star.equation(ratio_b, tau))
    inorganic_cm = given_or(kp, DEFAULTS["kp_inorganic"]) * t_event_h
    return conc_ug_l * MG_CM3_PER_UG_L * where(is_organic(organic, log_kow, mw), fa * organic_kp * hours, inorganic_cm)


def add_skin_properties(q: Quantities, organic: Value, inorganic: Value) -> None:
    """Kp and, for an organic, B, Dsc, tau, b, c and t*. A substance that is neither has none of them."""

    def if_organic(value: Value) -> Value:
        return where(organic, value, NOT_APPLICABLE)

    estimate = where(inorganic, DEFAULTS["kp_inorganic"], if_organic(skin_kp.step(q.log_kow, q.mw)))
    q.kp_used = given_or(q.kp, estimate)
    q.ratio_b = if_organic(skin_b.step(q.kp_used, q.mw))
    q.dsc = if_organic(skin_dsc.step(q.mw))
    q.tau_h = if_organic(skin_tau.in_place_of(lag_time(q.dsc), q.mw))
    q.coefficient_c = if_organic(skin_coefficient_c.step(q.ratio_b))
    q.coefficient_b = if_organic(skin_coefficient_b.in_place_of(coefficient_b(q.ratio_b, q.coefficient_c), q.ratio_b))
    t_star = steady_state_time(q.ratio_b, q.tau_h, q.coefficient_b, q.coefficient_c)
    q.t_star_h = if_organic(skin_t_star.in_place_of(t_star, q.ratio_b, q.tau_h))


def event_dose(q: Quantities, conc_ug_l: Value) -> Value:
    """DA_event from the rows of `add_skin_properties`."""
    organic_hours = organic_contact_hours(q.t_event_h, q.ratio_b, q.tau_h, q.t_star_h)
    hours = where(is_number(q.ratio_b), given_or(q.fa, DEFAULTS["fa"]) * organic_hours, q.t_event_h)
    native = conc_ug_l * MG_CM3_PER_UG_L * q.kp_used * hours
    return da_event.in_place_of(native, conc_ug_l, q.t_event_h, q.log_kow, q.mw, q.kp, q.fa, q.organic)


def calculate(q: Quantities) -> None:
    q.treated_as_organic = yes_no(is_organic(q.organic, q.log_kow, q.mw))
    add_skin_properties(q, is_yes(q.treated_as_organic), is_no(q.treated_as_organic))
    q.da_event = event_dose(q, q.conc_ug_l)


DEPARTURES = {
    "tau_h": "The source also prints tau as 0.105 × 10^(0.0056 MW), which is rounded and 0.15 % lower. "
    "The exact form is used.",
    "t_star_h": "The source's b − SQRT(b^2 − c^2) is written in an equal form that keeps its digits at large B. "
    "A contact of exactly t*, on which the source is silent, counts as a short one.",
}
MODEL = Model(
    inputs=(
        Input("exposure_area", optional=True),
        Input("substance"),
        Input("conc_ug_l"),
        Input("t_event_h"),
        *(Input(name, optional=True) for name in ("log_kow", "mw", "organic", "kp", "fa")),
    ),
    calculate=calculate,
    rules=RULES,
    departures=DEPARTURES,
)
