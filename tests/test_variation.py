"""Sensitivity and uncertainty: against known answers, through the command, and in saved workbooks."""

import csv
import io
import math
from pathlib import Path

import numpy as np
import pytest
from engines import ENGINES, cached, edited, saved_by_libreoffice
from saved_books import assert_refused, assert_settled, by_openpyxl, chart_values, put, with_cell
from scipy import stats

from gsac_xl import data
from gsac_xl.assessment import distributions, uncertainty
from gsac_xl.assessment.records import Record
from gsac_xl.workbook.variation import OUT_OF_DATE

EXAMPLE = data.FOLDER / "examples/uncertainty.csv"
BAP = data.FOLDER / "examples/sniffer-bap.csv"
HEADER = "input,substance,distribution,unit,minimum,mode,maximum,mean,sd,geometric_mean,geometric_sd\n"
CLEA = ("naphthalene", "--land-use", "commercial", "--land-use", "allotments")
SNIFFER = (BAP, "--method", "sniffer", "--land-use", "allotments")
RUN = ("--sensitivity", "--uncertainty", EXAMPLE, "--draws", 2000)


def table(*lines):
    Path("spread.csv").write_text(HEADER + "\n".join(lines), encoding="utf-8")
    return "--uncertainty", "spread.csv"


def rows(gsac, *arguments):
    outcome = gsac("criteria", *arguments, "--format", "csv")
    assert outcome.status == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def run_cells(content):
    prefixes = ("const_sensitivity_", "const_uncertainty_", "calc_sensitivity_", "calc_uncertainty_")
    return {name: values for name, values in cached(content).items() if name.startswith(prefixes)}


def workbook(gsac, *arguments):
    assert gsac("criteria", *arguments, "-o", "made.xlsx").status == 0
    return Path("made.xlsx").read_bytes()


@pytest.mark.parametrize(
    ("given", "peer"),
    [
        ({"distribution": "uniform", "minimum": 1, "maximum": 6}, stats.uniform(1, 5)),
        ({"distribution": "triangular", "minimum": 1, "mode": 2, "maximum": 6}, stats.triang(0.2, 1, 5)),
        ({"distribution": "triangular", "minimum": 1, "mode": 1, "maximum": 6}, stats.triang(0, 1, 5)),
        ({"distribution": "normal", "mean": 2, "sd": 2}, stats.truncnorm(-1, 49, 2, 2)),  # cut off at 0 and 100 %
        ({"distribution": "normal", "mean": 4, "sd": 2, "minimum": 3, "maximum": 8}, stats.truncnorm(-0.5, 2, 4, 2)),
        ({"distribution": "lognormal", "geometric_mean": 2, "geometric_sd": 1.5}, stats.lognorm(math.log(1.5), 0, 2)),
    ],
)
def test_draws_follow_scipys_distribution(given, peer):
    distribution = distributions.parse(Record("row", {"input": "som", "unit": "%", **given}, {}), ["som"])
    drawn = distribution.draw(np.random.default_rng(0), 50_000)
    assert stats.kstest(drawn, peer.cdf).pvalue > 0.01
    assert drawn.min() > 0


def test_a_lognormal_by_its_own_mean_and_sd():
    given = {"input": "koc", "unit": "l/kg", "distribution": "lognormal", "mean": 600, "sd": 200}
    drawn = distributions.parse(Record("row", given, {}), ["koc"]).draw(np.random.default_rng(0), 200_000)
    assert (drawn.mean(), drawn.std()) == pytest.approx((600, 200), rel=0.01)


def test_the_standard_error_is_the_scatter_between_runs():
    spreads = [uncertainty.percentiles(np.random.default_rng(seed).lognormal(size=10_000)) for seed in range(300)]
    scatter = np.std([spread.values for spread in spreads], axis=0)
    assert np.mean([spread.errors for spread in spreads], axis=0) == pytest.approx(scatter, rel=0.15)


@pytest.mark.parametrize("method", ["clea", "sniffer"])
def test_a_criterion_proportional_to_a_lognormal_dose_is_lognormal(gsac, method):
    """With an index dose for the only value given, the criterion is a constant times that dose."""
    Path("one.csv").write_text(
        "substance,organic,hcv_oral (mg/kg/day),threshold_oral,dermal_abs,mw,log_kow,koc,henry,d_air (m2/s),"
        "d_water (m2/s),vapour_pressure (Pa)\nInvented,yes,2e-5,no,0.1,252,6,1e5,1e-6,4e-6,4e-10,2e-8\n"
    )
    spread = table("hcv_oral,,lognormal,µg/kg/day,,,,,,0.02,2")
    (row,) = rows(gsac, "one.csv", "--method", method, "--land-use", "commercial", *spread)
    known = stats.lognorm(math.log(2), 0, float(row["criterion_mg_kg"]))
    for percentile in (1, 5, 25, 50, 75, 95, 99):
        share, exact = percentile / 100, known.ppf(percentile / 100)
        error = math.sqrt(share * (1 - share) / 100_000) / known.pdf(exact)
        assert abs(float(row[f"p{percentile}_mg_kg"]) - exact) < 4 * error
        assert float(row[f"p{percentile}_error_mg_kg"]) == pytest.approx(error, rel=0.35)


def test_a_percentile_is_the_full_models_criterion_at_that_percentile_of_one_input(gsac):
    for drawn, direct in zip(
        rows(gsac, *CLEA, *table("som,,uniform,%,1,,5")), rows(gsac, *CLEA, "--som", 2), strict=True
    ):
        gap = float(drawn["p25_mg_kg"]) - float(direct["criterion_mg_kg"])
        assert abs(gap) < 4 * float(drawn["p25_error_mg_kg"])


def test_the_seed_fixes_the_result_and_the_order_of_rows_does_not_matter(gsac):
    lines = ["som,,uniform,%,1,,5", "theta_water,,uniform,,0.2,,0.3"]
    first = rows(gsac, *CLEA, *table(*lines), "--draws", 1000)
    assert rows(gsac, *CLEA, *table(*lines[::-1]), "--draws", 1000) == first
    assert rows(gsac, *CLEA, *table(*lines), "--draws", 1000, "--seed", 0)[0]["p5_mg_kg"] != first[0]["p5_mg_kg"]


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("som,,triangular,,1.5,2,3", "Parameter;Distribution;Min;Most likely;Max;Remarks\nSOM;Triangular;1,5;2;3;ours"),
        ("som,,lognormal,,,,,,,2,1.5", "Variable,Distribution,GM,GSD\nsom,log-normal,2,1.5"),
        ("som,,normal,,,,,3,0.5", "Input,Distribution,Mean,Standard deviation\nsom,Normal,3,0.5"),
    ],
)
def test_distributions_as_people_head_them(gsac, clean, typed):
    Path("typed.csv").write_text(typed)
    expected = rows(gsac, *CLEA, *table(clean), "--draws", 1000)
    assert rows(gsac, *CLEA, "--uncertainty", "typed.csv", "--draws", 1000) == expected


def test_what_is_cut_off_or_drawn_again_is_reported(gsac):
    spread = table("som,,normal,%,,,,2,2", "theta_water,,uniform,,0.5,,1", "koc,benzene,uniform,l/kg,1,,2")
    notes = gsac("criteria", *CLEA, *spread).err
    assert "15.9% of the distribution of som is cut off" in notes
    assert "broke a rule between inputs and were drawn again" in notes
    assert "koc for benzene is not used" in notes


@pytest.mark.parametrize(
    ("lines", "options", "saying"),
    [
        (["sum,,uniform,%,1,,5"], (), "such as som"),
        (["som,,weibull,%,1,,5"], (), "triangular"),
        (["som,,uniform,%,5,,1"], (), "above the minimum"),
        (["som,,uniform,%,1,2,5"], (), "takes minimum and maximum"),
        (["som,,triangular,%,1,7,5"], (), "between the minimum and the maximum"),
        (["som,,lognormal,%,,,,,,2,0.5"], (), "geometric_sd"),
        (["theta_air,,uniform,,10,,30"], (), "lies outside"),
        (["d_air,,uniform,,5e-6,,7e-6"], (), "needs a unit"),
        (["theta_water,,uniform,,0.9,,1"], (), "most draws break the rule"),
        (["som,,uniform,%,1,,5", "som,,uniform,%,2,,3"], (), "both give som"),
        (["koc,,uniform,l/kg,1,,5"], ("benzene",), "name that substance"),
        (["koc,benzene,uniform,l/kg,1,,5"], (), "no distribution applies"),
        (["som,,uniform,%,1,,5"], ("--draws", 0), "from 1,000"),
        (["som,,uniform,%,1,,5"], ("--seed", -1), "seed"),
    ],
)
def test_a_bad_distribution_is_refused(gsac, lines, options, saying):
    outcome = gsac("criteria", *CLEA, *options, *table(*lines), "-o", "out.xlsx")
    assert (outcome.status, outcome.out, Path("out.xlsx").exists()) == (2, "", False)
    assert saying in outcome.err


def test_a_distributions_status_goes_wherever_it_is_used(gsac):
    assert "assumed: an illustration only" in gsac("criteria", *CLEA, *RUN).err
    assert "illustration" in rows(gsac, *CLEA, *RUN)[0]["distribution_status"]
    assert cached(workbook(gsac, *CLEA, *RUN))["uncertainty_status"][0] == "assumed: an illustration only"


def test_a_misspelt_limit_and_a_stray_option_are_refused(gsac):
    Path("spread.csv").write_text("input,distribution,unit,mean,sd,maxmum\nsom,normal,%,3,1,4\n")
    assert "maxmum" in gsac("criteria", *CLEA, "--uncertainty", "spread.csv").err
    assert gsac("criteria", *CLEA, "--uncertainty", "spread.csv").status == 2
    assert "also an input" in gsac("criteria", *CLEA, "--uncertainty", "spread.csv", "-o", "spread.csv").err
    assert "need --uncertainty" in gsac("criteria", *CLEA, "--seed", 3).err


@pytest.mark.parametrize(("case", "name", "value"), [(CLEA[:3], "theta_air", 0.2), (SNIFFER, "som", 1)])
def test_the_ranking_is_in_order_and_equals_separate_runs(gsac, case, name, value):
    ranking = rows(gsac, *case, "--sensitivity")
    changes = [[row[f"when_{way}_percent"] for way in ("lower", "higher")] for row in ranking]
    sizes = [round(max(abs(float(each)) for each in pair if each not in ("", "n/a")), 3) for pair in changes]
    assert sizes == sorted(sizes, reverse=True)
    (effect,) = (row for row in ranking if row["input"] == name)
    for way, factor in (("lower", 0.9), ("higher", 1.1)):
        (direct,) = rows(gsac, *case, "--set", f"{name}={value * factor}")
        assert float(effect[f"when_{way}_mg_kg"]) == pytest.approx(float(direct["criterion_mg_kg"]), rel=1e-9)


def test_a_criterion_with_no_limit_keeps_its_row_and_its_workbook(gsac):
    nothing = (*CLEA, "--without", "soil-contact", "--without", "vapour", "--without", "garden", *RUN)
    outcome = gsac("criteria", *nothing, "-o", "made.xlsx")
    assert outcome.status == 0, outcome.err
    assert len(rows(gsac, *nothing)) == 2
    assert cached(Path("made.xlsx").read_bytes())["const_uncertainty_1_errors"][0] == "no limit"
    assert gsac("regenerate", "--check", "made.xlsx").status == 0


@pytest.mark.parametrize("engine", ENGINES)
def test_the_workbook_says_when_its_run_is_out_of_date(gsac, engine):
    content = workbook(gsac, *CLEA, *RUN)
    same, changed = ENGINES[engine]([content, edited(content, som=3)])
    for name in ("calc_sensitivity_1_state", "calc_uncertainty_2_state"):
        assert (same[name], changed[name]) == (["OK"], [OUT_OF_DATE])


@pytest.mark.parametrize("formulas", ["native", "udf"])
@pytest.mark.parametrize("case", [CLEA, SNIFFER])
def test_regeneration_repeats_the_run(gsac, case, formulas):
    path = put(workbook(gsac, *case, *RUN, "--formulas", formulas))
    assert_settled(gsac, path)
    outcome = gsac("regenerate", path, "--set", "hcv_oral=1e-4")
    assert "5th percentile (mg/kg): " in outcome.out
    fresh = workbook(gsac, *case, *RUN, "--set", "hcv_oral=1e-4")
    expected = run_cells(fresh)
    for name, values in run_cells(path.read_bytes()).items():
        close = [pytest.approx(each, rel=1e-9) if isinstance(each, float) else each for each in expected[name]]
        assert values == close, name
    kept, written = ([*filter(None, chart_values(each))] for each in (path.read_bytes(), fresh))  # a blank may be 0
    assert kept == pytest.approx(written, rel=1e-9)
    assert_settled(gsac, path)


def test_distributions_edited_in_the_workbook_are_used(gsac):
    content = workbook(gsac, *CLEA, *table("som,,uniform,%,1,,5"), "--draws", 1000)
    (saved,) = saved_by_libreoffice([edited(content, uncertainty_maximum=[3, *[None] * 5], uncertainty_seed=7)])
    path = put(saved)
    assert gsac("regenerate", "--check", path).status == 1
    assert gsac("regenerate", path).status == 0
    fresh = workbook(gsac, *CLEA, *table("som,,uniform,%,1,,3"), "--draws", 1000, "--seed", 7)
    name = "const_uncertainty_1_values"
    assert cached(path.read_bytes())[name] == pytest.approx(cached(fresh)[name], rel=1e-9)

    path = put(edited(content, uncertainty_maximum=[0.5, *[None] * 5]))
    outcome = gsac("regenerate", path)
    assert outcome.status == 2
    assert "row 1 of the distributions" in outcome.err


def test_a_distribution_may_be_a_formula_and_a_typed_over_state_is_restored(gsac):
    content = workbook(gsac, *CLEA, *table("som,,uniform,%,1,,5"), "--draws", 1000)
    path = put(
        with_cell(with_cell(content, "uncertainty_maximum", "<f>1+2</f>"), "calc_uncertainty_1_state", "<v>9</v>")
    )
    assert "(calc_uncertainty_1_state) has been typed over" in gsac("regenerate", path).out
    found = cached(path.read_bytes())
    fresh = cached(workbook(gsac, *CLEA, *table("som,,uniform,%,1,,3"), "--draws", 1000))
    assert found["const_uncertainty_1_values"] == pytest.approx(fresh["const_uncertainty_1_values"], rel=1e-9)
    assert found["calc_uncertainty_1_state"] == ["OK"]
    assert_settled(gsac, path)


def test_distributions_with_one_column_shifted_are_refused(gsac):
    def shorten(book):  # as deleting one cell and shifting the rest up does
        name = book.defined_names["uncertainty_maximum"]
        start, _, row = name.attr_text.rpartition("$")
        name.attr_text = f"{start}${int(row) - 1}"

    assert_refused(gsac, by_openpyxl(workbook(gsac, *CLEA, *RUN), shorten), saying="only some columns")


@pytest.mark.parametrize("sheet", ["Sensitivity", "Uncertainty"])
def test_a_run_sheet_may_be_deleted(gsac, sheet):
    path = put(by_openpyxl(workbook(gsac, *CLEA, *RUN), lambda book: book.remove(book[sheet])))
    outcome = gsac("regenerate", path, "--set", "hcv_oral=1e-4")
    assert outcome.status == 0, outcome.err
    assert ("50th percentile" in outcome.out) == (sheet == "Sensitivity")
