"""The parts of Windows that the add-in depends on. Standard library only, because the installer imports this first."""

import os
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

ADD_IN_FILE = "gsac.xlam"
EXCEL_PATH_KEY = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
STORE_PACKAGE = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
LATEST_OFFICE = "16"  # every Excel since 2016


@dataclass(frozen=True)
class Windows:
    winreg: Any
    roaming: Path
    local: Path

    @property
    def add_in(self) -> Path:
        return self.roaming / "Microsoft" / "AddIns" / ADD_IN_FILE

    @property
    def excel_program(self) -> str:
        """Empty if no Excel is installed."""
        hives = ("HKEY_LOCAL_MACHINE", "HKEY_CURRENT_USER")
        return next((str(path) for hive in hives if (path := self.values(EXCEL_PATH_KEY, hive).get(""))), "")

    @property
    def has_store_excel(self) -> bool:
        program = self.excel_program
        return is_from_store(program) if program else (self.local / "Packages" / STORE_PACKAGE).is_dir()

    def excel_key(self, name: str, *, policy: bool = False) -> str:
        current = str(self.values(r"Excel.Application\CurVer", "HKEY_CLASSES_ROOT").get("", LATEST_OFFICE))
        root = r"Software\Policies" if policy else "Software"
        return rf"{root}\Microsoft\Office\{current.rpartition('.')[2]}.0\Excel\{name}"

    def values(self, key: str, hive: str = "HKEY_CURRENT_USER") -> dict[str, object]:
        """Empty if there is no such key."""
        with suppress(FileNotFoundError), self.winreg.OpenKey(getattr(self.winreg, hive), key) as opened:
            count = self.winreg.QueryInfoKey(opened)[1]
            return dict(self.winreg.EnumValue(opened, index)[:2] for index in range(count))
        return {}

    def set_value(self, key: str, name: str, text: str) -> None:
        with self.winreg.CreateKey(self.winreg.HKEY_CURRENT_USER, key) as opened:
            self.winreg.SetValueEx(opened, name, 0, self.winreg.REG_SZ, text)

    def delete_value(self, key: str, name: str) -> None:
        with self.winreg.CreateKey(self.winreg.HKEY_CURRENT_USER, key) as opened:
            self.winreg.DeleteValue(opened, name)

    def excel_is_running(self) -> bool:
        """For this user. False where policy forbids listing processes."""
        tasklist = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "tasklist.exe")
        user = f"{os.environ.get('USERDOMAIN')}\\{os.environ.get('USERNAME')}"
        command = [str(tasklist), "/NH", "/FI", "IMAGENAME eq EXCEL.EXE", "/FI", f"USERNAME eq {user}"]
        try:
            return b"EXCEL.EXE" in subprocess.run(command, capture_output=True, check=False).stdout.upper()
        except OSError:
            return False


def current() -> Windows | None:
    if sys.platform != "win32":
        return None
    return Windows(import_module("winreg"), Path(os.environ["APPDATA"]), Path(os.environ["LOCALAPPDATA"]))


def is_from_store(path: str) -> bool:
    return "windowsapps" in path.casefold()


def is_blocked(path: Path) -> bool:
    """Whether Windows has marked the file as coming from the internet."""
    try:
        mark = Path(f"{path}:Zone.Identifier").read_bytes().replace(b"\0", b"")
    except OSError:
        return False
    return b"ZoneId=3" in mark or b"ZoneId=4" in mark
