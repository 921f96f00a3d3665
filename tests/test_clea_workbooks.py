"""The clea and aip workbooks, edited and recalculated by two spreadsheet engines."""

import io
from dataclasses import replace

import openpyxl
import pytest
from engines import ENGINES, assert_matches_python, cached, edited
from samples import GARDEN, printed

from gsac_xl import InputError
from gsac_xl.assessment import clea, land_uses, library
from gsac_xl.assessment.cases import Assessment
from gsac_xl.assessment.records import Record
from gsac_xl.models import aip_steps
from gsac_xl.models.clea_steps import MODEL
from gsac_xl.workbook import templates
from gsac_xl.workbook.formula import render
from gsac_xl.workbook.templates.clea import build
from gsac_xl.workbook.writer import to_xlsx

OWN = 4  # the first column of the user's own
AWKWARD = [
    ("naphthalene", {}),
    ("arsenic", {}),
    ("benzene", {"hcv_inhal": None, "dermal_abs": None, "solubility": None, "cf_root": 0.2}),
    ("toluene", {"mdi_oral": 1000, "mdi_inhal": 1000, "routes": "lowest"}),
    ("o-xylene", {"mdi_oral": None, "mdi_inhal": 1000, "mw": None, "solubility": None}),
    ("selenium", clea.switched_off(["soil contact"])),
    ("pyrene", clea.switched_off(["soil contact"])),
    ("chrysene", clea.switched_off(["soil contact", "vapour"])),
]
CHOSEN = ["commercial", "Flats", "allotments", GARDEN]
SITE = {"som": 2.5, "theta_air": 0.3}
FLATS = {"body_weight_2": 12, "air_changes": 2, "homegrown_root": 0.5}
AIP_EDITS = {
    "aip both limited": {"ade_mdi_oral": 1, "ade_mdi_inhal": 1, "c_sat": 10},
    "aip no saturation": {"c_sat": None},
    "aip no root": {"r_oral": 0, "r_dust": 0, "c_sat": 1},
    "aip no intake": {"r_oral": 0, "r_dust": 0, "r_vapour": 0},
}


def awkward(uses=land_uses.NAMES, **settings):
    records = [
        Record(
            name, {key: value for key, value in {**library.get(name).values, **changes}.items() if value is not None}
        )
        for name, changes in AWKWARD
    ]
    return clea.assess(records, uses, settings)


def with_own_column(book, **changes):
    columns = {name: book.fields[name].values for name in changes}
    return {name: [*columns[name][:OWN], value, *columns[name][OWN + 1 :]] for name, value in changes.items()}


@pytest.fixture(scope="module")
def made():
    return to_xlsx(build(awkward()))


@pytest.fixture(scope="module")
def books(made):
    example, solver = templates.example("clea"), to_xlsx(templates.example("aip"))
    own = with_own_column(example, land_use_name="Flats", **FLATS)
    faults = {
        "land_use": ["park", None, GARDEN, "commercial", "allotments", *["allotments"] * (4 * len(AWKWARD) - 5)],
        "hours_outdoor_1": [2, 1, 3, 0, 1, 1, 3, 0],
        "hcv_oral": [0.02] * 4 + ["lots"] + [0.02] * (4 * len(AWKWARD) - 5),
        **with_own_column(example, land_use_name="commercial"),
    }
    return {
        "changed": edited(made, land_use=CHOSEN * len(AWKWARD), **SITE, **own),
        "faulty": edited(made, **faults),
        "aip": solver,
        **{name: edited(solver, **changes) for name, changes in AIP_EDITS.items()},
    }


@pytest.fixture(scope="module", params=ENGINES)
def recalculated(request, books):
    return dict(zip(books, ENGINES[request.param](list(books.values())), strict=True))


def assert_cells_follow_their_inputs(cells):
    """Python, given only the workbook's input cells, gets each of its calculated cells."""
    count = len(cells["substance"])
    cases = [clea.inputs_from_cells(cells, index) for index in range(count)]
    values = MODEL.run({name: [case[name] for case in cases] for name in MODEL.input_names})
    columns = [int(position) - 1 for position in cells["calc_land_use_position"]]
    of_land_use = [f"calc_{name}" for name in clea.run_land_uses([land_uses.bundled(GARDEN)]).model.formulas()]
    by_case = cells | {name: [cells[name][column] for column in columns] for name in of_land_use}
    assert_matches_python(by_case, Assessment(MODEL, values, count))
    assert all(each == "n/a" or abs(each) < 1e-12 for each in cells["calc_residual"])


def test_cached_values_are_pythons(made):
    cells = cached(made)
    assert_cells_follow_their_inputs(cells)
    assert cells["calc_summary_criterion"][:20] == pytest.approx(awkward().per_case("criterion")[:20], rel=1e-12)
    assert cells["calc_summary_criterion"][-1] == "no limit"


def test_formulas_follow_the_drop_down_the_soil_and_an_own_land_use(recalculated):
    assert_cells_follow_their_inputs(recalculated["changed"])
    flats = land_uses.define(Record("test", {"land_use_name": "Flats", "based_on": GARDEN, **FLATS}))
    from_a_table = awkward([flats if name == "Flats" else name for name in CHOSEN], **SITE)
    assert recalculated["changed"]["calc_criterion"][:20] == pytest.approx(from_a_table.per_case("criterion")[:20])
    assert build(from_a_table).fields["land_use_name"].values[OWN] == "Flats"


def test_a_bad_input_stops_only_its_own_cases(recalculated):
    """In turn: an unknown land use, none, one with a 25-hour day, one whose name is used twice, and text for a dose."""
    cells = recalculated["faulty"]
    assert cells["calc_summary_criterion"][:5] == ["check inputs"] * 5
    assert cells["calc_summary_warnings"][:5] == ["Fix: Land use"] * 4 + ["Fix: Oral health criteria value"]
    assert cells["calc_summary_criterion"][5] > 0


def test_the_drop_down_lists_the_land_uses_sheet(made):
    workbook = openpyxl.load_workbook(io.BytesIO(made))
    sources = [rule.formula1 for rule in workbook["Inputs"].data_validations.dataValidation]
    assert workbook.defined_names["land_use_name"].attr_text in sources


def test_formulas_do_not_depend_on_the_cases():
    def formulas(book):
        return {name: render(field.formula) if field.role == "formula" else None for name, field in book.fields.items()}

    assert formulas(build(awkward(["allotments"], hours_outdoor_all=6))) == formulas(templates.example("clea"))


def test_too_many_own_land_uses_for_a_workbook():
    original = land_uses.bundled(GARDEN)
    uses = [replace(original, values={**original.values, "land_use_name": name}) for name in "abcde"]
    with pytest.raises(InputError, match="4 land uses of your own"):
        build(awkward(uses))


def test_the_solver_gives_table_9s_ethylbenzene(recalculated):
    cells = recalculated["aip"]
    assert cells["calc_criterion"] == [pytest.approx(63.32, rel=0.003)]  # published
    assert cells["calc_criterion"] == [printed("63.315")]  # regression
    knee = cells["const_chart_step"].index(0)
    assert cells["calc_chart_soil"][knee] == cells["c_sat"][0]
    assert cells["calc_chart_root_index"] == [pytest.approx(1)]
    pairs = list(zip(cells["calc_chart_capped"], cells["calc_chart_uncapped"], strict=True))
    assert [capped < uncapped for capped, uncapped in pairs] == [index > knee for index in range(len(pairs))]


@pytest.mark.parametrize("name", ["aip", *AIP_EDITS])
def test_the_solver_is_live(recalculated, name):
    cells, model = recalculated[name], aip_steps.MODEL
    assert_matches_python(cells, Assessment(model, model.run({key: cells[key][0] for key in model.input_names}), 1))
    assert all(each == "n/a" or abs(each) < 1e-12 for each in cells["calc_residual"] + cells["calc_residual_capped"])
    for curve in ("calc_chart_capped", "calc_chart_uncapped"):
        assert cells[curve] == sorted(cells[curve])
        assert cells[curve][0] >= 0
