"""Workbooks and tables of each released format. They are never rewritten: every later release must open them."""

import csv
from pathlib import Path

import pytest
from engines import cached
from lab_samples import EXAMPLE, screened
from saved_books import CALCULATIONS, assert_settled, close_to, put

from gsac_xl.workbook import templates
from gsac_xl.workbook.appendices import FORMAT_VERSION
from gsac_xl.workbook.regeneration.formats import MIGRATIONS

FOLDER = Path(__file__).parent / "data" / "formats"


def test_every_format_has_workbooks_and_a_way_to_the_next():
    assert {int(path.parent.name) for path in FOLDER.glob("*/*.xlsx")} == set(range(1, FORMAT_VERSION + 1))
    assert set(CALCULATIONS) <= {path.stem for path in FOLDER.glob("*/*.xlsx")}
    assert MIGRATIONS.keys() == set(range(1, FORMAT_VERSION))


@pytest.mark.parametrize("saved", sorted(FOLDER.glob("*/*.xlsx")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_released_workbook_regenerates_to_the_results_it_holds(gsac, saved):
    """Regression values: those that the release itself worked out."""
    before, path = cached(saved.read_bytes()), put(saved.read_bytes())
    assert before["const_gsac_format"] == [int(saved.parent.name)]
    outcome = gsac("regenerate", path)
    assert outcome.status == 0, outcome.err
    after = cached(path.read_bytes())
    assert after["const_gsac_format"] == [FORMAT_VERSION]
    for name in templates.example(before["const_gsac_template"][0]).results:
        assert after[f"calc_{name}"] == close_to(before[f"calc_{name}"]), name
    assert_settled(gsac, path)


@pytest.mark.parametrize("saved", sorted(FOLDER.glob("*/tables/substances.*")), ids=lambda path: path.suffix)
def test_a_released_substance_table_gives_the_criteria_saved_beside_it(gsac, saved):
    def criteria(text):
        return [float(row["criterion_mg_kg"]) for row in csv.DictReader(text.splitlines())]

    expected = criteria(saved.with_name("criteria.csv").read_text(encoding="utf-8-sig"))
    assert len(expected) == 8
    assert criteria(gsac("criteria", saved, "--format", "csv").out) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("folder", sorted(FOLDER.iterdir()), ids=lambda path: path.name)
def test_released_files_serve_as_input(gsac, folder):
    assert gsac("risk", folder / "risk.xlsx").status == 0
    for criteria, substance in (("tables/criteria.csv", "Arsenic"), ("clea.xlsx", "Naphthalene")):
        rows, _ = screened(gsac, EXAMPLE, "--som", 6, "--criteria", folder / criteria)
        assert substance in {row["substance"] for row in rows if row["status"] != "no criterion"}
