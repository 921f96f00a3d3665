"""Briggs and Ryan's uptake of organic substances by plants, per mg/l of pore water."""

from gsac_xl.core.expr import Value


def pore_water_ratio(koc: Value, foc: Value, bulk_density: Value, theta_water: Value) -> Value:
    """Concentration in pore water (mg/l) per mg/kg of soil, leaving out soil air."""
    return bulk_density / (theta_water + bulk_density * koc * foc)


def leafy_uptake(log_kow: Value) -> Value:
    transpiration_stream = 0.784 * 10 ** (-0.434 * (log_kow - 1.78) ** 2 / 2.44)
    return transpiration_stream * (10 ** (0.95 * log_kow - 2.05) + 0.82)


def root_uptake(log_kow: Value) -> Value:
    return (10 ** (0.77 * log_kow - 1.52) + 0.82) * 0.01
