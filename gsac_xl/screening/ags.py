"""AGS4 (groups ERES and ELRG) and AGS3 (group CNMT) files.

python-ags4 is not used: it skips a line that it does not recognise, where every line must be accounted for here, and it
refuses a whole file for a fault in a group that screening does not read.
"""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from gsac_xl.errors import InputError
from gsac_xl.screening.rows import LabFile, LabRow

RESULT_GROUPS = ("ERES", "ELRG", "CNMT")
READ_GROUPS = (*RESULT_GROUPS, "ABBR", "CODE", "GCHM")
GROUP_LINE = re.compile(r'\s*"?(?:GROUP"?\s*,\s*"?|\*\*\??)(\w+)"?[\s,"]*', re.IGNORECASE)

# For each field of a LabRow, the headings that may give it, best first. Headings of the group itself lack its prefix.
HEADINGS = {
    "location": ("LOCA_ID", "HOLE_ID"),
    "depth": ("SAMP_TOP", "SPEC_DPTH"),
    "name": ("NAME",),
    "code": ("CODE", "TYPE"),
    "cas": ("CAS", "CASC"),
    "matrix": ("MATX", "TTYP"),
    "method": ("METH",),
    "result_type": ("RTCD",),
    "text": ("RTXT", "RESL"),
    "value": ("RVAL",),
    "unit": ("RUNI", "UNIT"),
    "qualifier": ("IQLF", "LQLF"),
    "detect_flag": ("DETF",),
    "limit": ("RDLM", "LIM", "QLM", "MDLM"),
    "limit_unit": ("DUNI",),
}


@dataclass
class _Group:
    name: str
    version: int
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)  # with their line numbers
    damaged: dict[int, str] = field(default_factory=dict)  # the text of each bad row, by line number

    def records(self) -> Iterator[tuple[int, dict[str, str]]]:
        keys = [heading.removeprefix(f"{self.name}_") for heading in self.headings]
        for number, cells in self.rows:
            yield number, dict(zip(keys, map(str.strip, cells), strict=False))


def is_ags(text: str) -> bool:
    lines = [line for _, line in _lines(text[:20_000])]
    return any(
        GROUP_LINE.fullmatch(line) and following.lstrip('"').upper().startswith(("HEADING", "*"))
        for line, following in pairwise(lines)
    )


def read_ags(name: str, text: str) -> LabFile:
    groups = _read_groups(text)
    meanings = _meanings(groups)
    lab = LabFile(name)
    for group in groups:
        if group.name in RESULT_GROUPS:
            lab.rows += _lab_rows(name, group, meanings)
        elif group.name == "GCHM" and group.rows:
            lab.notes.append(f"{name}: geotechnical chemistry (group GCHM, {len(group.rows)} rows) is not read.")
    return lab


def _lab_rows(name: str, group: _Group, meanings: Mapping[tuple[str, str], str]) -> list[LabRow]:
    present = {heading.removeprefix(f"{group.name}_") for heading in group.headings}
    if (group.rows or group.damaged) and present.isdisjoint((*HEADINGS["text"], *HEADINGS["value"])):
        raise InputError(f"{name}: group {group.name} has no heading for the result")
    wanted = [(target, key) for target, keys in HEADINGS.items() for key in reversed(keys) if key in present]
    depth_unit = dict(zip(group.headings, group.units, strict=False)).get("SAMP_TOP", "").strip()
    rows = []
    for number, record in group.records():
        if number in group.damaged:
            damage = f"the line does not fit the group's {len(group.headings)} headings"
            rows.append(LabRow(name, f"line {number}", text=group.damaged[number], damage=damage))
            continue
        given: dict[str, Any] = {target: record[key] for target, key in wanted if record[key]}
        row = LabRow(name, f"line {number}", **given)
        row.sample = f"{record.get('SAMP_TYPE', '')} {record.get('SAMP_REF', '')}".strip() or record.get("SAMP_ID", "")
        row.code_meaning = meanings.get(("code", row.code)) or record.get("TNAM", "")
        row.preparation = f"{record.get('SPEC_REF', '')} {record.get('LMTH', '')}"
        row.matrix_meaning = meanings.get(("matrix", row.matrix), "")
        if row.depth and depth_unit not in ("", "m"):
            row.depth = f"{row.depth} {depth_unit}"
        rows.append(row)
    return rows


def _meanings(groups: list[_Group]) -> dict[tuple[str, str], str]:
    """What the file says that its determinand and matrix codes stand for."""
    targets = {
        f"{group}_{key}": each for group in RESULT_GROUPS for each in ("code", "matrix") for key in HEADINGS[each]
    }
    meanings = {}
    for group in groups:
        if group.name in ("ABBR", "CODE"):
            for _, record in group.records():
                if target := "code" if group.name == "CODE" else targets.get(record.get("HDNG", "")):
                    meanings[target, record.get("CODE", "")] = record.get("DESC", "")
    return meanings


def _read_groups(text: str) -> list[_Group]:
    groups: list[_Group] = []
    group = None
    for number, line in _lines(text):
        if start := GROUP_LINE.fullmatch(line):
            name = start[1].upper()
            group = _Group(name, 3 if "**" in line else 4) if name in READ_GROUPS else None
            groups += [group] if group else []
        elif group is not None:
            (_add_ags3_line if group.version == 3 else _add_ags4_line)(group, number, line)
    return groups


def _lines(text: str) -> list[tuple[int, str]]:
    """The lines that hold anything. A line break inside a quoted remark does not end its line."""
    lines: list[tuple[int, str]] = []
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        line = raw.strip(" \t\x1a\ufeff")  # DOS ended a file with 1A, and joined files keep their byte-order marks
        if not line.strip('", '):
            continue
        if lines and line[0] != '"' and lines[-1][1].count('"') % 2 and not line.startswith(("DATA,", "GROUP,", "*")):
            lines[-1] = (lines[-1][0], f"{lines[-1][1]} {line}")
        else:
            lines.append((number, line))
    return lines


def _cells(line: str, expected: int = 0) -> list[str]:
    # Splitting at "," survives the lone quotation marks that people type for inches.
    cells = line[1:-1].split('","')
    if len(cells) == expected and line[0] == line[-1] == '"':
        return [cell.replace('""', '"') for cell in cells] if '""' in "\0".join(cells) else cells
    try:
        cells = next(csv.reader([line], skipinitialspace=True))
    except csv.Error:
        return [line]
    while len(cells) > max(expected, 1) and not cells[-1].strip():
        cells.pop()
    return cells


def _add_row(group: _Group, number: int, line: str, cells: list[str], *, sound: bool = True) -> None:
    group.rows.append((number, cells))
    if not sound or len(cells) != len(group.headings):
        group.damaged[number] = line


def _add_ags4_line(group: _Group, number: int, line: str) -> None:
    kind, *cells = _cells(line, len(group.headings) + 1)
    kind = kind.strip().upper()
    if kind == "HEADING" and not group.rows:
        group.headings = [cell.strip().upper() for cell in cells]
    elif kind == "UNIT":
        group.units = cells
    elif kind != "TYPE":
        _add_row(group, number, line, cells, sound=kind == "DATA")


def _add_ags3_line(group: _Group, number: int, line: str) -> None:
    width = len(group.headings)
    cells = _cells(line, width)
    first = cells[0].strip().upper()
    if first.startswith("*") and not group.rows:
        group.headings += [cell.strip("*? ").upper() for cell in cells if cell.strip()]
    elif first == "<UNITS>" or (group.units and not group.rows and len(cells) < width and len(group.units) < width):
        group.units += cells
    elif first == "<CONT>" and group.rows and len(cells) == width:
        earlier = group.rows[-1][1]
        earlier[1:] = [start + rest for start, rest in zip(earlier[1:], cells[1:], strict=False)]
    else:
        _add_row(group, number, line, cells, sound=first != "<CONT>")
