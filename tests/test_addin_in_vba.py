"""Cells and ribbon buttons, from the built add-in's VBA through xlwings' CallUDF to the equations."""

from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from addin_host import Excel, same, xlwings_server
from engines import cached, edited
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import NOTHING, VBAErrorValue

import gsac_xl
from gsac_xl.addin import build
from gsac_xl.addin.runtime import Runtime
from gsac_xl.assessment.catalogue import functions
from gsac_xl.workbook import function_help, templates
from gsac_xl.workbook.writer import to_xlsx

FOLDER = r"C:\Users\Siân O'Neill & Łukasz\GSAC\python"
RUNTIME = Runtime(rf"{FOLDER}\Scripts\python.exe", FOLDER, "0.37.8")
AWKWARD = "Siân's site; 100% & more $(x)"
YES, NO = 6, 7
EVERY_FUNCTION = pytest.mark.parametrize("function", functions().values(), ids=list(functions()))


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "gsac.xlam"
    path.write_bytes(build.build(RUNTIME))
    with xlwings_server() as server:
        yield Excel(build.read_modules(path), server)


@pytest.fixture
def excel(loaded):
    loaded.reset()
    return loaded


def example_cells(function):
    """The example's arguments in order. A list of layers becomes a column."""
    given = function_help.example(function).arguments
    values = [given.get(spec.name) for spec in function.inputs]
    return [[[each] for each in value] if isinstance(value, list) else value for value in values]


@EVERY_FUNCTION
def test_every_function_gives_pythons_value_for_a_cell_and_for_a_range(excel, function):
    first, *others = example_cells(function)
    expected = same(function_help.example(function).result)
    assert excel.call(function.excel_name, first, *others) == expected
    column = [[first], [None], ["#REF!"], [first]]
    assert excel.call(function.excel_name, column, *others) == [[expected], ["#VALUE!"], ["#REF!"], [expected]]
    assert len(excel.calls) == 2  # the whole range in one call


@EVERY_FUNCTION
def test_an_error_in_any_argument_comes_out_and_a_blank_required_one_is_refused(excel, function):
    arguments = example_cells(function)
    for index, spec in enumerate(function.inputs):
        before, after = arguments[:index], arguments[index + 1 :]
        assert excel.call(function.excel_name, *before, "#N/A", *after) == "#N/A", spec.name
        if spec.required:
            assert excel.call(function.excel_name, *before, [[None]], *after) == "#VALUE!", spec.name


def test_omitted_blank_and_empty_options_take_the_default(excel):
    expected = gsac_xl.asc_ding(2e-5, bioaccessibility=0.5)
    assert [excel.call("ASC_DING", 2e-5, blank, 0.5) for blank in (None, [[None]], "")] == [expected] * 3
    assert excel.call("ASC_DING", 2e-5) == gsac_xl.asc_ding(2e-5)


def test_the_result_has_the_shape_of_the_ranges(excel):
    low, high, work = gsac_xl.asc_ding(1e-5), gsac_xl.asc_ding(2e-5), gsac_xl.asc_ding(1e-5, "commercial")
    assert excel.call("ASC_DING", [[1e-5, "2e-5", True]]) == [low, high, "#VALUE!"]
    assert excel.call("ASC_DING", (1e-5, "#DIV/0!")) == [low, "#DIV/0!"]
    assert excel.call("ASC_DING", [[1e-5], [-1]], [["Garden", "industrial"]]) == [[low, work], ["#VALUE!"] * 2]


def test_a_range_of_several_areas_is_refused_rather_than_cut_short(excel):
    excel.cells([[1e-5], [1e-5], [1e-5]], 1)
    assert excel.call("ASC_DING", excel.app.sheet(1).sheet.vba_get("Range", ["A1,A3"])) == "#VALUE!"


def test_python_is_started_once_from_the_add_ins_own_settings_and_is_told_nothing_of_the_workbook(excel):
    excel.call("ASC_DING", 2e-5)
    excel.call("ASC_DING", 3e-5)
    assert excel.loaded == [rf"{FOLDER}\xlwings64-0.37.8.dll"]
    assert excel.commands == [
        rf'''"{FOLDER}\Scripts\python.exe" -E -P -c "import xlwings; xlwings.serve('$(CLSID)')"'''
    ]
    assert excel.calls[-1] == ("gsac_udfs.functions", "ASC_DING", (3e-5, None, None))


def test_python_is_started_again_if_it_has_ended(excel):
    excel.call("ASC_DING", 2e-5)
    excel.drop_calls = 1
    assert excel.call("ASC_DING", 2e-5) == gsac_xl.asc_ding(2e-5)
    assert len(excel.commands) == 2


def open_book(excel, **members):
    book = SimpleNamespace(type_name="Workbook", **({"LinkSources": lambda _: None} | members))
    excel.application.ActiveWorkbook = book
    excel.application.ThisWorkbook = SimpleNamespace(FullName=r"C:\Users\me\AddIns\gsac.xlam")


def test_a_failed_start_is_an_error_tried_once_until_recalculate_is_pressed(excel):
    excel.start_error = "Could not create Python process."
    assert [excel.call("ASC_DING", 2e-5) for _ in range(3)] == ["#NAME?"] * 3
    assert len(excel.commands) == 1
    excel.start_error, results = "", []
    open_book(excel)
    excel.application.CalculateFull = lambda: results.append(excel.call("ASC_DING", 2e-5))
    assert excel.press("recalculate") == []
    assert results == [gsac_xl.asc_ding(2e-5)]


def test_a_missing_dll_is_named_in_a_message(excel):
    excel.dll_exists = False
    (message,) = excel.press("help")
    assert "install.cmd" in message
    assert "xlwings64-0.37.8.dll is missing" in message
    assert excel.commands == []


def test_recalculate_points_a_colleagues_workbook_at_this_add_in(excel):
    theirs, changed = r"C:\Users\them\AddIns\GSAC.xlam", []
    open_book(excel, LinkSources=lambda _: [r"C:\notgsac.xlam", theirs], ChangeLink=lambda *link: changed.append(link))
    excel.application.CalculateFull = lambda: None
    assert excel.press("recalculate") == []
    assert changed == [(theirs, r"C:\Users\me\AddIns\gsac.xlam", 1)]


def select(excel, formula, *, value=None, spill_row=None):
    """A selected cell whose formula is the Python callable `formula`."""
    origin = SimpleNamespace(type_name="Range", Row=5, Column=2, Address=lambda external: "B5", HasArray=False)
    origin.Cells, origin.Value2 = lambda *_: origin, value

    def calculate():
        excel.application.ThisCell = origin
        formula()
        excel.application.ThisCell = SimpleNamespace(Address=lambda external: "C5")
        excel.call("ASC_DING", "a dependent cell")

    origin.Calculate = calculate
    spilled = spill_row and SimpleNamespace(
        **vars(origin) | {"Row": spill_row, "HasSpill": True, "SpillParent": origin}
    )
    excel.application.ActiveCell = spilled or origin


def test_explain_error_gives_the_reason_for_the_selected_cell_only(excel):
    select(excel, lambda: excel.call("VF_SAMB", 0.22, 38, 9.3e-6, 1.1e-5))
    (message,) = excel.press("explain")
    assert message.startswith("VF_SAMB: d_air_cm2_s is 9.3e-6; it must be a number from")
    assert "dependent" not in message


def test_explain_error_finds_the_selected_row_of_a_spill(excel):
    select(excel, lambda: excel.call("ASC_DING", [["x"], [2e-5], [None]]), spill_row=7)
    assert excel.press("explain")[0].startswith("ASC_DING, row 3: reference_intake is blank")


@pytest.mark.parametrize(("value", "words"), [(VBAErrorValue(2007), "No GSAC function"), (2.0, "has no error")])
def test_explain_error_where_no_function_is_at_fault(excel, value, words):
    select(excel, lambda: excel.call("ASC_DING", 2e-5), value=value)
    assert words in excel.press("explain")[0]


@pytest.mark.parametrize(("button", "words"), [("explain", "Select a cell"), ("regenerate", "Open a workbook")])
def test_buttons_with_no_workbook_open(excel, button, words):
    excel.application.ActiveWorkbook = excel.application.ActiveCell = NOTHING
    assert words in excel.press(button)[0]


def save_as(excel, path):
    suggestions = []
    excel.application.GetSaveAsFilename = lambda suggested, _: suggestions.append(suggested) or (path and str(path))
    return suggestions


def test_new_from_template_writes_and_opens_a_file_with_an_awkward_name(excel, tmp_path):
    path = tmp_path / f"{AWKWARD}.xlsx"
    suggestions = save_as(excel, path)
    assert excel.press("new_1", "sniffer") == []
    assert (suggestions, excel.opened) == (["sniffer.xlsx"], [str(path)])
    assert cached(path.read_bytes())["const_gsac_template"] == ["sniffer"]


def test_nothing_is_replaced_without_a_yes_and_cancel_does_nothing(excel, tmp_path):
    path = tmp_path / "mine.xlsx"
    path.write_bytes(b"my work")
    save_as(excel, False)
    assert excel.press("new_1", "clr10") == []
    save_as(excel, path)
    assert "already exists" in excel.press("new_1", "clr10", [NO])[0]
    assert (path.read_bytes(), excel.opened) == (b"my work", [])
    excel.press("new_1", "clr10", [YES])
    assert cached(path.read_bytes())["const_gsac_template"] == ["clr10"]


def test_a_commands_failure_appears_as_a_message(excel, tmp_path):
    save_as(excel, tmp_path / "gone" / "book.xlsx")
    (message,) = excel.press("new_1", "clr10")
    assert message.startswith("Error: ")
    assert "does not exist" in message
    assert excel.opened == []


def test_regenerate_keeps_unsaved_edits_and_leaves_the_open_file_alone(excel, tmp_path):
    saved, copies = to_xlsx(templates.example("sniffer")), []
    original, target = tmp_path / f"{AWKWARD}.xlsx", tmp_path / f"{AWKWARD} regenerated.xlsx"
    original.write_bytes(saved)
    (tmp_path / f"~${original.name}").write_text("open in Excel")

    def save_copy(path):
        copies.append(Path(path))
        copies[0].write_bytes(edited(saved, som=6))

    open_book(excel, Name=original.name, FullName=str(original), SaveCopyAs=save_copy)
    suggestions = save_as(excel, target)
    (message,) = excel.press("regenerate")
    assert suggestions == excel.opened == [str(target)], message
    assert set(cached(target.read_bytes())["som"]) == {6}
    assert original.read_bytes() == saved
    assert not copies[0].exists()
    assert str(copies[0].parent) not in message


def test_screen_passes_the_files_land_use_and_organic_matter(excel, tmp_path):
    files = [tmp_path / f"{AWKWARD} {number}.csv" for number in (1, 2)]
    for number, path in enumerate(files, 1):
        path.write_text(f"location,depth (m),determinand,result,unit\nPit {number},0.5,Arsenic,{number}00,mg/kg\n")
    target = tmp_path / "screened.xlsx"
    excel.application.GetOpenFilename = lambda *_: list(map(str, files))
    save_as(excel, target)
    messages = excel.press("screen_4", "commercial", ["2.5"])
    assert excel.opened == [str(target)], messages
    words = " ".join(str(cell) for sheet in openpyxl.load_workbook(target) for row in sheet.values for cell in row)
    assert [each for each in ("Pit 1", "Pit 2", "commercial", "2.5") if each not in words] == []


def test_help_opens_the_list_of_functions_without_names_that_would_hide_the_add_in(excel):
    assert excel.press("help") == []
    workbook = openpyxl.load_workbook(*excel.opened)
    assert workbook.sheetnames[:2] == ["Functions", "Arguments"]
    assert "ASC_DING" not in workbook.defined_names


def test_check_installation_reports_and_opens_the_self_test(excel, monkeypatch):
    monkeypatch.setattr("gsac_xl.addin.doctor.problems", lambda *_: ["a cause. Its cure"])
    assert excel.press("check") == ["Problem: a cause. Its cure."]
    assert cached(Path(*excel.opened).read_bytes())["verdict"] == ["NOT RUN"]


def test_a_long_message_is_shown_whole_in_several_boxes(excel, monkeypatch):
    problems = [f"fault {number} " + "word " * 60 for number in range(8)]
    monkeypatch.setattr("gsac_xl.addin.doctor.problems", lambda *_: problems)
    boxes = excel.press("check")
    assert max(map(len, boxes)) < 1000
    assert all(problem in "".join(boxes) for problem in problems)
    assert excel.press("check", answers=[NO]) == boxes[:1]


def test_the_wizard_is_given_help_for_every_function_and_argument(excel):
    described = {}
    excel.application.MacroOptions = lambda macro, **options: described.update({macro: options})
    excel.app.run("DescribeFunctions")
    for function in functions().values():
        options = described[function.excel_name]
        assert options["description"] == function_help.description(function)  # so no caution is cut off
        for spec, text in zip(function.inputs, options["argumentdescriptions"], strict=True):
            assert len(text) <= 255
            assert spec.quantity.unit in text
            assert getattr(spec.default, "status", "published") in f"{text} published"
    assert "Default: 1.7 (recalled)" in described["VF_SAMB"]["argumentdescriptions"][6]


def test_wizard_help_is_offered_on_opening_and_again_until_excel_takes_it():
    """The interpreter has no WithEvents, so the events are raised by hand."""
    app = ExcelApplication()
    book = app.add_workbook()
    source = build.sources(RUNTIME)["ThisWorkbook.cls"].replace("Private WithEvents", "Public")
    app.add_module(source, name="ThisWorkbook", kind="document")
    app.add_module("Public n\nSub DescribeFunctions()\nn = n + 1\nIf n = 1 Then Err.Raise 1004\nEnd Sub")
    app.run("ThisWorkbook.Workbook_Open")
    assert (app.evaluate("n"), app.evaluate("ThisWorkbook.host Is Nothing")) == (1, False)
    app.run("ThisWorkbook.host_WorkbookActivate", book)
    assert (app.evaluate("n"), app.evaluate("ThisWorkbook.host Is Nothing")) == (2, True)
