"""gsac addin"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gsac_xl.errors import InputError

if TYPE_CHECKING:
    from gsac_xl.addin.windows import Windows

addin = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Build, install, remove or check the Excel add-in."
)


@addin.command()
def build(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="An .xlam file.")] = Path("gsac.xlam"),
) -> None:
    """Write the add-in without installing it. Works on any system."""
    from gsac_xl.addin.build import build
    from gsac_xl.addin.runtime import Runtime
    from gsac_xl.cli.printing import check_output, note
    from gsac_xl.files import write_atomically

    check_output(output, suffixes=(".xlam",))
    runtime = Runtime.here()
    write_atomically(output, build(runtime))
    print(f"Wrote {output}")
    note([f"It starts {runtime.python} and needs xlwings {runtime.xlwings_version} there."])


@addin.command()
def install() -> None:
    """Build the add-in for this Python and have Excel load it. Needs no administrator rights."""
    from gsac_xl.addin import build, registration
    from gsac_xl.addin.runtime import Runtime

    windows = _windows()
    registration.install(windows, build.build(Runtime.here()))
    print(f"Installed {windows.add_in}. Open Excel and press Check installation on the GSAC tab.")


@addin.command()
def uninstall() -> None:
    """Remove the add-in from Excel. Your workbooks are not touched."""
    from gsac_xl.addin import registration

    print("Removed the add-in." if registration.uninstall(_windows()) else "The add-in was not installed.")


@addin.command()
def doctor() -> None:
    """Look for faults in the installation, and say how to cure each. Exits with 1 if there are any."""
    from gsac_xl.addin import windows
    from gsac_xl.addin.doctor import problems
    from gsac_xl.addin.runtime import Runtime

    found = problems(windows.current(), Runtime.here())
    print("\n".join(f"Problem: {problem}." for problem in found) or "No problem found with the installation.")
    raise typer.Exit(1 if found else 0)


def _windows() -> "Windows":
    from gsac_xl.addin import registration, windows

    if (found := windows.current()) is None:
        raise InputError(registration.NOT_WINDOWS)
    return found
