"""What a laboratory's row says: whether it is a concentration in soil, how much, and whether it was detected."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from gsac_xl.core import units
from gsac_xl.core.checks import NUMBER_TEXT
from gsac_xl.core.words import fold
from gsac_xl.screening.rows import LabRow, as_text
from gsac_xl.tables.cells import BadCell, Notation, is_missing, parse_number, parse_result

NOT_SOIL, UNREADABLE = "not soil", "unreadable"

# These are searched for in folded text: lower case, with single spaces in place of punctuation.
LEACHATE = re.compile(r"leach|eluate|(?<![a-z])(cen|bs ?en ?\d|nra|tclp|splp|aus)(?![a-z])|\bl ?s ?(2|8|10)\b|\bl10\b")
LEACHATE_NAME = re.compile(r"leach|eluate|\bl ?s ?(2|8|10)\b")
LEACHED = re.compile(r"leach|eluate|(?<![a-z])cen ?(10|2|8)[ _:-]?1(?!\d)|en ?12457", re.IGNORECASE)  # not folded
SOIL = re.compile(r"^(so?$|solid|sed)|soil|made ground|\b(fill|clay|sand|silt|gravel|peat)\b")
OTHER_MEDIUM = re.compile(r"water|liquid|aqueous|product|\b(gas|air|vapou?r|w|ew|gw|sw|wg)\b")
SOIL_FLUID = re.compile(r"soil (gas|vapou?r)|pore ?water")
PROPERTY = re.compile(
    r"moist|\bstones?\b|dry (matter|solids?|weight|residue)$|dry matter|ignition|\b(loi|toc|som|foc)\b|^ph\b"
    r"|organic (matter|carbon|content)|water content|\bsieve|\bretained\b|^(total )?solids$|^mass\b"
)
QUALITY_CONTROL = re.compile(r"surrogate(?! marker)|recovery|internal standard|[a-z]{4} d\d\d?$")
QUALITY_CONTROL_TYPES = ("sur", "is", "ic", "sc")
OTHER_UNIT = re.compile(r"ph( units?)?|[umµμ]?s (c?m|cm 1)|mv|m?eq\b.*|ntu")
NOT_DETECTED = re.compile(
    r"n ?d|nad|nadis|naiis|nfd|bdl|bld|absent|negative|none|(below |less than )?(lod|loq|lor|m?dl|rl)"
    r"|(not|none?|no|no \w+|no \w+ \w+) (detect|detected|identified|found|present)( in sample)?"
    r"|below (the )?(detection|reporting)( limit)?"
)
PRESENT = re.compile(r"(asbestos )?(detected|present|positive|trace)")
ASBESTOS = re.compile(r"(?<!non )asbestos|chrysotile|amosite|crocidolite|actinolite|tremolite|anthophyllite")
ASBESTOS_FOUND = re.compile(r"yes|((ch|am|cr) ?)+")
BRACKETED_LIMIT = re.compile(r"n\.?d\.?\s*\(?\s*<?\s*([\d.,]+)\s*\)?|([\d.,]+)\s*UJ?", re.IGNORECASE)
WITH_UNIT = re.compile(r"(.*?\d)\s*([%a-zµμ][^<>]*)", re.IGNORECASE)
DEPTH = re.compile(r"(g\.?l\.?|[\d.,]+(?:e[+-]?\d+)?) *([a-z]*?) *(?:(?:-|–|to) *[\d.,]+ *([a-z]*?))? *(?:bgl)?")


class LeftOut(Exception):
    """A row that is not a readable concentration in soil."""

    def __init__(self, category: str, reason: str) -> None:
        super().__init__(reason)
        self.category, self.reason = category, reason


@dataclass(frozen=True, slots=True)
class Reading:
    """`amount` is in mg/kg once read. With the sign "<" it is the detection limit, and with ">" the least there is."""

    sign: str
    amount: float  # NaN for a result in words, such as "not detected" or "trace"
    conflict: str = ""  # how the row's other fields contradict this

    @property
    def detected(self) -> bool:
        return self.sign != "<"


def read(row: LabRow) -> Reading:
    """Raises LeftOut."""
    if row.damage:
        raise LeftOut(UNREADABLE, row.damage)
    if LEACHED.search(row.preparation):
        raise LeftOut(NOT_SOIL, "leachate, by its specimen or leaching method")
    if reason := _why_not_soil(row.matrix, row.matrix_meaning, row.lab_name, row.result_type, row.unit):
        raise LeftOut(NOT_SOIL, reason)
    if not row.lab_name:
        raise LeftOut(UNREADABLE, "no substance is named")
    row = _with_unit_apart(row)
    reading = _amount(row)
    if math.isnan(reading.amount):
        return reading
    factor = to_mg_kg(row.unit)
    if factor is None:
        raise LeftOut(UNREADABLE, f"the unit {row.unit!r} is not understood" if row.unit else "no unit is given")
    if reading.amount < 0:
        raise LeftOut(UNREADABLE, "the result is negative")
    return reading if factor == 1 else replace(reading, amount=units.scale(reading.amount, factor))


@lru_cache(maxsize=1024)
def to_mg_kg(unit: str) -> float | None:
    """Also for a unit that says what the result is expressed as, such as "mg/kg as N"."""
    bare = re.sub(r"(?<=/kg)\s+(as\s+)?([A-Z][a-z]?\d?)+$", "", unit)
    return units.factor(unit, "mg/kg") or units.factor(bare, "mg/kg")


def has_unknown_matrix(row: LabRow) -> bool:
    return bool(row.matrix) and not _is_soil(row.matrix, row.matrix_meaning)


@lru_cache(maxsize=1024)
def _is_soil(matrix: str, meaning: str) -> bool:
    return bool(SOIL.search(fold(matrix)) or SOIL.search(fold(meaning)))


@lru_cache(maxsize=16384)
def _why_not_soil(matrix: str, meaning: str, name: str, result_type: str, unit: str) -> str:
    medium, words = f"{fold(matrix)} {fold(meaning)}", fold(name)
    if LEACHATE.search(medium) or LEACHATE_NAME.search(words):
        return "leachate"
    if SOIL_FLUID.search(medium) or (not _is_soil(matrix, meaning) and OTHER_MEDIUM.search(medium)):
        return "water, gas or another medium"
    factor = to_mg_kg(unit)
    if factor in (None, to_mg_kg("%")) or words == "ph":  # whatever else its name, a result in mg/kg is kept
        if fold(result_type) in QUALITY_CONTROL_TYPES or QUALITY_CONTROL.search(words):
            return "the laboratory's quality control"
        if PROPERTY.search(words) and not ASBESTOS.search(words):
            return "a property of the sample, not a contaminant"
    if factor is None and units.spell(unit):
        if units.factor(unit.split()[0], "mg/l") or units.factor(unit, "mg/l"):
            return "a concentration in an extract or a liquid"
        if units.is_unit(unit) or OTHER_UNIT.fullmatch(fold(unit)):
            return "not a concentration by mass"
    return ""


def _with_unit_apart(row: LabRow) -> LabRow:
    """A unit typed beside the number, as in "12 mg/kg", is that result's unit."""
    if row.text is None or isinstance(row.text, float):
        return row
    parts = WITH_UNIT.fullmatch(str(row.text))
    if parts is None or not units.is_unit(parts[2]):
        return row
    return replace(row, text=parts[1], unit=parts[2], limit_unit=row.limit_unit or row.unit)


def _amount(row: LabRow) -> Reading:
    """In the row's own unit. The text is trusted over everything else."""
    has_text = row.text is not None and not (is_missing(row.text) and not is_missing(row.value))
    try:
        return _from_text(row) if has_text else _from_value(row)
    except BadCell as error:
        raise LeftOut(UNREADABLE, f"the result {error}") from None


def _from_text(row: LabRow) -> Reading:
    text = as_text(row.text)
    parsed = parse_result(row.text, row.notation)
    if parsed is None and (limit := BRACKETED_LIMIT.fullmatch(text)):
        parsed = parse_result(f"<{limit[1] or limit[2]}", row.notation)
    if parsed is None and (bare := text.rstrip("*#†‡J ")) != text:  # a footnote's mark, or J for an estimate
        parsed = parse_result(bare, row.notation)
    if parsed is None:
        return _from_words(row, fold(text))
    sign, amount = parsed
    value = _number(row.value, row.notation)
    differs = not math.isnan(value) and abs(value - amount) > _rounding(text) + _rounding(as_text(row.value))
    if sign == "<":
        if differs and value > amount:
            return Reading("", value, f"reported as {text} but with the value {as_text(row.value)}")
        return Reading(sign, amount, "flagged as detected" if _flag(row) is True else "")
    if "<" in row.qualifier or _flag(row) is False:
        return Reading(sign, amount, "flagged as not detected")
    if differs and not sign:
        return Reading(sign, amount, f"reported as {text} but with the value {as_text(row.value)}")
    return Reading(sign or (">" if ">" in row.qualifier else ""), amount)


def _from_words(row: LabRow, words: str) -> Reading:
    value = _number(row.value, row.notation)
    if NOT_DETECTED.fullmatch(words):
        if value > _limit(row):
            return Reading("", value, f"reported as {row.text} but with the value {as_text(row.value)}")
        return Reading("<", _limit(row) if to_mg_kg(row.unit) else math.nan)
    about_asbestos = ASBESTOS.search(fold(row.lab_name))
    if PRESENT.fullmatch(words) or (about_asbestos and (ASBESTOS.search(words) or ASBESTOS_FOUND.fullmatch(words))):
        return Reading(">", math.nan)
    if not math.isnan(value):
        return _from_value(row)
    raise LeftOut(UNREADABLE, "no result is given" if is_missing(row.text) else "the result is not understood")


def _from_value(row: LabRow) -> Reading:
    flag, limit = _flag(row), _limit(row)
    says_below = "<" in row.qualifier or fold(row.qualifier) == "nd"
    suggests_below = says_below or flag is False or fold(row.qualifier) in ("u", "uj")
    if is_missing(row.value):
        if suggests_below and flag is not True and not math.isnan(limit):
            return Reading("<", limit)
        raise LeftOut(UNREADABLE, "no result is given")
    parsed = parse_result(row.value, row.notation)
    if parsed is None or parsed[0]:
        return _from_text(replace(row, text=row.value, value=None))
    value = parsed[1]
    if not suggests_below:
        return Reading(">" if ">" in row.qualifier else "", value)
    if flag is True or value > limit or (math.isnan(limit) and not says_below):
        return Reading("", value, "flagged as not detected")
    return Reading("<", value if math.isnan(limit) else limit)


def _flag(row: LabRow) -> bool | None:
    return {"y": True, "yes": True, "true": True, "n": False, "no": False, "false": False}.get(row.detect_flag.lower())


def _number(cell: object, notation: Notation) -> float:
    """For a field that only supports the result: NaN where it holds no plain number."""
    try:
        number = None if cell is None else parse_number(cell, notation)
    except BadCell:
        number = None
    return math.nan if number is None else number


def _limit(row: LabRow) -> float:
    """The detection limit in the result's unit."""
    limit = _number(row.limit.lstrip("< ") if isinstance(row.limit, str) else row.limit, row.notation)
    if row.limit_unit and row.limit_unit != row.unit:
        limit = units.scale(limit, (to_mg_kg(row.limit_unit) or math.nan) / (to_mg_kg(row.unit) or math.nan))
    return limit if limit > 0 else math.nan  # a limit that was rounded to 0.00 says nothing


def _rounding(text: str) -> float:
    """How far a number may have moved when it was written like this. The zeros of 1200 may be rounding too."""
    digits = NUMBER_TEXT.search(text.replace(",", ""))
    if digits is None:
        return 0
    number = Decimal(digits[0])
    return 0.51 * 10.0 ** min(int((number if "." in digits[0] else number.normalize()).as_tuple().exponent), 300)


def depth_in_metres(row: LabRow) -> float | None:
    """The top of the sample, or None if the depth is absent or not understood."""
    if isinstance(row.depth, float):
        return row.depth
    return _depth(as_text(row.depth))


@lru_cache(maxsize=4096)
def _depth(text: str) -> float | None:
    parts = DEPTH.fullmatch(unicodedata.normalize("NFKC", text).casefold())
    if parts is None:
        return None
    # No one digs a thousand metres for soil, so a mark before three digits is a decimal one.
    top = 0 if parts[1][0] == "g" else _number(parts[1].replace(",", "."), Notation())
    depth = units.scale(top, units.factor(parts[2] or parts[3] or "m", "m") or math.nan)
    return None if math.isnan(depth) else depth


def organic_matter(row: LabRow) -> float:
    """The percentage, if this row measures the soil's organic matter, and else NaN."""
    if "organic matter" not in row.lab_name.casefold() or to_mg_kg(row.unit) != to_mg_kg("%"):
        return math.nan
    try:
        return _amount(row).amount
    except LeftOut:
        return math.nan


def has_unreadable_depth(row: LabRow) -> bool:
    return not is_missing(row.depth) and depth_in_metres(row) is None
