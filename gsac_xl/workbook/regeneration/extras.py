"""Fields that some workbooks have beyond their template's, with values that follow from the inputs."""

from collections.abc import Collection, Mapping

from gsac_xl.workbook.book import CellValue, Field


def extra_fields(template: str, names: Collection[str], inputs: Mapping[str, list[CellValue]]) -> list[Field]:
    """Constant fields with fresh values, given the file's defined names and its valid inputs as their cells hold them.

    Each is written to wherever its defined name points, which must be as many cells as it has values. A difference
    counts as a stale value, and the charts and formulas that use it are brought up to date. No workbook has any yet.
    """
    return []
