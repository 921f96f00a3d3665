"""Install, uninstall, doctor and the installer script, against a stand-in registry and folders."""

import re
import runpy
import shutil
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest
from samples import ROOT

from gsac_xl.addin import build, doctor, windows
from gsac_xl.addin.runtime import Runtime

USER, MACHINE = "user", "machine"
OPTIONS = r"Software\Microsoft\Office\16.0\Excel\Options"
SOLVER, OTHER = r'/R "C:\Office\Library\SOLVER.XLAM"', r'"C:\Tools\notgsac.xlam"'
cached_build = cache(build.build)


class Registry:
    """The part of winreg that is used. Like a user without administrator rights, it can write only one hive."""

    HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, HKEY_CLASSES_ROOT, REG_SZ = USER, MACHINE, "classes", 1

    def __init__(self):
        self.keys = {
            (MACHINE, windows.EXCEL_PATH_KEY): {"": r"C:\Program Files\Microsoft Office\Root\Office16\EXCEL.EXE"},
            (USER, OPTIONS): {"OPEN": SOLVER, "OpenDir": "kept", "Options5": 128},
        }

    def OpenKey(self, hive, key):
        if (hive, key) not in self.keys:
            raise FileNotFoundError(key)
        return nullcontext(self.keys[hive, key])

    def CreateKey(self, hive, key):
        if hive != USER:
            raise PermissionError(key)
        return nullcontext(self.keys.setdefault((hive, key), {}))

    def QueryInfoKey(self, values):
        return 0, len(values), 0

    def EnumValue(self, values, index):
        return *list(values.items())[index], self.REG_SZ

    def SetValueEx(self, values, name, _reserved, _kind, value):
        values[name] = value

    def DeleteValue(self, values, name):
        del values[name]


@pytest.fixture
def pc(tmp_path_factory, monkeypatch):
    home, registry = tmp_path_factory.mktemp("Siân O'Neill"), Registry()
    machine = windows.Windows(registry, home / "Roaming", home / "Local")
    runtime = replace(Runtime.here(), python=sys.executable, dll_folder=str(home))
    for bits in (32, 64):
        (home / runtime.dll_name(bits)).touch()
    state = SimpleNamespace(machine=machine, keys=registry.keys, runtime=runtime, home=home, excel_open=False)
    state.options = registry.keys[USER, OPTIONS]
    monkeypatch.setattr(windows, "current", lambda: machine)
    monkeypatch.setattr(windows.Windows, "excel_is_running", lambda _: state.excel_open)
    monkeypatch.setattr(Runtime, "here", lambda: state.runtime)
    monkeypatch.setattr(build, "build", cached_build)
    monkeypatch.setattr(doctor, "FIRST_IMPORTS", "pass")
    monkeypatch.delenv("GSAC_HOME", raising=False)
    return state


def test_install_twice_then_uninstall_twice_leaves_the_registry_as_it_was(gsac, pc):
    before = dict(pc.options)
    assert [gsac("addin", "install").status for _ in range(2)] == [0, 0]
    assert pc.options == before | {"OPEN1": f'"{pc.machine.add_in}"'}
    assert "GsacFunctions" in build.read_modules(pc.machine.add_in)
    assert "Removed" in gsac("addin", "uninstall").out
    assert "not installed" in gsac("addin", "uninstall").out
    assert (pc.options, list(pc.machine.add_in.parent.iterdir())) == (before, [])


def test_uninstall_closes_the_gap_that_would_hide_later_add_ins(gsac, pc):
    pc.options |= {"OPEN10": OTHER, "OPEN1": '/R "GSAC.XLAM"', "OPEN2": '"second.xll"'}
    manager = pc.keys[USER, OPTIONS.replace("Options", "Add-in Manager")] = {r"C:\old\gsac.xlam": "", "other.xlam": ""}
    assert gsac("addin", "uninstall").status == 0
    assert pc.options == {"OPEN": SOLVER, "OPEN1": '"second.xll"', "OPEN2": OTHER, "OpenDir": "kept", "Options5": 128}
    assert manager == {"other.xlam": ""}


def test_an_older_excel_is_registered_under_its_own_version(gsac, pc):
    pc.keys["classes", r"Excel.Application\CurVer"] = {"": "Excel.Application.15"}
    gsac("addin", "install")
    assert pc.keys[USER, OPTIONS.replace("16.0", "15.0")] == {"OPEN": f'"{pc.machine.add_in}"'}


@pytest.mark.parametrize("command", ["install", "uninstall"])
def test_nothing_changes_while_excel_is_open(gsac, pc, command):
    pc.excel_open, before = True, dict(pc.options)
    outcome = gsac("addin", command)
    assert (outcome.status, pc.options, pc.machine.add_in.exists()) == (2, before, False)
    assert "Excel is open" in outcome.err


def test_off_windows_the_commands_name_the_alternatives(gsac, monkeypatch):
    monkeypatch.setattr(windows, "current", lambda: None)
    install, check = gsac("addin", "install"), gsac("addin", "doctor")
    assert (install.status, check.status) == (2, 1)
    assert "gsac new functions" in install.err
    assert "gsac new functions" in check.out


def test_doctor_finds_nothing_in_a_good_installation(gsac, pc, monkeypatch):
    monkeypatch.setattr(doctor, "FIRST_IMPORTS", "import gsac_udfs.functions")
    gsac("addin", "install")
    outcome = gsac("addin", "doctor")
    assert (outcome.status, outcome.out) == (0, "No problem found with the installation.\n")


def store_excel(pc):
    del pc.keys[MACHINE, windows.EXCEL_PATH_KEY]
    (pc.machine.local / "Packages" / windows.STORE_PACKAGE).mkdir(parents=True)


def newer_xlwings(pc):
    pc.runtime = replace(pc.runtime, xlwings_version="0.37.99")
    for bits in (32, 64):
        (pc.home / pc.runtime.dll_name(bits)).touch()


def moved_environment(pc):
    pc.runtime = replace(pc.runtime, dll_folder=str(shutil.copytree(pc.home, pc.home / "moved")))


def download_mark(path):
    Path(f"{path}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")


def require_signatures(pc):
    pc.keys[USER, r"Software\Policies\Microsoft\Office\16.0\Excel\Security"] = {"requireaddinsig": 1}


FAULTS = {
    "missing DLL": (lambda pc: (pc.home / pc.runtime.dll_name(64)).unlink(), r"xlwings64.*missing.*quarantine"),
    "version mismatch": (newer_xlwings, r"version mismatch.*0\.37\.99.*install\.cmd"),
    "Store Excel": (store_excel, r"Microsoft Store.*Uninstall Office"),
    "blocked file": (lambda pc: download_mark(pc.machine.add_in), r"blocked.*gsac\.xlam.*Unblock"),
    "no Excel": (lambda pc: pc.keys.pop((MACHINE, windows.EXCEL_PATH_KEY)), r"not installed.*gsac new functions"),
    "unticked": (lambda pc: pc.options.pop("OPEN1"), r"not set to load.*Tick GSAC"),
    "deleted": (lambda pc: pc.machine.add_in.unlink(), r"gsac\.xlam is missing.*install\.cmd"),
    "damaged": (lambda pc: pc.machine.add_in.write_bytes(b"PK"), r"damaged.*install\.cmd"),
    "moved": (moved_environment, r"built for a Python other.*install\.cmd"),
    "policy": (require_signatures, r"signed.*IT department"),
    "broken library": (lambda _: setattr(doctor, "FIRST_IMPORTS", "import gsac_gone"), r"gsac_gone.*uninstall\.cmd"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_doctor_names_the_cause_and_the_cure(gsac, pc, fault):
    cause, advice = FAULTS[fault]
    gsac("addin", "install")
    cause(pc)
    outcome = gsac("addin", "doctor")
    (line,) = outcome.out.splitlines()
    assert outcome.status == 1
    assert re.search(advice, line)


def test_python_from_the_store_is_refused(gsac, pc, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12")
    outcome = gsac("addin", "install")
    assert (outcome.status, pc.machine.add_in.exists()) == (2, False)
    assert "python.org" in outcome.err


@pytest.fixture
def installer(pc, gsac, monkeypatch):
    """bootstrap.py with the making of an environment and pip stood in for. Its gsac commands really run."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    main = runpy.run_path(str(ROOT / "install" / "bootstrap.py"))["main"]
    state = SimpleNamespace(main=main, made=0, online=True, folder=pc.machine.local / "GSAC" / "python")

    def create(folder, **_):
        state.made += 1
        python = main.__globals__["python_in"](folder)
        python.parent.mkdir()
        python.touch()

    def succeeds(python, _switch, module, *arguments, quiet=False):
        if module == "gsac_xl":
            return gsac(*arguments).status == 0
        if arguments[0] == "install":
            return state.online and Path(arguments[-1], "udfs", "ribbon.xml").is_file()
        return python.exists()

    monkeypatch.setattr("venv.create", create)
    monkeypatch.setitem(main.__globals__, "succeeds", succeeds)
    return state


def test_the_installer_is_safe_to_run_twice_and_the_uninstaller_removes_it_all(installer, pc):
    before = dict(pc.options)
    assert [installer.main(["install"]) for _ in range(2)] == [0, 0]
    assert (installer.made, len(pc.options), pc.machine.add_in.exists()) == (1, len(before) + 1, True)
    assert [installer.main(["uninstall"]) for _ in range(2)] == [0, 0]
    assert (pc.options, pc.machine.add_in.exists(), installer.folder.exists()) == (before, False, False)


def test_an_interrupted_install_registers_nothing_and_can_be_run_again(installer, pc, capsys):
    installer.online = False
    assert (installer.main(["install"]), pc.machine.add_in.exists()) == (2, False)
    assert "internet connection" in capsys.readouterr().err
    installer.online = True
    shutil.rmtree(next(path for path in installer.folder.iterdir() if path.is_dir()))
    assert (installer.main(["install"]), installer.made) == (0, 2)


def test_the_installer_never_empties_a_folder_that_it_did_not_make(installer, tmp_path, monkeypatch):
    monkeypatch.setenv("GSAC_HOME", str(tmp_path))
    (tmp_path / "python").mkdir()
    (tmp_path / "python" / "mine.py").touch()
    assert (installer.main(["install"]), installer.main(["uninstall"])) == (2, 0)
    assert (tmp_path / "python" / "mine.py").exists()


def test_the_installer_starts_with_only_the_standard_library():
    done = subprocess.run(
        [sys.executable, "-I", "-S", ROOT / "install" / "bootstrap.py"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.split()[0]) == (2, "Install")


def test_the_batch_files_have_windows_line_ends_and_every_label():
    for path in (ROOT / "install").glob("*.cmd"):
        text = path.read_bytes().decode("ascii")
        assert text.count("\n") == text.count("\r\n")
        assert set(re.findall(r"(?:goto |call :)(\w+)", text)) == set(re.findall(r"(?m)^:(\w+)", text))
