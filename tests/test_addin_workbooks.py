"""Workbooks that call the functions: with UDFs, as LAMBDA names, and the self-test."""

import io
import random
import subprocess
import sys

import ironcalc
import openpyxl
import pytest
from addin_host import ERROR_NUMBER, same
from engines import cached, edited
from gsac_udfs import cells
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.formula._prefixes import from_file, in_file
from samples import BAP_CSV
from saved_books import CALCULATIONS
from udf_engine import with_udfs

from gsac_xl.assessment.catalogue import functions
from gsac_xl.workbook import function_help, templates
from gsac_xl.workbook.writer import to_xlsx

WITH_LAMBDA = [each for each in functions().values() if not function_help.needs_python(each)]


def assert_udfs_give_the_native_results(content):
    stored, (calculated, called) = cached(content), with_udfs(content)
    assert stored["const_gsac_formulas"] == ["udf"]
    assert called
    for name in (name for name in stored if name.startswith("calc_")):
        assert calculated[name] == [same("" if each is None else each) for each in stored[name]], name


@pytest.mark.parametrize("template", CALCULATIONS)
def test_a_template_with_udfs_gives_its_native_results(template):
    assert_udfs_give_the_native_results(to_xlsx(templates.example(template), udf=True))


@pytest.mark.parametrize("job", [(BAP_CSV, "--method", "sniffer"), ("naphthalene", "arsenic", "--som", "6")])
def test_criteria_with_udfs_gives_the_native_results(gsac, tmp_path, job):
    assert gsac("criteria", *job, "--formulas", "udf", "-o", "udf.xlsx").status == 0
    assert_udfs_give_the_native_results((tmp_path / "udf.xlsx").read_bytes())


def test_new_lists_the_templates_without_loading_numpy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "gsac_xl", "new", "--help"], capture_output=True, text=True
    )
    assert all(name in done.stdout for name in templates.names())
    assert "numpy" not in done.stderr


@pytest.fixture(scope="module")
def self_test():
    return to_xlsx(templates.example("selftest"))


def test_the_self_test_is_saved_with_no_pass_in_it(self_test):
    sheet = openpyxl.load_workbook(io.BytesIO(self_test), data_only=True).worksheets[0]
    assert sheet["A2"].value == "NOT RUN"
    assert {value for row in sheet.iter_rows(min_row=6, min_col=4, max_col=5, values_only=True) for value in row} == {
        "NOT RUN"
    }


@pytest.mark.parametrize("template", templates.NOT_CALCULATIONS)
def test_regeneration_leaves_these_workbooks_alone(gsac, tmp_path, template):
    gsac("new", template)
    path = tmp_path / f"{template}.xlsx"
    written = path.read_bytes()
    assert (gsac("regenerate", path).status, path.read_bytes()) == (0, written)


def test_the_self_test_passes_only_when_every_udf_answers(self_test):
    values, called = with_udfs(self_test)
    assert (values["verdict"], called) == (["PASS"], functions().keys())
    assert with_udfs(self_test, [])[0]["verdict"] == ["FAIL"]
    assert with_udfs(self_test, list(functions().values())[:-1])[0]["verdict"] == ["FAIL"]


def test_the_self_test_fails_on_a_slightly_wrong_number(self_test):
    expected = cached(self_test)["const_expected"]
    expected[1] *= 1 + 1e-7
    assert with_udfs(edited(self_test, const_expected=expected))[0]["verdict"] == ["FAIL"]


@pytest.fixture(scope="module")
def lambda_book(tmp_path_factory):
    path = tmp_path_factory.mktemp("lambda") / "functions.xlsx"
    path.write_bytes(to_xlsx(templates.example("functions")))
    return path


def by_lambda(path, name, *arguments):
    """The column that =NAME(...) spills in ironcalc, where a list is a column of cells."""
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
    for row in range(len(functions())):
        model.clear_cell_contents(0, 4 + row, 4)
    model.add_sheet("Trial")
    sheet, references = 3, []
    for column, values in enumerate(arguments, 2):
        for row, value in enumerate(values, 1):
            if value is not None:
                typed = value if value in ERROR_NUMBER else f"'{value}" if isinstance(value, str) else repr(value)
                model.set_user_input(sheet, row, column, typed)
        letter = ironcalc.column_name_from_number(column)
        references.append(f"{letter}1:{letter}{len(values)}" if len(values) > 1 else f"{letter}1")
    model.set_user_input(sheet, 1, 1, f"={name}({','.join(references)})")
    model.evaluate()
    return [model.get_cell_value(sheet, row + 1, 1) for row in range(max(map(len, arguments)))]


def varied_rows(function):
    """The example, then with each argument in turn made odd, then with several changed at random."""
    example, chance = function_help.example(function).arguments, random.Random(1)
    good = [example.get(spec.name, spec.default) for spec in function.inputs]
    rows = [good]
    for index, spec in enumerate(function.inputs):
        high = min(spec.quantity.interval.high, 1e6)  # beyond that, ironcalc takes a tiny quotient for zero
        for odd in (None, "word", "n/a", "no limit", "#DIV/0!", 0.0, -1.0, 1.0, high, 2 * high, *spec.quantity.choices):
            rows.append([*good[:index], odd, *good[index + 1 :]])
    for _ in range(30):
        rows.append([changed(spec, value, chance) for spec, value in zip(function.inputs, good, strict=True)])
    return rows


def changed(spec, value, chance):
    if spec.quantity.choices:
        return chance.choice(spec.quantity.choices)
    if chance.random() < 0.4:
        return value
    return (value or 10 ** chance.uniform(-2, 1)) * 10 ** chance.uniform(-1, 1)


@pytest.mark.parametrize("function", WITH_LAMBDA, ids=lambda function: function.name)
def test_a_lambda_gives_what_the_udf_gives_row_by_row(lambda_book, function):
    rows = varied_rows(function)
    found = by_lambda(lambda_book, function.excel_name, *map(list, zip(*rows, strict=True)))
    for row, value in zip(rows, found, strict=True):
        given = [cells.COM_ERROR_BASE + ERROR_NUMBER[each] if each in ERROR_NUMBER else each for each in row]
        ((expected,),) = cells.call(function, given)
        assert value == same(cells.ERROR_TEXT[expected] if type(expected) is int else expected), row


def test_a_lambda_refuses_a_wrong_unit_a_blank_and_unequal_ranges(lambda_book):
    found = by_lambda(lambda_book, "VF_SAMB", [0.22, 0.22, None], [38], [0.093, 9.3e-6, 0.093], [1.1e-5])
    assert found == [pytest.approx(1.099e-3, rel=1e-3), "#VALUE!", "#VALUE!"]
    assert all(each.startswith("#") for each in by_lambda(lambda_book, "GSAC", [1, 2, 3], [1, 2]))


def test_a_lambda_takes_the_usual_words_for_a_land_use(lambda_book):
    words = ["Garden", " Residential-with-plant-uptake ", "commercial/industrial", "res*"]
    expected = [same(functions()["asc_ding"](2e-5, word)) for word in words[:3]]
    assert by_lambda(lambda_book, "ASC_DING", [2e-5], words) == [*expected, "#VALUE!"]


def test_each_example_calculates_to_its_stored_value(lambda_book):
    model = ironcalc.load_from_xlsx(str(lambda_book), "en", "UTC")
    stored = [model.get_cell_value(0, 4 + row, 4) for row in range(len(functions()))]
    model.evaluate()
    for row, function in enumerate(functions().values()):
        expected = function_help.example(function).result if function in WITH_LAMBDA else "needs the add-in"
        assert stored[row] == same(expected)
        assert model.get_cell_value(0, 4 + row, 4) == same(expected), function.name


def test_a_second_engine_agrees_on_each_example(lambda_book):
    sheet = ExcelApplication.open(lambda_book).sheet(3)
    for row, function in enumerate(WITH_LAMBDA, 100):
        example = function_help.example(function)
        sheet.sheet.vba_get("Range", [f"A{row}"]).vba_set("Formula2", f"={example.formula}")
        assert sheet.value(f"A{row}") == same(example.result), function.name


def test_the_names_are_written_as_excel_writes_them_and_within_its_limits(lambda_book):
    names = openpyxl.load_workbook(lambda_book).defined_names
    assert {each.excel_name for each in WITH_LAMBDA} <= names.keys()
    for name, definition in names.items():
        text = definition.attr_text
        assert len(text) <= 8192, name
        if "LAMBDA" in text:
            assert in_file(from_file(f"={text}")) == f"={text}", name
