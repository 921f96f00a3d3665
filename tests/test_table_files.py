"""Files as grids: limits, encodings, delimiters, workbooks, numbers, CAS numbers and units."""

import io
import random
import subprocess
import sys
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from samples import BAP_CSV

from gsac_xl import InputError
from gsac_xl.core import units
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.tables import limits
from gsac_xl.tables.cas import restore_cas
from gsac_xl.tables.cells import BadCell, Notation, Percent, Unreadable, parse_number, parse_result
from gsac_xl.tables.delimited import parse_delimited
from gsac_xl.tables.grid import read_grid, read_grids
from gsac_xl.tables.text import decode

POINT, COMMA = Notation(".", ".,"), Notation(",", ".,")


def zipped(**parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


UNUSABLE = {
    "empty.csv": (b"", "is empty"),
    "blank.csv": (b"\xef\xbb\xbf,,\r\n \r\n", "is empty"),
    "blank.xlsx": (workbook(), "is empty"),
    "~$open.xlsx": (b"\x05owner", "lock file"),
    "old.xls": (limits.COMPOUND_START + "Workbook".encode("utf-16-le"), "old .xls"),
    "secret.xlsx": (limits.COMPOUND_START + "EncryptedPackage".encode("utf-16-le"), "xlsx is password-protected"),
    "cut.xlsx": (workbook(["a"])[:-200], "damaged"),
    "renamed.xlsx": (b"a,b\n1,2\n", "name it .csv"),
    "binary.xlsb": (zipped(**{"xl/workbook.bin": ""}), "binary .xlsb"),
    "calc.ods": (zipped(**{"content.xml": ""}), "OpenDocument"),
    "letter.docx": (zipped(**{"word/document.xml": ""}), "not an Excel workbook"),
    "picture.csv": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not text"),
    "page.xls": (b"<html><table></table></html>", "web page"),
    "cut.txt": ("a\tb".encode("utf-16")[:-1], "UTF-16"),
    "cyrillic.csv": (b"a,b\n" + "Бензол".encode("cp1251"), "line 2 is in neither"),
    "chinese.csv": ("a,b\n苯并芘萘,1".encode("gbk"), "line 2 is in neither"),
    "open-quote.csv": (b'a,b\n"x,1\ny,2\n', "row 2 has a quotation mark"),
    "ditto.csv": (b'a,b,c\nx,1,2\ny,",3\nz,",4\n', "row 3 has a quotation mark"),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_a_file_that_cannot_be_used_says_why(tmp_path, name):
    content, cause = UNUSABLE[name]
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=cause) as refusal:
        read_grid(tmp_path / name)
    assert name in str(refusal.value)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_grid(tmp_path / "none.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_grid(tmp_path)


@pytest.mark.parametrize(
    ("limit", "value", "name", "cause"),
    [
        ("MAX_FILE_BYTES", 20, "t.csv", "larger than the limit"),
        ("MAX_UNZIPPED_BYTES", 1000, "t.xlsx", "unzips to more"),
        ("MAX_ROWS", 9, "t.csv", "row 10, beyond the limit of 9"),
        ("MAX_ROWS", 9, "t.xlsx", "row 10, beyond the limit of 9"),
        ("MAX_CELLS", 9, "t.csv", "limit of 9 cells"),
        ("MAX_CELLS", 9, "t.xlsx", "limit of 9 cells"),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, value, name, cause):
    (tmp_path / name).write_bytes(b"1,2\n" * 10 if name == "t.csv" else workbook(*[[1, 2]] * 10))
    assert len(read_grid(tmp_path / name).rows) == 10
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=cause):
        read_grid(tmp_path / name)


def test_rows_that_are_only_formatted_do_not_count():
    assert parse_delimited("a,b\n1,\n" + ",\r\n" * (limits.MAX_ROWS + 1), "t").rows == [["a", "b"], ["1", None]]


def test_a_damaged_workbook_is_refused_or_read_aright(tmp_path):
    whole, path, chance = workbook(["substance", "mw"], ["Benzene", 78.11]), tmp_path / "t.xlsx", random.Random(1)
    refused = 0
    for _ in range(300):
        content = bytearray(whole)
        content[chance.randrange(len(whole))] ^= 1 << chance.randrange(8)
        path.write_bytes(content)
        try:
            assert read_grid(path).rows == [["substance", "mw"], ["Benzene", 78.11]]
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    text = "substance,hcv (µg/kg/day)\r\nBenzène – 10 °C,1\r\n"
    assert decode(text.encode(encoding), "t") == text


def test_one_windows_byte_in_utf8():
    assert decode("µg é".encode() + b"\xe8", "t") == "µg éè"


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a;b\n1,2,3,7,8-PeCDD;0,5", ["1,2,3,7,8-PeCDD", "0,5"]),
        ("Site A, Leeds, 2024\na;b\nx;1", ["x", "1"]),
        ("a,b\nx,published; recalled", ["x", "published; recalled"]),
        ("a,b,c\nx,1,p;q\ny,2,r", ["y", "2", "r"]),
        ("a\tb\n1,2-DCA\t1,5", ["1,2-DCA", "1,5"]),
        ("a|b\nx|1", ["x", "1"]),
        ('a , b\n"x, y" , "1" ', ["x, y", "1"]),
        ('a,b\n"say ""x"" twice",6" core', ['say "x" twice', '6" core']),
        ('a,b\n"one, two\nthree",1', ["one, two\nthree", "1"]),
        ('a,b\n\'=1+1,="75-09-2"', ["=1+1", "75-09-2"]),
        ("a,b\r\r\n\xa0x\u200b,1\r\r\n", ["x", "1"]),
        ("sep=:\na:b\nx:1,5", ["x", "1,5"]),
    ],
)
def test_delimiters_and_quotes(text, last):
    assert parse_delimited(text, "t").rows[-1] == last


def test_cells_of_a_workbook(tmp_path):
    path = tmp_path / "t.xlsx"
    with xlsxwriter.Workbook(path, {"date_1904": True}) as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Data")
        for column, (value, code) in enumerate([(0.07, "0%"), (7, '0"%"'), (1.234, '"<"0.000'), (7, "0_%")]):
            sheet.write(2, column, value, book.add_format({"num_format": code}))
        sheet.write_datetime("A4", datetime(1975, 9, 2), book.add_format({"num_format": "dd/mm/yyyy"}))
        sheet.write_formula("B4", "=1+1", None, 2)
        sheet.write_formula("C4", "=1/0", None, "#DIV/0!")
        sheet.write_rich_string("D4", "K", book.add_format({"font_script": 2}), "oc")
        sheet.write("F4", True)
        sheet.merge_range("A5:A6", "both")
        sheet.write("B6", 1)
        sheet.set_row(3, options={"hidden": True})
        sheet.set_column("B:C", options={"hidden": True})
        hidden = book.add_worksheet("Old")
        hidden.write("A1", "old")
        hidden.hide()
    grid = read_grid(path)
    assert grid.rows[:3] == [[], [], [Percent(7), Percent(7), "<1.2340", 7]]
    assert grid.rows[3] == [datetime(1975, 9, 2), 2, grid.cell(3, 2), "Koc", None, True]
    assert grid.rows[4:] == [["both"], ["both", 1]]
    assert isinstance(grid.cell(3, 2), Unreadable)
    assert (grid.origin, grid.hidden_rows, grid.hidden_columns) == (f"{path}, sheet 'Data'", {3}, {1, 2})
    assert [(each.sheet, each.hidden) for each in read_grids(path)] == [
        ("Empty", False),
        ("Data", False),
        ("Old", True),
    ]
    assert read_grid(path, "old").rows == [["old"]]
    with pytest.raises(InputError, match="no sheet 'New'; it has 'Empty', 'Data', 'Old'"):
        read_grid(path, "New")


def test_a_formula_that_was_never_calculated_is_neither_blank_nor_zero(tmp_path):
    (tmp_path / "blank.xlsx").write_bytes(workbook(["=1+1"]))
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:
        book.add_worksheet().write_formula("A1", "=1+1")
    for name in ("blank.xlsx", "zero.xlsx"):
        with pytest.raises(BadCell, match="no saved value"):
            parse_number(read_grid(tmp_path / name).cell(0, 0), POINT)


def test_a_csv_needs_no_workbook_library():
    script = (
        "import pathlib, sys; from gsac_xl.tables.reader import read_table;"
        "read_table(pathlib.Path(sys.argv[1]), ['cas']); print({'openpyxl', 'lxml', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, BAP_CSV], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("cell", "notation", "number"),
    [
        ("1,234", POINT, 1234),
        ("1,234", COMMA, 1.234),
        ("1.234", COMMA, 1234),
        ("1.023.293,5", COMMA, 1023293.5),
        ("1\u202f023\xa0293", POINT, 1023293),
        ("1'023'293.5", POINT, 1023293.5),
        ("1.234E-05", COMMA, 1.234e-5),
        ("1,234E-05", POINT, 1.234e-5),
        ("6,11", POINT, 6.11),
        ("0.125", COMMA, 0.125),
        ("−1,5E−03", COMMA, -0.0015),
        ("4.3 × 10⁻⁶", POINT, 4.3e-6),
        ("4.3x10^-6", POINT, 4.3e-6),
        *((text, POINT, None) for text in ("10³", "2 x 103", "1,2,3", "1 2", "1_000", "1-2", "nan", "1e999", "5%")),
        pytest.param("1" * 100_000 + "x", POINT, None, id="very long"),
        (True, POINT, None),
    ],
)
def test_numbers(cell, notation, number):
    assert parse_number(cell, notation) == number


@pytest.mark.parametrize(
    ("delimiter", "others", "cell", "number"),
    [
        (",", [], "1.234", 1.234),
        (",", [], "1,234", None),
        (",", ["0.5"], "1,234", 1234),
        (",", ["< 0,5"], "1,234", 1.234),
        (",", ["0.5", "2.5", "1,2"], "1.234", 1.234),
        (",", ["0.5", "2.5", "1,2"], "1,234", None),
        (",", ["0.5"], "1023,293", None),
        (";", [], "1.234", None),
        (";", [], "1,234", None),
        (";", ["0,5"], "1.234", 1234),
        (";", ["0,5", "2.5"], "1.234", None),
        (";", ["0.5"], "1,234", None),
        (";", ["1,000.5"], "1,234", 1234),
        (";", ["0,5", "1,5", "2.5"], "645,654", 645.654),
        ("", [], "1,234", None),
        ("", ["1,2"], "1.234", None),
        ("\t", [], "1.234", 1.234),
        ("\t", ["0,5"], "1.234", 1234),
    ],
)
def test_the_other_numbers_settle_1234_or_it_is_refused(delimiter, others, cell, number):
    notation = Notation.detect([*others, cell], delimiter)
    if number is None:
        with pytest.raises(BadCell, match=cell):
            parse_number(cell, notation)
    else:
        assert parse_number(cell, notation) == number


@given(st.floats(-1e12, 1e12), st.sampled_from([",.0f", ",.3f", ".3f", ".3e"]), st.sampled_from([",.", ".,", " ,"]))
def test_any_number_in_any_convention(number, form, marks):
    english = format(number, form)
    text, other = (text.translate(str.maketrans(",.", marks)) for text in (english, "0.5"))
    assert parse_number(text, Notation.detect([text, other], "\t")) == float(english.replace(",", ""))


def test_laboratory_results():
    cells = ["< 0,10", "≤5", ">1.000", "2,5", 3.0, "NAD", "<", None]
    results = [("<", 0.1), ("<", 5), (">", 1000), ("", 2.5), ("", 3), None, None, None]
    assert [parse_result(cell, COMMA) for cell in cells] == results


@pytest.mark.parametrize(
    "cell",
    [datetime(1975, 9, 2), "02/09/1975", "9/2/1975", "1975-09-02 00:00:00", "02-Sep-75", "Sep 2, 1975", "75-09-02",
     27639.0, 75092.0, "000075-09-2", "75–09–2"],
)  # fmt: skip
def test_dichloromethane_gets_its_cas_number_back(cell):
    assert restore_cas(cell) == "75-09-2"


def test_other_cas_numbers():
    assert restore_cas(datetime(1746, 1, 6)) == "1746-01-6"
    assert restore_cas("TPH-ALI-5") == "TPH-ALI-5"
    with pytest.raises(BadCell, match="no CAS number fits"):
        restore_cas(datetime(2024, 3, 15))
    with pytest.raises(BadCell, match="could be"):
        restore_cas("01/06/1979")


@pytest.mark.parametrize(
    ("unit", "target", "factor"),
    [
        *((unit, "mg/kg/day", 1e-3) for unit in ("µg/kg bw/day", "µg/kg/day".upper(), "ug kg-1 bw day-1", "mcg/kg-d")),
        *((unit, "mg/kg/day", 1e-3) for unit in ("μg·kg⁻¹·d⁻¹", "µg per kg bw per day", "µg/(kg.day)", "ug/kgbw/d")),
        ("cm² s⁻¹", "m2/s", 1e-4),
        ("mm Hg", "Pa", 101325 / 760),
        ("mPa", "Pa", 1e-3),
        ("MPa", "Pa", 1e6),
        ("cm3/g", "l/kg", 1),
        ("Mg/m3", "g/cm3", 1),
        ("kg/m3", "g/cm3", 1e-3),
        ("L/min", "m3/h", 0.06),
        ("1/h", "1/s", 1 / 3600),
        ("(µg/kg-day)-1", "per mg/kg/day", 1000),
        ("(µg/m3)/(mg/kg)", "mg/m3 per mg/kg", 1e-3),
        ("mg/kg dry weight", "mg/kg", 1),
        ("ppb", "mg/kg", 1e-3),
        ("% w/w", "kg/kg", 0.01),
        ("d/yr", "days/year", 1),
        ("years", "days", 365),
        ("mg/kg FW per mg/kg DW", "", 1),
        ("mg/kg DW per mg/kg DW", "", None),
        ("mg/kg wet weight", "mg/kg", None),
        ("h/day", "days/year", None),
        ("µg/m3", "mg/kg/day", None),
        ("mg/l", "mg/kg", None),
        ("ppm", "mg/m3", None),
        ("?g/kg", "mg/kg", None),
        ("mg/kg", "", None),
    ],
)
def test_units(unit, target, factor):
    assert units.factor(unit, target) == (factor and pytest.approx(factor, rel=1e-14))


def test_every_unit_in_the_glossary_is_understood():
    assert [quantity.name for quantity in GLOSSARY.values() if quantity.unit and not units.is_unit(quantity.unit)] == []
