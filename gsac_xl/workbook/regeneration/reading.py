"""What one of the user's formulas refers to, and whether the engine can be trusted to work it out as Excel does."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from formualizer import TokenizerError, TokenSubType, TokenType, tokenize

from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address, Area, parse_area
from gsac_xl.workbook.regeneration.worksheet import Element

_ON_VALUES = """ABS CONCATENATE EXP FALSE IF IFERROR IFNA INT ISBLANK ISERROR ISNA ISNUMBER ISTEXT LEFT LEN LN LOG LOG10
LOWER MID MOD NA NOT PI POWER RIGHT ROUND ROUNDDOWN ROUNDUP SQRT TEXT TRIM TRUE UPPER"""
_ON_RANGES = "AND AVERAGE COUNT COUNTA GEOMEAN MAX MEDIAN MIN OR PRODUCT STDEV SUM SUMPRODUCT"
EVERY_ARGUMENT = range(255)
# The functions that are compared with LibreOffice in the tests, and which of their arguments may be ranges. Anywhere
# else Excel takes one cell of a range, where the engine would take them all.
TRUSTED: dict[str, Iterable[int]] = {
    **dict.fromkeys(_ON_VALUES.split(), ()),
    **dict.fromkeys(_ON_RANGES.split(), EVERY_ARGUMENT),
    **dict.fromkeys(("COUNTIF", "INDEX", "LARGE", "PERCENTILE", "SMALL"), (0,)),
    **dict.fromkeys(("HLOOKUP", "MATCH", "VLOOKUP"), (1,)),
    "SUMIF": (0, 2),
}
FINDS_ITS_OWN_CELLS = {"INDIRECT", "OFFSET", "ANCHORARRAY"}
PLAIN_NUMBER_FORMAT = re.compile(r'"(#,##)?0(\.0+)?%?"')
DEEPEST_NAME = 20
_TABLE_REFERENCE = re.compile(r"([\w.\\]+)\[(?:(\[#This Row\]),)?\[?([^\[\]#']*)\]?\]", re.IGNORECASE)


@dataclass
class Reading:
    text: str = ""  # with names and table columns replaced by their cells
    areas: list[Area] = field(default_factory=list)
    trusted: bool = True
    reads_anything: bool = False  # its references cannot all be listed


class Reader:
    def __init__(self, package: Package) -> None:
        self.package = package

    def read(self, formula: str, home: Address, depth: int = 0) -> Reading:
        try:
            tokens = [token for token in tokenize(formula).tokens() if token.token_type != TokenType.Whitespace]
        except TokenizerError:
            tokens = []
        if not tokens or depth > DEEPEST_NAME:  # a data table has no text
            return Reading(trusted=False, reads_anything=True)
        reading = Reading()
        calls: list[tuple[str, int]] = []  # each open bracket's function, and the argument reached
        for index, token in enumerate(tokens):
            text = token.value
            if token.subtype == TokenSubType.Open:
                calls.append((re.sub(r"_XL(FN|WS)\.", "", text[:-1].upper()), 0))
                if token.token_type == TokenType.Func and calls[-1][0] not in TRUSTED:
                    reading.trusted = False
                    is_lambda = self.package.definition(calls[-1][0], home.sheet) is not None
                    reading.reads_anything |= is_lambda or calls[-1][0] in FINDS_ITS_OWN_CELLS
            elif token.subtype == TokenSubType.Close and calls:
                calls.pop()
            elif token.token_type == TokenType.Sep and calls:
                calls[-1] = (calls[-1][0], calls[-1][1] + 1)
                if calls[-1][0] == "TEXT" and not any(
                    PLAIN_NUMBER_FORMAT.fullmatch(t.value) for t in tokens[index:][1:2]
                ):
                    reading.trusted = False
            elif token.subtype == TokenSubType.Range:
                part = self._reference(text, home, depth)
                text = part.text
                reading.areas += part.areas
                reading.reads_anything |= part.reads_anything
                around = [
                    each.value[-1] for each in (*tokens[max(index - 1, 0) : index], *tokens[index + 1 : index + 2])
                ]
                is_range = not text.startswith("(") and any(not area.is_cell for area in part.areas)
                reading.trusted &= part.trusted and (not is_range or _takes_range(calls, around))
                reading.trusted &= not index or tokens[index - 1].token_type != TokenType.Operand  # an intersection
            elif text in (":", "#", "@"):
                reading.trusted, reading.reads_anything = False, True
            reading.text += text
        return reading

    def _reference(self, text: str, home: Address, depth: int) -> Reading:
        if area := self.package.area(text, home.sheet):
            # In a defined name, a reference without $ moves with the cell that uses it.
            relative = depth > 0 and text.rpartition("!")[2].count("$") < (2 if area.is_cell else 4)
            return Reading(text, [area], trusted=not relative, reads_anything=relative)
        if (definition := self.package.definition(text, home.sheet)) is not None:
            reading = self.read(f"={definition}", home, depth + 1)
            if area := self.package.area(definition):
                return Reading(definition, [area], not reading.reads_anything, reading.reads_anything)
            reading.text = f"({reading.text})"
            return reading
        if area := self._table_area(text, home):
            return Reading(str(area), [area])
        elsewhere = re.match(r"'?\[\d+\]|_xlpm\.", text)  # another workbook, or a variable of LET
        return Reading(text, trusted=False, reads_anything=not elsewhere)

    @cached_property
    def _tables(self) -> dict[str, tuple[str, Element]]:
        package = self.package
        return {
            package.tree(table).get("displayName", "").casefold(): (sheet, package.tree(table))
            for sheet, part in package.sheet_parts.items()
            for table in package.related(part, "table").values()
        }

    def _table_area(self, text: str, home: Address) -> Area | None:
        """Results[Lead], Results[] or Results[[#This Row],[Lead]]."""
        found = _TABLE_REFERENCE.fullmatch(text if "[" in text else f"{text}[]")
        if found is None or found[1].casefold() not in self._tables:
            return None
        sheet, table = self._tables[found[1].casefold()]
        area = parse_area(table.get("ref"), sheet)
        headings = [each.get("name").casefold() for each in table.iter("{*}tableColumn")]
        if area is None or (found[3] and found[3].casefold() not in headings):
            return None
        top, bottom = area.top + int(table.get("headerRowCount", 1)), area.bottom - int(table.get("totalsRowCount", 0))
        area = area._replace(top=home.row, bottom=home.row) if found[2] else area._replace(top=top, bottom=bottom)
        if found[3]:
            column = area.left + headings.index(found[3].casefold())
            area = area._replace(left=column, right=column)
        return area


def _takes_range(calls: list[tuple[str, int]], around: list[str]) -> bool:
    """Whether a range stands where its function expects one. `around` are the characters on either side."""
    if not calls:
        return False
    function, argument = calls[-1]
    innermost = next((name for name, _ in reversed(calls) if name), "")
    return innermost == "SUMPRODUCT" or (set(around) <= set("(,)") and argument in TRUSTED.get(function, ()))
