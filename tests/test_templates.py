"""What every template promises."""

import io

import openpyxl
import pytest
from engines import cached, named_cells
from saved_books import CALCULATIONS

from gsac_xl.assessment.catalogue import functions
from gsac_xl.workbook import templates
from gsac_xl.workbook.writer import to_xlsx


@pytest.fixture(scope="module", params=CALCULATIONS)
def made(request):
    book = templates.example(request.param)
    content = to_xlsx(book)
    return book, content, openpyxl.load_workbook(io.BytesIO(content))


def test_inputs_are_named_shaded_and_validated(made):
    book, _, workbook = made
    inputs = [field for field in book.fields.values() if field.role == "input"]
    assert inputs
    for field in inputs:
        for cell in named_cells(workbook, field.name):
            assert cell.fill.fgColor.rgb == "FFFFF6D5", field.name
            if field.spec.quantity.kind != "text":
                assert any(cell.coordinate in rule.sqref for rule in cell.parent.data_validations.dataValidation)


def test_no_defined_name_hides_a_function(made):
    assert functions().keys() & made[2].defined_names.keys() == set()


def test_no_formula_gives_an_error_or_is_too_long_for_excel(made):
    _, content, workbook = made
    assert [name for name, values in cached(content).items() if any(str(each).startswith("#") for each in values)] == []
    assert max(len(str(cell.value)) for sheet in workbook for row in sheet.iter_rows() for cell in row) < 8192


def test_prints_on_a4_one_page_wide(made):
    for sheet in made[2]:
        assert sheet.page_setup.paperSize == 9
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth in (None, 1)
