"""The closed form against SciPy's root finder and LibreOffice's Goal Seek, on the same cases."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import mpmath
import numpy as np
from scipy.optimize.elementwise import find_root

from benchmarks.timing import fastest
from gsac_xl import gac_aip
from gsac_xl.core.expr import Ref, Value
from gsac_xl.core.ops import minimum, where
from gsac_xl.workbook.formula import render

CASES = 1_000_000
CHECKED = 200  # raced by Goal Seek, and compared with 50-digit roots
WIDE_BRACKET = 1e9
GOAL_SEEK_START = 1.0


def random_cases(count: int) -> list[Value]:
    random = np.random.default_rng(2010)
    a, b, c, d, e, h = (
        10 ** random.uniform(*span, count) for span in ((-7, -3), (-12, -7), (-8, -2), (-4, 0), (-4, 0), (0, 4))
    )
    return [a, b, c, d, e, d * random.random(count), e * random.random(count), h]


def doses(x: Value, a: Value, b: Value, c: Value, h: Value) -> tuple[Value, Value]:
    return a * x, b * x + c * minimum(x, h)


def hazard_index(x: Value, *case: Value, most: float | None = None) -> Value:
    """What an iterative solver drives to 1. `most` stops a limited background short of its pole, beyond the root."""
    a, b, c, d, e, g, f, h = case

    def term(dose: Value, hcv: Value, background: Value) -> Value:
        limited = dose if most is None else minimum(dose, most * hcv)
        return dose / (hcv - where(background > hcv / 2, limited, background))

    oral, inhaled = doses(x, a, b, c, h)
    return term(oral, d, g) + term(inhaled, e, f)


def single_route_bound(cases: list[Value]) -> Value:
    """The lower of the two routes' own criteria, found in closed form: never more than a few times the root."""
    a, b, c, d, e, g, f, h = cases
    oral, inhaled = np.maximum(d - g, d / 2), np.maximum(e - f, e / 2)
    return np.minimum(oral / a, np.maximum(inhaled / (b + c), (inhaled - c * h) / b)) * (1 + 1e-9)


def scipy_wide(cases: list[Value]) -> Value:
    return find_root(lambda x, *case: hazard_index(x, *case, most=0.75) - 1, (0, WIDE_BRACKET), args=tuple(cases)).x


def scipy_narrow(cases: list[Value]) -> Value:
    return find_root(lambda x, *case: hazard_index(x, *case) - 1, (0, single_route_bound(cases)), args=tuple(cases)).x


def exact_root(case: Value) -> float:
    with mpmath.workdps(50):
        precise = [mpmath.mpf(value) for value in case]
        low, high = mpmath.mpf(0), mpmath.mpf(WIDE_BRACKET)
        for _ in range(130):
            middle = (low + high) / 2
            low, high = (middle, high) if hazard_index(middle, *precise, most=0.75) < 1 else (low, middle)
        return float(low)


def accuracy(roots: Value, exact: Value, cases: list[Value]) -> str:
    """A wrong root is negative or lies past a pole, where soil alone gives more than the tolerable dose."""
    a, b, c, d, e, _, _, h = cases
    oral, inhaled = doses(roots, a, b, c, h)
    failed = np.isnan(roots)
    wrong = (roots <= 0) | (oral > d * 1.001) | (inhaled > e * 1.001)
    worst = np.abs(roots / exact - 1)[~wrong & ~failed].max()
    return f"worst error {worst:.0e}, {wrong.sum()} wrong roots, {failed.sum()} unsolved"


def goal_seek(cases: list[Value]) -> tuple[Value, float] | None:
    """Roots and seconds per case, or None without LibreOffice and a Python that has its uno module."""
    program = shutil.which("soffice")
    if program is None:
        return None
    candidates = (sys.executable, "/usr/bin/python3", shutil.which("python", path=Path(program).resolve().parent))
    for python in (name for name in candidates if name and Path(name).exists()):
        if subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0:
            job = {
                "program": program,
                "formula": "=" + render(hazard_index(*(Ref(f"{column}1") for column in "ABCDEFGHI"))).replace(",", ";"),
                "rows": [[GOAL_SEEK_START, *row] for row in np.transpose(cases).tolist()],
            }
            driver = [python, str(Path(__file__).with_name("goal_seek_driver.py"))]
            done = subprocess.run(
                driver, input=json.dumps(job), capture_output=True, text=True, check=True, timeout=300
            )
            answer = json.loads(done.stdout)
            return np.array(answer["roots"], dtype=float), answer["seconds_per_case"]
    return None


def measure() -> list[tuple[str, str, str]]:
    cases = random_cases(CASES)
    sample = [column[:CHECKED] for column in cases]
    exact = np.array([exact_root(case) for case in zip(*sample, strict=True)])

    ours, roots = fastest(lambda: gac_aip(*cases), 25)
    rows = [("gac_aip, a million cases with input checks", f"{ours * 1e3:.0f} ms", "")]
    errors = [(f"Accuracy on {CHECKED} cases: gac_aip", accuracy(roots[:CHECKED], exact, sample), "")]
    for label, solve, target in (("0 to 1e9", scipy_wide, "50 times"), ("from a closed-form bound", scipy_narrow, "")):
        seconds, roots = fastest(lambda solve=solve: solve(cases), 3)
        rows.append(
            (f"SciPy find_root, bracket {label}", f"{seconds:.2f} s: {seconds / ours:.0f} times as long", target)
        )
        errors.append((f"Accuracy: SciPy, bracket {label}", accuracy(roots[:CHECKED], exact, sample), ""))
    if sought := goal_seek(sample):
        roots, seconds = sought
        measured = f"{seconds * 1e6:.0f} µs: {seconds / (ours / CASES):,.0f} times as long"
        rows.append(("LibreOffice Goal Seek, per case", measured, "3,000 times"))
        errors.append(("Accuracy: LibreOffice Goal Seek", accuracy(roots, exact, sample), ""))
    else:
        rows.append(("LibreOffice Goal Seek", "not run: needs LibreOffice with its Python bridge", "3,000 times"))
    return rows + errors
