"""Wall-clock timing and peak memory."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")
PEAK_OF_CHILD = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def fastest(action: Callable[[], Result], runs: int) -> tuple[float, Result]:
    """The best of several runs, since noise only ever adds time, and what the action gave."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
    return min(times), result


def _command(arguments: tuple[object, ...]) -> list[str]:
    return [sys.executable, "-m", "gsac_xl", *map(str, arguments)]


def run_gsac(*arguments: object, runs: int = 3) -> float:
    """Seconds for the whole command, start-up included."""
    return fastest(lambda: subprocess.run(_command(arguments), check=True, capture_output=True), runs)[0]


def gsac_memory(*arguments: object) -> str:
    """The command's peak resident memory."""
    if os.name == "nt":
        return "memory not measured"
    # By way of a small process, since a child starts from its parent's peak.
    kilobytes = int(subprocess.check_output([sys.executable, "-c", PEAK_OF_CHILD, *_command(arguments)]))
    return f"{kilobytes / (1024**2 if sys.platform == 'darwin' else 1024):.0f} MB"
