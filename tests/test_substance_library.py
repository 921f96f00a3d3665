"""The substance library, gsac substances, and gsac criteria by the CLEA method."""

import json
from pathlib import Path

import pytest
from samples import GARDEN, printed

from gsac_xl.assessment import library


@pytest.fixture
def criteria(gsac):
    def run(*arguments):
        result = gsac("criteria", *arguments, "--format", "json")
        assert result.status == 0, result.err
        return json.loads(result.out)

    return run


def numbers(rows):
    return [row["criterion_mg_kg"] for row in rows]


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("text", ["Benzo(a)pyrene", " benzo[a]pyrene", "BENZO A PYRENE", "BaP", "50-32-8", "0050-32-8"])
def test_a_substance_is_found_however_it_is_written(text):
    assert library.find(text).values["substance"] == "Benzo(a)pyrene"


@pytest.mark.parametrize("text", ["xylene", "m,p-xylene", "chromium", "benzo(e)pyrene", "benzo(b,k)fluoranthene", ""])
def test_another_substance_is_never_a_match(text):
    assert library.find(text) is None


def test_no_name_belongs_to_two_substances():
    for record in library.records():
        for name in (record.values["substance"], record.values["cas"], *library.synonyms(record)):
            assert library.find(name) is record


def test_near_misses():
    assert library.suggestions("napthalene")[0] == "Naphthalene"
    assert sorted(library.suggestions("total xylenes")) == ["m-Xylene", "o-Xylene", "p-Xylene"]


def test_the_main_job(gsac, criteria):
    rows = criteria("benzene", "naphthalene", "--som", "6")
    assert list(rows[0])[:6] == ["substance", "cas", "land_use", "criterion_mg_kg", "capped_mg_kg", "c_sat_mg_kg"]
    assert numbers(rows)[4:6] == [printed("8.71"), printed("9.22")]
    assert [row["indoor_air_correction"] for row in rows] == [10] * 4 + [1] * 4
    assert all("model-recalled" in row["data_status"] and row["som_percent"] == 6 for row in rows)
    shown = gsac("criteria", "benzene")
    assert "Indoor air divisor" in shown.out
    assert "confirm them before regulatory use" in shown.err


def test_the_whole_library(gsac, criteria):
    assert len(criteria("--all", "benzene")) == 4 * len(library.records())
    assert len(criteria("--all", "--method", "sniffer")) == 4 * (len(library.records()) - 2)
    assert "Arsenic, Selenium" in gsac("criteria", "--all", "--method", "sniffer").err


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_an_exported_table_reads_back_as_the_library(gsac, criteria, name):
    assert "model-recalled" in gsac("substances", "-o", name).err
    assert criteria(name) == criteria("--all")


def test_one_substance_is_shown_in_full(gsac):
    shown = gsac("substances", "71-43-2").out
    assert ["koc", "l/kg", "67.6083"] in [
        [words[0], *words[-2:]] for words in map(str.split, shown.splitlines()) if words
    ]


def test_an_edited_row_replaces_the_librarys_and_loses_its_status(gsac, criteria):
    gsac("substances", "naphthalene", "-o", "mine.csv")
    write("mine.csv", Path("mine.csv").read_text().replace("0.00086", "0.0086").replace(",0.13,", ",,"))
    (row,) = criteria("naphthalene", "mine.csv", "--land-use", GARDEN)
    assert row["substance_status"] == "cross-checked, but hcv_inhal, dermal_abs as supplied"
    assert "Default dermal absorption" in row["flags"]  # the blank is not filled from the library
    assert len(criteria("--all", "mine.csv")) == 100


def test_a_table_of_changes_takes_the_rest_from_the_library(criteria):
    rows = criteria(write("changes.csv", "substance,hcv_oral (ug/kg/day)\nBaP,0.04\nbenzene,\n"))
    assert numbers(rows) == pytest.approx(numbers(criteria("BaP", "--set", "hcv_oral=4e-5") + criteria("benzene")))
    assert [row["substance_status"] for row in rows[3:5]] == ["cross-checked, but hcv_oral as supplied", "recalled"]


def test_a_changed_value_shows_in_the_status(criteria):
    (row,) = criteria("benzene", "--land-use", "allotments", "--set", "koc=50", "--set", "hours_outdoor_all=6")
    assert "but koc as supplied" in row["data_status"]
    assert "but hours_outdoor_all as supplied" in row["data_status"]


def test_without_a_garden(criteria):
    first, second, *_ = criteria("pyrene", "--without", "garden")
    assert first["criterion_mg_kg"] == second["criterion_mg_kg"]
    assert "No produce. No attached soil." in first["flags"]


def test_own_land_use_soil_and_building(criteria):
    write("uses.csv", "land use,based_on,building,days_ingestion_all (days/year),notes\nFlats,no garden,office,100,x\n")
    write("soil.csv", "soil,theta_air,theta_water,bulk_density (g/cm3),soil_temperature (K)\nmine,0.3,0.24,1.18,283\n")
    (row,) = criteria("benzene", "--land-use", "uses.csv", "--soil", "soil.csv")
    changes = ("days_ingestion_all=100", "theta_air=0.3", "theta_water=0.24", "bulk_density=1.18")
    by_hand = criteria("benzene", "--land-use", "no garden", "--building", "office", *(f"--set={x}" for x in changes))
    assert (row["land_use"], [row["criterion_mg_kg"]]) == ("Flats", numbers(by_hand))
    assert numbers(by_hand) != numbers(criteria("benzene", "--land-use", "no garden"))
    assert "Soil: as supplied" in row["data_status"]


@pytest.mark.parametrize(
    ("arguments", "table", "message"),
    [
        ((), "", "name a substance"),
        (("benzine",), "", "did you mean Benzene"),
        (("missing.csv",), "", "missing.csv"),
        (("arsenic", "--method", "sniffer"), "", "Arsenic"),
        (("benzene", "--method", "sniffer", "--without", "dust"), "", "for --method clea"),
        (("benzene", "--without", "water"), "", "vapour_indoor"),
        (("benzene", "--soil", "clay"), "", "sandy loam"),
        (("benzene", "--soil", "t.csv"), "theta_air,theta_water\n0.1,0.3\n", "bulk_density"),
        (
            ("benzene", "--land-use", "t.csv"),
            "name,based_on,hours_outdor_all\npark,allotments,2\n",
            "hours_outdoor_all",
        ),
        (("benzene", "--land-use", "t.csv"), "name,based_on\npark,allotments\nPark,commercial\n", "twice"),
        (("t.csv",), "substance,cas,log_kow\nbenzene,108-88-3,2\n", "Toluene's number"),
        (("t.csv",), "substance,vegetation_cover\nbenzene,0.5\n", "belongs to the land use"),
    ],
)
def test_bad_input(gsac, arguments, table, message):
    write("t.csv", table)
    result = gsac("criteria", *arguments, "-o", "out.xlsx")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err
    assert not Path("out.xlsx").exists()
