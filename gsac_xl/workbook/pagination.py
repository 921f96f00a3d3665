"""Page breaks that keep a section's heading with its rows."""

from itertools import pairwise

from gsac_xl.workbook.book import Sheet

PRINTABLE_POINTS = {False: (523, 748), True: (770, 501)}  # A4 inside the margins, by landscape: width, height
POINTS_PER_CHARACTER = 5.4
DEFAULT_HEIGHT = 15
SAFETY = 0.95  # printers and programs scale a little differently


def page_breaks(sheet: Sheet) -> list[int]:
    """The sheet's own breaks, and one before each section that would not fit on what is left of its page."""
    width, height = PRINTABLE_POINTS[sheet.landscape]
    scale = min(1, width / (sum(sheet.widths) * POINTS_PER_CHARACTER)) if sheet.pages_wide == 1 else 1

    def points(first: int, end: int) -> float:
        return sum(sheet.heights.get(row, DEFAULT_HEIGHT) for row in range(first, end))

    room = height / scale * SAFETY - points(0, sheet.freeze[0])
    headings = sorted(text.row for text in sheet.texts if text.style == "heading")
    breaks, used = set(sheet.page_breaks), 0.0
    for first, end in pairwise([sheet.freeze[0], *headings, max(sheet.heights, default=0) + 1]):
        section = points(first, end)
        if used > room / 4 and used + section > room:
            breaks.add(first)
            used = 0
        used = (used + section) % room
    return sorted(breaks)
