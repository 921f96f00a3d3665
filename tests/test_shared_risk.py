"""Checks against published files that are not part of the project."""

import csv
import json

import numpy as np
import pytest
from risk_samples import RECEPTOR, assess_benzene
from samples import ROOT, printed

from gsac_xl import d_eff_layers, skin_b, skin_t_star, skin_tau, vf_wesp
from gsac_xl.tables.epa import read_chemicals
from gsac_xl.tables.grid import read_grid

REFERENCE = ROOT.parent / "shared" / "reference"
EPA = REFERENCE / "epa-rsl-parameters-2020-05.xlsx"
pytestmark = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the published reference files are not beside the project"
)


def test_risc_groundwater_to_indoor_air():
    with (REFERENCE / "vf-wesp-risc-r5-case.csv").open(newline="") as file:
        case = {row["quantity"]: float(row["value"]) for row in csv.DictReader(file)}
    substance = {"henry": case["henry"], "d_air_cm2_s": case["Dair"], "d_water_cm2_s": case["Dwat"]}
    thickness, water = (
        np.array([case[f"{layer}_{part}"] for layer in ("vadose", "lens", "capillary")])
        for part in ("thickness", "water")
    )
    air = case["porosity"] - water
    site = {
        "water_depth_cm": thickness.sum(),
        "air_exchange_per_s": case["air_exchange"] / 86400,
        "volume_to_area_cm": 100 * case["building_volume"] / case["floor_area"],
        "foundation_cm": case["foundation_thickness"],
        "crack_fraction": case["crack_fraction"],
        "theta_water_crack": case["crack_water"],
        "theta_air_crack": case["crack_porosity"] - case["crack_water"],
    }
    factor = vf_wesp(**substance, **site, d_eff_path=d_eff_layers(*substance.values(), thickness, water, air))
    indoor = factor * case["groundwater_benzene"]
    assert indoor == printed(str(case["indoor_air_recomputed_here"]))  # a regression value
    # The published figure is not met to its last digit: ours is higher by this much.
    assert 100 * (indoor / case["indoor_air_published"] - 1) == printed("0.3")

    pores = {
        f"theta_{phase}{suffix}": value
        for phase, values in (("water", water), ("air", air))
        for suffix, value in zip(("", "_layer_1", "_fringe"), values, strict=True)
    }
    found = assess_benzene(**substance, **site, **pores, layer_1_cm=thickness[1], fringe_cm=thickness[2])
    assert found["vf_wesp"] == pytest.approx(factor)


def test_b_tau_and_t_star_of_every_row_of_epas_table():
    _, headings, *rows = read_grid(EPA).rows
    headings = [" ".join(heading.split()) for heading in headings]
    mw, kp, ratio, tau, t_star = (
        np.array([dict(zip(headings, row, strict=False)).get(heading) for row in rows], dtype=float)
        for heading in ("MW", "Kp (cm/hr)", "B (unitless)", "τevent (hr/event)", "t* (hr)")
    )
    has_b, has_tau = np.isfinite(ratio), np.isfinite(tau)
    assert (has_b.sum(), (ratio > 0.6).sum(), has_tau.sum(), np.isfinite(t_star).sum()) == (806, 92, 815, 815)
    # The file keeps 12 figures or so, and fewer of the smallest B.
    ours = skin_b(kp[has_b], mw[has_b])
    assert ours == pytest.approx(ratio[has_b], rel=1e-9, abs=0)
    assert skin_tau(mw[has_tau]) == pytest.approx(tau[has_tau], rel=1e-11, abs=0)
    assert skin_t_star(ours, skin_tau(mw[has_b])) == pytest.approx(t_star[has_b], rel=1e-11, abs=0)
    # Nine rows have no Kp, so no B. EPA gives them the t* of a small B; we would leave them not assessed.
    rest = has_tau & ~has_b
    assert skin_t_star(0, skin_tau(mw[rest])) == pytest.approx(t_star[rest], rel=1e-11, abs=0)


def test_every_substance_of_epas_table_can_be_assessed(gsac, tmp_path):
    chemicals = read_chemicals(EPA)
    kinds = [chemical.organic for chemical in chemicals]
    assert [kinds.count(kind) for kind in (True, False, None)] == [668, 140, 24]
    with (tmp_path / "all.csv").open("w", newline="", encoding="utf-8") as file:
        rows = ([each.name, each.cas, "yes" if each.organic is None else "", 1] for each in chemicals)
        csv.writer(file).writerows([["substance", "cas", "organic", "conc_water (mg/l)"], *rows])
    settings = [part for name, value in RECEPTOR.items() for part in ("--set", f"{name}={value}")]
    outcome = gsac("risk", "all.csv", "--properties", EPA, *settings, "--format", "json")
    rows = {(row["substance"], row["medium"], row["pathway"]): row for row in json.loads(outcome.out)}
    assert "Not found" not in outcome.err
    benzene = rows["Benzene", "groundwater", "indoor air"]["air_mg_m3"]
    assert benzene == pytest.approx(vf_wesp(0.2269, 0.08953, 1.0263e-5), rel=1e-3)
    zinc = rows["Zinc and Compounds", "groundwater", "skin"]["intake_mg_kg_day"]
    assert zinc == pytest.approx(1e-3 * 0.0006 * 0.5 * 2 * 5000 / 250)
