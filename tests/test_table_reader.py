"""A table, however it was typed and saved, gives the clean file's values or a message that names the cause."""

import csv
import io
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import BAP_CSV

from gsac_xl import InputError, data
from gsac_xl.core.checks import BadValue
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.tables.delimited import parse_delimited
from gsac_xl.tables.headings import Vocabulary
from gsac_xl.tables.reader import read_table, table_from_grid

CLEAN = """\
substance,cas,organic,hcv_oral (mg/kg/day),threshold_oral,dermal_abs,log_kow,koc (l/kg),d_air (m2/s),cf_green
Benzo(a)pyrene,50-32-8,yes,2e-05,no,0.13,6.11,1023293,4.3e-06,
Dichloromethane,75-09-2,yes,0.006,yes,0.1,1.25,1234.5,8.7e-06,0.5
"""
ROWS = list(csv.reader(io.StringIO(CLEAN)))
NAMES = [heading.split()[0] for heading in ROWS[0]]
VALUES = [
    dict(zip(NAMES, ["Benzo(a)pyrene", "50-32-8", 1, 2e-5, 0, 0.13, 6.11, 1023293, 4.3e-6], strict=False)),
    dict(zip(NAMES, ["Dichloromethane", "75-09-2", 1, 0.006, 1, 0.1, 1.25, 1234.5, 8.7e-6, 0.5], strict=True)),
]
KNOWN = [*NAMES, "hcv_inhal", "henry", "vapour_pressure", "som", "bioaccessibility", "temperature_c", "land_use"]
HEAD, FIRST, SECOND = CLEAN.splitlines(keepends=True)
SEMICOLONS = CLEAN.replace(",", ";")


def read(text, known=KNOWN, **options):
    return table_from_grid(parse_delimited(text, "t.csv"), known, **options)


def values(table):
    return [record.values for record in table.records]


def one_cell(heading, cell):
    return read(f'substance,"{heading}"\nX,"{cell}"\n')


SAME = {
    "clean": CLEAN,
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " , "),
    "sep line": "sep=;\n" + SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "some decimal commas": SEMICOLONS.replace("6.11", "6,11").replace("0.13", "0,13"),
    "thousands commas": CLEAN.replace("1023293", '"1,023,293"').replace("1234.5", '"1,234.5"'),
    "thousands points": SEMICOLONS.replace(".", ",").replace("1023293", "1.023.293").replace("1234,5", "1.234,5"),
    "title and blank rows": f"Substances\nRevision B, for review\n\n{HEAD}\n{FIRST},,,\n{SECOND}\n\n",
    "group headings": f"Identity,,,Toxicity,,,Properties,,,\n{CLEAN}",
    "repeated headings": HEAD + FIRST + HEAD + SECOND,
    "row of dashes": f"{HEAD},,,-,,-,-,,,\n{FIRST}{SECOND}",
    "units row": f"{','.join(NAMES)}\nUnits,,Y/N,mg/kg/day,,-,,(L/kg),[m2/s],\n{FIRST}{SECOND}",
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "trailing commas on values": HEAD + (FIRST + SECOND).replace("\n", ",\n"),
    "capitals": HEAD.upper() + FIRST + SECOND,
    "synonyms": "Determinand,CAS No.,Organic? (Y/N),Oral TDI [mg/kg bw/day],Threshold (oral),ABS,logKow,Koc cm3/g,"
    f"Diffusivity in air / m2 s-1,CF green*\n{FIRST}{SECOND}",
    "answers": CLEAN.replace("yes", "Y", 1)
    .replace("yes", "TRUE", 1)
    .replace("yes", "1.0")
    .replace(",no", ",Index dose"),
    "marks for a blank": CLEAN.replace("e-06,\n", "e-06,n/a\n"),
}
SAME_WITH_A_WARNING = {
    "source note": (CLEAN + "\nSource: Environment Agency, 2009\n", "row 5 ('Source: Environment Agency')"),
    "sentence": (CLEAN + "Values are for 10 °C, not 25 °C\n", "taken as a note"),
    "footnote": (CLEAN + "* estimated,,,,,,,,,\n", "row 4"),
    "total": (CLEAN + "Total,,,0.006,,,,,,\n", "row 4 ('Total')"),
    "code fence": (f"```csv\n{CLEAN}```\n", "taken as a note"),
    "commented out": (HEAD + FIRST + "#" + FIRST + SECOND, "row 3"),
    "short row": (CLEAN.replace("e-06,\n", "e-06\n"), "fewer cells than headings in row 2"),
    "setting above": ("SOM,6\n" + CLEAN, "row 1 ('SOM') is above the headings"),
    "index column": (f",{HEAD}0,{FIRST}1,{SECOND}", "no heading"),
    "date for a CAS number": (CLEAN.replace("75-09-2", "02/09/1975"), "is read as 75-09-2"),
}


@pytest.mark.parametrize("form", SAME)
def test_forms_that_equal_the_clean_file(form):
    table = read(SAME[form])
    assert (values(table), table.warnings) == (VALUES, [])


@pytest.mark.parametrize("form", SAME_WITH_A_WARNING)
def test_forms_that_equal_it_and_say_what_was_passed_over(form):
    text, warning = SAME_WITH_A_WARNING[form]
    table = read(text)
    assert values(table) == VALUES
    assert [warning in each for each in table.warnings] == [True]


@pytest.mark.parametrize(
    "name",
    ["Benzene", "TPH aliphatic >C5 - C6", "Sum of 16 PAHs", "Na", "Total cyanide", "Allyl alcohol", "TPH: diesel"],
)
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_substance_with_blanks_is_not_a_note(name, gap):
    assert values(read(f"{CLEAN}{gap}{name},,,,,,,,,\n"))[2:] == [{"substance": name}]


def test_a_row_with_values_is_not_a_note_whatever_its_name():
    for name in ("Source: tank farm", "* Benzene", "Total", "Lead from paint"):
        assert len(read(HEAD + FIRST + SECOND.replace("Dichloromethane", name)).records) == 2


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("hcv_oral (µg/kg bw/day)", "0.02", "hcv_oral", 2e-5),
        ("hcv_oral_ug_kg_day", "0.02", "hcv_oral", 2e-5),
        ("HCV (inhalation) (ng/kg/day)", "0.07", "hcv_inhal", 7e-8),
        ("hcv_oral", "0.02 µg/kg/day", "hcv_oral", 2e-5),
        ("Dair (cm2/s)", "0.043", "d_air", 4.3e-6),
        ("Vapor pressure at 25 °C (mmHg)", "760", "vapour_pressure", pytest.approx(101325, rel=1e-14)),
        ("log Koc", "3", "koc", 1000),
        ("Log10(Koc)", "3", "koc", 1000),
        ("Koc (log cm3/g)", "3", "koc", 1000),
        ("Kow", "1000", "log_kow", 3),
        ("Kow (log)", "3", "log_kow", 3),
        ("log Kow (-)", "−0.24", "log_kow", -0.24),
        ("Henry's law constant (dimensionless)", "0.2", "henry", 0.2),
        ("Kaw (cm3/cm3)", "0.2", "henry", 0.2),
        ("dermal_abs", "13%", "dermal_abs", 0.13),
        ("dermal_abs %", "0.5", "dermal_abs", 0.005),
        ("% bioaccessibility", "1", "bioaccessibility", 0.01),
        ("dermal_abs (%)", "13 %", "dermal_abs", 0.13),
        ("som_percent", "2.5", "som", 2.5),
        ("SOM", "2.5%", "som", 2.5),
        ("SOM (fraction)", "0.025", "som", 2.5),
        ("Temperature (K)", "283.15", "temperature_c", 10),
        ("Non-threshold (oral)", "yes", "threshold_oral", 0),
        ("oral_nonthreshold", "N", "threshold_oral", 1),
        ("Non-threshold oral", "threshold", "threshold_oral", 1),
        ("Inorganic?", "yes", "organic", 0),
        ("Land use", "Industrial", "land_use", "commercial"),
    ],
)
def test_headings_and_units(heading, cell, name, value):
    table = one_cell(heading, cell)
    assert (values(table), table.warnings) == ([{"substance": "X", name: value}], [])


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("hcv_oral", "0.02", "as in 'hcv_oral (mg/kg/day)'"),
        ("hcv_inhal (µg/m3)", "5", "cannot be converted; give mg/kg/day"),
        ("henry (Pa m3/mol)", "550", "divide a value in Pa m3/mol by 8.314 T"),
        ("HLC", "0.0055", "as in 'HLC (dimensionless)'"),
        ("henry (%)", "5", "dimensionless"),
        ("koc (x1000)", "5", "cannot be converted"),
        ("cf_green (dry weight)", "5", "cannot be converted"),
        ("d_air (cm2/s)", "4.3e-6", "is '4.3e-6'; it must be a number from 0.001 to 2 (cm2/s)"),
        ("dermal_abs (%)", "130", "is '130'; it must be a number from 0 to 100 (%)"),
        ("log Koc", "1023293", "12 or less (log l/kg)"),
        ("Kow", "-0.24", "from 1e-10 to 1e20"),
        ("log Kow", "1288250", "Give the logarithm"),
        ("koc", "13%", "cannot be given in %"),
        ("koc", "1,234", "type 1234 or 1.2340"),
        ("koc", "<5", "is '<5'"),
        ("hcv_oral (mg/kg/day)", "5 µg/kg/day", "both mg/kg/day and µg/kg/day"),
        ("bioaccessibility", "#N/A", "is #N/A; correct the error"),
        ("cas", "15/03/2024", "has become a date"),
        ("chemical", "Y", "both give substance"),
    ],
)
def test_refusals_name_the_cause(heading, cell, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as refusal:
        one_cell(heading, cell)
    assert repr(heading) in str(refusal.value)


@pytest.mark.parametrize(
    ("heading", "cell", "warning"),
    [
        ("bioaccesibility", "0.5", "The nearest name is bioaccessibility."),
        ("threshold_oral (0 = yes)", "0", "is not known"),
        ("-log Koc", "3", "is not known"),
        ("ln Koc", "3", "is not known"),
        ("Kow", "3.15", "If it does, head it 'log_kow'"),
        ("cas", "71-43-3", "check digit is wrong in 71-43-3"),
    ],
)
def test_warnings(heading, cell, warning):
    assert warning in one_cell(heading, cell).warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("Dichloromethane", "1,2-Dichloroethane"), "row 3 has 11 cells under 10 headings"),
        ("substance,koc,cf_green\nX,1,234,\n", "row 2 has 4 cells under 3 headings"),
        ("substance;koc\nX;2344,23\nY;1.234\n", "row 3, column 'koc' is '1.234'"),
        ("substance,koc,log Koc\nX,100,2\n", "both give koc"),
        ("substance,d_air (m2/s)\n,cm2/s\nX,0.05\n", "both m2/s and cm2/s"),
        ("substance,d_air (m2/s),unit\nX,5e-6,cm2/s\n", "both m2/s and cm2/s"),
        ("Title\n\n" + HEAD + "\n" + FIRST.replace("6.11", "x"), "row 5, column 'log_kow'"),
        (HEAD, "at least one row of values"),
        (FIRST + SECOND, "no row of known headings"),
    ],
)
def test_tables_that_are_refused(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(text)


def test_thousands_that_only_other_numbers_settle_are_pointed_out():
    table = read("substance;koc;log_kow\nX;1.234;2,5\n")
    assert values(table)[0]["koc"] == 1234
    assert "1.234 is read as 1234" in table.warnings[0]


@pytest.mark.parametrize("details", ["Site,A\nLand use,commercial\nSOM,6\n", "Site,A,Land use,commercial\n\n"])
def test_project_details_are_not_taken_for_the_table(details):
    table = read(f"{details}substance,koc,log_kow\nX,5,1\n", [*KNOWN, "site"])
    assert values(table) == [{"substance": "X", "koc": 5, "log_kow": 1}]
    assert "row 1 ('Site') is above the headings" in table.warnings[0]


def test_the_dimensionless_henry_is_preferred():
    table = read("substance,HLC (atm-m3/mol),henry\nX,0.0055,0.23\n")
    assert values(table)[0]["henry"] == 0.23
    assert "'HLC (atm-m3/mol)' is not used" in table.warnings[0]


def test_a_later_error_shows_what_was_typed():
    (record,) = one_cell("d_air (cm2/s)", "0.043").records
    assert "is '0.043'; too low" in str(record.locate(BadValue("d_air", record.values["d_air"], "too low")))


def test_a_callers_own_columns():
    options = {
        "known": ["substance"],
        "extra": [replace(GLOSSARY["conc_mg_kg"], name="limit")],
        "aliases": {"Screening value": "limit"},
        "required": ["limit"],
        "ignored": ["Ref"],
    }
    table = read("Analyte,Units,Screening value,REF\nA,µg/kg,5,x\nB,mg/kg,5,y\n", **options)
    assert ([row["limit"] for row in values(table)], table.warnings) == ([0.005, 5], [])
    with pytest.raises(InputError, match=r"no column 'limit \(mg/kg\)'.*'limt'.*nearest name is limit"):
        read("Analyte,limt\nA,5\n", **options)


def test_the_unit_chooses_between_quantities_of_one_name():
    known = ["conc_mg_kg", "conc_ug_l"]
    assert values(read("Concentration (µg/kg),conc (mg/l)\n5,5\n", known)) == [{"conc_mg_kg": 0.005, "conc_ug_l": 5000}]
    assert values(read("conc_mg_kg,conc_ug_l\n5,5\n", known)) == [{"conc_mg_kg": 5, "conc_ug_l": 5}]
    with pytest.raises(InputError, match="could be"):
        read("conc\n5\n", known)


def test_every_glossary_heading_reads_as_itself():
    numbers = [quantity for quantity in GLOSSARY.values() if quantity.kind == "number"]
    inside = {each.name: (max(each.interval.low, -1) + min(each.interval.high, 1e9)) / 2 for each in numbers}
    text = ",".join(each.header for each in numbers) + "\n" + ",".join(map(repr, inside.values()))
    assert values(read(text, GLOSSARY)) == [inside]


def test_tables_on_their_side():
    assert values(read("\n".join(map(",".join, zip(*ROWS, strict=True))))) == VALUES
    table = read("Soil A\nParameter,Value,Unit,Source\nSOM,6,%,survey\nd_air,0.05,cm2/s,\nkocc,5,,\n")
    assert values(table) == [{"som": 6, "d_air": 5e-6}]
    assert ["row 'kocc' is not known" in warning for warning in table.warnings] == [True]
    assert values(read("som,6,%\nd_air,0.05,cm2/s\n")) == [{"som": 6, "d_air": 5e-6}]
    assert read("parameter,value\nsom,6\nMeasured in May\n").unknown == []
    assert values(read("name,value\nsom,6\n")) == [{"som": 6}]
    with pytest.raises(InputError, match="column B, row 'som' is '600'"):
        read("parameter,value\nsom,600\n")
    with pytest.raises(InputError, match="under no heading"):
        read("parameter,value\nsom,2,5\n")


def test_labelled_columns_on_their_side():
    rows = ["parameter,unit,value 1,value 2,Remarks", "substance,,A,B,new", "d_air,cm2/s,0.05,,", "koc,,5,6,"]
    expected = [{"substance": "A", "d_air": 5e-6, "koc": 5}, {"substance": "B", "koc": 6}]
    assert values(read("\n".join(["Values,,,,", *rows]))) == expected
    assert values(read("\n".join(",".join(row.split(",")[::-1]) for row in rows))) == expected[::-1]
    with pytest.raises(InputError, match="row 3 has 6 cells under 5 headings"):
        read("\n".join(rows).replace("0.05", "0,05"))


CELLS = st.sampled_from(
    [*ROWS[0], *ROWS[1], "", "", "-", "unit", "value", "cm2/s", "1,234", "5%", "#N/A", "Note: x", "log"]
)


@given(st.lists(st.lists(CELLS, max_size=5), max_size=5))
def test_no_arrangement_of_cells_gives_a_traceback(rows):
    try:
        table = read("\n".join(map(";".join, rows)))
    except InputError as error:
        assert "t.csv" in str(error)  # noqa: PT017
    else:
        assert table.records


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "Data"
    for row in [ROWS[0], *([row.get(name) for name in NAMES] for row in VALUES)]:
        book.active.append(row)
    return book


@pytest.fixture
def saved(tmp_path):
    def save_and_read(book, **options):
        book.save(tmp_path / "t.xlsx")
        return read_table(tmp_path / "t.xlsx", KNOWN, **options)

    return save_and_read


def test_a_workbook_as_excel_leaves_it(book, saved):
    sheet = book.active
    sheet["B3"], sheet["C2"], sheet["H2"] = datetime(1975, 9, 2), True, "1,023,293"
    sheet["F2"].number_format = "0%"
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["G"].hidden = True
    sheet["A5"] = "All values were checked"
    sheet.merge_cells("A5:J5")
    book.create_sheet("Cover", 0).append(["Substance", "data for site A"])
    table = saved(book)
    assert values(table) == VALUES
    assert table.records[1].origin.endswith("t.xlsx, sheet 'Data', row 3")
    for remark in ("hidden rows are read too: 3", "'log_kow' is hidden", "row 5", "75-09-2", "and not 'Cover'"):
        assert remark in " ".join(table.warnings)


def test_two_sheets_that_could_be_meant(book, saved):
    book.copy_worksheet(book.active)["G2"] = 5
    with pytest.raises(InputError, match="'Data', 'Data Copy'; hide or remove"):
        saved(book)
    assert values(saved(book, sheet="data copy"))[0]["log_kow"] == 5
    book["Data Copy"].sheet_state = "hidden"
    assert values(saved(book)) == VALUES


def test_merged_headings_and_names(saved):
    book = openpyxl.Workbook()
    rows = [["Substance", "HCV (µg/kg/day)"], [None, "Oral", "Inhalation"], ["X", 1, 2], [None, 3, 4]]
    for row in rows:
        book.active.append(row)
    for cells in ("A1:A2", "B1:C1", "A3:A4"):
        book.active.merge_cells(cells)
    table = saved(book)
    assert table.warnings == []
    assert values(table) == [
        {"substance": "X", "hcv_oral": 0.001, "hcv_inhal": 0.002},
        {"substance": "X", "hcv_oral": 0.003, "hcv_inhal": 0.004},
    ]
    book.active.merge_cells("B4:C4")
    with pytest.raises(InputError, match="B4 is merged"):
        saved(book)


@pytest.mark.parametrize(
    ("cell", "cause"), [("=1/2", "no saved value"), ("#REF!", "is #REF!"), (datetime(2024, 5, 1), "that is a date")]
)
def test_an_optional_cell_that_cannot_be_read_does_not_take_its_default(book, saved, cell, cause):
    book.active["J2"] = cell
    with pytest.raises(InputError, match=f"row 2, column 'cf_green' .*{cause}"):
        saved(book)


def test_the_command_gives_one_result_for_a_continental_file(gsac, tmp_path):
    text = BAP_CSV.read_text().replace(",", "\t").replace(".", ",").replace("hcv_oral (mg", "Oral HCV (µg")
    (tmp_path / "in.csv").write_bytes(f"Stoffdaten\r\n{text.replace('2e-05', '0,02')}".encode("cp1252"))
    options = ("--method", "sniffer", "--format", "csv")
    result = gsac("criteria", "in.csv", *options)
    assert (result.status, result.out) == (0, gsac("criteria", BAP_CSV, *options).out)


def test_the_headings_in_the_manual_are_understood():
    manual = (Path(__file__).parents[1] / "docs/input-tables.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in manual.split("## Units")[0].splitlines() if line.startswith("| `")]
    named = {heading: row[3] for row in rows for heading in re.findall("`(.*?)`", row[1])}
    assert set(named) == set(data.rows("uk-substances.csv")[0])
    vocabulary = Vocabulary([GLOSSARY[heading.split()[0]] for heading in named], {})
    for others in filter(str.strip, named.values()):
        for other in re.sub(r"\((turned round|its log is taken)\)", "", others).split(","):
            (meaning,) = vocabulary.meanings(other)
            assert meaning.fits
            assert named[meaning.quantity.header] == others
