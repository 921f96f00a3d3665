"""What kind of row this is: values, a note, a total or a ruled line."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gsac_xl.core.words import fold
from gsac_xl.tables.cells import Percent, Unreadable

NUMBER_LIKE = re.compile(r"[<>+−-]? ?[.,]?\d[\d.,' ]*(e[+-]?\d+)? ?%?", re.IGNORECASE)
NOTE = re.compile(
    r"[#*†©`]|//|---|\(\d\) |(notes?|nb|n\.b\.|sources?|key|references?|comments?|end|end of \w+)( \d+)?\s*(:|$| - )"
    r"|(prepared|checked|approved|exported|generated|printed|created|updated|page \d|all \w+)\b"
    r"|(date|project|site|client|job|author|rev\w*|version|status|units?|abbreviations|disclaimer|contact)\b[\w .]*:",
    re.IGNORECASE,
)
SENTENCE = re.compile(r"\s(is|are|was|were|has|have|by|from|the|see|not|=)\s", re.IGNORECASE)
TOTALS = frozenset(("total", "totals", "grand total", "sum"))


def is_numeric(cell: object) -> bool:
    return isinstance(cell, float | Percent) or (isinstance(cell, str) and bool(NUMBER_LIKE.fullmatch(cell)))


def is_dash(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip("-–—=_"))


def filled(row: Sequence[object]) -> list[object]:
    return [cell for cell in row if cell is not None]


def is_total(row: Sequence[object]) -> bool:
    label, *rest = filled(row)
    return fold(str(label)) in TOTALS and all(map(is_numeric, rest))


def is_note(row: Sequence[object], valued: Sequence[int], delimiter: str) -> bool:
    """`valued` are the columns in which a number marks a row of values, whatever its first cell says."""
    first = next(cell for cell in row if cell is not None)
    if not isinstance(first, str):
        return False
    if first.startswith(("#", "//")) and not re.match(r"#\d", first):
        return True
    values = [row[column] for column in valued if column < len(row) and row[column] is not first]
    if any(is_numeric(cell) or isinstance(cell, Unreadable) for cell in values):
        return False
    cells = filled(row)
    is_prose = len(cells) == 1 or (delimiter and row[: len(cells)] == cells)  # a sentence's commas split it
    return bool(NOTE.match(first) or (is_prose and SENTENCE.search(first)))


def has_split_number(row: Sequence[object]) -> bool:
    return any(
        re.fullmatch(r"-?\d+,(\d+|\d{3}\.\d+)|-?[1-9],\d+[eE][+-]?\d+", f"{left},{right}")
        for left, right in pairwise(row)
    )
