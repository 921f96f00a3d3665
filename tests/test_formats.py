"""Workbooks as each released format saved them. They are never rewritten: every later release must open them."""

from pathlib import Path

import pytest
from engines import cached
from saved_books import assert_settled, close_to, put

from gsac_xl.workbook import templates
from gsac_xl.workbook.appendices import FORMAT_VERSION
from gsac_xl.workbook.regeneration.formats import MIGRATIONS

FOLDER = Path(__file__).parent / "data" / "formats"


def test_every_format_has_workbooks_and_a_way_to_the_next():
    assert {int(path.parent.name) for path in FOLDER.glob("*/*.xlsx")} == set(range(1, FORMAT_VERSION + 1))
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
