"""Dose absorbed through skin from water (US EPA RAGS Part E)."""

import math

from gsac_xl.core.bundled import load_defaults
from gsac_xl.core.checks import Rule
from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.ops import all_of, any_of, given_or, implies, is_no, is_number, is_yes, negate, sqrt, where

DEFAULTS = load_defaults("dermal")
STRATUM_CORNEUM_CM = 1e-3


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


def skin_kp(log_kow: Value, mw: Value) -> Value:
    return 10 ** (-2.8 + 0.66 * log_kow - 0.0056 * mw)


def skin_b(kp: Value, mw: Value) -> Value:
    return kp * sqrt(mw) / 2.6


def skin_dsc(mw: Value) -> Value:
    return STRATUM_CORNEUM_CM * 10 ** (-2.8 - 0.0056 * mw)


def skin_tau(mw: Value) -> Value:
    return STRATUM_CORNEUM_CM**2 / (6 * skin_dsc(mw))


def coefficient_c(ratio_b: Value) -> Value:
    return (1 + 3 * ratio_b + 3 * ratio_b**2) / (3 * (1 + ratio_b))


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


@function(returns="da_event", source="US EPA RAGS Part E", rules=RULES)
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
    organic_kp = given_or(kp, skin_kp(log_kow, mw))
    ratio_b, tau = skin_b(organic_kp, mw), skin_tau(mw)
    c = coefficient_c(ratio_b)
    t_star = steady_state_time(ratio_b, tau, coefficient_b(ratio_b, c), c)
    organic_cm = fa * organic_kp * organic_contact_hours(t_event_h, ratio_b, tau, t_star)
    inorganic_cm = given_or(kp, DEFAULTS["kp_inorganic"]) * t_event_h
    return conc_ug_l * 1e-6 * where(is_organic(organic, log_kow, mw), organic_cm, inorganic_cm)
