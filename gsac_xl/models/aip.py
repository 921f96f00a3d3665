"""Chen's Analytical Integration Procedures: the soil criterion in closed form, where CLEA uses Goal Seek.

With u = a x and y = b x + c min(x, h), the criterion x solves u / (d - G) + y / (e - F) = 1. A background dose above
half of its health criteria value is limited to the dose from soil: G = u instead of g, and F = y instead of f.
"""

from gsac_xl.core.expr import Value
from gsac_xl.core.function import function
from gsac_xl.core.ops import NO_LIMIT, all_of, is_number, sqrt, where

SOURCE = "Chen (2010), Analytical Integration Procedures"


def is_limited(background: Value, hcv: Value) -> Value:
    """1 where the 50 % rule limits the background, else 0. At exactly half it counts in full, which protects more."""
    return 1.0 * (background > hcv / 2)


def allowance(hcv: Value, background: Value, limited: Value) -> Value:
    """D or E: the dose left once a background that counts in full is taken off."""
    return hcv - (1 - limited) * background


def cross_weight(s: Value, t: Value) -> Value:
    return s + t + s * t


def linear_coefficient(s: Value, t: Value, m: Value, p: Value, q: Value, k: Value) -> Value:
    return (1 + s) * p + (1 + t) * q - m * p * k


def constant_coefficient(t: Value, k: Value) -> Value:
    return 1 - (1 + t) * k


def smaller_root(m: Value, p: Value, q: Value, linear: Value, constant: Value) -> Value:
    """The physical root of m p q x^2 - B x + C = 0, in the form that neither cancels nor divides by a b."""
    return where(linear > 0, 2 * constant / (linear + sqrt(linear**2 - 4 * m * p * q * constant)), NO_LIMIT)


def capped_root(uncapped: Value, saturated: Value, c_sat: Value, saturated_constant: Value) -> Value:
    # Above saturation C is positive in exact arithmetic; testing it guards a root within rounding of the knee.
    return where(all_of(uncapped > c_sat, saturated_constant > 0), saturated, uncapped)


@function(returns="gac", source=SOURCE, blockwise=True)
def gac_aip(
    r_oral: Value,
    r_dust: Value,
    r_vapour: Value,
    tdi_oral: Value,
    tdi_inhal: Value,
    ade_mdi_oral: Value = 0,
    ade_mdi_inhal: Value = 0,
    c_sat: Value = None,
) -> Value:
    """Soil concentration at which oral and inhaled doses use up the tolerable dose, under the 50 % rule for
    background. Vapour is capped at c_sat if given. No limit (#NUM!) where none does.

    >>> print(f"{gac_aip(1e-5, 1e-8, 1e-3, 0.1, 0.2):.2f}")
    196.08
    """
    s, t = is_limited(ade_mdi_oral, tdi_oral), is_limited(ade_mdi_inhal, tdi_inhal)
    m = cross_weight(s, t)
    p = r_oral / allowance(tdi_oral, ade_mdi_oral, s)
    inhaled_allowance = allowance(tdi_inhal, ade_mdi_inhal, t)

    q = (r_dust + r_vapour) / inhaled_allowance
    uncapped = smaller_root(m, p, q, linear_coefficient(s, t, m, p, q, 0), constant_coefficient(t, 0))

    q, k = r_dust / inhaled_allowance, r_vapour * c_sat / inhaled_allowance
    constant = constant_coefficient(t, k)
    saturated = smaller_root(m, p, q, linear_coefficient(s, t, m, p, q, k), constant)
    return where(is_number(c_sat), capped_root(uncapped, saturated, c_sat, constant), uncapped)


@function(returns="background_case", source=SOURCE)
def aip_case(tdi_oral: Value, tdi_inhal: Value, ade_mdi_oral: Value = 0, ade_mdi_inhal: Value = 0) -> Value:
    """Which backgrounds the 50 % rule limits: the case of the AIP that applies.

    >>> aip_case(0.1, 0.2, 0.06, 0.1)
    'oral limited'
    """
    oral, inhaled = is_limited(ade_mdi_oral, tdi_oral) > 0, is_limited(ade_mdi_inhal, tdi_inhal) > 0
    return where(
        oral, where(inhaled, "both limited", "oral limited"), where(inhaled, "inhalation limited", "neither limited")
    )
