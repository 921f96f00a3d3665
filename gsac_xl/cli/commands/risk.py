"""gsac risk"""

from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import FormatOption, Formulas, FormulasOption, OutputOption, SetOption, parse_settings
from gsac_xl.errors import InputError


def risk(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The workbook from `gsac new risk`, or a plain table.")],
    properties: Annotated[
        Path | None, typer.Option(metavar="FILE", help="US EPA's RSL parameter workbook, to fill in blank properties.")
    ] = None,
    changes: SetOption = None,
    output: OutputOption = None,
    form: FormatOption = None,
    formulas: FormulasOption = Formulas.native,
    spare: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=500, help="Empty columns for more substances in a workbook.")
    ] = None,
) -> None:
    """Work out hazard and risk from soil and groundwater results.

    Gives intakes, hazard quotients, cancer risks and target concentrations.
    """
    from gsac_xl.assessment.risk import assess, report
    from gsac_xl.cli import printing
    from gsac_xl.tables.epa import PropertyTable
    from gsac_xl.workbook.risk_inputs import read_inputs

    printing.check_output(output, [file, *([properties] if properties else [])])
    settings = parse_settings(changes)
    inputs = read_inputs(file)
    records, notes = PropertyTable(properties).fill(inputs.records) if properties else (inputs.records, [])
    notes = [*inputs.warnings, *notes]
    try:
        assessment = assess(records, settings)
    except InputError as error:  # a misspelt heading, or a substance that was not found, is often the cause
        raise InputError(" ".join([f"{error}.", *notes]) if notes else str(error)) from None
    assessment.notes[:0] = notes

    def workbook() -> bytes:
        from gsac_xl.workbook.templates.risk import build
        from gsac_xl.workbook.writer import to_xlsx

        return to_xlsx(build(assessment, spare, inputs.project), udf=formulas is Formulas.udf)

    printing.deliver(report(assessment), output, form, workbook)
