"""The CLEA model: published criteria, each rule of the method, and a user's own land uses."""

import csv
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import DATA, GARDEN, NO_GARDEN, ROOT

from gsac_xl import InputError, clea_result, data, gac_aip, gac_clea, substance_property
from gsac_xl.assessment import clea, land_uses, library
from gsac_xl.assessment.records import Record
from gsac_xl.models.clea_steps import NUMBERS_ONLY, PATHWAYS
from gsac_xl.tables.output import readable
from gsac_xl.tables.reader import read_table


def rows(name):
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


def result(name="naphthalene", land_use=GARDEN, **changes):
    """One case's quantities, with the library's values changed, or blanked by None."""
    own = {key: value for key, value in changes.items() if key not in land_uses.COLUMNS}
    values = {key: value for key, value in {**library.get(name).values, **own}.items() if value is not None}
    of_land = {key: changes[key] for key in changes.keys() - own.keys()}
    assessment = clea.assess([Record("test", values)], [land_use], of_land)
    return {key: assessment.per_case(key)[0] for key in vars(assessment.values)}


@pytest.fixture(scope="module")
def table_9():
    records = read_table(data.FOLDER / "examples/aip-table9.csv", clea.COLUMNS).records
    computed = clea.report(clea.assess(records, land_uses.NAMES, {"som": 6})).rows
    return list(zip(rows("aip-table9.csv"), computed, strict=True))


def test_published_table_9_within_0_3_percent(table_9):
    for published, computed in table_9:
        case = computed["substance"], computed["land_use"]
        assert case == (published["substance"], published["land_use"])
        assert computed["criterion_mg_kg"] == pytest.approx(float(published["published_clea"]), rel=0.003), case
        if case != ("Naphthalene", "commercial"):
            assert computed["capped_mg_kg"] == pytest.approx(float(published["published_hera"]), rel=0.003), case


def test_the_cell_that_is_not_reproduced_exceeds_the_oral_only_criterion(table_9):
    published, computed = table_9[7]
    assert computed["capped_mg_kg"] < computed["oral_only_mg_kg"] < float(published["published_hera"])


def test_the_validation_page_shows_what_is_computed(table_9):
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    for published, computed in table_9:
        cells = [
            *(computed["substance"], computed["land_use"]),
            *(published["published_clea"], f"{computed['criterion_mg_kg']:.6g}"),
            *(published["published_hera"], f"{computed['capped_mg_kg']:.6g}"),
        ]
        assert " | ".join(cells) in page


@pytest.mark.parametrize("row", rows("clea-naphthalene-pathways.csv"), ids=lambda row: row["land_use"])
def test_regression_of_each_pathway_against_a_separate_prototype(row):
    found = result(land_use=row["land_use"], som=6)
    for name in row.keys() - {"land_use"}:
        assert found[f"rate_{name}" if name in PATHWAYS else name] == pytest.approx(float(row[name]), rel=1e-5, abs=0)


@settings(max_examples=50)
@given(
    name=st.sampled_from(["naphthalene", "toluene", "pyrene", "selenium"]),
    land_use=st.sampled_from(land_uses.NAMES),
    mdi_oral=st.sampled_from([0, 0.01, 100]),
    mdi_inhal=st.sampled_from([0, 0.01, 100]),
    som=st.floats(0.1, 30),
)
def test_every_criterion_is_the_solvers(name, land_use, mdi_oral, mdi_inhal, som):
    q = result(name, land_use, mdi_oral=mdi_oral, mdi_inhal=mdi_inhal, som=som)
    a, b, c, h = q["r_oral"], q["r_dust"], q["r_vapour"], None if math.isnan(q["c_sat"]) else q["c_sat"]

    def solve(*rates, c_sat=None):
        return gac_aip(*rates, q["tdi_oral"], q["tdi_inhal"], q["ade_mdi_oral"], q["ade_mdi_inhal"], c_sat)

    air = [solve(0, q[f"rate_dust_{place}"], q[f"rate_vapour_{place}"]) for place in ("indoor", "outdoor")]
    expected = {
        "criterion": solve(a, b, c),
        "criterion_capped": solve(a, b, c, c_sat=h),
        "gac_oral_only": solve(a, 0, 0),
        "gac_inhal_only": solve(0, b, c),
        "gac_inhal_only_capped": solve(0, b, c, c_sat=h),
        "gac_simplified": min(solve(a, 0, 0), *air),
        "exposure_from_soil": sum(q[f"exposure_{pathway}"] for pathway in PATHWAYS),
        "exposure_with_background": solve(a, b, c) * (a + b + c) + q["ade_mdi_oral"] + q["ade_mdi_inhal"],
    }
    assert {key: q[key] for key in expected} == pytest.approx(expected, rel=1e-9)
    assert sum(q[f"share_{pathway}"] for pathway in PATHWAYS) == pytest.approx(1)


def test_regression_at_1_percent_organic_matter():
    assert gac_clea("acenaphthene", NO_GARDEN, 1) == pytest.approx(2020, abs=5)


def test_an_unknown_background_is_exactly_half_and_counts_in_full():
    q = result(mdi_oral=None, mdi_inhal=None)
    assert (q["ade_mdi_oral"], q["ade_mdi_inhal"]) == (q["tdi_oral"] / 2, q["tdi_inhal"] / 2)
    assert q["background_case"] == "neither limited"
    assert q["criterion"] < result(mdi_oral=1000, mdi_inhal=1000)["criterion"]
    assert "background unknown" in q["assumptions"]


def test_an_index_dose_has_no_background():
    assert result("benzene", mdi_oral=None, mdi_inhal=5)["criterion"] == result("benzene")["criterion"]


def test_a_blank_inhalation_value_takes_the_oral_one_and_its_flag():
    blank = result(hcv_inhal=None, threshold_inhal="no")
    assert blank["criterion"] == result(hcv_inhal=0.02, threshold_inhal="yes")["criterion"]
    assert "taken from the oral" in blank["assumptions"]


@pytest.mark.parametrize(("name", "expected"), [("naphthalene", 0.1), ("arsenic", 0)])
def test_a_blank_dermal_absorption(name, expected):
    q = result(name, dermal_abs=None)
    assert q["dermal_abs_used"] == expected
    assert "Default dermal" in q["assumptions"]


def test_routes_that_do_not_add_up_take_the_lower():
    q = result(land_use="commercial", routes="lowest", som=6)
    assert q["criterion"] == q["gac_inhal_only"] < q["gac_oral_only"]
    assert q["criterion_capped"] == min(q["gac_oral_only"], q["gac_inhal_only_capped"]) > q["criterion"]
    assert q["share_soil_ingestion"] == 0
    assert sum(q[f"share_{pathway}"] for pathway in PATHWAYS) == pytest.approx(1)


def test_each_adjustment_moves_only_its_own_pathways():
    def ratios(**changes):
        before, after = result(), result(**changes)
        found = {pathway: after[f"rate_{pathway}"] / before[f"rate_{pathway}"] for pathway in PATHWAYS}
        return {pathway: round(ratio, 9) for pathway, ratio in found.items() if ratio != 1}

    assert ratios(indoor_air_correction=10) == {"vapour_indoor": 0.1}
    assert ratios(bioaccessibility=0.5) == {"soil_ingestion": 0.5, "attached_soil": 0.5}
    assert ratios(soil_swallowed_all=0.2) == {"soil_ingestion": 2}
    for pathway in PATHWAYS:
        assert ratios(**{f"include_{pathway}": "no"}) == {pathway: 0}


def test_a_given_plant_factor_replaces_its_estimate_alone():
    q = result(cf_root=0.5, cf_herb_fruit=0.25)
    assert (q["cf_root_used"], q["cf_herb_fruit_used"], q["cf_shrub_fruit_used"]) == (0.5, 0.25, 0)
    assert q["cf_green_used"] == result()["cf_green_used"]


def test_an_inorganic_without_plant_factors_is_refused_only_where_they_count():
    with pytest.raises(InputError, match=r"cf_tuber.*all six"):
        result("arsenic", cf_tuber=None)
    assert result("arsenic", NO_GARDEN, cf_tuber=None)["criterion"] == result("arsenic", NO_GARDEN)["criterion"]
    assert math.isfinite(result("arsenic", cf_tuber=None, include_produce="no")["criterion"])


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("naphthalene", {"koc": None}, "koc is blank"),
        ("naphthalene", {"log_kow": None}, "log_kow is blank"),
        ("naphthalene", {"threshold_inhal": None}, "threshold_inhal is blank"),
        ("naphthalene", {"cf_dry_basis": 1}, "fresh weight"),
        ("arsenic", {"henry": 0.1}, "organic substances only"),
        ("naphthalene", {"hours_outdoor_all": 2}, "24 at most"),
        ("naphthalene", {"exposure_years_17": 20}, "needs days on the site"),
    ],
)
def test_inputs_that_would_mislead_are_refused(name, changes, message):
    with pytest.raises(InputError, match=message):
        result(name, **changes)


def test_flags():
    assert result()["warnings"] == ""
    assert "free product" in result(land_use="commercial")["warnings"]
    assert "pure substance" in result("anthracene", "commercial", hcv_oral=3)["warnings"]
    assert "Saturation limit incomplete" in result(solubility=None)["warnings"]


def test_a_capped_site_sets_no_limit_on_a_metal():
    q = result("arsenic", **clea.switched_off(["soil contact"]))
    assert q["criterion"] == q["criterion_capped"] == math.inf
    assert math.isnan(q["share_produce"])


def test_an_own_land_use_that_copies_a_bundled_one_gives_its_criterion():
    row = Record("test", {"land_use_name": "flats", "based_on": "garden", "eats_produce": 0.0})
    q = result(land_use=land_uses.define(row))
    assert q["criterion"] == result(land_use=NO_GARDEN)["criterion"]
    assert "as supplied; the rest as residential with plant uptake (recalled)" in q["data_status"]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"based_on": ""}, "based_on"),
        ({"land_use_name": "Industrial"}, "a new name"),
        ({"building_name": "shed"}, "house or office"),
        ({"hours_indoor_all": 2}, "days_air_indoor_1"),
        ({"hours_indoor_all": 2, "days_air_indoor_all": 20}, "building_footprint"),
        ({"based_on": "commercial", "homegrown_root": 0.1}, "eats_produce"),
        ({"exposure_years_17": 20, "days_ingestion_17": 50}, "days_produce_17"),
    ],
)
def test_an_own_land_use_cannot_lose_exposure_to_what_it_inherits(values, message):
    row = Record("test", {"land_use_name": "park", "based_on": "allotments", **values})
    with pytest.raises(InputError, match=message):
        result(land_use=land_uses.define(row))


def test_any_input_may_be_an_array():
    given = clea.assess([library.get("naphthalene")], [GARDEN], {}).inputs(0)
    numbers = [name for name, value in given.items() if isinstance(value, float)]
    assert len(numbers) > 200
    expected = NUMBERS_ONLY.run(given).criterion
    for name in numbers:
        found = NUMBERS_ONLY.run(given | {name: np.full(2, given[name])}).criterion
        assert found == pytest.approx(expected, rel=1e-12), name


def test_cell_functions_agree_with_the_full_assessment():
    names = [[record.values["cas"]] for record in library.records()]
    report = clea.report(clea.assess(library.records(), land_uses.NAMES, {"som": 2.5})).columns
    assert gac_clea(names, land_uses.NAMES, 2.5).ravel() == pytest.approx(report["criterion_mg_kg"], rel=1e-12)
    assert clea_result(names, "flags", land_uses.NAMES, 2.5).ravel().tolist() == report["flags"]
    assert gac_clea("BaP", som=[1, 6]).tolist() == [gac_clea("BaP"), gac_clea("BaP", GARDEN, 6)]
    status = clea_result("benzene", "data_status", "commercial")
    assert "model-recalled" in status
    assert len(status) <= 255
    assert substance_property("As", ["status", "organic", "dermal_abs"]).tolist() == ["recalled", "no", 0.03]
    assert readable(substance_property("As", "koc")) == "n/a"


def test_cell_functions_name_what_is_unknown():
    with pytest.raises(InputError, match=r"substance\[1\] is 'benzine'.*Benzene"):
        gac_clea(["benzene", "benzine"])
    with pytest.raises(InputError, match="log_kow"):
        substance_property("benzene", "kow")
    with pytest.raises(InputError, match="capped_mg_kg"):
        clea_result("benzene", "capped")
