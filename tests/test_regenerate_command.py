"""gsac regenerate: results, the audit, --set, files and folders."""

import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from engines import assert_matches_python, cached, edited, named_cells
from samples import assess_bap
from saved_books import (
    CALCULATIONS,
    SOLVENT,
    USES,
    address,
    assert_refused,
    assert_same_results,
    assert_settled,
    assess_two,
    bap,
    by_openpyxl,
    chart_values,
    example,
    load,
    parts,
    put,
    replaced,
    two_substances,
    with_cell,
    with_text,
    zipped,
)

from gsac_xl.assessment.records import Record
from gsac_xl.assessment.sniffer import assess
from gsac_xl.models.sniffer import LAND_USES
from gsac_xl.tables import limits
from gsac_xl.version import VERSION
from gsac_xl.workbook import appendices, saving, templates
from gsac_xl.workbook.book import Book
from gsac_xl.workbook.regeneration import runs
from gsac_xl.workbook.templates.sniffer import build
from gsac_xl.workbook.writer import to_xlsx

SAVED_VALUE = re.compile(rb"</f><v>[^<]*</v>")
TABLE_ROW = "const_" + LAND_USES.columns["tabw"].name


def formulas(content):
    return {(sheet.title, cell.coordinate): cell.value for sheet in load(content) for row in sheet for cell in row}


@pytest.mark.parametrize("name", CALCULATIONS)
def test_every_template_regains_its_values_and_converts_both_ways(gsac, name):
    def sheets(content):
        members = parts(content).items()
        return {part: re.findall(r"<f>(.*?)</f>", data.decode()) for part, data in members if "worksheets/s" in part}

    path = put(zipped({part: SAVED_VALUE.sub(b"</f>", data) for part, data in parts(example(name)).items()}))
    assert "no saved value ->" in gsac("regenerate", path, "--formulas", "udf").out
    assert sheets(path.read_bytes()) == sheets(example(name, udf=True))
    assert_same_results(path.read_bytes(), example(name))
    assert "Restored" not in gsac("regenerate", path, "--formulas", "native").out
    assert sheets(path.read_bytes()) == sheets(example(name))
    assert_settled(gsac, path)


@pytest.mark.parametrize("udf", [False, True])
def test_set_gives_pythons_results_prints_what_moved_and_keeps_a_backup(gsac, udf):
    path = put(bap(udf))
    outcome = gsac("regenerate", path, "--set", "som=6", "--set", "HCV_oral=1e-4")
    expected = assess_bap(som=6, hcv_oral=1e-4)
    assert outcome.status == 0
    assert_matches_python(cached(path.read_bytes()), expected)
    assert f"plant uptake: gsac (mg/kg): 1.12991 -> {expected.per_case('gsac')[0]:.6g}\n" in outcome.out
    assert "status may not hold" in outcome.err
    assert chart_values(path.read_bytes()) == pytest.approx(chart_values(to_xlsx(build(expected))), rel=1e-9)
    assert ("ASC_DING(" in named_cells(load(path.read_bytes()), "calc_asc_ding")[0].value) == udf
    assert [each.read_bytes() for each in Path("gsac-backups").iterdir()] == [bap(udf)]
    assert_settled(gsac, path)
    assert "up to date" in gsac("regenerate", path, "--set", "som=6").out


def test_set_takes_words_as_people_type_them_and_text_stays_text(gsac):
    path, site = put(bap()), '=1+1 <&> _x0041_ \x01 "é"'
    changes = ["land_use=Industrial", "threshold_oral=Y", "dermal_abs=", f"site={site}"]
    assert gsac("regenerate", path, *(f"--set={change}" for change in changes)).status == 0
    expected = assess_bap(land_use="commercial", threshold_oral="yes", dermal_abs=None)
    assert_matches_python(cached(path.read_bytes()), expected)
    assert named_cells(load(path.read_bytes()), "site")[0].data_type == "s"
    assert "up to date" in gsac("regenerate", path, f"--set=site={site}").out


@pytest.mark.parametrize("substance", ["solvent", "71-43-2"])
def test_a_toxicity_value_changes_for_one_substance_across_a_folder(gsac, substance):
    both, other, unrelated = (
        put(two_substances(), "f/a.xlsx"),
        put(bap(), "f/b.xlsx"),
        put(example("clr10"), "f/c.xlsx"),
    )
    outcome = gsac("regenerate", "f", "--set", "hcv_oral=0.002", "--substance", substance)
    assert outcome.status == 0
    assert_matches_python(cached(both.read_bytes()), assess_two(hcv_oral=0.002))
    assert "Benzo" not in outcome.out
    assert (other.read_bytes(), unrelated.read_bytes()) == (bap(), example("clr10"))
    assert "b.xlsx: it has no substance" in outcome.err


def test_a_toxicity_value_does_not_reach_every_substance_of_a_folder_unasked(gsac):
    paths = [put(bap(), "f/a.xlsx"), put(to_xlsx(build(assess([Record("", SOLVENT)], USES, {}))), "f/b.xlsx")]
    outcome = gsac("regenerate", "f", "--set", "hcv_oral=0.002")
    assert (outcome.status, paths[0].read_bytes()) == (2, bap())
    assert "Benzo(a)pyrene, Solvent alike" in outcome.err
    assert gsac("regenerate", "f", "--set", "hcv_oral=0.002", "--substance", "all").status == 0
    assert [cached(path.read_bytes())["hcv_oral"] for path in paths] == [[0.002], [0.002] * 2]


def test_a_workbook_without_that_input_is_named_and_the_rest_are_set(gsac):
    path, _ = put(bap(), "f/a.xlsx"), put(example("clr10"), "f/b.xlsx")
    outcome = gsac("regenerate", "f", "--set", "som=3")
    assert (outcome.status, cached(path.read_bytes())["som"]) == (0, [3])
    assert "b.xlsx: it has no input som" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        ("--set hcv_oral=0.1", "add --substance NAME"),
        ("--set hcv_oral=0.1 --substance lead", "no workbook has the substance 'lead'"),
        ("--set som=3 --substance solvent", "cannot be set for one alone"),
        ("--set land_use=allotments", "differs between the cases"),
        ("--set land_use=allotments --substance solvent", "differs between the cases"),
        ("--set sum=3", "did you mean som?"),
        ("--set gsac=3", "no workbook has an input 'gsac'"),
        ("--set som=300", "at most 100"),
        ("--set som=", "som is blank"),
        ("--set theta_air=0.95", "fails the check"),
        ("--substance solvent", "--set"),
        ("--check --set som=3", "--check changes nothing"),
        ("-o out.csv", "must end in .xlsx"),
    ],
)
def test_a_mistake_on_the_command_line_changes_nothing(gsac, arguments, saying):
    assert_refused(gsac, two_substances(), *arguments.split(), saying=saying)


@pytest.mark.parametrize(
    ("name", "inner", "saying"),
    [
        ("calc_ssac", "<v>50</v>", "(calc_ssac) has been typed over with 50"),
        ("calc_ssac", "<v>1.2905560288438953</v>", "(calc_ssac) has been typed over"),
        ("calc_ssac", "", "(calc_ssac) has been cleared"),
        ("calc_ssac", "<f>1.2905560288438953*1</f><v>1.2905560288438953</v>", "(calc_ssac) holds another formula"),
        ("calc_check_som", "<v>1</v>", "(calc_check_som) has been typed over"),
        (TABLE_ROW, "<v>7</v>", "holds 7 in place of"),
    ],
)
def test_a_typed_over_cell_fails_the_check_and_is_restored(gsac, name, inner, saying):
    content = with_cell(bap(), name, inner)
    path = put(content)
    check = gsac("regenerate", "--check", path)
    assert (check.status, path.read_bytes(), os.listdir()) == (1, content, [path.name])
    assert check.out.count("\n") == 2
    assert f"{address(content, name)} " in check.out
    assert saying in check.out
    assert f"Restored: {address(content, name)} " in gsac("regenerate", path).out
    assert formulas(path.read_bytes()) == formulas(bap())
    assert_matches_python(cached(path.read_bytes()), assess_bap())
    assert_settled(gsac, path)


def test_a_stale_value_fails_the_check_and_results_are_named_first(gsac):
    path = put(with_cell(bap(), "som", "<v>1.0001</v>"))
    check = gsac("regenerate", "--check", path)
    assert check.status == 1
    assert check.out.splitlines()[1].startswith(f"  {address(bap(), 'calc_ssac')} is saved as 1.29056, but should be")


@pytest.mark.parametrize(("value", "saying"), [(-1, "is -1"), (None, "is blank"), ("2.5", "is '2.5'")])
def test_an_invalid_input_is_named(gsac, value, saying):
    content = edited(bap(), som=value)
    assert_refused(gsac, content, saying=f"the input som in {address(content, 'som')} {saying}")
    check = gsac("regenerate", "--check", "book.xlsx")
    assert check.status == 1
    assert saying in check.out
    assert gsac("regenerate", "book.xlsx", "--set", "som=2.5").status == 0


def test_another_product_version_passes_the_check_and_is_restamped(gsac):
    path = put(with_text(bap(), "const_gsac_version", "0.0.9"))
    check = gsac("regenerate", "--check", path)
    assert check.status == 0
    assert "0.0.9" in check.err
    gsac("regenerate", path)
    assert cached(path.read_bytes())["const_gsac_version"] == [VERSION]


def test_a_corrected_formula_takes_its_explanation_with_it(gsac):
    book = build(assess_bap())
    field, sheet = book.fields["asc_ding"], next(sheet for sheet in book.sheets if sheet.name == "SNIFFER")
    field.formula *= 2
    book.fields["gsac_version"].values = ["0.0.9"]
    sheet.texts = [replace(each, text=each.text.replace("asc_ding = ", "asc_ding = 2 × ")) for each in sheet.texts]
    path = put(to_xlsx(book))
    assert "explains the old formula: asc_ding = 2 ×" in gsac("regenerate", path).out
    assert formulas(path.read_bytes()) == formulas(bap())
    book.fields["gsac_version"].values = ["99.0"]
    assert_refused(gsac, to_xlsx(book), saying="comes from version 99.0")


def foreign():
    return by_openpyxl(bap(), lambda workbook: workbook.defined_names.clear())


@pytest.mark.parametrize(
    ("make", "saying"),
    [
        (lambda: b"", "is empty"),
        (lambda: bap()[:9000], "damaged"),
        (lambda: zipped(parts(bap()) | {"xl/worksheets/sheet2.xml": "<worksheet><sheetD"}), "damaged"),
        (lambda: zipped({k: v for k, v in parts(bap()).items() if "sharedStrings" not in k}), "damaged"),
        (lambda: limits.COMPOUND_START + "EncryptedPackage".encode("utf-16-le"), "password-protected"),
        (lambda: b"substance,cas\n", "not an Excel workbook"),
        (foreign, "not a GSAC for Excel workbook"),
        (lambda: with_cell(bap(), "const_gsac_format", "<v>99</v>"), "it has format 99"),
        (lambda: with_text(bap(), "const_gsac_template", "radon"), "its template, 'radon'"),
        (lambda: zipped(parts(edited(bap())) | {"_xmlsignatures/sig1.xml": "<Signature/>"}), "digital signature"),
    ],
)
def test_a_file_that_cannot_be_used_gets_a_clear_message(gsac, make, saying):
    assert_refused(gsac, make(), saying=saying)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNZIPPED_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_size_limits(gsac, monkeypatch, limit):
    content = bap()
    gsac("regenerate", put(content))  # the template's own table is read under the usual limits
    monkeypatch.setattr(limits, limit, 100)
    assert_refused(gsac, content, saying="the limit of")


@pytest.mark.parametrize(("marker", "program"), [("~$book.xlsx", "Excel"), (".~lock.book.xlsx#", "LibreOffice")])
def test_an_open_workbook_is_not_replaced_but_can_be_checked_or_copied(gsac, marker, program):
    put(b"owner", marker)
    assert_refused(gsac, bap(), "--set", "som=2", saying=f"is open in {program}")
    assert gsac("regenerate", "--check", ".").out == "book.xlsx: passed\n"
    assert gsac("regenerate", "book.xlsx", "--set", "som=2", "-o", "copy.xlsx").status == 0
    assert "lock file" in gsac("regenerate", "~$book.xlsx").err


def test_a_read_only_workbook_stays_as_it_is(gsac):
    path = put(bap())
    path.chmod(0o444)
    assert "read-only" in gsac("regenerate", path, "--set", "som=2").err
    assert path.read_bytes() == bap()


def test_one_bad_file_does_not_stop_the_rest_and_nothing_unaudited_passes(gsac):
    report = Book("screening")
    appendices.add_notes(report, {})
    untouched = {"a.xlsx": b"PK broken", "lab.xlsx": foreign(), "report.xlsx": to_xlsx(report), "old.xls": b"?"}
    for name, content in untouched.items():
        put(content, f"f/{name}")
    stale, inner = put(edited(bap(), som=3), "f/z.XLSX"), put(edited(bap()), "f/issued/z.xlsx")
    check = gsac("regenerate", "--check", "f")
    assert check.status == 2
    assert check.out.endswith("4 workbooks: 1 could not be used, 2 not audited, 1 failed\n")
    assert "old.xls" in check.err
    assert "--recursive to look in issued" in check.err
    assert gsac("regenerate", "f", stale).status == 2
    assert_matches_python(cached(stale.read_bytes()), assess_bap(som=3))
    assert {name: Path("f", name).read_bytes() for name in untouched} == untouched
    assert cached(inner.read_bytes())["calc_gsac"] == [None]
    assert "5 workbooks" in gsac("regenerate", "-r", "f").out  # not the backup
    assert_matches_python(cached(inner.read_bytes()), assess_bap())


def test_output_goes_to_a_file_or_a_folder_and_the_original_stays(gsac):
    first, second = put(bap(), "f/a.xlsx"), put(bap(), "g/a.xlsx")
    assert "would both be" in gsac("regenerate", "f", "g", "-o", "out").err
    assert "would both be" in gsac("regenerate", first, second, "-o", "g").err
    assert "must name a folder" in gsac("regenerate", "f", "-o", "out.xlsx").err
    assert gsac("regenerate", "f", "-o", "out", "--set", "som=2").status == 0
    assert (first.read_bytes(), cached(Path("out/a.xlsx").read_bytes())["som"]) == (bap(), [2])
    assert "Backup" in gsac("regenerate", "out/a.xlsx", "-o", second).out
    assert second.read_bytes() == Path("out/a.xlsx").read_bytes()


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("allowed", [0, 1], ids=["in the backup", "in the workbook"])
@pytest.mark.parametrize("fault", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_an_interrupted_run_leaves_the_original_whole(gsac, monkeypatch, call, allowed, fault):
    path, real, calls = put(bap()), getattr(os, call), []

    def interrupted(*arguments):
        calls.append(arguments)
        if len(calls) > allowed:
            raise fault
        real(*arguments)

    monkeypatch.setattr(os, call, interrupted)
    assert gsac("regenerate", path, "--set", "som=2").status != 0
    assert len(calls) == allowed + 1
    assert {each.read_bytes() for each in Path().rglob("*") if each.is_file()} == {bap()}


def test_a_save_made_meanwhile_is_not_lost(tmp_path):
    path = put(b"theirs", tmp_path / "book.xlsx")
    with pytest.raises(ValueError, match="saved by someone else"):
        saving.save(path, b"ours", replacing=b"as it was read")
    assert path.read_bytes() == b"theirs"


def test_a_terminal_shows_a_progress_bar(gsac, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr("rich._console", None)
    for name, value in {"TERM": "xterm", "TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1"}.items():
        monkeypatch.setenv(name, value)
    put(bap(), "a.xlsx"), put(bap(), "[b].xlsx")
    outcome = gsac("regenerate", ".")
    assert "100%" in outcome.out
    assert "[b].xlsx: up to date" in outcome.out


def test_manual_calculation_is_pointed_out(gsac):
    path = put(replaced(bap(), "xl/workbook.xml", "<calcPr ", '<calcPr calcMode="manual" '))
    assert "set to manual" in gsac("regenerate", "--check", path).err


def test_the_workbooks_folder_holds_every_template():
    kept = {path.stem for path in (Path(__file__).parents[1] / "workbooks").glob("*.xlsx")}
    assert set(templates.names()) <= kept


def test_spare_rows_stay_empty_and_a_faulty_row_is_named(gsac):
    content = example("dermal-water")
    path = put(content)
    assert gsac("regenerate", path, "--set", "fa=0.5", "--substance", "all").status == 0
    assert cached(path.read_bytes())["fa"] == [name and 0.5 for name in cached(content)["substance"]]
    assert_refused(gsac, with_cell(content, "conc_ug_l", "<v>-1</v>"), saying="says 'Fix: Concentration'")


def test_a_slope_factor_does_not_reach_every_substance_unasked(gsac):
    assert_refused(gsac, example("risk"), "--set", "slope_factor_oral=1", saying="add --substance NAME")


def test_a_clea_workbook_with_as_many_cases_as_land_use_columns(gsac):
    substances = ["benzene", "arsenic"]
    gsac("criteria", *substances, "-o", "old.xlsx")
    gsac("criteria", *substances, "--som", "6", "-o", "new.xlsx")
    assert gsac("regenerate", "old.xlsx", "--set", "som=6").status == 0
    assert_same_results(Path("old.xlsx").read_bytes(), Path("new.xlsx").read_bytes())


def test_workbooks_shared_among_processes_are_reported_in_order(gsac, monkeypatch):
    monkeypatch.setattr(runs, "JOBS_PER_WORKER", 1)
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    first, _, last = put(bap(), "a.xlsx"), put(b"PK broken", "b.xlsx"), put(bap(udf=True), "c.xlsx")
    outcome = gsac("regenerate", ".", "--set", "som=2")
    assert (outcome.status, "b.xlsx is damaged" in outcome.err) == (2, True)
    assert [line[:6] for line in outcome.out.splitlines() if line[0] != " "] == ["a.xlsx", "c.xlsx", "3 work"]
    for path in (first, last):
        assert_matches_python(cached(path.read_bytes()), assess_bap(som=2))


@pytest.mark.parametrize("name", templates.NOT_CALCULATIONS)
def test_a_workbook_that_holds_no_calculation_is_left_alone(gsac, name):
    content = (Path(__file__).parents[1] / "workbooks" / f"{name}.xlsx").read_bytes()
    path = put(content)
    check = gsac("regenerate", "--check", path)
    assert (check.status, "not audited" in check.out) == (0, True)
    assert "skipped" in gsac("regenerate", path).out
    assert path.read_bytes() == content
