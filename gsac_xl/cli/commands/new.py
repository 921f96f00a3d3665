"""gsac new"""

from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import Formulas, FormulasOption
from gsac_xl.errors import InputError
from gsac_xl.workbook import templates


def new(
    template: Annotated[str, typer.Argument(metavar="TEMPLATE", help=f"One of: {', '.join(templates.names())}.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Default: TEMPLATE.xlsx.")
    ] = None,
    formulas: FormulasOption = Formulas.native,
) -> None:
    """Write a template workbook with a worked example in it."""
    from gsac_xl.cli.printing import check_output, write
    from gsac_xl.workbook.writer import to_xlsx

    check_output(output, suffixes=(".xlsx",))
    book = templates.example(template.casefold())
    path = output or Path(f"{book.template}.xlsx")
    if output is None and path.exists():
        raise InputError(f"{path} already exists and may hold your work; name the file to write with -o")
    write(path, to_xlsx(book, udf=formulas is Formulas.udf))
    print(f"Wrote {path}")
