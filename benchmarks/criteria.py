"""Start-up, and gsac criteria for the whole library, and for ten times as many substances."""

import csv
import tempfile
from pathlib import Path

from benchmarks.timing import gsac_memory, run_gsac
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
    results = [("gsac --help", f"{run_gsac('--help', runs=7):.2f} s", "under 0.3 s")]
    with tempfile.TemporaryDirectory() as name:
        table = Path(name, "substances.csv")
        _write_copies(table, 10)
        for suffix, target in TARGETS.items():
            commands = [("criteria", each, "-o", Path(name, f"criteria{suffix}")) for each in ("--all", table)]
            few, many = run_gsac(*commands[0]), run_gsac(*commands[1], runs=1)
            small, large = (gsac_memory(*command) for command in commands)
            results += [
                (f"The library's 100 cases to {suffix}", f"{few:.2f} s, {small}", f"under {target} s"),
                (f"1,000 cases to {suffix}", f"{many:.2f} s ({many / few:.1f} times), {large}", "at most 10 times"),
            ]
    return results
