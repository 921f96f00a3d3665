"""The screening workbook follows its criterion cells. LibreOffice stands in for Excel."""

import io
import zipfile

import openpyxl
import pytest
from engines import ENGINES, cached, edited, named_cells, with_libreoffice
from lab_samples import EXAMPLE, LAB, saved
from openpyxl.formula.translate import Translator

from gsac_xl.screening.results import Filter
from gsac_xl.screening.screen import screen
from gsac_xl.workbook.screening import build
from gsac_xl.workbook.screening_tables import SHADES
from gsac_xl.workbook.writer import to_xlsx

GARDEN = "residential with plant uptake"
FILES = [EXAMPLE, LAB / "result-text.ags", LAB / "substances.ags"]
SELECTION = Filter(excluded=["TP3"])
# Each crosses some results: up, down, past a detection limit, given where there was none, and taken away.
CHANGES = {"Lead": 1100, "Naphthalene": 0.04, "Benzene": "no limit", "Nickel": 25, "Asbestos": 10, "Cadmium": "none"}


@pytest.fixture(scope="module")
def original():
    screening = screen(FILES, GARDEN, 1, selection=SELECTION)
    return screening, to_xlsx(build(screening))


@pytest.fixture(scope="module")
def changed(original, tmp_path_factory):
    """The workbook with criteria typed over, and what Python gives for a table of those criteria."""
    screening, content = original
    names = [each.determinand.name for each in screening.substances]
    typed = [CHANGES.get(name, value) for name, value in zip(names, cached(content)["criterion"], strict=True)]
    table = tmp_path_factory.mktemp("screening") / "typed.csv"
    rows = "".join(f'"{name}",{value}\n' for name, value in zip(names, typed, strict=True))
    table.write_text(f"Substance,Criterion (mg/kg)\n{rows}", encoding="utf-8")
    return screen(FILES, GARDEN, 1, [str(table)], SELECTION), edited(content, criterion=typed)


def by_row(cells, key, *names):
    return {row[0]: tuple(each or None for each in row[1:]) for row in zip(*map(cells.get, (key, *names)), strict=True)}


def assert_agrees(cells, screening):
    summary = by_row(cells, "const_substance", "const_exceeding", "const_limits_above", "calc_summary_status")
    assert summary == {
        each.determinand.name: (
            each.count("exceeds") or None,
            each.count("detection limit above criterion") or None,
            each.status,
        )
        for each in screening.substances
    }
    ratios = by_row(cells, "const_substance", "calc_ratio")
    for each in screening.substances:
        assert ratios[each.determinand.name][0] == (pytest.approx(each.ratio) if each.ratio > 0 else None)
    statuses = zip(cells["const_result_substance"], cells["const_result_status"], strict=True)
    assert sorted(statuses) == sorted((each.determinand.name, each.status) for each in screening.results)


def test_cached_values_are_pythons(original):
    assert_agrees(cached(original[1]), original[0])


@pytest.mark.parametrize("engine", ENGINES)
def test_formulas_give_pythons_answers_before_and_after_criteria_are_typed_over(original, changed, engine):
    before, after = ENGINES[engine]([original[1], changed[1]])
    assert_agrees(before, original[0])
    assert_agrees(after, changed[0])
    assert before["const_result_origin"] == cached(original[1])["const_result_origin"]
    origins = by_row(after, "const_substance", "calc_summary_origin")
    assert {name for name, (origin,) in origins.items() if origin == "typed in this workbook"} == CHANGES.keys()
    assert after["calc_chart_3_criterion"] == [1100, 1100] != before["calc_chart_3_criterion"]


def test_shading_follows_the_criterion_cells(changed):
    """Each shading rule is copied into spare cells below the table, where LibreOffice evaluates it."""
    screening, content = changed
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    sheet = workbook["Samples"]
    (area,) = [each for each in sheet.conditional_formatting if each.rules[0].type == "expression"]
    table = sheet[str(area.sqref)]
    for position, rule in enumerate(area.rules):
        translator = Translator(f"={rule.formula[0]}", table[0][0].coordinate)
        copies = [translator.translate_formula(cell.coordinate) for row in table for cell in row]
        for row, formula in enumerate(copies, 1000):
            sheet.cell(row, position + 1, formula)
        letter = "ABC"[position]
        name = openpyxl.workbook.defined_name.DefinedName(
            f"rule_{position}", attr_text=f"Samples!${letter}$1000:${letter}${999 + len(copies)}"
        )
        workbook.defined_names.add(name)
    copy = io.BytesIO()
    workbook.save(copy)
    (cells,) = with_libreoffice([copy.getvalue()])

    substances = {each.determinand.name: each for each in screening.substances}
    results = [
        substances[name].highest.get(sample) for sample in screening.samples for name in cells["const_substance"]
    ]
    for position, status in enumerate(SHADES):
        expected = [result is not None and result.status == status for result in results]
        assert any(expected)
        assert list(map(bool, cells[f"rule_{position}"])) == expected


def test_laboratory_text_stays_text_and_rows_add_up(original):
    screening, content = original
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    typed = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.value == "=1+1"]
    assert len(typed) >= 4
    assert {cell.data_type for cell in typed} == {"s"}
    rows = sum(len(lab.rows) for lab in screening.files)
    assert named_cells(workbook, "const_accounts_all_rows")[-1].value == rows
    assert len(named_cells(workbook, "const_result")) + len(named_cells(workbook, "const_left_why")) == rows


def test_one_result_with_hostile_text_makes_a_sound_workbook(gsac):
    saved("Location,Depth,Substance,Result (mg/kg)\n@A1,0,=Summary!A1\x1b,3\n")
    saved("Substance,Criterion (mg/kg),Source\n=Summary!A1\x1b,2,<a>\x1b&\n", "firm.csv")
    assert gsac("screen", "lab.csv", "--criteria", "firm.csv", "-o", "out.xlsx").status == 0
    workbook = openpyxl.load_workbook("out.xlsx", data_only=True)
    assert named_cells(workbook, "calc_summary_status")[0].value == "exceeds"
    assert named_cells(workbook, "const_result_origin")[0].value == "firm.csv, <a> & (as supplied)"


def test_the_example_is_current_ranked_and_charted():
    content = to_xlsx(build(screen([EXAMPLE], GARDEN, 1)))
    cells, kept = cached(content), cached(EXAMPLE.with_name("screening.xlsx").read_bytes())
    assert kept == {name: pytest.approx(values) for name, values in cells.items()}
    assert cells["const_gsac_template"] == ["screening"]
    assert cells["const_substance"][:4] == ["Benzo(a)pyrene", "Lead", "Arsenic", "Benzene"]
    assert sum("charts/chart" in name for name in zipfile.ZipFile(io.BytesIO(content)).namelist()) == 6
