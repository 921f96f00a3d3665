"""Published PAH criteria, from a table that may not be distributed with the project."""

import csv
import math

import pytest
from samples import ROOT

from gsac_xl import gac_clea

PAH_CRITERIA = ROOT.parent / "shared" / "reference" / "clea-pah-criteria.csv"


@pytest.mark.skipif(not PAH_CRITERIA.exists(), reason="the published PAH criteria are not beside the project")
def test_published_pah_criteria_to_their_printed_digits_plus_0_3_percent():
    with PAH_CRITERIA.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        published = float(row["published_mg_kg"])
        last_digit = 10 ** (math.floor(math.log10(published)) + 1 - int(row["significant_figures"]))
        computed = gac_clea(row["substance"], row["land_use"], row["som_percent"])
        assert computed == pytest.approx(published, rel=0, abs=last_digit / 2 + 0.003 * published), row
