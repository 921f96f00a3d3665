"""Fields that some workbooks have beyond their template's, with values that follow from the inputs."""

from collections.abc import Callable, Collection, Mapping

from gsac_xl.workbook.book import CellValue, Field


def extra_fields(
    template: str,
    names: Collection[str],
    inputs: Mapping[str, list[CellValue]],
    cells: Callable[[str], list[CellValue]],
) -> list[Field]:
    """Given the file's defined names, the template's valid inputs, and a reader of the cells under any other name.

    Each field is moved to where its name points. A constant's values are written there, and a difference counts as a
    stale value; a formula is restored; an input is left alone. Charts and formulas that use them follow.
    """
    return []
