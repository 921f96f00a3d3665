"""gsac screen"""

from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import FormatOption, OutputOption
from gsac_xl.errors import InputError


def screen(
    files: Annotated[list[Path], typer.Argument(metavar="LAB", help="AGS4, AGS3, .csv or .xlsx results.")],
    land_use: Annotated[str, typer.Option(metavar="U", help="One land use.")] = "residential with plant uptake",
    som: Annotated[str, typer.Option(metavar="PERCENT", help="Soil organic matter.")] = "1",
    criteria: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE|derived|c4sl", help="May repeat; the first with a value wins. Default: derived, then c4sl."
        ),
    ] = None,
    output: OutputOption = None,
    form: FormatOption = None,
    statistics: Annotated[
        bool, typer.Option("--statistics", help="Give one row per substance, with its mean and confidence limits.")
    ] = False,
    min_depth: Annotated[float | None, typer.Option(metavar="M", help="Statistics from this depth down.")] = None,
    max_depth: Annotated[float | None, typer.Option(metavar="M", help="Statistics down to this depth.")] = None,
    location: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Statistics for this location. May repeat, and hold *.")
    ] = None,
    exclude_location: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Statistics without this location. May repeat.")
    ] = None,
) -> None:
    """Compare a laboratory's soil results with assessment criteria."""
    from gsac_xl.cli import printing
    from gsac_xl.core.checks import check_value
    from gsac_xl.core.glossary import GLOSSARY
    from gsac_xl.screening import report
    from gsac_xl.screening.results import Filter
    from gsac_xl.screening.screen import screen as run

    printing.check_output(output, [*files, *map(Path, criteria or ())])
    for option, depth in (("--min-depth", min_depth), ("--max-depth", max_depth)):
        if depth is not None and not depth >= 0:
            raise InputError(f"{option} is {depth:g}; it must be a depth in metres, 0 or more")
    screening = run(
        files,
        check_value(GLOSSARY["land_use"], land_use),
        float(check_value(GLOSSARY["som"], som.removesuffix("%"))),
        criteria or (),
        Filter(min_depth, max_depth, location or (), exclude_location or ()),
    )

    def workbook() -> bytes:
        from gsac_xl.workbook.screening import build
        from gsac_xl.workbook.writer import to_xlsx

        return to_xlsx(build(screening))

    if statistics:
        printing.deliver(report.by_substance(screening), output, form, workbook)
    else:
        printing.deliver(report.by_result(screening), output, form, workbook, [report.summary(screening)])
