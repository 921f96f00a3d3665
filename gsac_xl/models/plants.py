"""Uptake of organic substances by plants: Briggs and Ryan's, per mg/l of pore water, and CLEA's further crops."""

from gsac_xl.core.expr import Value
from gsac_xl.core.ops import exp, where


def pore_water_ratio(koc: Value, foc: Value, bulk_density: Value, theta_water: Value) -> Value:
    """Concentration in pore water (mg/l) per mg/kg of soil, leaving out soil air."""
    return bulk_density / (theta_water + bulk_density * koc * foc)


def leafy_uptake(log_kow: Value) -> Value:
    transpiration_stream = 0.784 * 10 ** (-0.434 * (log_kow - 1.78) ** 2 / 2.44)
    return transpiration_stream * (10 ** (0.95 * log_kow - 2.05) + 0.82)


def root_uptake(log_kow: Value) -> Value:
    return (10 ** (0.77 * log_kow - 1.52) + 0.82) * 0.01


def thick_root_uptake(log_kow: Value, kd: Value) -> Value:
    """A root vegetable, per mg/kg of soil."""
    root_water = 0.89 + 0.0305 * 10 ** (0.77 * log_kow)
    return 1000 / kd / (1000 / root_water + 100)


def tuber_partition(log_kow: Value) -> Value:
    """Concentration in a potato (mg/kg) per mg/l of water."""
    carbohydrate: Value = 3
    for below, coefficient in ((4, 2), (3, 1), (2, 0.5), (1, 0.2), (0, 0.1)):
        carbohydrate = where(log_kow < below, coefficient, carbohydrate)
    return 0.79 + 0.209 * carbohydrate + 0.00122 * 10 ** (0.77 * log_kow)


def tuber_uptake(partition: Value, d_water: Value, ksw: Value) -> Value:
    """A potato, per mg/kg of soil. The diffusivity is in m2/s."""
    loss_rate = 23 * 3600 * d_water * 0.79 ** (7 / 3) / partition / 0.04**2
    return loss_rate * partition / ksw / (loss_rate + 0.0014)


def tree_fruit_uptake(log_kow: Value, ksw: Value) -> Value:
    """Tree fruit, per mg/kg of soil."""
    wood_water = 10 ** (0.632 * log_kow - 0.27)
    stem = 500 * 0.756 * exp(-((log_kow - 2.5) ** 2) / 2.58) / ksw / (500 / wood_water + 0.01)
    return 3.2 * stem / wood_water
