"""gsac criteria for the whole library, and for ten times as many substances."""

import csv
import tempfile
from pathlib import Path

from benchmarks.timing import run_gsac
from gsac_xl import data

TARGETS = {".csv": 1, ".xlsx": 3}  # seconds, start-up included


def _write_copies(path: Path, copies: int) -> None:
    rows = data.rows("uk-substances.csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(
            row | {"substance": f"{row['substance']} {copy}", "cas": ""} for copy in range(copies) for row in rows
        )


def measure() -> list[tuple[str, str, str]]:
    results = []
    with tempfile.TemporaryDirectory() as name:
        table = Path(name, "substances.csv")
        _write_copies(table, 10)
        for suffix, target in TARGETS.items():
            output = Path(name, f"criteria{suffix}")
            library = run_gsac("criteria", "--all", "-o", output)
            tenfold = run_gsac("criteria", table, "-o", output, runs=1)
            results += [
                (f"CLEA, the library's 100 cases to {suffix}", f"{library:.2f} s", f"under {target} s"),
                (
                    f"CLEA, 1,000 cases to {suffix}",
                    f"{tenfold:.2f} s, {tenfold / library:.1f} times",
                    "at most 10 times",
                ),
            ]
    return results
