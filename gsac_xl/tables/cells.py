"""What one cell holds, and numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat

from gsac_xl.core.checks import NUMBER_TEXT, show
from gsac_xl.core.glossary import plain
from gsac_xl.errors import InputError

MISSING = frozenset(("-", "--", "–", "—", "−", "n/a", "n.a.", "na", "null"))
INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
DASHES = dict(zip(map(ord, "−–\u2010\u2011\u2012"), repeat("-")))
QUALIFIER = re.compile(r"(<=?|>=?|≤|≥)?\s*(.*)", re.DOTALL)
# Superscripts must be seen before they are flattened, or 10³ would be 103.
POWER_OF_TEN = re.compile(r" ?[x×*] ?10(?: ?\^ ?\(?([+-]?\d+)\)?|([⁺⁻]?[⁰¹²³⁴-⁹]+)|(-\d+))$")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# By decimal mark. A number with an exponent has no thousands, so 1.234E-05 is never 1234E-05.
FORMS = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
        rf"|[1-9]\d{{0,2}}([{group} '’])\d{{3}}(?:\1\d{{3}})*(?:[{decimal}]\d*)?)",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}
TO_PYTHON = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
LONGEST_NUMBER = 100
MARK_NAMES = {".": "point", ",": "comma"}


class BadCell(InputError):
    """A cell that cannot be trusted. The text follows on from the name of the place where it stands."""

    def __init__(self, cell: object, reason: str) -> None:
        super().__init__(f"is {show(cell)}; {reason}")


@dataclass(frozen=True)
class Percent:
    """A number that a workbook shows with a percent sign."""

    shown: float

    def __str__(self) -> str:
        return f"{plain(self.shown)}%"


@dataclass(frozen=True)
class Unreadable:
    """An error cell, or a formula with no saved value. It must never pass for a blank."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Notation:
    """How a file writes numbers."""

    decimal: str = "."
    settled: str = "."  # the marks whose meaning is known in a number such as 1.234 or 1,234

    @classmethod
    def detect(cls, texts: Iterable[str], delimiter: str) -> "Notation":
        """Go by the numbers that can be read only one way."""
        votes = dict.fromkeys(FORMS, 0)
        grouping: set[str] = set()
        for text in texts:
            if len(text) > LONGEST_NUMBER:
                continue
            if "." in text and NUMBER_TEXT.fullmatch(text):  # by far the commonest, so the quickest
                votes["."] += not EITHER_WAY.fullmatch(text)
            elif "." in text or "," in text:
                number = _tidy(text.lstrip("<>=≤≥ ").rstrip("% "))
                fits = [mark for mark, form in FORMS.items() if form.fullmatch(number)]
                if len(fits) == 1:
                    votes[fits[0]] += 1
                    grouping.update(mark for mark in FORMS if mark != fits[0] and mark in number)
        decimal, group = (",", ".") if votes[","] > votes["."] else (".", ",")
        # Semicolons come from a computer that writes decimal commas; commas and workbooks, as a rule, do not.
        customary = {";": ",", ",": ".", "": "."}.get(delimiter)
        if votes[decimal] and not votes[group]:
            return cls(decimal, ".," if customary != group or group in grouping else decimal)
        is_usual = decimal == (customary or ".") and decimal not in grouping
        return cls(decimal, decimal if is_usual and (customary or not votes[group]) else "")


def clean(text: str) -> str | None:
    """Text without padding, odd spaces or invisible characters. None if nothing is left."""
    if not text.isascii():
        text = re.sub(r"[^\S\r\n]", " ", unicodedata.normalize("NFC", text.translate(INVISIBLE)))
    return text.strip() or None


def is_missing(cell: object) -> bool:
    """Blank, or a mark that stands for a blank where a number is expected."""
    return cell is None or (isinstance(cell, str) and (not cell.strip() or cell.strip().casefold() in MISSING))


def check_readable(cell: object) -> None:
    if isinstance(cell, Unreadable):
        raise BadCell(cell, cell.reason)


def parse_number(cell: object, notation: Notation) -> float | None:
    """None for anything that is not a bare, finite number. BadCell where it might be two different ones."""
    if not isinstance(cell, str):
        check_readable(cell)
        return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else None
    if len(cell) > LONGEST_NUMBER:
        return None
    if notation.decimal == "." and "." in notation.settled and NUMBER_TEXT.fullmatch(cell):
        number = float(cell)
    else:
        text = _tidy(cell)
        mark = _decimal_mark(cell, text, notation)
        if mark is None:
            return None
        number = float(text.translate(TO_PYTHON[mark]))
    return number if math.isfinite(number) else None


def parse_result(cell: object, notation: Notation) -> tuple[str, float] | None:
    """A laboratory's result: its qualifier ("<", ">" or none) and its number."""
    qualifier = ""
    if isinstance(cell, str) and (match := QUALIFIER.fullmatch(cell.strip())) and match[1]:
        qualifier, cell = "<" if match[1][0] in "<≤" else ">", match[2]
    number = parse_number(cell, notation)
    return None if number is None else (qualifier, number)


def _tidy(text: str) -> str:
    text = text.removeprefix("'")
    if not text.isascii():
        text = (clean(text) or "").translate(DASHES)
    if "10" in text and (power := POWER_OF_TEN.search(text)):
        exponent = unicodedata.normalize("NFKC", power[1] or power[2] or power[3]).translate(DASHES)
        return f"{text[: power.start()]}e{exponent}"
    return text.strip()


def ambiguous_number(text: str, notation: Notation) -> BadCell:
    whole, mark, rest = text[:-4], text[-4], text[-3:]
    return BadCell(
        text,
        f"the file does not show whether that {MARK_NAMES[mark]} marks thousands or decimals: "
        f"type {whole}{rest} or {whole}{notation.decimal}{rest}0",
    )


def _decimal_mark(cell: str, text: str, notation: Notation) -> str | None:
    if EITHER_WAY.fullmatch(text) and text[-4] not in notation.settled:
        raise ambiguous_number(text, notation)
    if FORMS[notation.decimal].fullmatch(text):
        return notation.decimal
    other = "," if notation.decimal == "." else "."
    if not FORMS[other].fullmatch(text):
        return None
    if not re.fullmatch(rf"[+-]?[1-9]\d*[{other}]\d{{3}}", text):  # which may be thousands, badly grouped
        return other
    raise BadCell(cell, f"other numbers in the file have a decimal {MARK_NAMES[notation.decimal]}: write all one way")
