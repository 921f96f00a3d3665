"""The SNIFFER and CLR10 workbooks, edited as a user would and recalculated without Python."""

import io

import openpyxl
import pandas as pd
import pytest
from engines import ENGINES, assert_matches_python, cached, edited, named_cells
from samples import BAP, GARDEN, NO_GARDEN, WORKER_SKIN, assess_bap, printed

from gsac_xl.assessment.cases import LAND_USES
from gsac_xl.assessment.records import Record
from gsac_xl.assessment.sniffer import assess
from gsac_xl.models.sniffer import VEGETABLES
from gsac_xl.workbook import templates
from gsac_xl.workbook.templates.sniffer import build
from gsac_xl.workbook.writer import to_xlsx

VOLATILE = {"henry": 0.1, "koc": 70, "log_kow": 2.1, "vapour_pressure": 6000}
THRESHOLD = {"threshold_oral": "yes", "threshold_inhal": "yes", "hcv_oral": 0.01, "hcv_inhal": 0.02}
DRY = {"cf_dry_basis": "yes", **{f"dry_fraction_{name}": 0.05 * n for n, name in enumerate(VEGETABLES, 1)}}
EDITS = {
    "as written": {},
    **{land_use: {"land_use": land_use, **VOLATILE} for land_use in LAND_USES},
    "background": {**THRESHOLD, "mdi_oral": 0.07, "mdi_inhal": 0.1, "bioaccessibility": 0.4, "som": 6},
    "high and unknown background": {**THRESHOLD, "mdi_oral": 5, "mdi_inhal": None},
    "measured uptake": {"cf_green": 0.02, "cf_root": 0.01, "log_kow": None},
    "dry-weight uptake": {"cf_root": 0.01, **DRY},
    "nothing homegrown": {f"homegrown_{name}": 0 for name in VEGETABLES},
    "no sorption": {"koc": 0, "theta_water": 0},
    "free product": {"henry": 0.001},
    "no inhalation or skin data": {"hcv_inhal": None, "threshold_inhal": None, "dermal_abs": None},
    "not absorbed by skin": {"dermal_abs": 0},
    "worker's skin": {"land_use": "commercial", **WORKER_SKIN},
}
FAULTS = {
    "Oral health criteria value": {"hcv_oral": None},
    "Bioaccessible fraction": {"bioaccessibility": 50},
    "Soil organic matter": {"som": None},
    "Henry's constant (dimensionless)": {"henry": "high"},
    "Organic carbon partition coefficient": {"koc": -1},
    "Adult oral mean daily intake": {"mdi_oral": "unknown"},
    "Diffusivity in air": {"d_air": 0.043},
    "Air-filled porosity": {"theta_air": 0.9},
    "Land use": {"land_use": "park"},
    "Oral effect has a threshold?": {"threshold_oral": "maybe"},
    "Organic substance?": {"organic": "no"},
    "Molecular weight": {"mw": "=1/0"},
    "Averaging time": {"land_use": "commercial", "body_weight": 70},
}


@pytest.fixture(scope="module")
def workbook():
    return to_xlsx(build(assess_bap()))


@pytest.mark.parametrize("engine", ENGINES)
def test_every_branch_recalculates_to_pythons_values(workbook, engine):
    results = ENGINES[engine]([edited(workbook, **changes) for changes in EDITS.values()])
    for changes, cells in zip(EDITS.values(), results, strict=True):
        assert_matches_python(cells, assess_bap(**changes))
        assert cells["calc_summary_gsac"] == cells["calc_gsac"]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_bad_input_is_named_and_leaves_no_number(workbook, engine):
    results = ENGINES[engine]([edited(workbook, **changes) for changes in FAULTS.values()])
    for label, cells in zip(FAULTS, results, strict=True):
        assert cells["calc_summary_warnings"] == [f"Fix: {label}"]
        assert cells["calc_summary_gsac"] == ["check inputs"]
        assert [
            name for name, values in cells.items() if name.startswith("calc_") and isinstance(values[0], int | float)
        ] == []


@pytest.mark.parametrize("engine", ENGINES)
def test_many_cases_share_sheets_and_fail_one_at_a_time(engine):
    records = [Record("a", BAP), Record("b", BAP | VOLATILE | {"substance": "Solvent", "source_depth": 2})]
    assessment = assess(records, LAND_USES, {"som": 2.5})
    content = to_xlsx(build(assessment))
    assert len(openpyxl.load_workbook(io.BytesIO(content)).sheetnames) == 6
    assert_matches_python(cached(content), assessment)
    wetter, broken = ENGINES[engine]([edited(content, som=6), edited(content, mw=[None] + [252.32] * 7)])
    assert_matches_python(wetter, assess(records, LAND_USES, {"som": 6}))
    assert broken["calc_summary_gsac"][0] == "check inputs"
    assert broken["calc_summary_gsac"][1:] == pytest.approx(assessment.per_case("gsac")[1:], rel=1e-9)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_clr10_template(engine):
    content = to_xlsx(templates.example("clr10"))
    written, moved = ENGINES[engine]([content, edited(content, land_use=["allotments", NO_GARDEN])])
    assert written["calc_gsac"] == [printed("4.95"), printed("77.9")]
    assert written["calc_gsac"] == pytest.approx(cached(content)["calc_gsac"], rel=1e-9)
    assert moved["calc_gsac"][0] == 5
    assert "leaves out skin contact" in moved["calc_warnings"][0]


def test_cached_values_are_there_for_a_reader_that_does_not_calculate(workbook):
    assert_matches_python(cached(workbook), assess_bap())
    summary = pd.read_excel(io.BytesIO(workbook), header=None).set_index(0)
    assert list(summary.loc["Benzo(a)pyrene"])[:4] == [GARDEN, printed("1.29"), printed("9.08"), printed("1.13")]


def test_steps_are_in_the_sources_order_and_departures_are_cell_notes(workbook):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    steps = [cell.value for cell in book["SNIFFER"]["A"] if cell.value and cell.value[0].isdigit()]
    routes = [f"{step}{route}" for route in "ab" for step in range(4, 11)]
    justification = [f"44 {part}" for part in ("i", "ii", "iii", "iv", "v")]
    assert steps == ["1", "2", "3", *routes, *map(str, range(11, 42)), "42, 43", *justification]
    assert "million times" in named_cells(book, "calc_saturated_vapour")[0].comment.text
    assert len(book["Summary"]._charts) == 1
