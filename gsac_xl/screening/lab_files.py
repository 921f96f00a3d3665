"""Reading a laboratory's file, whichever form it takes."""

import codecs
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.screening import ags
from gsac_xl.screening.crosstab import read_crosstab
from gsac_xl.screening.determinands import Register
from gsac_xl.screening.headings import role_of, split_unit, unit_in_titles
from gsac_xl.screening.readings import LEACHATE_NAME, to_mg_kg
from gsac_xl.screening.rows import HEADER_ROWS, TOO_LONG, LabFile, LabRow, as_text, cas_text, listed, name_samples
from gsac_xl.tables.grid import Grid, read_grids
from gsac_xl.tables.limits import COMPOUND_START, ZIP_START, read_bytes
from gsac_xl.tables.own_workbooks import refuse_own_workbook
from gsac_xl.tables.text import decode

OTHER_MEDIUM_SHEET = re.compile(r"(leachate|eluate|(ground ?|surface )?water)s?( (results|analysis|data|samples))?")
PLACE_ROLES = ("location", "sample", "lab_sample")
CELL_FIELDS = ("depth", "text", "value", "limit")
TEXT_FIELDS = ("name", "code", "matrix", "method", "unit", "qualifier", "detect_flag", "result_type")


def read_lab_file(path: Path, name: str, register: Register) -> LabFile:
    content = read_bytes(path)
    if not content.startswith((ZIP_START, COMPOUND_START)):
        text = _decode(content, str(path))
        if ags.is_ags(text):
            return ags.read_ags(name, text)
        if path.suffix.casefold() == ".ags":
            raise InputError(f'{path} is not an AGS file: it does not start with a "GROUP" line or a "**" line')
    grids = [grid for grid in read_grids(path) if grid.rows]
    refuse_own_workbook(path, grids, "a file of laboratory results")
    lab = LabFile(name)
    for grid in grids:
        sheet = _read_list(grid, name) or read_crosstab(grid, name, register)
        if sheet is None:
            lab.notes.append(f"{grid.origin} is not a table of results and is not read.")
            continue
        for row in sheet.rows:
            row.notation = grid.notation
            if len(grids) > 1:
                row.place = f"{grid.sheet}, {row.place}"
            if not row.matrix and OTHER_MEDIUM_SHEET.fullmatch(fold(grid.sheet)):
                row.matrix = grid.sheet
        if sheet.rows and not any(row.unit or re.search(r"\d ?[%a-z]", as_text(row.text)) for row in sheet.rows):
            raise InputError(f"{grid.origin} gives no units; add a Unit column, or write mg/kg in the headings")
        if grid.hidden or grid.hidden_rows or grid.hidden_columns:
            lab.notes.append(f"{grid.origin}: what is hidden in the sheet is read too.")
        if not any(row.matrix for row in sheet.rows) and (headings := _leachate_headings(grid)):
            lab.notes.append(
                f"{grid.origin} has the heading {headings[0]!r}, but results in mg/kg under it are taken as soil "
                "unless their own names say leachate."
            )
        lab.rows += sheet.rows
        lab.notes += sheet.notes
    if not lab.rows:
        raise InputError(
            f"{path} has no results that can be recognised: it needs columns for the location, substance, result and "
            "unit, or else samples along one edge and substances along the other"
        )
    return lab


def _decode(content: bytes, origin: str) -> str:
    """A stray byte in a driller's remark must not cost a whole AGS file, whose codes and numbers are all ASCII."""
    try:
        return decode(content, origin)
    except InputError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        if not ags.is_ags(text):
            raise
        return text


def _leachate_headings(grid: Grid) -> list[str]:
    filled = ([cell for cell in row if cell is not None] for row in grid.rows)
    return [str(cells[0]) for cells in filled if len(cells) == 1 and LEACHATE_NAME.search(fold(str(cells[0])))]


def _columns(header: Sequence[object]) -> dict[str, list[int]] | None:
    """The positions of each role, if this row heads a list of results."""
    columns: dict[str, list[int]] = {}
    for position, cell in enumerate(header):
        columns.setdefault(role_of(cell), []).append(position)
    return columns if columns.keys() & {"name", "cas", "code"} and columns.keys() & {"text", "value"} else None


def _read_list(grid: Grid, name: str) -> LabFile | None:
    """A table with one result to a row."""
    start = next((index for index, row in enumerate(grid.rows[:HEADER_ROWS]) if _columns(row)), None)
    if start is None:
        return None
    header = grid.rows[start]
    columns = _columns(header) or {}
    several = len(columns.get("text", ())) > 1 or len(columns.get("value", ())) > 1
    labelled_above = any(role_of(cell) in PLACE_ROLES for row in grid.rows[:start] for cell in row)
    if columns.keys().isdisjoint(PLACE_ROLES) and (several or labelled_above):
        return None  # "Result" stands under each sample of a cross-tabulation
    if several:
        raise InputError(f"{grid.origin}, row {start + 1} has more than one column of results; keep one")
    lab = LabFile(name)
    if unused := [as_text(header[position]) for position in columns.get("", ()) if header[position] is not None]:
        lab.notes.append(f"{grid.origin}: these columns are not used: {listed(unused)}.")
    title_unit = unit_in_titles(grid.rows[:start])
    for index in range(start + 1, len(grid.rows)):
        cells = grid.rows[index]
        filled = [cell for cell in cells if cell is not None]
        if filled and role_of(filled[0]) and (repeated := _columns(cells)):
            header, columns = cells, repeated
            continue
        given = {role: grid.cell(index, positions[0]) for role, positions in columns.items()}
        result = given.get("text", given.get("value"))
        if (
            index == start + 1
            and given.get("name") is None
            and isinstance(result, str)
            and to_mg_kg(result.strip("()"))
        ):
            title_unit = result.strip("()")
        elif len(filled) > 1 or result is not None:  # a lone cell is a section's title or a footnote
            lab.rows.append(_list_row(LabRow(name, f"row {index + 1}"), given, header, columns, title_unit))
            if any(cell is not None for cell in cells[len(header) :]):
                lab.rows[-1].damage = TOO_LONG
    name_samples(lab, grid.origin)
    return lab


def _list_row(
    row: LabRow, given: dict[str, Any], header: Sequence[object], columns: dict[str, list[int]], title_unit: str
) -> LabRow:
    def heading_unit(role: str) -> str:
        return split_unit(as_text(header[columns[role][0]]))[1] if role in columns else ""

    for role in CELL_FIELDS:
        setattr(row, role, given.get(role))
    for role in TEXT_FIELDS:
        setattr(row, role, as_text(given.get(role)))
    row.describe_sample(given, heading_unit("depth"))
    row.cas = cas_text(given.get("cas"))
    row.name, name_unit = split_unit(row.name)
    row.limit_unit = heading_unit("limit")
    stated = heading_unit("text") or heading_unit("value")
    row.unit = row.unit or name_unit or stated or title_unit
    if to_mg_kg(stated) and to_mg_kg(row.unit) not in (None, to_mg_kg(stated)):
        row.damage = f"the heading says {stated} but the row says {row.unit}"
    if fold(as_text(given.get("detected"))) in ("false", "no", "n", "0"):
        row.qualifier = "<"
    if "value" not in columns and row.qualifier:
        row.text, row.value = None, row.text  # a table that keeps the sign apart has only the number here
    return row
