"""Runs LibreOffice's Goal Seek on a job read from standard input. Needs a Python that has the uno module."""

import json
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path
from typing import Any

CONVERGED = 1e-3  # Goal Seek reports a huge divergence when it gives up


def connect(pipe: str) -> Any:
    import uno
    from com.sun.star.connection import NoConnectException

    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(300):
        try:
            context = resolver.resolve(f"uno:{pipe};StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


def race(desktop: Any, job: dict[str, Any]) -> dict[str, Any]:
    document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
    sheet = document.Sheets.getByIndex(0)
    inputs, variable, target = (sheet.getCellRangeByName(address) for address in ("A1:I1", "A1", "J1"))
    target.setFormula(job["formula"])
    addresses = target.CellAddress, variable.CellAddress
    roots, seconds = [], 0.0
    for row in job["rows"]:
        inputs.setDataArray((tuple(row),))
        times = []
        for _ in range(5):
            start = time.perf_counter()
            found = document.seekGoal(*addresses, "1")
            middle = time.perf_counter()
            variable.getValue()  # an empty round trip, whose cost is not Goal Seek's
            times.append((middle - start, time.perf_counter() - middle))
        seconds += min(seek for seek, _ in times) - min(trip for _, trip in times)
        roots.append(found.Result if abs(found.Divergence) < CONVERGED else None)
    document.close(True)
    return {"roots": roots, "seconds_per_case": seconds / len(roots)}


def main() -> None:
    job = json.load(sys.stdin)
    pipe = f"pipe,name=gsac{uuid.uuid4().hex};urp"
    with tempfile.TemporaryDirectory() as profile:
        command = [job["program"], f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", f"--accept={pipe}"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as office:
            desktop = connect(pipe)
            try:
                json.dump(race(desktop, job), sys.stdout)
            finally:
                desktop.terminate()
                office.wait(60)


if __name__ == "__main__":
    main()
