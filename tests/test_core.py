"""One equation serves numbers, arrays and cells, and checks its inputs."""

import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import gsac_xl
from gsac_xl import InputError, asc_ding, da_event, gac_aip, vf_samb
from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.expr import Ref
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.workbook.formula import render

a, b, c = Ref("a"), Ref("b"), Ref("c")


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (a - (b - c), "a-(b-c)"),
        (a / (b * c), "a/(b*c)"),
        (a * b + c, "a*b+c"),
        (-(a**2), "-(a^2)"),
        ((-a) ** 2, "(-a)^2"),
        (a ** (b**c), "a^(b^c)"),
        (10**-a, "10^(-a)"),
        (np.float64(2) * a, "2*a"),
        (a * 1e-6, "a*1E-06"),
    ],
)
def test_formulas_keep_pythons_order_of_operations(formula, text):
    assert render(formula) == text


def test_a_public_function_called_with_cells_gives_its_formula():
    assert render(gsac_xl.da_event_soil(a, b, c)) == "a*b*c*1E-06"


def test_a_python_if_on_a_cell_is_refused():
    with pytest.raises(TypeError, match="where"):
        bool(a > 1)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("asc_ding", "reference_intake land_use bioaccessibility"),
        (
            "vf_samb",
            "henry koc d_air_cm2_s d_water_cm2_s depth_cm foc bulk_density theta_water theta_air wind_cm_s "
            "mixing_height_cm width_cm",
        ),
        ("da_event", "conc_ug_l t_event_h log_kow mw kp fa organic"),
        ("gac_aip", "r_oral r_dust r_vapour tdi_oral tdi_inhal ade_mdi_oral ade_mdi_inhal c_sat"),
    ],
)
def test_the_fixed_interface(name, arguments):
    assert list(getattr(gsac_xl, name).signature.parameters) == arguments.split()


def test_arrays_broadcast_and_scalars_stay_floats():
    grid = asc_ding(np.array([[1e-5], [2e-5]]), ["Garden", "INDUSTRIAL", "allotment"], pd.Series([1, 0.5, 1]))
    assert grid.shape == (2, 3)
    assert grid[1, 1] == asc_ding(2e-5, "commercial", 0.5) == pytest.approx(2e-5 / 5.43222e-7 / 0.5)
    assert type(asc_ding(2e-5)) is float
    assert asc_ding([]).shape == (0,)


def test_none_in_a_list_is_an_omitted_optional_value():
    doses = da_event([150, 142], 1, log_kow=[1.97, None], mw=[119.38, None])
    # Not to the last bit: NumPy and the C library may round a power differently.
    assert list(doses) == pytest.approx([da_event(150, 1, 1.97, 119.38), da_event(142, 1)], rel=1e-14, abs=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: asc_ding(None), "reference_intake is blank; it must be a number above 0"),
        (lambda: asc_ding("abc"), "reference_intake is 'abc'"),
        (lambda: asc_ding(True), "reference_intake is True"),
        (lambda: asc_ding(math.inf), "reference_intake is inf"),
        (lambda: asc_ding(np.array([1e-5, math.nan])), "reference_intake[1] is NaN"),
        (lambda: asc_ding([1e-5, -1]), "reference_intake[1] is -1"),
        (lambda: asc_ding(np.ma.array([1e-5, 1e-5], mask=[0, 1])), "reference_intake[1] is blank"),
        (lambda: asc_ding(1e-5, "residential"), "land_use is 'residential'; it must be residential with plant"),
        (
            lambda: asc_ding(1e-5, bioaccessibility=50),
            "bioaccessibility is 50; it must be a number above 0 and at most 1",
        ),
        (lambda: asc_ding([1, 2], bioaccessibility=[1, 1, 1]), "differ in size"),
        (lambda: vf_samb(0.22, 38, 9.3e-6, 1.1e-5), "Multiply a value in m2/s by 10,000"),
        (lambda: vf_samb(0.22, 38, 0.093, 1.1e-9), "d_water_cm2_s is 1.1e-9"),
        (lambda: vf_samb(0.22, 38, 0.093, 1.1e-5, theta_air=0.9), "theta_air is 0.9; theta_air and theta_water must"),
        (lambda: da_event(1, 1, log_kow=2), "mw is blank; an organic substance needs"),
        (lambda: da_event(1, 1, mw=75), "log_kow is blank"),
        (lambda: da_event(1, 1, organic=True, kp=0.01), "mw is blank"),
        (lambda: gac_aip(1e-5, 0, 0, 0.1, 0.1, c_sat=math.nan), "c_sat is NaN"),
        (lambda: gac_aip(1e-5, 0, 0, 0, 0.1), "tdi_oral is 0"),
    ],
)
def test_bad_input_names_the_argument_the_value_and_what_is_allowed(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()


def test_functions_and_their_errors_cross_process_boundaries():
    assert pickle.loads(pickle.dumps(gac_aip)) is gac_aip
    with pytest.raises(ValueError, match="reference_intake") as caught:
        asc_ding(-1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_no_name_is_a_cell_address():
    address = re.compile(r"[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*")
    assert [name for name in (*GLOSSARY, *functions()) if address.fullmatch(name)] == []
