"""Screening against real laboratory files and published statistics, which are not part of the project."""

import csv
import re
from decimal import Decimal
from pathlib import Path
from statistics import NormalDist

import pytest

from gsac_xl.screening import statistics
from gsac_xl.screening.screen import screen

SHARED = Path(__file__).parents[2] / "shared"
pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared reference files are not beside the project")


def shared_rows(name):
    with (SHARED / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def count_result_lines(path):
    """By a scan that shares nothing with the reader."""
    text = path.read_text(encoding="latin-1")
    if group := re.search(r'^"GROUP","ERES"$(.*?)(?=^"GROUP"|\Z)', text, re.MULTILINE | re.DOTALL):
        return group[1].count('\n"DATA"')
    group = re.search(r'^"\*\*CNMT"$(.*?)(?=^"\*\*|\Z)', text, re.MULTILINE | re.DOTALL)
    return len(re.findall(r'^"[^*<]', group[1], re.MULTILINE))


def test_real_laboratory_files():
    paths = sorted((SHARED / "lab").glob("ags*"))
    screening = screen(paths, "allotments", 1)
    totals = {name: counts.total() for name, counts in screening.accounts().items()}
    assert totals == {path.name: count_result_lines(path) for path in paths}
    assert "ags4-water-only.ags" not in {result.row.file for result in screening.results}

    found = {}
    for result in screening.results:
        if result.reading.detected:
            found.setdefault((result.row.file, result.determinand.cas), []).append(result)
    expected = shared_rows("lab/expected.csv")
    assert expected
    for row in expected:
        results = found[row["file"], row["cas"]]
        highest = max(result.reading.amount for result in results)
        assert highest == float(row["highest_detected_soil_mg_kg"]), row
        assert row["location"] in {result.sample.location for result in results if result.reading.amount == highest}


def test_published_confidence_limits_to_their_printed_digits():
    datasets = shared_rows("reference/ucl-datasets.csv")
    # The product follows ProUCL, so has no unrestricted Kaplan-Meier estimate.
    answers = [row for row in shared_rows("reference/ucl-published-answers.csv") if row["method"] != "km_unrestricted"]
    assert answers
    for answer in answers:
        rows = [row for row in datasets if row["dataset"] == answer["dataset"]]
        estimate = statistics.estimate([float(row["value"]) for row in rows], [row["nondetect"] == "0" for row in rows])
        name, _, percent = answer["statistic"].partition("_ucl")
        confidence = float(percent or 95) / 100
        found = {
            **vars(estimate),
            "t": estimate.t_limits(confidence)[1],
            "z": estimate.mean + NormalDist().inv_cdf(confidence) * estimate.se,
            "chebyshev": estimate.chebyshev_upper(confidence),
        }[name]
        published = Decimal(answer["published"])
        assert Decimal(found).quantize(published) == published, answer
