"""Run the benchmarks and print their results as Markdown: python -m benchmarks [NAME...]"""

import os
import platform
import subprocess
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from shutil import which

NAMES = ("solvers", "udf_calls", "criteria", "uncertainty", "regeneration", "screening", "tables")


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    processor = next(models, platform.processor() or platform.machine())
    software = [f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in ("NumPy", "SciPy"))]
    if office := which("soffice"):
        software.append(" ".join(subprocess.check_output([office, "--version"], text=True).split()[:2]))
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(software)}."


def main(chosen: list[str]) -> None:
    if not set(chosen) <= set(NAMES):
        sys.exit(f"Choose from {', '.join(NAMES)}.")
    print(hardware(), flush=True)
    for name in chosen or NAMES:
        rows = import_module(f"benchmarks.{name}").measure()
        print(f"\n## {name}\n\n| What | Measured | Aim |\n|---|---|---|")
        print(*(f"| {' | '.join(row)} |" for row in rows), sep="\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
