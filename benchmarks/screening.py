"""Screening an invented AGS4 file, from the command line to the saved workbook."""

import io
import random
import tempfile
from pathlib import Path

from benchmarks.timing import fastest, run_gsac
from gsac_xl import data
from gsac_xl.screening.ags import read_ags

RESULTS = 5000
SUBSTANCES = 50
HEADINGS = "LOCA_ID SAMP_TOP SAMP_REF SAMP_TYPE ERES_CODE ERES_NAME ERES_METH ERES_MATX ERES_RUNI ERES_RTXT ERES_RDLM"


def invented_file(results: int) -> str:
    """Every row is a soil result, which is the most work, and four in ten are non-detects."""
    chance = random.Random(0)
    substances = [row for row in data.rows("determinands.csv") if row["cas"]][:SUBSTANCES]
    lines = [["GROUP", "ERES"], ["HEADING", *HEADINGS.split()]]
    for index in range(results):
        sample, substance = index // SUBSTANCES, substances[index % SUBSTANCES]
        result = "<0.05" if chance.random() < 0.4 else f"{0.05 + chance.lognormvariate(0, 2):.3g}"
        where = [f"TP{sample // 4}", f"{0.2 + sample % 4 * 0.5:.2f}", str(sample % 4), "ES"]
        lines.append(["DATA", *where, substance["cas"], substance["substance"], "M1", "SOLID", "mg/kg", result, "0.05"])
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def measure() -> list[tuple[str, str, str]]:
    from python_ags4 import AGS4

    with tempfile.TemporaryDirectory() as name:
        lab, seconds = Path(name, "lab.ags"), []
        for results, runs in ((RESULTS, 3), (10 * RESULTS, 1)):
            text = invented_file(results)
            lab.write_text(text, encoding="utf-8")
            seconds.append(run_gsac("screen", lab, "-o", Path(name, "screening.xlsx"), runs=runs))
    ours = fastest(lambda: read_ags("lab.ags", text), 3)[0]
    peer = fastest(lambda: AGS4.AGS4_to_dataframe(io.StringIO(text)), 3)[0]
    return [
        ("Screen 5,000 results to a workbook, with start-up", f"{seconds[0]:.2f} s", "under 3 s"),
        ("Screen 50,000 results", f"{seconds[1]:.1f} s, {seconds[1] / seconds[0]:.1f} times as long", "about 10 times"),
        ("Read 50,000 AGS4 rows", f"{ours / peer:.2f} of python-ags4's time", "none"),
    ]
