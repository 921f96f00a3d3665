"""gsac risk, and US EPA's table of properties in a small invented copy of its layout."""

import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest
from engines import cached, edited
from risk_samples import BENZENE, RECEPTOR, assess_benzene

from gsac_xl import da_event, vf_sesp, vf_wesp
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.workbook.templates.risk import EXAMPLE

BLANK = " " * 9
GROUPS = ["Contaminant", None, "Molecular Weight", "Volatility", "Diffusivity", None, "Partition", *[None] * 5]
HEADINGS = [
    *("Analyte", "CAS No.", "MW", "H`\n(unitless)", "Dia \n(cm2/s)", "Diw \n(cm2/s)", "Kd \n(L/kg)", "Koc \n(L/kg)"),
    *("log Kow \n(unitless)", "S\n(mg/L)", "Kp \n(cm/hr)", "Kp \nRef"),
]
CHEMICALS = [
    ["Benzene", "71-43-2", 78, 0.2, 0.09, 1e-5, BLANK, 150, 2.1, 1800, 0.015, "EPI"],
    ["Cadmium (Diet)", "7440-43-9", 112, *[BLANK] * 3, 75, BLANK, BLANK, 0, 0.002, "RAGSE"],
    ["Cadmium (Water)", "7440-43-9", 112, *[BLANK] * 3, 75, BLANK, BLANK, 0, 0.002, "RAGSE"],
    ["Manganese (Diet)", "7439-96-5", 55, *[BLANK] * 7, 0.001, "RAGSE"],
    ["Manganese (Non-diet)", "7439-96-5", 55, *[BLANK] * 7, 0.003, "RAGSE"],
    ["Mercury Compounds", "", *[BLANK] * 9, ""],
    ["~Mercury (elemental)", "7439-97-6", 200, 0.35, 0.03, 6e-6, 50, BLANK, 0.6, 0.06, 0.001, "RAGSE"],
    ["Safrole", "94-59-7", 162, *[BLANK] * 4, 200, 3.5, 120, 0.001, "RAGSE"],
]


def write_table(*rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    with Path("site.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[GLOSSARY[name].header for name in names], *(map(row.get, names) for row in rows)])
    return "site.csv"


def write_epa(headings=HEADINGS):
    workbook = openpyxl.Workbook()
    for row in (GROUPS, headings, *CHEMICALS):
        workbook.active.append(row)
    workbook.active.merge_cells("A1:B1")
    workbook.save("epa.xlsx")
    return "epa.xlsx"


def by_pathway(outcome):
    assert outcome.status == 0, outcome.err
    return {(row["substance"], row["medium"], row["pathway"]): row for row in json.loads(outcome.out)}


def assert_refused(outcome, *words):
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    for word in words:
        assert word in outcome.err


def test_rows_give_pathways_totals_and_targets(gsac):
    outcome = gsac("risk", write_table(BENZENE | RECEPTOR, BENZENE | {"substance": "Other"}), "--format", "json")
    rows, expected = by_pathway(outcome), assess_benzene()
    indoor = rows["Other", "soil", "indoor air"]
    assert indoor["air_mg_m3"] == pytest.approx(2 * vf_sesp(0.22, 38, 0.093, 1.1e-5))
    assert (indoor["hazard_quotient"], indoor["cancer_risk"]) == (
        expected["hq_soil_indoor"],
        expected["risk_soil_indoor"],
    )
    dug = rows["Benzene", "soil", "excavation air"]
    assert (dug["hazard_quotient"], dug["note"]) == ("not assessed", "Needs excavation_depth_cm.")
    total, everything = rows["Benzene", "all", "total"], rows["All substances", "all", "total"]
    assert "leaves out 2 of 9" in total["note"]
    assert everything["hazard_quotient"] == pytest.approx(2 * total["hazard_quotient"])
    assert everything["note"] == "Leaves out what was not assessed."
    target = rows["Benzene", "groundwater", "target"]
    assert target["target"] == min(target["target_for_hazard"], target["target_for_risk"])
    assert target["target_unit"] == "mg/l"
    for words in ("model-recalled and not compared", "foc 0.01", "never runs down", "Drinking water"):
        assert words in outcome.err


def test_table_and_csv_say_not_assessed(gsac):
    assert "not assessed" in gsac("risk", EXAMPLE).out
    rows = list(csv.DictReader(io.StringIO(gsac("risk", EXAMPLE, "--format", "csv").out)))
    assert {row["cancer_risk"] for row in rows if row["substance"] == "Toluene"} == {"not assessed", ""}


def test_everyday_headings_and_other_units(gsac):
    Path("site.csv").write_text(
        "Chemical,Organic,Groundwater (ug/l),Henry,d_air (m2/s),d_water (m2/s),BW (kg),exposure_duration (years),"
        "exposure_frequency (days/year),water_depth_cm (m)\nBenzene,yes,500,0.22,9.3e-6,1.1e-9,70,25,250,4\n"
    )
    air = by_pathway(gsac("risk", "site.csv", "--format", "json"))["Benzene", "groundwater", "indoor air"]["air_mg_m3"]
    assert air == pytest.approx(0.5 * vf_wesp(0.22, 0.093, 1.1e-5, 400))


def test_set_changes_the_target(gsac):
    def target(*changes):
        return by_pathway(gsac("risk", EXAMPLE, "--format", "json", *changes))["Toluene", "soil", "target"]["target"]

    assert target("--set", "target_hq=0.1") == pytest.approx(target() / 10)


def test_free_product_is_flagged_beside_the_figures(gsac):
    outcome = gsac("risk", write_table(BENZENE | RECEPTOR | {"conc_soil": 900}), "--format", "json")
    assert "above saturation" in by_pathway(outcome)["Benzene", "soil", "indoor air"]["flags"]
    assert "Benzene: Soil is above saturation" in outcome.err


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([BENZENE], ["body_weight"]),
        ([BENZENE | RECEPTOR, BENZENE | {"body_weight": 15}], ["row 3", "row 2 gives 50", "each receptor"]),
        ([BENZENE | RECEPTOR, BENZENE | {"organic": None}], ["row 3", "organic", "yes or no"]),
        ([BENZENE | RECEPTOR | {"conc_soil": -1}], ["row 2", "conc_soil"]),
        ([BENZENE, BENZENE | RECEPTOR | {"time_indoors": 23}], ["row 3", "24 hours"]),
        ([BENZENE | RECEPTOR | {"exposure_duration": 80}], ["lifetime"]),
    ],
)
def test_bad_tables(gsac, rows, words):
    assert_refused(gsac("risk", write_table(*rows), "-o", "out.xlsx"), *words)
    assert not Path("out.xlsx").exists()


@pytest.fixture
def book(gsac):
    assert gsac("new", "risk").status == 0
    return Path("risk.xlsx")


def test_the_workbook_is_read_back_and_grows_without_loss(gsac, book):
    assert gsac("risk", book, "--format", "csv").out == gsac("risk", EXAMPLE, "--format", "csv").out
    book.write_bytes(edited(book.read_bytes(), project="Gasworks", body_weight=35))
    outcome = gsac("risk", book, "--spare", "9", "-o", "more.xlsx", "--format", "json")
    cells = cached(Path("more.xlsx").read_bytes())
    assert (cells["project"], cells["body_weight"], len(cells["substance"])) == (["Gasworks"], [35], 13)
    total = by_pathway(outcome)["All substances", "all", "total"]["hazard_quotient"]
    assert cells["calc_summary_hq_all"] == [pytest.approx(total)]
    assert gsac("regenerate", "--check", "more.xlsx").status == 0


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"body_weight": None}, ["body_weight, Receptor!D", "blank"]),
        ({"koc": "high"}, ["koc, Substances!D", "'high'"]),
        ({"conc_soil": "=1/0"}, ["conc_soil, Substances!D"]),
        ({"conc_soil": 1}, ["substance, Substances!H", "blank"]),
    ],
)
def test_a_fault_in_the_workbook_is_named_by_its_cell(gsac, book, changes, words):
    book.write_bytes(edited(book.read_bytes(), **changes))
    assert_refused(gsac("risk", book), *words)


def test_rows_moved_without_their_names_are_refused(gsac, book):
    workbook = openpyxl.load_workbook(book)
    workbook["Site"].insert_rows(4)
    workbook.save(book)
    assert_refused(gsac("risk", book), "not labelled")


def test_other_workbooks_and_overwriting_are_refused(gsac, book):
    gsac("new", "astm")
    assert_refused(gsac("risk", "astm.xlsx"), "gsac new risk")
    assert_refused(gsac("risk", book, "-o", book), "also an input")


def with_properties(gsac, *rows):
    common = RECEPTOR | {"conc_soil": 1, "conc_water": 1}
    return gsac("risk", write_table(*(common | row for row in rows)), "--properties", write_epa(), "--format", "json")


def skin_intake(*arguments, **named):
    return pytest.approx(da_event(1000, 0.5, *arguments, **named) * 2 * 5000 / 250)


def test_properties_fill_blanks_and_carry_their_origin(gsac):
    outcome = with_properties(
        gsac,
        {"substance": "benzene", "koc": 38},
        {"substance": "Benzol", "cas": "71-43-2", "log_kow": 3},
        {"substance": "Cadmium", "cas": "7440-43-9"},
        {"substance": "Manganese (non-diet)", "cas": "7439-96-5"},
        {"substance": "Mercury (elemental)"},
        {"substance": "Safrole", "organic": "yes"},
        {"substance": "Unheard of", "organic": "yes"},
    )
    rows = by_pathway(outcome)
    skin = {name: row["intake_mg_kg_day"] for (name, *place), row in rows.items() if place == ["groundwater", "skin"]}
    assert skin == {
        "benzene": skin_intake(mw=78, kp=0.015),
        "Benzol": skin_intake(3, 78),  # the table's Kp would have overridden the user's log Kow
        "Cadmium": skin_intake(kp=0.002),
        "Manganese (non-diet)": skin_intake(kp=0.003),
        "Mercury (elemental)": skin_intake(kp=0.001),
        "Safrole": skin_intake(3.5, 162),
        "Unheard of": "not assessed",
    }
    benzene, mercury = rows["benzene", "soil", "indoor air"], rows["Mercury (elemental)", "soil", "indoor air"]
    assert benzene["air_mg_m3"] == pytest.approx(vf_sesp(0.2, 38, 0.09, 1e-5))
    assert mercury["air_mg_m3"] == pytest.approx(vf_sesp(0.35, 5000, 0.03, 6e-6))
    assert "US EPA's RSL table at 25 °C (Benzene)" in benzene["data_status"]
    assert "koc" not in benzene["data_status"]
    assert "exact name: Unheard of." in outcome.err


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"substance": "Manganese", "cas": "7439-96-5"}, ["Manganese (Diet)", "Manganese (Non-diet)"]),
        ({"substance": "Benzene", "cas": "7440-43-9"}, ["7440-43-9 here but 71-43-2"]),
        ({"substance": "Safrole"}, ["does not show whether these are organic"]),
        ({"substance": "Mercury Compounds"}, ["Not found"]),
    ],
)
def test_properties_are_never_guessed(gsac, row, words):
    assert_refused(with_properties(gsac, row), *words)


def test_other_tables_and_units_are_refused_as_properties(gsac):
    assert_refused(gsac("risk", EXAMPLE, "--properties", EXAMPLE), "not US EPA's parameter table")
    changed = [heading.replace("H`\n(unitless)", "H (atm-m3/mole)") for heading in HEADINGS]
    assert_refused(gsac("risk", EXAMPLE, "--properties", write_epa(changed)), "needs a unit")
