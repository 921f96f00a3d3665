"""Workbooks as people leave them, for the tests of regeneration."""

import io
import re
import struct
import warnings
import zipfile
import zlib
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from engines import named_cells
from samples import BAP, GARDEN, assess_bap
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from gsac_xl.assessment.records import Record
from gsac_xl.assessment.sniffer import assess
from gsac_xl.workbook import templates
from gsac_xl.workbook.templates.sniffer import build
from gsac_xl.workbook.writer import to_xlsx

CALCULATIONS = [name for name in templates.names() if name not in templates.NOT_CALCULATIONS]
SOLVENT = BAP | {"substance": "Solvent", "cas": "71-43-2", "hcv_oral": 3e-4, "henry": 0.1, "koc": 70, "log_kow": 2.1}
USES = (GARDEN, "commercial")


@cache
def example(name, udf=False):
    return to_xlsx(templates.example(name), udf=udf)


@cache
def bap(udf=False):
    return to_xlsx(build(assess_bap()), udf=udf)


def assess_two(**solvent):
    return assess([Record("a", BAP), Record("b", SOLVENT | solvent)], USES, {})


@cache
def two_substances():
    return to_xlsx(build(assess_two()))


def _png():
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")


@cache
def with_own_work():
    """Justification text, and a sheet with every kind of addition. B1 and B2 follow the GSAC; B3 only Excel can do."""
    book = build(assess_bap())
    book.fields["why_soil"].values = ["Made ground, <5 % ash & clinker"]
    gsac = assess_bap().per_case("gsac")[0]

    def add(workbook, sheet):
        bold = workbook.add_format({"bold": True, "bg_color": "#00CC99"})
        sheet.write_rich_string("A1", "Twice the ", bold, "GSAC")
        sheet.write_formula("B1", "=calc_gsac*margin", bold, gsac * 2)
        sheet.write_formula("B2", "=B1+SUM(Samples[TOC])", None, gsac * 2 + 3)
        sheet.write_formula("B3", "=FIXED(B1,1)", None, "2.3")
        sheet.write_formula("B4", "=LEN(B3)", None, 3)
        sheet.write_formula("B5", "=YEAR(TODAY())", None, 2020)
        sheet.add_table("D1:D3", {"name": "Samples", "columns": [{"header": "TOC"}], "data": [[1], [2]]})
        sheet.write_comment("B1", "Agreed with the council")
        sheet.insert_textbox("F1", "Draft")
        sheet.insert_image("F9", "logo.png", {"image_data": io.BytesIO(_png())})
        sheet.add_sparkline("C1", {"range": "B1:B2"})
        chart = workbook.add_chart({"type": "column"})
        chart.add_series({"values": "='My work'!$B$1:$B$2"})
        sheet.insert_chart("A12", chart)
        workbook.define_name("margin", "=2")

    book.add_sheet("My work", [20]).extras.append(add)
    return to_xlsx(book)


def put(content, name="book.xlsx"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def load(content, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sparkline Group extension")
        return openpyxl.load_workbook(io.BytesIO(content), **options)


@cache
def results(content):
    """The saved values of the calculated cells, by name."""
    workbook = load(content, data_only=True)
    names = [name for name in workbook.defined_names if name.startswith("calc_")]
    return {name: [cell.value for cell in named_cells(workbook, name)] for name in names}


def close_to(values):
    return [pytest.approx(value, rel=1e-9, abs=0) if isinstance(value, float) else value for value in values]


def assert_same_results(content, other):
    assert results(content) == {name: close_to(values) for name, values in results(other).items()}


def by_openpyxl(content, change):
    workbook = load(content)
    change(workbook)
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def _locate(content, name, index):
    """Without openpyxl, which is slow to load: the sheet's number and name, and the cell."""
    workbook = parts(content)["xl/workbook.xml"].decode()
    sheet, cell = re.search(rf'<definedName name="{name}">(\w+)!([^:<]+)', workbook).groups()
    row, column = xl_cell_to_rowcol(cell)
    number = re.findall(r'<sheet [^>]*?name="([^"]+)"', workbook).index(sheet) + 1
    return number, sheet, xl_rowcol_to_cell(row, column + index)


def address(content, name):
    return "!".join(_locate(content, name, 0)[1:])


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return saved.getvalue()


def replaced(content, part, pattern, replacement):
    members = parts(content)
    text, count = re.subn(pattern, replacement, members[part].decode())
    assert count, pattern
    return zipped(members | {part: text})


def with_cell(content, name, inner, kind="", index=0):
    """One named cell's XML replaced, and every saved value left as it was."""
    number, _, cell = _locate(content, name, index)
    part = f"xl/worksheets/sheet{number}.xml"
    pattern = rf'(<c r="{cell}" s="\d+")[^>]*?(/>|>.*?</c>)'
    return replaced(content, part, pattern, lambda found: f"{found[1]} {kind}>{inner}</c>")


def with_text(content, name, text):
    return with_cell(content, name, f"<is><t>{text}</t></is>", 't="inlineStr"')


def chart_values(content):
    charts = [data.decode() for name, data in parts(content).items() if re.fullmatch(r"xl/charts/chart\d+.xml", name)]
    caches = [cache for chart in charts for cache in re.findall(r"numCache>(.*?)</(?:c:)?numCache", chart, re.DOTALL)]
    return [float(value) for cache in caches for value in re.findall(r"v>([^<]+)</(?:c:)?v", cache)]


def assert_settled(gsac, path):
    """The workbook passes its audit, and regenerating it again changes nothing."""
    content, files = path.read_bytes(), set(Path().rglob("*"))
    check = gsac("regenerate", "--check", path)
    assert (check.status, check.out) == (0, f"{path}: passed\n"), check
    assert gsac("regenerate", path).out == f"{path}: up to date\n"
    assert (path.read_bytes(), set(Path().rglob("*"))) == (content, files)


def assert_refused(gsac, content, *arguments, saying):
    path = put(content)
    files = set(Path().rglob("*"))
    outcome = gsac("regenerate", path, *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
    assert saying in outcome.err
    assert (path.read_bytes(), set(Path().rglob("*"))) == (content, files)
