"""CAS numbers, which a spreadsheet turns into dates: 75-09-2 becomes 2 September 1975."""

import re
from datetime import date, timedelta

from gsac_xl.core.glossary import plain
from gsac_xl.tables.cells import DASHES, BadCell, check_readable

CAS_FORM = re.compile(r"0*([1-9]\d{1,6})-(\d\d)-(\d)", re.ASCII)
DATE_FORM = re.compile(r"(\d{1,4})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})(?:[ t]0?0:00.*| 12:00:00 am)?", re.ASCII)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DAY_ZERO = date(1899, 12, 30)
LAST_DAY = (date.max - DAY_ZERO).days


def is_cas(text: str) -> bool:
    """Whether the form and the check digit are both right."""
    match = CAS_FORM.fullmatch(text)
    if not match:
        return False
    digits = reversed(match[1] + match[2])
    return sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 10 == int(match[3])


def restore_cas(cell: object) -> str:
    """The CAS number that was typed. Text of another kind, such as a code for a mixture, comes back as it is."""
    check_readable(cell)
    if isinstance(cell, date):
        return _only(cell.isoformat()[:10], _from_date(cell.year, cell.month, cell.day), "a date")
    original = plain(cell) if isinstance(cell, float) else "" if cell is None else str(cell).strip()
    text = re.sub(r" ?- ?", "-", original.removeprefix("'").translate(DASHES)).casefold()
    if match := CAS_FORM.fullmatch(text):
        return "-".join(match.groups())
    if re.fullmatch(r"0*[1-9][0-9]{4,9}", text):
        digits = text.lstrip("0")
        readings = {f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"}
        if digits == text and int(digits) <= LAST_DAY:  # a date that has lost its format
            day = DAY_ZERO + timedelta(int(digits))
            readings |= _from_date(day.year, day.month, day.day)
        return _only(original, readings, "a plain number")
    month_first = re.sub(r"^([a-z]{3,9}) (\d\d?)\b", r"\2 \1", text)
    if match := DATE_FORM.fullmatch(month_first):
        first, middle, last = match.groups()
        if middle.isdigit() or middle[:3] in MONTHS:
            return _only(original, _from_written_date(int(first), middle, int(last)), "a date")
    return original


def _from_written_date(first: int, middle: str, last: int) -> set[str]:
    month = int(middle) if middle.isdigit() else MONTHS.index(middle[:3]) + 1
    if first > 31:
        return _from_date(first, month, last)
    return _from_date(last, month, first) | (_from_date(last, first, month) if middle.isdigit() else set())


def _from_date(year: int, month: int, day: int) -> set[str]:
    """Excel adds a century to two digits. The check digit never fits both with and without it."""
    years = {year, year % 100} if 1950 <= year <= 1999 or 2050 <= year <= 2099 else {year}
    return {f"{start}-{month:02}-{day}" for start in years if start >= 50 and month <= 12}  # the first is 50-00-0


def _only(shown: str, readings: set[str], became: str) -> str:
    valid = sorted(filter(is_cas, readings))
    if len(valid) == 1:
        return valid[0]
    doubt = f"it could be {' or '.join(valid)}" if valid else "no CAS number fits it"
    raise BadCell(shown, f"the CAS number has become {became}, and {doubt}: format the column as Text and retype it")
