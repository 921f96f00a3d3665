"""CSV and its relatives: text split by commas, semicolons, tabs or bars."""

import csv
import io
import re

from gsac_xl.errors import InputError
from gsac_xl.tables.cells import Unreadable, clean
from gsac_xl.tables.limits import check_cells, check_rows
from gsac_xl.tables.sheet import Grid

DELIMITERS = "\t;|,"  # a tie goes to the earlier, because commas also turn up in names and numbers
DECLARATION = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
ERRORS = frozenset(("#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!"))
ERROR_REASON = "correct the error in that cell, or clear it"
SAMPLE_LENGTH = 50_000


def parse_delimited(text: str, origin: str) -> Grid:
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%pdf|\{\\rtf|[\[{]\s*[{\"])", text, re.IGNORECASE):
        raise InputError(f"{origin} is a web page, XML, JSON or a document, not a table; save it as CSV or .xlsx")
    if declared := DECLARATION.match(text):
        delimiter, text = declared[1], text[declared.end() :]  # Excel does not count this line as a row
    else:
        delimiter = _find_delimiter(text[:SAMPLE_LENGTH])
    # Excel writes out rows that are merely formatted, sometimes a million of them.
    end = len(text.rstrip(f"{delimiter}\r\n "))
    text = text[:end] + re.split(r"[\r\n]", text[end:], maxsplit=1)[0]
    check_rows(max(text.count("\n"), text.count("\r") - text.count("\r\r\n")) + 1, origin)
    check_cells(text.count(delimiter), origin)
    rows = _split(text.replace("\r\r\n", "\n"), delimiter, origin)
    cells = {field: _cell(field) for field in {field for row in rows for field in row}}
    return Grid(origin, [[cells[field] for field in row] for row in rows], delimiter)


def _find_delimiter(sample: str) -> str:
    """The one that yields most cells, counting only lines in which no other looks like a delimiter."""
    lines = re.sub(r'"[^"]*"', "x", sample).splitlines()
    in_use = {"\t": r"\S\t+[^\s,;]", ";": r";(?! )", "|": r"\|", ",": r"(?<!\d),(?! )|,(?![\d ])"}

    def score(delimiter: str) -> tuple[int, int]:
        rivals = re.compile("|".join(pattern for other, pattern in in_use.items() if other != delimiter))
        split = [line for line in lines if delimiter in line.strip()]
        cells = sum(line.count(delimiter) + 1 for line in split if not rivals.search(line.strip(",; ")))
        return cells, len(split)

    best = max(DELIMITERS, key=score)
    return best if any(score(best)) else ","


def _split(text: str, delimiter: str, origin: str) -> list[list[str]]:
    if '" ' in text:  # padding after a closing quote, which the strict reader refuses
        mark = re.escape(delimiter)
        text = re.sub(rf'(?<![^{mark}\r\n])( *"[^"]*(?:""[^"]*)*") *', r"\1", text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    line = 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _has_swallowed_a_row(row, delimiter):
                raise csv.Error
            line = reader.line_num
            rows.append(row)
    except csv.Error:
        raise InputError(
            f'{origin}, row {len(rows) + 1} has a quotation mark (") that is not closed at the end of its cell, '
            f"or a cell of more than {csv.field_size_limit():,} characters"
        ) from None
    return rows


def _has_swallowed_a_row(row: list[str], delimiter: str) -> bool:
    """Two stray quotation marks, such as ditto marks, make one cell of all that lies between them."""
    bare = re.compile(rf"{re.escape(delimiter)}(?! )")
    return any(("\n" in field or "\r" in field) and len(bare.findall(field)) >= len(row) - 1 > 0 for field in row)


def _cell(field: str) -> object:
    text = clean(field)
    if text is None or text[0] not in "#'=":
        return text
    if text in ERRORS:
        return Unreadable(text, ERROR_REASON)
    # Two ways to stop Excel from interpreting a cell. Our own CSV files use the first.
    guarded = re.fullmatch(r"""'\s*([=+@-].*)|="([^"]*)\"""", text, re.DOTALL)
    return clean(guarded[1] or guarded[2]) if guarded else text
