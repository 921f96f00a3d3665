"""ASTM volatilisation factors, layers and excavations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from risk_samples import EXCAVATION, assess_benzene
from samples import printed

from gsac_xl import InputError, d_eff, d_eff_layers, vf_samb, vf_sesp, vf_wamb, vf_wesp
from gsac_xl.models import vapour

IN_WATER = (0.22, 0.093, 1.1e-5)
IN_SOIL = (0.22, 38, 0.093, 1.1e-5)
SOIL, FRINGE, CLAY, GRAVEL = (0.12, 0.26), (0.342, 0.038), (0.35, 0.1), (0.05, 0.3)


def layer(number, thickness, pores):
    return dict(zip(vapour.LAYERS[number], (thickness, *pores), strict=True))


def through(*layers):
    thicknesses, pores = zip(*layers, strict=True)
    return d_eff_layers(*IN_WATER, thicknesses, *zip(*pores, strict=True))


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (vf_samb, IN_SOIL, "1.099e-3"),
        (vf_sesp, IN_SOIL, "7.359e-2"),
        (vf_wamb, IN_WATER, "2.709e-5"),
        (vf_wesp, IN_WATER, "1.646e-2"),
    ],
)
def test_regression_values_for_benzene_as_a_function_and_in_the_model(function, arguments, expected):
    assert function(*arguments) == printed(expected)
    assert assess_benzene()[function.name] == printed(expected)


def test_indoor_air_balances_diffusion_through_soil_and_cracks_against_ventilation():
    indoor = vf_wesp(*IN_WATER, air_exchange_per_s=2e-4, volume_to_area_cm=250, theta_air_crack=0.3) / 1000
    in_series = 295 / d_eff(*IN_WATER) + 5 / d_eff(*IN_WATER, *FRINGE) + 15 / (0.01 * d_eff(*IN_WATER, 0.12, 0.3))
    assert (0.22 - indoor) / in_series == pytest.approx(indoor * 2e-4 * 250, rel=1e-12, abs=0)


@given(st.lists(st.floats(0.1, 500), min_size=1, max_size=40))
def test_cutting_one_soil_into_any_number_of_layers_changes_nothing(thicknesses):
    assert through(*((thickness, SOIL) for thickness in thicknesses)) == pytest.approx(d_eff(*IN_WATER))


def test_layers_take_ranges_with_spare_rows_and_several_substances():
    ranges = [[295], [None], [5]], [[0.12, None, 0.342]], [0.26, "", 0.038]
    both = d_eff_layers(np.array([0.22, 0.5]), 0.093, 1.1e-5, *ranges)
    assert vf_wesp([0.22, 0.5], 0.093, 1.1e-5, d_eff_path=both) == pytest.approx(vf_wesp([0.22, 0.5], 0.093, 1.1e-5))


@pytest.mark.parametrize(
    ("ranges", "message"),
    [
        (([10, 20], [0.1], [0.2, 0.2]), "differ in length"),
        (([10, 20], [0.1, None], [0.2, 0.2]), r"theta_water\[1\] is blank"),
        (([10, 20], [0.1, 0.9], [0.2, 0.2]), "add up to"),
        (([None], [None], [None]), "at least one layer"),
        (([[1, 2], [3, 4]], [0.1] * 4, [0.2] * 4), "one row or one column"),
    ],
)
def test_faulty_layers_are_refused(ranges, message):
    with pytest.raises(InputError, match=message):
        d_eff_layers(*IN_WATER, *ranges)


def test_vapour_crosses_only_the_part_of_each_layer_that_is_above_its_source():
    found = assess_benzene(**layer(1, 40, CLAY), **layer(3, 90, GRAVEL))
    assert found["d_eff_to_soil"] == pytest.approx(through((40, CLAY), (60, GRAVEL)))
    assert found["d_eff_to_water"] == pytest.approx(through((40, CLAY), (90, GRAVEL), (165, SOIL), (5, FRINGE)))
    assert found["d_eff_soil_excavation"] == pytest.approx(through((40, GRAVEL)))
    assert found["d_eff_water_excavation"] == pytest.approx(through((70, GRAVEL), (165, SOIL), (5, FRINGE)))
    assert found["vf_sesp"] == pytest.approx(vf_sesp(*IN_SOIL, d_eff_path=found["d_eff_to_soil"]))


def test_an_excavation_is_outdoor_air_measured_from_its_floor():
    found, pit = assess_benzene(), {"wind_cm_s": 20, "mixing_height_cm": 150, "width_cm": 400}
    assert found["air_soil_excavation"] == pytest.approx(2 * vf_samb(*IN_SOIL, depth_cm=40, **pit))
    assert found["air_water_excavation"] == pytest.approx(0.5 * vf_wamb(*IN_WATER, water_depth_cm=240, **pit))
    assert found["warnings"] == ""


def test_an_excavation_into_a_source_is_flagged():
    found = assess_benzene(excavation_depth_cm=295)
    assert found["vf_soil_excavation"] == pytest.approx(vf_samb(*IN_SOIL, 1, 0.01, 1.7, *SOIL, 20, 150, 400))
    assert math.isnan(found["air_water_excavation"])
    assert found["warnings"] == vapour.SOURCE_EXPOSED + vapour.WATER_EXPOSED


def test_an_excavation_has_no_default_geometry():
    found = assess_benzene(**dict.fromkeys(EXCAVATION))
    assert math.isnan(found["air_soil_excavation"])
    assert found["lacks_soil_excavation"] == "excavation_depth_cm"


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"conc_soil": 861}, ""),  # 1780 (0.12 + 0.38 × 1.7 + 0.22 × 0.26) / 1.7 is 861.9
        ({"conc_soil": 863}, vapour.ABOVE_SATURATION),
        ({"conc_water": 1781}, vapour.ABOVE_SOLUBILITY),
        ({"solubility": None}, vapour.NOT_CHECKED),
    ],
)
def test_free_product_warnings(changes, warning):
    assert assess_benzene(**changes)["vapour_warnings"] == warning


def test_kd_stands_in_for_koc():
    assert assess_benzene(koc=None, kd_given=0.38)["vf_sesp"] == printed("7.359e-2")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"layer_1_cm": 30}, "a layer needs all"),
        (layer(2, 296, CLAY), "at least the thickness of the layers"),
        (layer(1, 30, (0.7, 0.7)), "add up to"),
        ({"excavation_wind_cm_s": None}, "an excavation needs all"),
        ({"fringe_cm": 400}, "no more than water_depth_cm"),
        ({"air_exchange_per_s": 0.5}, "Divide air changes per hour"),
    ],
)
def test_an_impossible_site_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        assess_benzene(**changes)
