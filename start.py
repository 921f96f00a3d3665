"""Set the project up in .venv, then run the example or the tests. Needs only Python 3.11 or later.

python start.py         derive criteria for benzo(a)pyrene and write bap.xlsx
python start.py test    run the tests; further arguments go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)


def run(program: str, *arguments: str) -> None:
    status = subprocess.call([str(PROGRAMS / program), *arguments], cwd=ROOT)
    if status:
        sys.exit(status)


def install(extras: str = "") -> None:
    print("Setting up in .venv. The first time takes a minute or two.", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    run("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", "." + extras)


def run_example() -> None:
    table = "gsac_xl/data/examples/sniffer-bap.csv"
    run("gsac", "criteria", table, "--method=sniffer", "--land-use=residential with plant uptake", "-o", "bap.xlsx")
    activate = r".venv\Scripts\activate" if os.name == "nt" else "source .venv/bin/activate"
    print(f"\nOpen bap.xlsx. To use the gsac command in this terminal, first run: {activate}")


def main(arguments: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Python 3.11 or later is needed; this is {sys.version.split()[0]}.")
    if not arguments:
        install()
        run_example()
    elif arguments[0] == "test":
        install("[test]")
        run("python", "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
