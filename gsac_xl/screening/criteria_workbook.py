"""Criteria from a workbook that `gsac criteria` wrote, with whatever the user has changed in it since."""

import math
from collections.abc import Sequence
from pathlib import Path

from gsac_xl.assessment import clea
from gsac_xl.assessment.experiment import METHODS
from gsac_xl.core.ops import NO_LIMIT_TEXT
from gsac_xl.core.words import match_choice
from gsac_xl.errors import InputError
from gsac_xl.models.sniffer import SUPERSEDED
from gsac_xl.screening.criteria import SUPPLIED, Criterion, Source
from gsac_xl.screening.determinands import Register
from gsac_xl.screening.rows import as_text, cas_text, listed
from gsac_xl.tables.cells import Unreadable
from gsac_xl.tables.own_workbooks import named_cells, template_of
from gsac_xl.tables.sheet import Grid

CAUTIONS = {"clea": clea.CAUTION, "sniffer": SUPERSEDED}


def holds_criteria(grids: Sequence[Grid]) -> bool:
    return template_of(grids) in CAUTIONS


def read_workbook(path: Path, grids: Sequence[Grid], name: str, land_use: str, register: Register) -> Source:
    template = template_of(grids)
    result = f"calc_{METHODS[template].criterion}"
    source = Source(name, notes=[CAUTIONS[template]])
    source.notes.append(f"{name}: its saved results are used. gsac regenerate --check audits them.")
    cases = _cases(path, grids, result)
    entries = []
    for case in cases:
        if not match_choice(as_text(case["land_use"]), (land_use,)):
            continue
        substance, value, som = as_text(case["substance"]), case[result], case["som"]
        value = math.inf if value == NO_LIMIT_TEXT else value
        if not (isinstance(value, float) and value > 0 and isinstance(som, float)):
            problem = "has no saved value" if isinstance(value, Unreadable) else f"is {as_text(value)!r}"
            raise InputError(f"{path}: the criterion for {substance} {problem}; run gsac regenerate on it")
        saturation = case["calc_c_sat"] if isinstance(case["calc_c_sat"], float) else math.nan
        criterion = Criterion(value, f"{name}, {som:g} % SOM", as_text(case["status"]) or SUPPLIED, som, saturation)
        entries.append((substance, cas_text(case["cas"]), criterion))
        if flags := [each for each in (case["calc_warnings"], case["calc_assumptions"]) if isinstance(each, str)]:
            source.notes.append(f"{name}, {substance}: {' '.join(flags)}")
    source.add(entries, register)
    if not source.criteria:
        offered = listed(dict.fromkeys(as_text(case["land_use"]) for case in cases))
        raise InputError(f"{path} has no criteria for {land_use}, only for {offered}")
    return source


def _cases(path: Path, grids: Sequence[Grid], result: str) -> list[dict[str, object]]:
    count = len(named_cells(grids, result))
    optional = ("calc_c_sat", "calc_assumptions")  # CLEA's alone
    columns = {}
    for name in (result, "substance", "cas", "land_use", "som", "status", "calc_warnings", *optional):
        cells = named_cells(grids, name) or ([None] if name in optional else [])
        if not count or len(cells) not in (1, count):
            raise InputError(f"{path}: the cells named {name} have been deleted or moved; undo that")
        columns[name] = cells * (count // len(cells))
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
