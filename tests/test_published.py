"""Published figures, at their printed precision unless a test says why not."""

import csv

import pytest
from samples import DATA, NO_GARDEN, assess_bap, printed

import gsac_xl
from gsac_xl import asc_ding, da_event, dermal_criterion, gsac, vf_samb

with (DATA / "dermal-water-h1.csv").open(newline="") as file:
    TABLE_H1 = list(csv.DictReader(file))


# The sheet computes with more digits than it prints for its constants, so its ten-figure results hold to 1e-5.
@pytest.mark.parametrize(
    ("name", "published"),
    {
        "asc_ding": 2.029799486,
        "asc_indirect": 17.74260799,
        "foc": 5.98802e-3,
        "d_effective": 8.19788e-7,
        "sei_outv": 1.94636e-12,
        "asc_outv": 35964.54583,
        "soil_factor": 329435644.8,
        "svpc": 3.03545e-9,
        "sei_inv": 4.22502e-11,
        "asc_inv": 1656.795087,
        "soil_vapour": 5.02911e-6,
        # These rest on homegrown fractions inferred from this same sheet: they guard the arithmetic only.
        "intake_sprouts": 1.17409e-6,
        "intake_potato": 3.64891e-5,
        "sei_veg": 4.51677e-6,
        "asc_veg": 4.42794034,
        "ssac": 1.290556322,
        # The sheet's digits, with its factor of a million corrected.
        "saturated_vapour": 2.20932e-6,
        "saturation_ratio": 2.27632,
    }.items(),
)
def test_sniffer_sheet_for_benzo_a_pyrene(name, published):
    assert assess_bap().per_case(name) == [pytest.approx(published, rel=1e-5, abs=0)]


def test_clr10_benzo_a_pyrene():
    garden, no_garden = assess_bap().values, assess_bap(NO_GARDEN).values
    assert garden.dermal_criterion[0] == printed("9.0769")
    assert garden.gsac[0] == printed("1.1299")
    assert no_garden.ssac[0] == printed("2.0")
    assert no_garden.gsac[0] == printed("1.6588")


def test_clr10_nitroglycerine():
    skin, ssac = dermal_criterion(0.0009, 0.1), asc_ding(0.0009, NO_GARDEN)
    assert skin == printed("531.0")
    assert ssac == printed("91.3")
    assert gsac(ssac, skin) == printed("77.9")
    assert gsac(5, skin) == printed("4.95")


def test_vf_samb_agrees_with_the_sniffer_sheet_apart_from_its_exponent():
    factor = vf_samb(1.86e-5, 1023293, 0.043, 9e-6, 100, 1 / 167, 1.6, 0.15, 0.31, 300, 46.5, 1500)
    assert factor == pytest.approx(2.676e-11, rel=0.006, abs=0)


def test_table_h1_is_whole():
    assert len(TABLE_H1) == 54


@pytest.mark.parametrize("row", TABLE_H1, ids=lambda row: f"{row['area']} {row['substance']}")
def test_table_h1(row):
    dose = da_event(row["conc_ug_l"], row["t_event_h"], row["log_kow"], row["mw"])
    assert dose == printed(row["da_event_mg_cm2"])


@pytest.mark.parametrize("row", [row for row in TABLE_H1 if row["mw"]][:5], ids=lambda row: row["substance"])
def test_table_h1_intermediates(row):
    kp, tau = gsac_xl.skin_kp(row["log_kow"], row["mw"]), gsac_xl.skin_tau(row["mw"])
    ratio = gsac_xl.skin_b(kp, row["mw"])
    assert kp == printed(row["kp_cm_h"])
    assert ratio == printed(row["b"])
    assert gsac_xl.skin_dsc(row["mw"]) == printed(row["dsc_cm2_h"])
    assert tau == printed(row["tau_h"])
    assert gsac_xl.skin_coefficient_b(ratio) == printed(row["coefficient_b"])
    assert gsac_xl.skin_coefficient_c(ratio) == printed(row["coefficient_c"])
    assert gsac_xl.skin_t_star(ratio, tau) == printed(row["t_star_h"])
