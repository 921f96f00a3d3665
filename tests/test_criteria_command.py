"""gsac criteria --method sniffer, and gsac new."""

import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest
from engines import cached, named_cells
from samples import BAP_CSV, GARDEN, printed

SNIFFER = ("--method", "sniffer")


def table(**changes):
    """The example table with some cells changed, by the first word of their heading."""
    with BAP_CSV.open(newline="") as file:
        (row,) = csv.DictReader(file)
    headings = {heading.split()[0]: heading for heading in row}
    row |= {headings.get(name, name): value for name, value in changes.items()}
    with open("in.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([row.keys(), row.values()])
    return "in.csv"


def test_the_main_job(gsac):
    result = gsac("criteria", BAP_CSV, *SNIFFER, "--land-use", GARDEN, "-o", "bap.xlsx")
    assert result.status == 0
    assert ["1.29", "9.08", "1.13"] in [line.split()[-3:] for line in result.out.splitlines()]
    assert "superseded" in result.err
    assert cached(Path("bap.xlsx").read_bytes())["calc_gsac"] == [printed("1.1299")]


def test_csv_and_json_have_a_row_per_land_use(gsac):
    rows = list(csv.DictReader(io.StringIO(gsac("criteria", BAP_CSV, *SNIFFER, "--format", "csv").out)))
    assert list(rows[0])[:6] == ["substance", "cas", "land_use", "criterion_mg_kg", "ssac_mg_kg", "dermal_mg_kg"]
    assert [row["dermal_mg_kg"] == "" for row in rows] == [False, False, True, True]
    assert "leaves out skin contact" in rows[3]["flags"]
    assert all("superseded" in row["method_note"] for row in rows)
    gsac("criteria", BAP_CSV, *SNIFFER, "-o", "out.json")
    saved = json.loads(Path("out.json").read_text())
    assert [row["criterion_mg_kg"] for row in saved] == [float(row["criterion_mg_kg"]) for row in rows]


@pytest.mark.parametrize(
    ("column", "value", "shown", "allowed"),
    [
        ("hcv_oral", "", "blank", "above 0"),
        ("koc", "lots", "'lots'", "a number"),
        ("henry", "NaN", "'NaN'", "above 0"),
        ("mw", "-252", "-252", "from 1 to 5000"),
        ("dermal_abs", "13", "13", "from 0 to 1"),
        ("theta_air", "0.9", "0.9", "at most 1"),
        ("d_air", "0.043", "0.043", "cm2/s"),
        ("d_water", "9e-6", "9e-6", "cm2/s"),
        ("organic", "no", "'no'", "organic substances only"),
    ],
)
def test_bad_input_is_one_line_and_leaves_the_output_alone(gsac, tmp_path, column, value, shown, allowed):
    Path("out.xlsx").write_text("earlier work")
    result = gsac("criteria", table(**{column: value}), *SNIFFER, "-o", "out.xlsx")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    for part in ("in.csv", "row 2", f"column '{column}", shown, allowed):
        assert part in result.err
    assert Path("out.xlsx").read_text() == "earlier work"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.xlsx"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--som", "0"), "som is '0'"),
        (("--land-use", "park"), "allotments or commercial"),
        (("--set", "bioaccesibility=0.5"), "did you mean bioaccessibility"),
        (("--set", "som"), "NAME=VALUE"),
        (("-o", "out.pdf"), "must end in"),
        (("-o", "missing/out.csv"), "does not exist"),
        (("-o", "in.csv"), "also an input"),
    ],
)
def test_bad_options(gsac, arguments, message):
    result = gsac("criteria", table(), *SNIFFER, *arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_name_that_looks_like_a_formula_stays_text(gsac):
    source = table(substance="=1+1")
    gsac("criteria", source, *SNIFFER, "-o", "out.xlsx")
    gsac("criteria", source, *SNIFFER, "-o", "out.csv")
    cell = named_cells(openpyxl.load_workbook("out.xlsx"), "substance")[0]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert cached(Path("out.xlsx").read_bytes())["calc_summary_substance"][0] == "=1+1"
    assert Path("out.csv").read_text().splitlines()[1].startswith("'=1+1,")


def test_a_land_use_column_ties_a_row_to_that_use(gsac):
    rows = json.loads(gsac("criteria", table(land_use="Industrial"), *SNIFFER, "--format", "json").out)
    assert [row["land_use"] for row in rows] == ["commercial"]


def test_a_blank_that_takes_a_default_is_noted(gsac):
    assert "bioaccessibility is blank for Benzo(a)pyrene" in gsac("criteria", table(bioaccessibility=""), *SNIFFER).err


def test_new_does_not_overwrite_unless_told_the_name(gsac):
    assert gsac("new", "sniffer").status == 0
    assert cached(Path("sniffer.xlsx").read_bytes())["calc_ssac"] == [printed("1.29")]
    assert gsac("new", "sniffer").status == 2
    assert "clr10" in gsac("new", "nonsense").err


@pytest.mark.parametrize("command", [("criteria", "benzene"), ("new", "clr10")])
def test_a_workbook_that_is_replaced_is_backed_up_and_one_that_is_open_is_left(gsac, tmp_path, command):
    (tmp_path / "mine.xlsx").write_bytes(b"a week of edits")
    assert "gsac-backups" in gsac(*command, "-o", "mine.xlsx").err
    assert [each.read_bytes() for each in (tmp_path / "gsac-backups").iterdir()] == [b"a week of edits"]
    (tmp_path / "~$mine.xlsx").touch()
    outcome = gsac(*command, "-o", "mine.xlsx")
    assert (outcome.status, "open in Excel" in outcome.err) == (2, True)
