"""Wall-clock timing and peak memory."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def fastest(action: Callable[[], Result], runs: int) -> tuple[float, Result]:
    """The best of several runs, since noise only ever adds time, and what the action gave."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
    return min(times), result


def run_gsac(*arguments: object, runs: int = 3) -> float:
    """Seconds for the whole command, start-up included."""
    command = [sys.executable, "-m", "gsac_xl", *map(str, arguments)]
    return fastest(lambda: subprocess.run(command, check=True, capture_output=True), runs)[0]
