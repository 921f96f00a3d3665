"""Tables of results and of criteria, in the shapes that laboratories and firms give them."""

import csv
import io
from textwrap import dedent

import openpyxl
import pytest
from lab_samples import LAB, pick, saved, screened

RESULTS = [
    ("TP1", "0.5", "Benzene", "0.25", "true"),
    ("TP1", "0.5", "Benzo(a)pyrene", "0.1", "false"),
    ("TP1", "0.5", "Lead", "1250.5", "true"),
    ("TP2", "1.25", "Benzene", "0.005", "false"),
    ("TP2", "1.25", "Benzo(a)pyrene", "2.4", "true"),
    ("TP2", "1.25", "Lead", "42.0", "true"),
]
SHAPES = {
    "a laboratory's certificate": """
        Analytical report 123,,,,,
        Project:,Invented,,,,
        Lab Sample Number,,,,9001,9002
        Sample Reference,,,,TP1,TP2
        Depth (m),,,,0.50-0.60,1.25
        Date Sampled,,,,01/02/2024,01/02/2024
        Analytical Parameter (Soil Analysis),Units,Limit of detection,Accreditation Status,,
        Metals,,,,,
        Lead (aqua regia extractable),mg/kg,1,MCERTS,1250.5,42
        ,,,,,
        Benzo(a)pyrene,mg/kg,0.1,MCERTS,ND,2.4
        Benzene,µg/kg,5,MCERTS,250,< 5.0
        U/S = unsuitable sample,,,,,
        """,
    "labels beside the samples": """
        Client: Invented,,,Sample Location:,TP1,TP2
        ,,,Sample Type:,SOIL,SOIL
        ,,,Top Depth (m):,0.5,1.25
        Determinand,SOP,Units,LOD,,
        Lead,2450,mg/kg,0.5,1250.5,42
        Benzo[a]pyrene,2700,mg/kg,0.1,< 0.10,2.4
        Benzene,2760,ug/kg,5,250,< 5.0
        """,
    "a page for each sample": """
        Location,,TP1
        Depth,,0.5
        Determinand,Units,
        Lead,mg/kg,1250.5
        Benzo(a)pyrene,mg/kg,<0.1
        Benzene,ug/kg,250
        Location,,TP2
        Depth,,1.25
        Determinand,Units,
        Lead,mg/kg,42
        Benzo(a)pyrene,mg/kg,2.4
        Benzene,ug/kg,<5
        """,
    "depths in the samples' names, beside criteria": """
        Substance,CAS,Unit,GAC,TP1 0.5m,TP2 (1.25),Maximum
        Lead,7439-92-1,mg/kg,200,1250.5,42,1250.5
        BaP,50-32-8,mg/kg,5,<0.1,2.4,2.4
        Benzene,71-43-2,mg/kg,1,0.25,<0.005,0.25
        """,
    "a blank corner and a unit in the title": """
        All results in mg/kg
        ,TP1 @ 0.5,TP2 @ 1.25
        Pb,1250.5,42
        BaP,<0.1,2.4
        Benzene,0.25,<0.005
        """,
    "a row of units and rows of sums": """
        Sample ID,Depth (cm),Easting,Description,Lead,Benzo(a)pyrene,Benzene
        ,,,,mg/kg,mg/kg,µg/kg
        Screening value,,,,200,5,80
        TP1,50,412000,Ash,1250.5,<0.1,250
        TP2,125,412010,Clay,42,2.4,<5
        Mean,,,,646,1.2,127
        Total,175,,,1292.5,2.4,250
        """,
    "two tables, one below the other": """
        Location,Depth,Lead mg/kg
        TP1,0.5,1250.5
        TP2,1.25,42

        Location,Depth,Benzene ug/kg,Benzo(a)pyrene mg/kg
        TP1,0.5,250,<0.1
        TP2,1.25,<5,2.4
        """,
    "the sign apart, and each location named once": """
        Hole ID;Sample depth;Analyte;Prefix;Value;Units;Matrix
        TP1;0,5;Lead;;1250,5;mg/kg;Soil
        ;0,5;Lead;;9;mg/kg;Leachate
        ;0,5;Benzo(a)pyrene;<;0,1;mg/kg;Soil
        ;0,5;Benzene;;250;ug/kg;Soil
        TP2;1,25;Lead;;42;mg/kg;Soil
        ;1,25;Benzo(a)pyrene;;2,4;mg/kg;Soil
        ;1,25;Benzene;<;5;ug/kg;Soil
        """,
    "CAS numbers alone, with units in the cells": """
        LOCA_ID,SAMP_TOP,CAS No.,Result
        TP1,0.5,7439-92-1,0.12505%
        TP1,0.5,50-32-8,<0.1 mg/kg
        TP1,0.5,71-43-2,250 µg/kg
        TP2,1.25,7439-92-1,42 mg/kg
        TP2,1.25,000050-32-8,2.4mg/kg
        TP2,1.25,71-43-2,<5 ug/kg
        """,
}


def results(gsac, path):
    return sorted(pick(screened(gsac, path)[0], "location", "depth_m", "substance", "result_mg_kg", "detected"))


def as_workbook(name, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in csv.reader(io.StringIO(dedent(text).strip())):
            sheet.append([float(cell) if cell.replace(".", "", 1).isdigit() else cell or None for cell in row])
    workbook.save(name)
    return name


@pytest.mark.parametrize("name", ["list.csv", "samples-down.csv", "samples-across.csv"])
def test_the_three_forms_as_text_and_as_a_workbook(gsac, name):
    assert results(gsac, LAB / name) == RESULTS
    text = (LAB / name).read_text(encoding="utf-8")
    book = as_workbook("lab.xlsx", Cover="Invented report", Soils=text, Leachate=text)
    assert results(gsac, book) == RESULTS
    assert "12 rows = 6 screened + 0 no criterion + 6 not soil" in screened(gsac, book)[1]


@pytest.mark.parametrize("shape", SHAPES)
def test_other_shapes(gsac, shape):
    assert results(gsac, saved(SHAPES[shape])) == RESULTS
    assert "+ 0 unreadable" in screened(gsac, "lab.csv")[1]


def test_a_location_may_look_like_a_heading(gsac):
    rows, _ = screened(gsac, saved("Location,Depth,Lead (mg/kg)\nDate Street,0.5,900\nDL,1,800\nX,,700\n"))
    assert pick(rows, "location") == [("Date Street",), ("DL",), ("X",)]


def test_a_value_that_looks_like_a_label_costs_no_row(gsac):
    rows, _ = screened(gsac, saved("Location,Lead (mg/kg),Part of heap\nSP1,900*,Top\nSP2,80 J,Base\n"))
    assert pick(rows, "location", "depth_m", "result_mg_kg") == [("SP1", "", "900.0"), ("SP2", "", "80.0")]


def test_a_certificate_for_one_sample(gsac):
    rows, _ = screened(gsac, saved("Location,,TP1\nDeterminand,Units,Result\nLead,mg/kg,900\n"))
    assert pick(rows, "location", "result_mg_kg") == [("TP1", "900.0")]


def test_its_own_output_can_be_screened_again(gsac):
    gsac("screen", LAB / "list.csv", "-o", "out.csv")
    assert results(gsac, "out.csv") == RESULTS


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Location,Lead\nTP1,40\n", "gives no units"),
        ("Substance,Result,Unit\nLead,40,mg/kg\n", "does not say where"),
        ("Location,Substance,Result,Concentration,Unit\nTP1,Lead,1,2,mg/kg\n", "more than one column of results"),
        ("Apples,Pears\n1,2\n", "no results that can be recognised"),
    ],
)
def test_a_table_that_would_need_a_guess_is_refused(gsac, table, message):
    result = gsac("screen", saved(table))
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize(
    "table",
    [
        "Location,Substance,Unit,Result\nTP1,Lead,mg/kg,1,250\nTP2,Lead,mg/kg,7\n",
        "Location,Substance,Unit,Result (mg/kg)\nTP1,Lead,ug/kg,300\nTP2,Lead,mg/kg,7\n",
        "Location,Lead (mg/kg)\nTP1,#N/A\nTP2,7\n",
        "Location,Lead (mg/kg)\nTP1,1,250\nTP2,7\n",
        "Location,Zirconium,Lead (mg/kg)\nTP1,5,\nTP2,,7\n",
    ],
)
def test_a_doubtful_cell_is_counted_as_unreadable(gsac, table):
    rows, notes = screened(gsac, saved(table))
    assert pick(rows, "location") == [("TP2",)]
    assert "Unreadable, so not screened" in notes


def criteria(gsac, *arguments):
    rows, notes = screened(gsac, LAB / "list.csv", *arguments)
    return [row["criterion_mg_kg"] for row in rows[:3]], notes  # lead, benzo(a)pyrene and benzene


FIRMS = {
    "a heading of its own": "Chemical,Adopted [mg/kg]\nLead,310\nBaP,2.7\nBenzene,0.17\n",
    "one column": "Substance,GAC (mg/kg)\nLead,310\nBenzo[a]pyrene,2.7\nBenzene,0.17\n",
    "by CAS, with units": "CAS,Value,Units\n7439-92-1,310,mg/kg\n50-32-8,2.7,mg/kg\n71-43-2,170,µg/kg\n",
    "columns": """
        Determinand,Land use,SOM %,Criterion (mg/kg)
        Lead,all,,310
        Benzo(a)pyrene,Allotments,1,2.2
        ,Allotments,2.5,2.7
        ,Allotments,6,3
        ,Public open space,2.5,1
        Benzene,Allotment,2.5%,0.17
        Benzene,Commercial,2.5%,47
        """,
    "spread": """
        Contaminant,Allotments 1% SOM (mg/kg),Allotments 2.5% SOM (mg/kg),Commercial 2.5% SOM (mg/kg),Notes
        Metals,,,,
        Lead,310,-,2300,see note
        Benzo(a)pyrene,2.2,2.7 (0.9) sol,35,
        Benzene,0.09,0.17*,47,
        """,
    "two rows of headings": """
        Our criteria (mg/kg),,,,,,
        Substance,Residential with homegrown produce,,Allotments,,POS park,
        ,1%,2.5%,1%,2.5%,1%,2.5%
        Lead,1,1,310,310,2,2
        Benzo(a)pyrene,1,1,2.2,2.7,2,2
        Benzene,0.01,0.01,0.09,0.17,0.1,0.1
        """,
    "land uses above the headings": """
        ,,Allotments,,Commercial,
        Substance,Units,1% SOM,2.5% SOM,1% SOM,2.5% SOM
        Lead,mg/kg,310,310,9,9
        Benzo(a)pyrene,mg/kg,2.2,2.7,1,1
        Benzene,mg/kg,0.09,0.17,0.01,0.01
        """,
    "names fit for a script": """
        substance,allotments_mg_kg,commercial_mg_kg
        Lead,310,9
        Benzo(a)pyrene,2.7,1
        Benzene,0.17,0.1
        """,
}


@pytest.mark.parametrize("shape", FIRMS)
def test_a_firms_table(gsac, shape):
    for path in (saved(FIRMS[shape], "firm.csv"), as_workbook("firm.xlsx", Criteria=FIRMS[shape])):
        found, _ = criteria(gsac, "--land-use", "allotments", "--som", "3", "--criteria", path)
        assert found == ["310.0", "2.7", "0.17"]


def test_a_sheet_for_each_land_use(gsac):
    table = "Substance,Criterion (mg/kg)\nLead,{}"
    book = as_workbook("firm.xlsx", Allotments=table.format(80), Commercial=table.format(2300))
    assert criteria(gsac, "--land-use", "commercial", "--criteria", book)[0] == ["2300.0", "", ""]


def test_the_first_source_with_a_value_wins_and_is_named(gsac):
    firm = saved("Substance,Criterion (mg/kg),Status\nLead,,\nBenzene,0.3,draft\n", "firm.csv")
    rows, _ = screened(gsac, LAB / "list.csv", "--som", "6", "--criteria", firm, "--criteria", "C4SL")
    assert pick(rows[:3], "criterion_mg_kg", "criterion_origin", "criterion_status") == [
        ("200.0", "c4sl", "cross-checked"),
        ("5.0", "c4sl, 6 % SOM", "recalled"),
        ("0.3", "firm.csv", "draft"),
    ]


def test_a_value_is_not_used_for_less_organic_matter(gsac):
    found, notes = criteria(gsac, "--criteria", "c4sl", "--som", "2.5")
    assert found == ["200.0", "", ""]
    assert "Benzene: the value in c4sl, for 6 % organic matter, is not used at 2.5 %" in notes


def test_the_output_of_gsac_criteria_is_a_table_of_criteria(gsac):
    assert gsac("criteria", "benzo(a)pyrene", "benzene", "--som", "2.5", "-o", "own.csv").status == 0
    site = ("--land-use", "allotments", "--som", "2.5")
    own, derived = (criteria(gsac, *site, "--criteria", each)[0][1:] for each in ("own.csv", "derived"))
    assert list(map(float, own)) == pytest.approx(list(map(float, derived)), rel=1e-12)
    assert criteria(gsac, "--criteria", "own.csv")[0] == ["", "", ""]


def test_species_and_mixtures_take_the_right_criterion(gsac):
    firm = """
        Substance,CAS,Criterion (mg/kg)
        Chromium VI,7440-47-3,6
        Elemental mercury,7439-97-6,1.2
        Inorganic mercury,7439-97-6,40
        Benzo(b)fluoranthene,,2.6
        Benzo(k)fluoranthene,,77
        Aliphatic EC >8-10,,27
        Tributyltin,,no limit
        """
    lab = """
        Location,Chromium,Mercury,Benzo(b/k)fluoranthene,Ali >C8-C10,Tributyltin
        Units,mg/kg,mg/kg,mg/kg,mg/kg,mg/kg
        TP1,30,2,3,28,900
        """
    rows, _ = screened(gsac, saved(lab), "--criteria", saved(firm, "firm.csv"))
    assert pick(rows, "criterion_mg_kg", "status") == [
        ("", "no criterion"),
        ("1.2", "exceeds"),
        ("2.6", "exceeds"),
        ("27.0", "exceeds"),
        ("no limit", "below"),
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Substance,Criterion\nLead,200\n", "needs a unit"),
        ("Substance,Criterion (mg/l)\nLead,200\n", "needs a unit"),
        ("Substance,Criterion (mg/kg)\nLead,2OO\n", "row 2, column 'Criterion (mg/kg)' is '2OO'"),
        ("Substance,Criterion (mg/kg)\nLead,0\n", "above 0"),
        ("Substance,Criterion (mg/kg)\nLead,2,300\n", "more cells than there are headings"),
        ("Substance,SOM,Criterion (mg/kg)\nLead,0.06,200\n", "percentage"),
        ("Substance,Residential (mg/kg)\nLead,200\n", "land use of these columns is not known"),
        ("Criteria for commercial land\nSubstance,Criterion (mg/kg)\nLead,2300\n", "no criteria for residential"),
        ("Substance,Land use,Criterion (mg/kg)\nLead,commercial,2300\nZinc,,900\n", "row 3 has no land use"),
        ("Substance,Colour\nLead,grey\n", "not a table of criteria"),
    ],
)
def test_a_bad_table_of_criteria_is_refused(gsac, table, message):
    result = gsac("screen", LAB / "list.csv", "--criteria", saved(table, "firm.csv"))
    assert (result.status, result.out) == (2, "")
    assert message in result.err
