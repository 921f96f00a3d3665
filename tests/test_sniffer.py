"""The method's branches, against values worked by hand from its equations. None of these is published."""

import math

import pytest
from samples import GARDEN, NO_GARDEN, WORKER_SKIN, assess_bap

import gsac_xl
from gsac_xl import InputError
from gsac_xl.assessment.cases import LAND_USES
from gsac_xl.models.sniffer import VEGETABLES


def one(name, land_use=GARDEN, **changes):
    return assess_bap(land_use, **changes).per_case(name)[0]


@pytest.mark.parametrize(
    ("land_use", "mdi", "expected"),
    [
        (GARDEN, 0.07, 0.01 - 0.001 * 46.4 * 0.485 / 11.15),
        ("commercial", 0.07, 0.009),
        (GARDEN, 0, 0.01),
        (GARDEN, 0.3, 0.002),
        (GARDEN, None, 0.002),
    ],
)
def test_threshold_reference_intake(land_use, mdi, expected):
    assert one("ri_oral", land_use, hcv_oral=0.01, threshold_oral="yes", mdi_oral=mdi) == pytest.approx(expected)
    assert gsac_xl.reference_intake(0.01, True, mdi, land_use) == pytest.approx(expected)


def test_inhalation_has_its_own_childhood_factor_and_an_index_dose_ignores_background():
    expected = pytest.approx(0.01 - 0.001 * 46.4 * 0.362 / 11.15)
    assert one("ri_inhal", hcv_inhal=0.01, threshold_inhal="yes", mdi_inhal=0.07) == expected
    assert gsac_xl.reference_intake(0.01, "yes", 0.07, route="inhalation") == expected
    assert one("ri_oral", mdi_oral=5) == 2e-5


@pytest.mark.parametrize(
    ("land_use", "pathways"),
    [
        (GARDEN, "ding veg indirect outv inv"),
        (NO_GARDEN, "ding outv inv"),
        ("allotments", "ding veg indirect outv"),
        ("commercial", "ding outv inv"),
    ],
)
@pytest.mark.parametrize("henry", [0.000999, 0.001])
def test_pathways_that_count(land_use, pathways, henry):
    q = assess_bap(land_use, henry=henry).values
    counted = [name for name in pathways.split() if henry == 0.001 or name not in ("outv", "inv")]
    assert q.ssac == pytest.approx(1 / sum(1 / q[f"asc_{name}"] for name in counted), rel=1e-12)
    assert sum(q[f"share_{name}"] for name in counted) == pytest.approx(q.gsac / q.ssac)


def test_bioaccessibility_scales_soil_but_not_vegetables():
    whole, half = assess_bap().values, assess_bap(bioaccessibility=0.5).values
    ratios = [half[name][0] / whole[name][0] for name in ("asc_ding", "asc_indirect", "asc_veg", "dermal_criterion")]
    assert ratios == pytest.approx([2, 2, 1, 1])


def test_measured_plant_factors_replace_the_estimates():
    assert one("intake_potato", cf_root=0.01) == pytest.approx(0.0441616 * 0.330732 * 0.01)
    assert one("intake_salads", cf_root=0.01) == one("intake_salads")
    dry = {f"dry_fraction_{name}": 0.1 for name in VEGETABLES}
    fresh = one("sei_veg", cf_green=0.002, cf_root=0.001, log_kow=None)
    assert one("sei_veg", cf_green=0.02, cf_root=0.01, cf_dry_basis="yes", **dry) == pytest.approx(fresh)


def test_the_soil_correction_factor_stops_at_one():
    assert one("pore_water_factor", koc=1) == 1


def test_free_product_is_flagged_only_where_vapour_counts():
    assert one("saturation_ratio") > 1
    assert one("warnings") == ""
    assert "free product is possible" in one("warnings", henry=0.01)
    assert one("warnings", henry=0.01, vapour_pressure=1) == ""


def test_skin_contact_outside_residential_land_needs_site_values():
    assert math.isnan(one("dermal_criterion", "commercial"))
    assert one("gsac", "commercial") == one("ssac", "commercial")
    assert "leaves out skin contact" in one("warnings", "commercial")
    assert "leaves out skin contact" in one("warnings", dermal_abs=None)
    expected = 46.4 * 15695 * 2e-5 / (0.14 * 0.13 * 400 * 1.5 * 170 * 43 * 1e-6)
    assert one("dermal_criterion", "commercial", **WORKER_SKIN) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("land_use", "changes", "blamed"),
    [
        (GARDEN, {"organic": "no"}, "organic"),
        (GARDEN, {"log_kow": None}, "log_kow"),
        (GARDEN, {"henry": 0.1, "hcv_inhal": None}, "hcv_inhal"),
        (GARDEN, {"threshold_inhal": None}, "threshold_inhal"),
        (GARDEN, {"cf_root": 0.01, "cf_dry_basis": "yes"}, "dry_fraction_carrot"),
        (GARDEN, {"cf_root": 0.01, "dry_fraction_onion": 0.1}, "dry_fraction_onion"),
        ("commercial", {"body_weight": 70}, "averaging_time"),
        ("commercial", {**WORKER_SKIN, "dermal_abs": None}, "dermal_abs"),
    ],
)
def test_inputs_that_do_not_fit_together(land_use, changes, blamed):
    with pytest.raises(InputError, match=f"test: {blamed} is"):
        assess_bap(land_use, **changes)


@pytest.mark.parametrize("land_use", LAND_USES)
def test_cell_functions_combine_to_the_worksheets_result(land_use):
    g, henry, koc = gsac_xl, 0.05, 1023293
    ssac = g.ssac(
        g.asc_ding(2e-5, land_use),
        g.asc_veg(2e-5, g.uptake_leafy(6.11, koc), g.uptake_root(6.11, koc), land_use),
        g.asc_indirect(2e-5, land_use),
        g.asc_outv(7e-8, henry, koc, 4.3e-6, 9e-10, land_use),
        g.asc_inv(7e-8, henry, koc, land_use),
    )
    assert ssac == pytest.approx(one("ssac", land_use, henry=henry), rel=1e-12)
