"""Effective diffusion through any number of soil layers: the one function that takes whole ranges."""

import numpy as np

from gsac_xl.core.checks import check_input, check_rules, is_blank
from gsac_xl.core.expr import Value
from gsac_xl.core.function import REGISTRY, Function
from gsac_xl.core.quantities import Quantities
from gsac_xl.errors import InputError
from gsac_xl.models import astm


class LayeredFunction(Function):
    """Each of `whole_ranges` has one entry per layer, in a row or a column. The other arguments broadcast."""

    whole_ranges = ("thickness_cm", "theta_water", "theta_air")

    def __call__(self, *args: Value, **kwargs: Value) -> Value:
        given = dict(self.signature.bind(*args, **kwargs).arguments)
        columns = {name: _as_list(name, given[name]) for name in self.whole_ranges}
        if len({len(column) for column in columns.values()}) > 1:
            sizes = ", ".join(f"{name} {len(column)}" for name, column in columns.items())
            raise InputError(f"the layers' lists differ in length ({sizes}); give one entry of each per layer")
        # A range may have spare rows. A row that is only partly blank is refused below.
        layers = [layer for layer in zip(*columns.values(), strict=True) if not all(map(is_blank, layer))]
        if not layers:
            raise InputError("thickness_cm is blank; give at least one layer")
        given |= dict(zip(columns, map(list, zip(*layers, strict=True)), strict=True))
        values = {spec.name: check_input(spec, given[spec.name]) for spec in self.inputs}
        check_rules(self.rules, Quantities(**values))
        return self.evaluate(values | {name: values[name].tolist() for name in columns})


def _as_list(name: str, cells: Value) -> list[Value]:
    array = np.asarray(cells, dtype=object)
    if array.size != max(array.shape, default=1):
        raise InputError(f"{name} is {' x '.join(map(str, array.shape))}; give one row or one column of layers")
    return list(array.ravel())


def _declare(equation: Value) -> Function:
    REGISTRY[equation.__name__] = LayeredFunction(equation, "d_eff_path", astm.SOURCE, [astm.SOIL_RULE])
    return REGISTRY[equation.__name__]


@_declare
def d_eff_layers(
    henry: Value, d_air_cm2_s: Value, d_water_cm2_s: Value, thickness_cm: Value, theta_water: Value, theta_air: Value
) -> Value:
    """Effective diffusion coefficient through any number of layers, given as three ranges with a cell per layer.
    For groundwater, include the capillary fringe.

    D = sum(h) / sum(h / D of the layer).

    >>> print(f"{d_eff_layers(0.22, 0.093, 1.1e-5, [295, 5], [0.12, 0.342], [0.26, 0.038]):.3e}")
    1.108e-03
    """
    layers = [
        (thickness, astm.d_eff.equation(henry, d_air_cm2_s, d_water_cm2_s, water, air))
        for thickness, water, air in zip(thickness_cm, theta_water, theta_air, strict=True)
    ]
    return sum(thickness_cm) / astm.resistance(layers)
