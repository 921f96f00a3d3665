"""Ranges, blanks and errors in a cell, on the Python side."""

import pytest
from addin_host import ERROR_NUMBER, same
from gsac_udfs import cells
from gsac_udfs.cells import COM_ERROR_BASE, NUM, VALUE
from hypothesis import given, settings
from hypothesis import strategies as st

import gsac_xl
from gsac_xl.assessment.catalogue import functions
from gsac_xl.workbook import function_help

NOT_AVAILABLE = COM_ERROR_BASE + ERROR_NUMBER["#N/A"]
ODD_CELLS = [None, "", " ", "word", "n/a", "no limit", "1,5", " 0.5 ", True, 0.0, -1.0, 1.0, 1e300, NOT_AVAILABLE]
BY_ROW = [each for each in functions().values() if not hasattr(each, "whole_ranges")]


def column(*values):
    return tuple((value,) for value in values)


@pytest.mark.parametrize("function", BY_ROW, ids=lambda function: function.name)
@settings(max_examples=5)
@given(data=st.data())
def test_a_range_gives_what_its_rows_give_one_at_a_time(function, data):
    example = function_help.example(function).arguments
    good = [example.get(spec.name) for spec in function.inputs]
    changes = st.dictionaries(st.integers(0, len(good) - 1), st.sampled_from(ODD_CELLS), max_size=2)
    rows = [
        [changed.get(index, value) for index, value in enumerate(good)]
        for changed in data.draw(st.lists(changes, min_size=8, max_size=8))
    ]
    together = cells.call(function, [column(*values) for values in zip(*rows, strict=True)])
    for row, (found,) in zip(rows, together, strict=True):
        ((alone,),) = cells.call(function, row)
        assert (type(found), found) == (type(alone), same(alone)), row
        assert bool(cells.explain(function, row)) == (type(alone) is int)


def test_a_rule_between_arguments_spoils_only_its_row():
    benzene = (0.22, 38.0, 0.093, 1.1e-5, None, None, None, column(0.12, 0.9, None))
    expected = same(gsac_xl.vf_samb(*benzene[:4]))
    assert cells.call(gsac_xl.vf_samb, benzene) == [[expected], [VALUE], [expected]]
    assert "must add up to" in cells.explain(gsac_xl.vf_samb, benzene, 1)


def test_a_blank_in_an_optional_range_is_not_given():
    rates = (1e-5, 1e-8, 1e-3, 0.1, 0.2)
    found = cells.call(gsac_xl.gac_aip, (*rates, None, None, column(None, 50.0)))
    assert found == [[same(gsac_xl.gac_aip(*rates))], [same(gsac_xl.gac_aip(*rates, c_sat=50))]]


def test_no_limit_is_num_and_is_explained():
    arguments = (column(0.0, 1e-5), 0.0, 0.0, 0.1, 0.2)
    assert cells.call(gsac_xl.gac_aip, arguments) == [[NUM], [same(1e4)]]
    assert "no limit" in cells.explain(gsac_xl.gac_aip, arguments)


def test_the_first_error_passes_through_even_beside_bad_input():
    arguments = ("word", column(NOT_AVAILABLE, None), COM_ERROR_BASE + 2050)
    assert cells.call(gsac_xl.asc_ding, arguments) == [[ERROR_NUMBER["#N/A"]], [ERROR_NUMBER["#CALC!"]]]
    assert "land_use is already #N/A" in cells.explain(gsac_xl.asc_ding, arguments)


def test_ranges_of_different_lengths_are_refused():
    arguments = (column(1e-5, 2e-5, 3e-5), None, column(0.5, 1.0))
    assert cells.call(gsac_xl.asc_ding, arguments) == [[VALUE]]
    assert "reference_intake is 3 by 1, bioaccessibility is 2 by 1" in cells.explain(gsac_xl.asc_ding, arguments)


def test_a_result_too_large_for_memory_is_refused():
    assert cells.call(gsac_xl.asc_ding, (column(*[1e-5] * 5000), None, (1.0,) * 5000)) == [[VALUE]]


def test_an_unknown_substance_spoils_only_its_rows():
    names = column("benzene", "unobtainium", "Arsenic", "unobtainium")
    benzene, arsenic = (same(gsac_xl.gac_clea(name, som=6)) for name in ("benzene", "arsenic"))
    arguments = (names, None, column(6.0, 1.0, 6.0, 2.5))
    assert cells.call(gsac_xl.gac_clea, arguments) == [[benzene], [VALUE], [arsenic], [VALUE]]
    assert "unobtainium" in cells.explain(gsac_xl.gac_clea, arguments, 3)


def test_one_range_may_hold_numbers_text_and_no_value():
    found = cells.call(gsac_xl.substance_property, ("arsenic", column("hcv_oral", "cas", "henry")))
    assert found == [[gsac_xl.substance_property("arsenic", "hcv_oral")], ["7440-38-2"], [ERROR_NUMBER["#N/A"]]]


def test_layers_are_taken_whole_and_an_error_among_them_passes_through():
    layers = [column(295.0, 5.0, None), column(0.12, 0.342, None), column(0.26, 0.038, None)]
    expected = gsac_xl.d_eff_layers(0.22, 0.093, 1.1e-5, [295, 5], [0.12, 0.342], [0.26, 0.038])
    assert cells.call(gsac_xl.d_eff_layers, (0.22, 0.093, 1.1e-5, *layers)) == [[same(expected)]]
    layers[1] = column(0.12, NOT_AVAILABLE, None)
    assert cells.call(gsac_xl.d_eff_layers, (0.22, 0.093, 1.1e-5, *layers)) == [[ERROR_NUMBER["#N/A"]]]
