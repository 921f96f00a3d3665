"""The Python that the add-in starts. It is written into the add-in, so that nothing else can choose it."""

import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path, PureWindowsPath
from typing import Self

# Neither PYTHONPATH nor the current folder, which may be a received workbook's, can supply a module.
ISOLATION = ("-E", "-P")
PRIVATE_ENVIRONMENT = PureWindowsPath("GSAC", "python")  # where install.cmd puts it, under %LOCALAPPDATA%


@dataclass(frozen=True)
class Runtime:
    python: str
    dll_folder: str
    xlwings_version: str

    @classmethod
    def here(cls) -> Self:
        """This Python on Windows. Elsewhere, the one that the Windows installer makes."""
        xlwings = metadata.distribution("xlwings")
        if sys.platform != "win32":
            folder = "%LOCALAPPDATA%" / PRIVATE_ENVIRONMENT
            return cls(str(folder / "Scripts" / "python.exe"), str(folder), xlwings.version)
        dlls = [Path(file.locate()).resolve() for file in xlwings.files or () if file.suffix == ".dll"]
        return cls(sys.executable, str(dlls[0].parent) if dlls else sys.prefix, xlwings.version)

    def dll_name(self, bits: int) -> str:
        return f"xlwings{bits}-{self.xlwings_version}.dll"

    def dll(self, bits: int) -> str:
        return f"{self.dll_folder}\\{self.dll_name(bits)}"

    @property
    def server_command(self) -> str:
        """xlwings' DLL fills in $(CLSID) and starts this without a shell."""
        return f'"{self.python}" {" ".join(ISOLATION)} -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'
