"""Install or remove the add-in and its private Python environment. install.cmd and uninstall.cmd run this.

python bootstrap.py install|uninstall
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))  # these three modules need nothing that is not yet installed

from gsac_xl.addin import registration, windows  # noqa: E402
from gsac_xl.addin.runtime import PRIVATE_ENVIRONMENT  # noqa: E402
from gsac_xl.errors import InputError  # noqa: E402

PACKAGE_FOLDERS = ("gsac_xl", "udfs")
PACKAGE_FILES = ("pyproject.toml", "README.md", "LICENSE")
OURS = "made-by-gsac.txt"  # only a folder that holds this file is ever emptied


def environment(machine: windows.Windows) -> Path:
    home, name = PRIVATE_ENVIRONMENT.parts
    return Path(os.environ.get("GSAC_HOME") or machine.local / home).absolute() / name


def python_in(folder: Path) -> Path:
    return folder / "Scripts" / "python.exe" if os.name == "nt" else folder / "bin" / "python"


def succeeds(python: Path, *arguments: str, quiet: bool = False) -> bool:
    try:
        return subprocess.run([python, "-I", *arguments], capture_output=quiet).returncode == 0
    except OSError:
        return False


def prepare(folder: Path) -> None:
    """Keep an environment that works, and make a fresh one otherwise."""
    if not (folder / OURS).is_file() and folder.is_dir() and any(folder.iterdir()):
        raise InputError(f"{folder} holds files that are not GSAC's; move them, or set GSAC_HOME to another folder")
    if not succeeds(python_in(folder), "-m", "pip", "--version", quiet=True):
        remove(folder)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / OURS).write_text("The GSAC add-in's private Python. uninstall.cmd removes this folder.\n")
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")


def remove(folder: Path) -> None:
    if (folder / OURS).is_file():
        for entry in folder.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry.name != OURS:
                entry.unlink()
        shutil.rmtree(folder)  # the marker goes last, so that an interrupted removal can be run again


def install_package(python: Path) -> None:
    """From a copy, because pip builds in the source folder, which may be read-only or hold a stale build."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as source:
        for name in PACKAGE_FOLDERS:
            shutil.copytree(ROOT / name, Path(source, name), ignore=shutil.ignore_patterns("__pycache__"))
        for name in PACKAGE_FILES:
            shutil.copyfile(ROOT / name, Path(source, name))
        if not succeeds(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", source):
            raise InputError(
                "the libraries could not be installed; check your internet connection or proxy, and try again"
            )


def install(machine: windows.Windows) -> bool:
    registration.require_ready(machine)
    folder = environment(machine)
    print(f"Setting up {folder}. The first time takes a few minutes.", flush=True)
    prepare(folder)
    install_package(python_in(folder))
    return all(succeeds(python_in(folder), "-m", "gsac_xl", "addin", step) for step in ("install", "doctor"))


def uninstall(machine: windows.Windows) -> bool:
    registration.uninstall(machine)
    remove(environment(machine))
    print("GSAC is removed. Your workbooks were not touched.")
    return True


def main(arguments: list[str]) -> int:
    if arguments not in (["install"], ["uninstall"]):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        if (machine := windows.current()) is None:
            raise InputError(registration.NOT_WINDOWS)
        return 0 if (install if arguments == ["install"] else uninstall)(machine) else 1
    except (InputError, OSError, subprocess.CalledProcessError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
