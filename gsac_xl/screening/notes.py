"""What a reader must be told about a screening, in the terminal and in the workbook."""

import math
from collections.abc import Iterator

from gsac_xl.core.words import fold
from gsac_xl.screening import readings
from gsac_xl.screening.comparison import EXCEEDS
from gsac_xl.screening.readings import ASBESTOS, UNREADABLE
from gsac_xl.screening.rows import as_text, listed
from gsac_xl.screening.screen import CATEGORIES, Screening
from gsac_xl.tables.cells import is_missing

ADDITIVE = "Additive effects are not assessed: each substance is compared on its own."
NOT_A_PASS = "No criterion is not a pass: such a substance has not been assessed."


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _tally(names: list[str]) -> str:
    return f"{counted(len(names), 'result')} ({listed(names)})"


def accounts(screening: Screening) -> list[str]:
    lines = []
    with_soil = {result.row.file for result in screening.results}
    for name, counts in screening.accounts().items():
        parts = " + ".join(f"{counts[category]} {category}" for category in CATEGORIES)
        empty = f" It has no soil results{' that can be read' if counts[UNREADABLE] else ''}."
        lines.append(f"{name}: {counts.total()} rows = {parts}.{'' if name in with_soil else empty}")
    return lines


def warnings(screening: Screening) -> list[str]:
    """What the files hold that the table of statuses does not show."""
    return [*_about_contamination(screening), *_about_reading(screening)]


def cautions(screening: Screening) -> list[str]:
    about_sources = (note for source in screening.criteria.sources for note in source.notes)
    return [*dict.fromkeys(about_sources), ADDITIVE] if screening.results else []


def _about_contamination(screening: Screening) -> Iterator[str]:
    asbestos = {each.determinand for each in screening.substances if ASBESTOS.search(fold(each.determinand.name))}
    found = [each for each in screening.results if each.determinand in asbestos and each.reading.detected]
    if samples := dict.fromkeys(str(each.sample) for each in found):
        yield f"Asbestos was found in {counted(len(samples), 'sample')}: {listed(samples)}."
    if saturated := [each.determinand.name for each in screening.results if each.saturated]:
        yield f"Above the saturation limit, so free product may be present: {_tally(saturated)}."
    exceeding = [each for each in screening.results if each.status == EXCEEDS]
    if unbounded := [each.determinand.name for each in exceeding if each.reading.sign == ">"]:
        yield f"Counted as exceeding, for want of an upper bound: {_tally(unbounded)}."
    if str(screening.selection):
        outside = [
            each
            for substance in screening.substances
            for each in substance.highest.values()
            if each.status == EXCEEDS and not each.counted
        ]
        names = f" ({listed(each.determinand.name for each in outside)})" if outside else ""
        yield (
            f"The summary and statistics cover only samples {screening.selection}. "
            f"Other samples have {counted(len(outside), 'exceedance')}{names}."
        )
    measured = [readings.organic_matter(each.row) for each in screening.omissions]
    least = min((each for each in measured if not math.isnan(each)), default=math.inf)
    if least < screening.som and any(each.criterion and each.criterion.som for each in screening.substances):
        yield f"Organic matter is as low as {least:g} %, but the criteria are for {screening.som:g} %: see --som."


def _about_reading(screening: Screening) -> Iterator[str]:
    conflicts = [each.reading for each in screening.results if each.reading.conflict]
    if detected := sum(reading.detected for reading in conflicts):
        yield f"Treated as detected despite a conflict with a flag, qualifier or value: {counted(detected, 'result')}."
    if others := len(conflicts) - detected:
        yield f"Reported with '<', so not detected despite a conflict with a flag: {counted(others, 'result')}."
    unreadable = [each for each in screening.omissions if each.category == UNREADABLE]
    if unreadable:
        # Rows that hold something matter more than rows that hold a dash.
        unreadable.sort(key=lambda each: is_missing(each.row.reported))
        examples = (
            f"{each.row.lab_name} {each.row.reported[:30]!r} at {each.row.place} ({each.reason})".strip()
            for each in unreadable
        )
        yield f"Unreadable, so not screened: {listed(examples, 3)}."
    if unknown := [each.row.matrix for each in screening.results if readings.has_unknown_matrix(each.row)]:
        yield f"Taken as soil though the matrix is not recognised: {_tally(unknown)}."
    if depths := [as_text(each.row.depth) for each in screening.results if readings.has_unreadable_depth(each.row)]:
        yield f"Screened without a depth, as it is not understood: {_tally(depths)}."
    if screening.doubts:
        yield f"Check these identities: {listed(screening.doubts)}."


def details(screening: Screening) -> list[str]:
    remarks = [f"{each.determinand.name}: {each.remark}." for each in screening.substances if each.remark]
    return [*(note for lab in screening.files for note in lab.notes), *remarks]
