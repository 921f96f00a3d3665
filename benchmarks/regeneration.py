"""A folder of workbooks regenerated in place with a changed input: read, recalculated, backed up and written."""

import tempfile
from pathlib import Path

from benchmarks.timing import run_gsac
from gsac_xl.workbook import templates
from gsac_xl.workbook.writer import to_xlsx

WORKBOOKS = 100


def _seconds(template: str) -> float:
    content = to_xlsx(templates.example(template))
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"site {number}.xlsx") for number in range(WORKBOOKS)]
        for path in paths:
            path.write_bytes(content)
        seconds = run_gsac("regenerate", folder, "--set", "som=2.7", runs=1)  # a second run would find nothing to do
        if any(path.read_bytes() == content for path in paths):
            raise RuntimeError("A workbook was not regenerated.")
    return seconds


def measure() -> list[tuple[str, str, str]]:
    return [
        (f"Regenerate {WORKBOOKS} {template} workbooks", f"{_seconds(template):.1f} s", "under 20 s")
        for template in ("sniffer", "clea")
    ]
