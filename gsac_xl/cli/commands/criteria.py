"""gsac criteria"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import FormatOption, Formulas, FormulasOption, OutputOption, SetOption, parse_settings
from gsac_xl.errors import InputError

DRAWS, SEED = 100_000, 1


class Method(StrEnum):
    clea = "clea"
    sniffer = "sniffer"


def criteria(
    substances: Annotated[
        list[str] | None,
        typer.Argument(metavar="FILE|NAME", help="Substance tables, or names or CAS numbers from the library."),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every substance in the library.")] = False,
    method: Annotated[Method, typer.Option(help="The exposure model.", case_sensitive=False)] = Method.clea,
    land_use: Annotated[
        list[str] | None,
        typer.Option(metavar="U", help="A land use, all (the default), or a table of your own (clea). May repeat."),
    ] = None,
    som: Annotated[str | None, typer.Option(metavar="PERCENT", help="Soil organic matter. Default: 1.")] = None,
    soil: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="sandy loam (the default), or a table of one soil (clea).")
    ] = None,
    building: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="house, office, or a table of one building (clea).")
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATHWAY",
            help="Leave out a pathway, or a group: garden, soil-contact (a capped site), dermal, dust or vapour "
            "(clea). May repeat.",
        ),
    ] = None,
    changes: SetOption = None,
    sensitivity: Annotated[bool, typer.Option("--sensitivity", help="Rank the inputs by their effect.")] = False,
    uncertainty: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Distributions of inputs: gives percentiles of the criterion.")
    ] = None,
    draws: Annotated[int | None, typer.Option(metavar="N", help=f"For --uncertainty. Default: {DRAWS}.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help=f"For --uncertainty. Default: {SEED}.")] = None,
    output: OutputOption = None,
    form: FormatOption = None,
    formulas: FormulasOption = Formulas.native,
) -> None:
    """Derive soil criteria for each substance and land use."""
    from gsac_xl.assessment import variation
    from gsac_xl.cli import printing
    from gsac_xl.tables import scenario

    named = [*(substances or ()), *(land_use or ()), soil or "", building or "", str(uncertainty or "")]
    printing.check_output(output, [Path(each) for each in named if scenario.is_file(each)])
    if not substances and not everything:
        raise InputError("name a substance or a table, or give --all; gsac substances lists the library")
    if method is Method.sniffer and (soil or building or without):
        raise InputError("--soil, --building and --without are for --method clea; --set changes SNIFFER's inputs")
    if uncertainty is None and (draws, seed) != (None, None):
        raise InputError("--draws and --seed need --uncertainty FILE")
    settings = parse_settings(changes)
    if som is not None:
        if "som" in settings:
            raise InputError("--som and --set both give som")
        settings["som"] = som.removesuffix("%")

    request = scenario.Scenario(substances or (), everything, land_use or (), settings)
    plan = None
    if uncertainty is not None:
        plan = request.plan(uncertainty, DRAWS if draws is None else draws, SEED if seed is None else seed)
    if method is Method.clea:
        from gsac_xl.assessment.clea import report

        assessment = request.by_clea(soil, building, without or ())
    else:
        from gsac_xl.assessment.sniffer import report

        assessment = request.by_sniffer()
    varied = None
    if sensitivity or plan:
        varied = variation.vary(
            method, [*map(assessment.inputs, range(assessment.count))], ranked=sensitivity, plan=plan
        )

    def workbook() -> bytes:
        from importlib import import_module

        from gsac_xl.workbook.variation import add_sheets
        from gsac_xl.workbook.writer import to_xlsx

        book = import_module(f"gsac_xl.workbook.templates.{method}").build(assessment)
        if varied:
            add_sheets(book, varied)
        return to_xlsx(book, udf=formulas is Formulas.udf)

    table, shown = variation.reports(report(assessment), varied) if varied else (report(assessment), [])
    printing.deliver(table, output, form, workbook, shown)
