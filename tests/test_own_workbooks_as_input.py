"""A workbook that gsac wrote, given where a table is expected."""

import csv
from pathlib import Path

import pytest
from engines import edited, saved_by_libreoffice
from lab_samples import saved, screened
from samples import BAP_CSV
from saved_books import example, put

RESULTS = "Location,Substance,Result,Unit\nTP1,Benzene,0.2,mg/kg\nTP1,Benzo(a)pyrene,2,mg/kg\n"


def criteria_used(gsac, book, *options):
    rows, notes = screened(gsac, saved(RESULTS), "--criteria", book, *options)
    return {row["substance"]: float(row["criterion_mg_kg"]) for row in rows if row["status"] != "no criterion"}, notes


def derived(gsac, *arguments):
    assert gsac("criteria", *arguments, "-o", "book.xlsx").status == 0
    rows = csv.DictReader(gsac("criteria", *arguments, "--format", "csv").out.splitlines())
    return {row["substance"]: float(row["criterion_mg_kg"]) for row in rows if row["land_use"] == "allotments"}


@pytest.mark.parametrize("job", [("benzene", "50-32-8"), (BAP_CSV, "--method", "sniffer", "--formulas", "udf")])
def test_a_workbook_serves_as_criteria(gsac, job):
    expected = derived(gsac, *job, "--som", "2.5%")
    found, notes = criteria_used(gsac, "book.xlsx", "--land-use", "allotments", "--som", 2.5)
    assert found == pytest.approx(expected, rel=1e-9)
    assert ("superseded" if "sniffer" in job else "model-recalled") in notes
    assert "no saved value" not in notes
    assert criteria_used(gsac, "book.xlsx", "--land-use", "allotments", "--som", 1)[0] == {}


def test_edits_count_once_they_are_calculated_and_their_flags_are_repeated(gsac):
    expected = derived(gsac, "benzene", "--set", "include_produce=no")
    derived(gsac, "benzene")
    content = edited(Path("book.xlsx").read_bytes(), include_produce="no")
    good, bad = saved_by_libreoffice([content, edited(content, hcv_oral=-1)])
    found, notes = criteria_used(gsac, put(good), "--land-use", "allotments")
    assert found == pytest.approx(expected, rel=1e-9)
    assert "Benzene: No produce." in notes
    for unusable in (content, bad):
        outcome = gsac("screen", "lab.csv", "--criteria", put(unusable))
        assert (outcome.status, "the criterion for Benzene" in outcome.err) == (2, True)


def test_a_workbook_for_another_land_use_is_refused(gsac):
    gsac("criteria", "benzene", "--land-use", "commercial", "-o", "book.xlsx")
    assert "only for commercial" in gsac("screen", saved(RESULTS), "--criteria", "book.xlsx").err


@pytest.mark.parametrize(
    ("template", "command"),
    [("clea", ["criteria"]), ("clea", ["screen"]), ("aip", ["screen", "lab.csv", "--criteria"])],
)
def test_its_working_is_never_read_as_data(gsac, template, command):
    saved(RESULTS)
    outcome = gsac(*command, put(example(template)))
    assert outcome.status == 2
    assert f"{template} workbook that gsac wrote" in outcome.err
