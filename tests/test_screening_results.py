"""The traps that real laboratory files hold, each in an invented file, and the statistics."""

import io
import json
import math
from pathlib import Path

import pytest
from lab_samples import EXAMPLE, LAB, pick, saved, screened
from python_ags4 import AGS4

from gsac_xl import data
from gsac_xl.screening import statistics
from gsac_xl.screening.ags import read_ags
from gsac_xl.screening.determinands import Register, name_key
from gsac_xl.tables.cas import is_cas

LIMIT_ABOVE = "detection limit above criterion"


def outcomes(rows):
    return {row["location"]: (row["result_mg_kg"], row["detected"], row["status"]) for row in rows}


def test_flags_lie(gsac):
    rows, notes = screened(gsac, LAB / "flags.ags")
    assert outcomes(rows) == {
        "FLAG-N": ("1250.0", "true", "exceeds"),
        "QUALIFIER": ("230.0", "true", "exceeds"),
        "TEXT-BELOW": ("5.0", "false", "not detected"),
        "TEXT-VALUE": ("640.0", "true", "exceeds"),
        "ROUNDED": ("0.005", "false", "not detected"),
        "VALUE": ("88.0", "true", "below"),
        "VALUE-BELOW": ("2.0", "false", "not detected"),
        "VALUE-ABOVE": ("410.0", "true", "exceeds"),
        "LIMIT-ONLY": ("3.0", "false", "not detected"),
    }
    assert "conflict with a flag, qualifier or value: 4 results" in notes
    assert "10 rows = 9 screened + 0 no criterion + 0 not soil + 1 unreadable" in notes


def test_only_soil_is_screened_and_a_strange_matrix_is_kept(gsac):
    rows, notes = screened(gsac, LAB / "matrices.ags")
    assert dict(pick(rows, "location", "result_mg_kg")) == {
        "SOLID": "11.0",
        "ACID": "12.0",
        "DRY": "13.0",
        "PERCENT": "1400.0",
        "STRANGE": "15.0",
    }
    assert "15 rows = 5 screened + 0 no criterion + 8 not soil + 2 unreadable" in notes
    assert "matrix is not recognised: 1 result (ZX9)" in notes


def test_leachate_that_only_its_specimen_or_method_shows(gsac):
    rows, notes = screened(gsac, LAB / "specimens.ags")
    assert pick(rows, "result_mg_kg", "in_statistics") == [("5.0", "true"), ("4.0", "false")]
    assert "+ 2 not soil" in notes


def test_result_text(gsac):
    rows, notes = screened(gsac, LAB / "result-text.ags")
    assert outcomes(rows) == {
        "SPACED": ("0.1", "false", "not detected"),
        "HIGH-LIMIT": ("500.0", "false", LIMIT_ABOVE),
        "OVER": ("1000.0", "true", "exceeds"),
        "OVER-LOW": ("100.0", "true", "exceeds"),
        "EQUAL": ("200.0", "true", "below"),
        "THOUSANDS": ("1250.0", "true", "exceeds"),
        "WORDS": ("", "false", "not detected"),
        "NAD": ("", "false", "no criterion"),
        "FIBRES": ("", "true", "no criterion"),
        "FORMULA": ("7.0", "true", "no criterion"),
    }
    assert rows[-1]["substance"] == "'=1+1"
    assert "+ 3 unreadable" in notes
    assert "Asbestos was found in 1 sample: FIBRES" in notes


def test_substances(gsac):
    rows, notes = screened(gsac, LAB / "substances.ags")
    assert pick(rows[:8], "substance", "status") == [
        ("Benzo(a)pyrene", "exceeds"),
        ("Benzo(a)pyrene", "exceeds"),
        ("Chromium (total)", "no criterion"),
        ("Chromium VI", "exceeds"),
        ("Benzo(e)pyrene", "no criterion"),
        ("Arsnic", "no criterion"),
        ("Arsenic", "exceeds"),
        ("m/p-Xylene", "exceeds"),
    ]
    assert "Arsnic: not recognised; the nearest name is Arsenic" in notes
    assert "'Lead' has the number 7440-38-2, which is that of Arsenic" in notes
    assert pick(rows[7:9], "above_saturation") == [("true",), ("false",)]
    assert "Additive effects are not assessed" in notes


def test_two_methods_are_both_kept_and_the_higher_detection_counts(gsac):
    rows, _ = screened(gsac, LAB / "substances.ags")
    assert pick(rows[8:], "result_mg_kg", "in_statistics") == [("0.4", "false"), ("0.9", "true"), ("1.0", "false")]


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("Lead (aqua regia extractable)", "Lead"),
        ("Arsenic (MS)", "Arsenic"),
        ("Total Chromium", "Chromium (total)"),
        ("Cr(VI)", "Chromium VI"),
        ("Cr6+", "Chromium VI"),
        ("Chromium VI as Cr", "Chromium VI"),
        ("Chromium (III)", "Chromium III"),
        ("Cyanide (Free) as CN", "Cyanide (free)"),
        ("Dibenz-a-h-anthracene", "Dibenz(a,h)anthracene"),
        ("Indeno(1,2,3-c,d)Pyrene", "Indeno(1,2,3-cd)pyrene"),
        ("Benzo(b and k)fluoranthene", "Benzo(b+k)fluoranthene"),
        ("p & m-xylene", "m/p-Xylene"),
        ("Tetrachloromethane (Carbon tetrachloride)", "Carbon tetrachloride"),
        ("Lead (bioaccessible)", "Lead (bioaccessible)"),
        ("2-Methylnaphthalene", "2-Methylnaphthalene"),
        ("Benzo(a)pyrene equivalents", "Benzo(a)pyrene equivalents"),
    ],
)
def test_names(spelling, name):
    assert Register().identify(spelling).determinand.name == name


def test_hydrocarbon_fractions_match_only_their_own_band():
    same = ("Ali >C8-C10", "TPH (Aliphatics C8-C10)", "TPH-CWG - Aliphatic >EC8 - EC10", "Aliphatics >C8-10")
    assert len({name_key(name) for name in same}) == 1
    assert len({name_key(name) for name in (same[0], "Aro >C8-C10", "Ali >C8-C12", ">C8-C10")}) == 4


def test_bundled_determinands_have_valid_numbers_and_keep_their_own_names():
    register = Register()
    for row in data.rows("determinands.csv"):
        assert not row["cas"] or is_cas(row["cas"])
        identity = register.identify(row["substance"], row["cas"])
        assert (identity.determinand.name, identity.doubt) == (row["substance"], "")


def test_ags3_continues_headings_units_and_rows(gsac):
    rows, notes = screened(gsac, LAB / "ags3.ags")
    assert pick(rows, "substance", "result_mg_kg", "status") == [
        ("Lead", "260.0", "exceeds"),
        ("Chromium (total)", "64.0", "no criterion"),
        ("Chromium VI", "1.0", "not detected"),
        ("Selenium", "2.5", "below"),
        ("Benzo(a)pyrene", "7.5", "exceeds"),
    ]
    assert "6 rows = 4 screened + 1 no criterion + 1 not soil + 0 unreadable" in notes


def test_ags4_is_split_as_python_ags4_splits_it():
    text = (LAB / "substances.ags").read_text(encoding="utf-8")
    theirs = AGS4.AGS4_to_dict(io.StringIO(text))[0]["ERES"]
    ours = [(row.location, row.name, row.text) for row in read_ags("", text).rows]
    assert ours == list(zip(theirs["LOCA_ID"], theirs["ERES_NAME"], theirs["ERES_RTXT"], strict=True))[2:]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace('"', "").replace("\n", ",,\n").encode(),  # through Excel
        lambda text: text.encode("cp1252").replace(b"Invented", b"\x81\x00"),  # bytes of no code page
        lambda text: text.replace("ERES", "ELRG").encode(),  # AGS 4.1
        lambda text: text.replace('"Invented"', '"6" pipe","extra"').encode(),  # a fault in another group
        lambda text: text.replace('"11",""', '"11","two\nlines"').encode(),
    ],
)
def test_an_ags_file_gives_the_same_however_it_was_saved(gsac, resave):
    Path("again.txt").write_bytes(resave((LAB / "matrices.ags").read_text(encoding="utf-8")))
    assert outcomes(screened(gsac, "again.txt")[0]) == outcomes(screened(gsac, LAB / "matrices.ags")[0])


def test_a_damaged_line_is_counted_not_dropped(gsac):
    text = (LAB / "matrices.ags").read_text(encoding="utf-8")
    text = text.replace('"DATA","ACID"', '"DAT","ACID"').replace('"mg/kg","11",""', '"mg/kg","1')
    rows, notes = screened(gsac, saved(text, "cut.ags"))
    assert len(rows) == 3
    assert "15 rows = 3 screened + 0 no criterion + 8 not soil + 4 unreadable" in notes


def test_a_file_with_no_soil_results_says_so(gsac):
    result = gsac("screen", LAB / "water-only.ags", "-o", "out.xlsx")
    assert (result.status, result.out.strip()) == (0, "No soil results to screen.")
    rows, notes = screened(gsac, LAB / "water-only.ags", LAB / "ags3.ags")
    assert len(rows) == 5
    assert notes.count("It has no soil results") == 1


def test_json_has_the_fixed_columns(gsac):
    row = json.loads(gsac("screen", LAB / "ags3.ags", "--land-use", "Allotment", "--format", "json").out)[0]
    assert list(row.items())[:8] == [
        ("location", "TP1"),
        ("depth_m", 0.3),
        ("substance", "Lead"),
        ("cas", "7439-92-1"),
        ("result_mg_kg", 260),
        ("detected", True),
        ("criterion_mg_kg", 80),
        ("status", "exceeds"),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("missing.ags",), "does not exist"),
        ((EXAMPLE, EXAMPLE), "given twice"),
        ((EXAMPLE, "--land-use", "all"), "land_use is 'all'"),
        ((EXAMPLE, "--som", "0"), "som is"),
        ((EXAMPLE, "--criteria", "s4ul"), "no such file"),
        ((EXAMPLE, "--location", "BH9"), "no soil result is from the location 'BH9'"),
        ((EXAMPLE, "--min-depth", "9"), "no soil sample is from 9 m"),
        ((EXAMPLE, "--max-depth", "nan"), "--max-depth is nan"),
        ((LAB / "criteria.csv",), "criteria.csv"),
    ],
)
def test_bad_input_is_one_line(gsac, arguments, message):
    result = gsac("screen", *arguments, "-o", "out.xlsx")
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err
    assert not Path("out.xlsx").exists()


def test_limits_without_non_detects_worked_by_hand():
    estimate = statistics.estimate([2, 4, 6, 8, 10], [True] * 5)
    assert (estimate.mean, estimate.se) == pytest.approx((6, math.sqrt(2)))
    assert estimate.t_limits() == pytest.approx((6 - 2.132 * math.sqrt(2), 6 + 2.132 * math.sqrt(2)), abs=1e-3)
    assert estimate.chebyshev_upper() == pytest.approx(6 + math.sqrt(38))


def test_kaplan_meier_worked_by_hand():
    # <1, 2, <3, 4, 6 puts 0.3 on each of 1 and 2, and 0.2 on each of 4 and 6.
    estimate = statistics.estimate([1, 2, 3, 4, 6], [False, True, False, True, True])
    variance = 0.3**2 / (2 * 1) + 1.5**2 / (4 * 3) + 3.1**2 / (5 * 4)
    assert (estimate.mean, estimate.se) == pytest.approx((2.9, math.sqrt(variance * 3 / 2)))


@pytest.mark.parametrize(
    ("results", "remark"),
    [
        ("1 2 3 4", "fewer than 5 samples"),
        ("<1 <1 2 3 4", "fewer than 4 detections"),
        ("<1 2 2 2 2", "the same value"),
        ("<1 <1 <1 <1 <1", "nothing was detected"),
        ("1 2 3 4 >5", "no upper bound"),
    ],
)
def test_limits_are_withheld_with_a_reason(gsac, results, remark):
    table = "Location,Lead (mg/kg)\n" + "".join(f"TP{index},{each}\n" for index, each in enumerate(results.split()))
    (row,), _ = screened(gsac, saved(table), "--statistics")
    assert (row["ucl95_t_mg_kg"], row["ucl95_chebyshev_mg_kg"]) == ("", "")
    assert remark in row["remark"]


def test_filters_narrow_the_statistics_but_hide_no_result(gsac):
    filters = ("--max-depth", "0.6", "--location", "tp*", "--exclude-location", "TP2")
    rows, notes = screened(gsac, EXAMPLE, *filters, "--statistics")
    lead = next(row for row in rows if row["substance"] == "Lead")
    assert pick([lead], "count", "maximum_mg_kg", "exceedances", "mean_mg_kg") == [("4", "310.0", "2", "210.0")]
    assert next(row["status"] for row in rows if row["substance"] == "Benzene") == "no samples selected"
    assert "Other samples have 4 exceedances" in notes
    assert len(screened(gsac, EXAMPLE, *filters)[0]) == len(screened(gsac, EXAMPLE)[0])
