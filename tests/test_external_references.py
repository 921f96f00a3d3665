"""Checks against published and real files that are not part of the project."""

import csv
import json
import math
import re
from decimal import Decimal
from statistics import NormalDist

import numpy as np
import pytest
from risk_samples import RECEPTOR, assess_benzene
from samples import ROOT, printed

from gsac_xl import d_eff_layers, gac_clea, skin_b, skin_t_star, skin_tau, vf_wesp
from gsac_xl.screening import statistics
from gsac_xl.screening.screen import screen
from gsac_xl.tables.epa import read_chemicals
from gsac_xl.tables.grid import read_grid

SHARED = ROOT.parent / "shared"
EPA = SHARED / "reference/epa-rsl-parameters-2020-05.xlsx"
pytestmark = pytest.mark.skipif(not EPA.exists(), reason="the published reference files are not beside the project")


def shared_rows(name):
    with (SHARED / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_published_pah_criteria_to_their_printed_digits_plus_0_3_percent():
    rows = shared_rows("reference/clea-pah-criteria.csv")
    assert rows
    for row in rows:
        published = float(row["published_mg_kg"])
        last_digit = 10 ** (math.floor(math.log10(published)) + 1 - int(row["significant_figures"]))
        computed = gac_clea(row["substance"], row["land_use"], row["som_percent"])
        assert computed == pytest.approx(published, rel=0, abs=last_digit / 2 + 0.003 * published), row


def test_risc_groundwater_to_indoor_air():
    case = {row["quantity"]: float(row["value"]) for row in shared_rows("reference/vf-wesp-risc-r5-case.csv")}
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


def count_result_lines(path):
    """By a scan that shares nothing with the reader."""
    text = path.read_text(encoding="latin-1")
    if group := re.search(r'^"GROUP","ERES"$(.*?)(?=^"GROUP"|\Z)', text, re.MULTILINE | re.DOTALL):
        return group[1].count('\n"DATA"')
    group = re.search(r'^"\*\*CNMT"$(.*?)(?=^"\*\*|\Z)', text, re.MULTILINE | re.DOTALL)
    return len(re.findall(r'^"[^*<]', group[1], re.MULTILINE))


def test_real_laboratory_files():
    paths = sorted((SHARED / "lab").glob("ags*"))
    screening = screen(paths, "allotments", 1)
    totals = {name: counts.total() for name, counts in screening.accounts().items()}
    assert totals == {path.name: count_result_lines(path) for path in paths}
    assert "ags4-water-only.ags" not in {result.row.file for result in screening.results}

    found = {}
    for result in screening.results:
        if result.reading.detected:
            found.setdefault((result.row.file, result.determinand.cas), []).append(result)
    expected = shared_rows("lab/expected.csv")
    assert expected
    for row in expected:
        results = found[row["file"], row["cas"]]
        highest = max(result.reading.amount for result in results)
        assert highest == float(row["highest_detected_soil_mg_kg"]), row
        assert row["location"] in {result.sample.location for result in results if result.reading.amount == highest}


def test_published_confidence_limits_to_their_printed_digits():
    datasets = shared_rows("reference/ucl-datasets.csv")
    # The product follows ProUCL, so has no unrestricted Kaplan-Meier estimate.
    answers = [row for row in shared_rows("reference/ucl-published-answers.csv") if row["method"] != "km_unrestricted"]
    assert answers
    for answer in answers:
        rows = [row for row in datasets if row["dataset"] == answer["dataset"]]
        estimate = statistics.estimate([float(row["value"]) for row in rows], [row["nondetect"] == "0" for row in rows])
        name, _, percent = answer["statistic"].partition("_ucl")
        confidence = float(percent or 95) / 100
        found = {
            **vars(estimate),
            "t": estimate.t_limits(confidence)[1],
            "z": estimate.mean + NormalDist().inv_cdf(confidence) * estimate.se,
            "chebyshev": estimate.chebyshev_upper(confidence),
        }[name]
        published = Decimal(answer["published"])
        assert Decimal(found).quantize(published) == published, answer
