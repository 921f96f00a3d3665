"""gsac regenerate"""

import sys
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.cli.options import Formulas, SetOption, parse_settings
from gsac_xl.errors import InputError

FAILED = "could not be used"


def regenerate(
    paths: Annotated[list[Path], typer.Argument(metavar="BOOK|FOLDER", help="Workbooks, or folders of them.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Write here, not in place: a file, or a folder for several."
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing. Exit 1 if a value is stale or a cell is typed over.")
    ] = False,
    changes: SetOption = None,
    substance: Annotated[
        str | None, typer.Option(metavar="NAME|CAS|all", help="The substance whose inputs --set changes.")
    ] = None,
    formulas: Annotated[
        Formulas | None, typer.Option(help="Convert: native needs only Excel; udf calls the add-in's functions.")
    ] = None,
    recursive: Annotated[bool, typer.Option("--recursive", "-r", help="Look in the folders within a folder.")] = False,
) -> None:
    """Update or audit saved workbooks, without Excel.

    Your own work is kept, and each result that moves is listed.
    """
    from rich.progress import track

    from gsac_xl.cli import printing
    from gsac_xl.workbook.regeneration import runs
    from gsac_xl.workbook.regeneration.outcome import CHECK_FAILED
    from gsac_xl.workbook.regeneration.settings import Settings

    settings = Settings(parse_settings(changes), substance)
    if check and (output or changes or formulas):
        raise InputError("--check changes nothing, so it cannot go with -o, --set or --formulas")
    if substance is not None and not (changes and substance.strip()):
        raise InputError("--substance takes a name, and says whose inputs --set changes")
    jobs, notes = runs.plan(paths, output, recursive=recursive)
    printing.note(notes)

    tally: Counter[str] = Counter()
    # The bar shares the terminal with standard output, and is left out when that goes to a file.
    with_bar = len(jobs) > 1 and sys.stdout.isatty()
    udf = None if formulas is None else formulas is Formulas.udf
    with closing(runs.run_all(jobs, settings, udf, check=check)) as outcomes:
        shown = track(outcomes, "Workbooks", len(jobs), transient=True) if with_bar else outcomes
        for job, outcome in zip(jobs, shown, strict=True):
            if isinstance(outcome, InputError):
                printing.note([str(outcome)], "Error")
                tally[FAILED] += 1
                continue
            tally[outcome.verdict(check=check)] += 1
            print(*map(printing.printable, outcome.lines(job.path, check=check)), sep="\n", flush=True)
            printing.note(f"{job.path}: {note}" for note in outcome.notes)
    if len(jobs) > 1:
        print(f"{len(jobs)} workbooks: {', '.join(f'{count} {verdict}' for verdict, count in tally.items())}")
    raise typer.Exit(2 if tally[FAILED] else 1 if tally[CHECK_FAILED] else 0)
