"""Why the add-in does not work on this computer, and what to do about it."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from zipfile import BadZipFile

from pyopenvba.exceptions import PyOpenVBAError

from gsac_xl.addin import build, registration, vba
from gsac_xl.addin.runtime import ISOLATION, Runtime
from gsac_xl.addin.windows import Windows, is_blocked
from gsac_xl.version import VERSION

REINSTALL = "Close Excel and run install.cmd again, or `gsac addin install`"
BARRING_SETTINGS = {
    "disablealladdins": "Disable all Application Add-ins",
    "requireaddinsig": "Require Application Add-ins to be signed by Trusted Publisher",
}
# What Excel's first call imports. xlwings.com_server needs pywin32, which is where a broken install usually fails.
FIRST_IMPORTS = "import gsac_udfs.functions" + (", xlwings.com_server" if sys.platform == "win32" else "")


def problems(windows: Windows | None, runtime: Runtime) -> list[str]:
    """Each is a cause followed by its cure."""
    if windows is None:
        return [registration.NOT_WINDOWS]
    if reason := registration.obstacle(windows):
        return [reason]
    return [*_with_add_in(windows, runtime), *_with_trust_center(windows), *_with_dlls(runtime), *_with_python(runtime)]


def _with_add_in(windows: Windows, runtime: Runtime) -> Iterator[str]:
    path = windows.add_in
    if not path.is_file():
        yield f"the add-in is not installed: {path} is missing. {REINSTALL}"
        return
    if not registration.is_registered(windows):
        yield "Excel is not set to load the add-in. Tick GSAC under File > Options > Add-ins > Go"
    yield from _if_blocked(path)
    try:
        installed = "\n".join(build.read_modules(path).values())
    except (PyOpenVBAError, BadZipFile, OSError, ValueError):
        installed = ""
    if (stamp := vba.STAMP.search(installed)) is None:
        yield f"{path} is damaged. {REINSTALL}"
    elif stamp.groups() != (VERSION, runtime.xlwings_version):
        yield (
            f"version mismatch: the add-in was built by gsac {stamp[1]} for xlwings {stamp[2]}, but this Python has "
            f"gsac {VERSION} and xlwings {runtime.xlwings_version}. {REINSTALL}"
        )
    elif not all(source.strip() in installed for source in build.sources(runtime).values()):
        yield f"the add-in was built for a Python other than {runtime.python}, or has been changed since. {REINSTALL}"


def _if_blocked(path: Path) -> Iterator[str]:
    if is_blocked(path):
        yield f"Windows has blocked {path} as a download. Right-click it, choose Properties and tick Unblock"


def _with_trust_center(windows: Windows) -> Iterator[str]:
    for policy, cure in ((True, "Ask your IT department"), (False, "Untick it under File > Options > Trust Center")):
        for name, value in windows.values(windows.excel_key("Security", policy=policy)).items():
            if value == 1 and (setting := BARRING_SETTINGS.get(name.casefold())):
                yield f'Excel\'s setting "{setting}" bars the add-in. {cure}. {registration.WITHOUT_ADD_IN}'


def _with_dlls(runtime: Runtime) -> Iterator[str]:
    for bits in (32, 64):
        path = Path(runtime.dll_folder, runtime.dll_name(bits))
        yield from _if_blocked(path)
        if not path.is_file():
            yield (
                f"{path} is missing, so {bits}-bit Excel cannot reach Python. Restore it from your antivirus "
                f"program's quarantine, or close Excel and run uninstall.cmd, then install.cmd"
            )


def _with_python(runtime: Runtime) -> Iterator[str]:
    try:
        runtime.python.encode("mbcs" if sys.platform == "win32" else "cp1252")
    except UnicodeEncodeError:
        yield (
            f"{runtime.python} has letters that xlwings cannot pass to Windows. Set the environment variable GSAC_HOME "
            r"to a folder such as C:\Users\Public\GSAC and run install.cmd again"
        )
    try:
        done = subprocess.run([runtime.python, *ISOLATION, "-c", FIRST_IMPORTS], capture_output=True, timeout=120)
        failure = done.returncode and (done.stderr.decode(errors="replace").strip().splitlines() or ["no message"])[-1]
    except (OSError, subprocess.TimeoutExpired) as error:
        failure = str(error)
    if failure:
        yield f"Python cannot load the functions ({failure}). Close Excel and run uninstall.cmd, then install.cmd"
