"""Options that several commands share."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from gsac_xl.errors import InputError


class Format(StrEnum):
    csv = "csv"
    json = "json"


class Formulas(StrEnum):
    native = "native"
    udf = "udf"


OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write a live workbook (.xlsx), a .csv or a .json.")
]
FormatOption = Annotated[Format | None, typer.Option("--format", help="Print this format instead of a table.")]
FormulasOption = Annotated[
    Formulas, typer.Option(help="native needs only Excel; udf puts the add-in's functions in the cells.")
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change an input for every case. May repeat.")
]


def parse_settings(pairs: Sequence[str] | None) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs or ():
        name, separator, value = pair.partition("=")
        name = name.strip().casefold()
        if not separator or not name:
            raise InputError(f"--set {pair!r} must be NAME=VALUE, as in som=2.5")
        if name in settings:
            raise InputError(f"--set gives {name} twice")
        settings[name] = value
    return settings
