"""The astm, intake, risk and dermal-water workbooks give Python's results, whatever is typed into them."""

import csv
import io
import math

import openpyxl
import pytest
from engines import ENGINES, cached, edited, named_cells
from risk_samples import BENZENE
from samples import DATA, printed
from udf_engine import with_udfs

from gsac_xl import da_event
from gsac_xl.assessment import receptor
from gsac_xl.assessment.records import Record
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.models import dermal, risk, vapour
from gsac_xl.workbook import templates
from gsac_xl.workbook.writer import to_xlsx

MODELS = {"astm": vapour.MODEL, "intake": risk.INTAKE, "risk": risk.RISK, "dermal-water": dermal.MODEL}
LAYERED = {
    **dict(zip((*vapour.LAYERS[1], *vapour.LAYERS[3]), (40, 0.35, 0.1, 190, 0.05, 0.3), strict=True)),
    "skin_method": "Hawley",
    "age_group": "child",
    "time_on_skin": 6,
    "excavation_depth_cm": 298,
    "t_event_h": 0.2,
}
NO_EXPOSURE = dict.fromkeys(("time_indoors", "time_outdoors", "time_in_excavation", "events_per_day"), 0)
UNDESCRIBED = dict.fromkeys((*vapour.EXCAVATION, "time_indoors", "ingestion_rate", "adherence", "t_event_h"))
# Into the risk example's spare columns: free product; a substance with only a name; Kd, a measured Kp and a high B.
ADDED = {
    4: BENZENE | {"conc_soil": 5000, "conc_water": 2000, "slope_factor_inhal": 50},
    5: {"substance": "=1+1", "organic": "yes"},
    7: BENZENE | {"koc": None, "kd_given": 52, "kp": 0.7, "fa": 0.8, "gut_absorption": 0.07, "solubility": None},
}


def filled_in(content, cases, **shared):
    workbook = openpyxl.load_workbook(io.BytesIO(edited(content, **shared)))
    for index, values in cases.items():
        for name, value in values.items():
            cell = named_cells(workbook, name)[index]
            cell.value = value
            if isinstance(value, str):
                cell.data_type = "s"
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def scenarios():
    made = {name: to_xlsx(templates.example(name)) for name in MODELS}
    metal = {"substance": "Lead", "conc_ug_l": 5, "t_event_h": 2, "mw": 207.2, "organic": "no", "kp": 1e-4}
    heavy = {"substance": "Benzo(a)pyrene", "conc_ug_l": 1, "t_event_h": 20, "mw": 252.32, "log_kow": 6.13}
    return {
        "astm": made["astm"],
        "intake": made["intake"],
        "dermal-water": filled_in(made["dermal-water"], {54: metal, 60: heavy}),
        "risk": filled_in(made["risk"], ADDED),
        "risk layered": filled_in(made["risk"], ADDED, **LAYERED),
        "risk undescribed": filled_in(made["risk"], ADDED, **UNDESCRIBED | NO_EXPOSURE),
    }


@pytest.fixture(scope="module")
def books():
    made = scenarios()
    faulty = {"risk faulty": filled_in(made["risk"], {1: {"koc": "high"}, 6: {"conc_soil": 3}})}
    return made | faulty | {"dermal faulty": filled_in(made["dermal-water"], {0: {"mw": None}, 70: {"conc_ug_l": 3}})}


@pytest.fixture(scope="module", params=ENGINES)
def recalculated(request, books):
    return dict(zip(books, ENGINES[request.param](list(books.values())), strict=True))


def assert_equals_python(cells, model):
    """Each case in use against the model run on that case's own cells, and each spare one blank."""
    for index, substance in enumerate(cells["substance"]):
        found = {name: cells[f"calc_{name}"][index] for name in model.formulas()}
        if not substance:
            assert not any(value not in (None, "") for value in [*found.values(), cells["calc_input_check"][index]])
            continue
        given = {name: cells[name][min(index, len(cells[name]) - 1)] for name in model.input_names}
        assessment = receptor.assess(model, [Record("test", given)])
        for name, cell in found.items():
            [value] = assessment.per_case(name)
            if isinstance(value, str):
                assert (cell or "") == value, name
            elif GLOSSARY[name].kind == "flag":
                assert cell == ("yes" if value else "no"), name
            elif math.isnan(value):
                is_result = name.startswith(("air_", "cdi_", "hq_", "risk_", "target_"))
                assert cell == "not assessed" or (cell == "n/a" and not is_result), name
            else:
                assert cell == ("no limit" if math.isinf(value) else pytest.approx(value, rel=1e-9, abs=0)), name


@pytest.mark.parametrize("name", [*MODELS, "risk layered", "risk undescribed"])
def test_every_cell_equals_python(recalculated, name):
    assert_equals_python(recalculated[name], MODELS[name.split()[0]])


def test_total_of_all_substances(recalculated):
    cells = recalculated["risk"]
    totals = [value for value in cells["calc_hq_total"] if isinstance(value, int | float)]
    assert len(totals) == 6
    assert cells["calc_summary_hq_all"] == [pytest.approx(sum(totals))]
    assert cells["calc_summary_hq_all_note"] == ["Leaves out what was not assessed."]


def test_a_faulty_input_stops_its_substance_and_the_total(recalculated):
    cells = recalculated["risk faulty"]
    assert cells["calc_input_check"][1] == "Fix: Organic carbon partition coefficient"
    assert cells["calc_input_check"][6] == "Fix: Substance"
    assert cells["calc_hq_total"][:2] == [recalculated["risk"]["calc_hq_total"][0], "check inputs"]
    assert cells["calc_summary_hq_all"] == cells["calc_summary_risk_all"] == ["check inputs"]


def test_a_faulty_row_names_its_input(recalculated):
    cells = recalculated["dermal faulty"]
    assert [cells["calc_input_check"][row] for row in (0, 1, 70)] == ["Fix: MW", "OK", "Fix: Substance"]
    assert cells["calc_da_event"][0] == "check inputs"


def test_dermal_water_gives_table_h1(recalculated):
    with (DATA / "dermal-water-h1.csv").open(newline="") as file:
        published = [printed(row["da_event_mg_cm2"]) for row in csv.DictReader(file)]
    doses = recalculated["dermal-water"]["calc_da_event"]
    assert doses[:54] == published
    assert doses[60] == pytest.approx(da_event(1, 20, 6.13, 252.32), rel=1e-9, abs=0)


def test_udfs_give_the_same_results_with_layers_and_hawleys_method():
    cells, called = with_udfs(filled_in(to_xlsx(templates.example("risk"), udf=True), ADDED, **LAYERED))
    assert_equals_python(cells, risk.RISK)
    assert called >= {"d_eff", "vf_sesp", "vf_wamb", "vf_wesp", "da_event", "intake_skin_hawley", "skin_t_star"}


def test_the_risk_workbook_is_saved_with_results_charts_and_departures():
    content = to_xlsx(templates.example("risk"))
    assert_equals_python(cached(content), risk.RISK)
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    assert len(workbook["Summary"]._charts) == 2
    for name in risk.RISK.departures:
        assert "Departure" in named_cells(workbook, f"calc_{name}")[0].comment.text
