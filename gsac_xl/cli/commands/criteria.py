"""gsac criteria"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import FormatOption, Formulas, FormulasOption, OutputOption, SetOption, parse_settings
from gsac_xl.errors import InputError


class Method(StrEnum):
    sniffer = "sniffer"


def criteria(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Substance tables.")],
    method: Annotated[Method, typer.Option(help="The exposure model.")],
    land_use: Annotated[
        list[str] | None, typer.Option(metavar="U", help="A land use, or all (the default). May repeat.")
    ] = None,
    som: Annotated[str | None, typer.Option(metavar="PERCENT", help="Soil organic matter. Default: 1.")] = None,
    changes: SetOption = None,
    output: OutputOption = None,
    form: FormatOption = None,
    formulas: FormulasOption = Formulas.native,
) -> None:
    """Derive soil assessment criteria, in mg/kg, for each substance and land use."""
    from gsac_xl.assessment import sniffer
    from gsac_xl.assessment.cases import parse_land_uses
    from gsac_xl.cli import printing
    from gsac_xl.models.sniffer_steps import MODEL
    from gsac_xl.tables.reader import read_table

    printing.check_output(output, files)
    settings = parse_settings(changes)
    if som is not None:
        if "som" in settings:
            raise InputError("--som and --set both give som")
        settings["som"] = som
    land_uses = parse_land_uses(land_use or ())
    known = {*MODEL.input_names, *sniffer.CLEA_ONLY, "solubility"}
    tables = [read_table(path, known) for path in files]
    warnings = [warning for table in tables for warning in table.warnings]
    try:
        assessment = sniffer.assess([record for table in tables for record in table.records], land_uses, settings)
    except InputError as error:
        raise InputError(" ".join([f"{error}.", *warnings]) if warnings else str(error)) from None
    assessment.notes[:0] = warnings

    def workbook() -> bytes:
        from gsac_xl.workbook.templates.sniffer import build
        from gsac_xl.workbook.writer import to_xlsx

        return to_xlsx(build(assessment), udf=formulas is Formulas.udf)

    printing.deliver(sniffer.report(assessment), output, form, workbook)
