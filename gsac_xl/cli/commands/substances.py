"""gsac substances"""

from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import FormatOption


def substances(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="Names or CAS numbers. Default: every substance.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write a table to edit: .xlsx, .csv or .json.")
    ] = None,
    form: FormatOption = None,
) -> None:
    """Show the substance library, or export it as a table to edit."""
    from gsac_xl.assessment import library
    from gsac_xl.cli import printing

    printing.check_output(output)
    chosen = library.pick(names) if names else library.records()
    table = library.table(chosen)

    def workbook() -> bytes:
        from gsac_xl.workbook.substance_table import to_xlsx

        return to_xlsx(table)

    printing.deliver(table, output, form, workbook, [library.details(chosen)] if names else [])
