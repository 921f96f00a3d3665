"""Draws of the full CLEA model: residential land with produce, where every pathway counts."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import fastest, gsac_memory, run_gsac
from gsac_xl import data
from gsac_xl.assessment.variation import vary
from gsac_xl.tables.scenario import Scenario

DRAWS = 100_000
SUBSTANCE, LAND_USE = "naphthalene", "residential with plant uptake"
# With the example's four, these put the draws through the age-class sums, the plant factors and the building too.
FURTHER_ROWS = """body_weight_1,,,uniform,kg,5,,7,,,,,
soil_swallowed_all,,,uniform,mg/day,50,,150,,,,,
air_changes,,,uniform,1/h,0.3,,1,,,,,
log_kow,naphthalene,,uniform,,3.2,,3.5,,,,,
"""


def measure() -> list[tuple[str, str, str]]:
    scenario = Scenario([SUBSTANCE], False, [LAND_USE], {})
    case = scenario.by_clea().inputs(0)
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "distributions.csv")
        table.write_text((data.FOLDER / "examples/uncertainty.csv").read_text("utf-8") + FURTHER_ROWS, "utf-8")
        plans = [scenario.plan(table, draws, seed=1) for draws in (DRAWS, 10 * DRAWS)]
        few, many = (fastest(partial(vary, "clea", [case], ranked=False, plan=plan), 3)[0] for plan in plans)
        command = ("criteria", SUBSTANCE, "--land-use", LAND_USE, "--uncertainty", table, "--draws")
        whole = run_gsac(*command, DRAWS)
        small, large = (gsac_memory(*command, plan.draws) for plan in plans)
    return [
        (f"{DRAWS:,} draws of eight inputs", f"{few:.2f} s", "under 1 s"),
        ("The same as a command, with start-up", f"{whole:.2f} s, {small}", ""),
        (f"{10 * DRAWS:,} draws", f"{many:.2f} s ({many / few:.1f} times), {large}", "about 10 times"),
    ]
