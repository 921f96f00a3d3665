"""Reports as CSV and JSON, and numbers as a reader wants them."""

import csv
import io
import json
import math

from gsac_xl.assessment.report import Report
from gsac_xl.core.checks import NUMBER_TEXT
from gsac_xl.core.expr import Value
from gsac_xl.core.ops import NO_LIMIT_TEXT, NOT_APPLICABLE_TEXT

FORMULA_STARTS = ("=", "+", "-", "@")


def portable(value: Value) -> Value:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else NO_LIMIT_TEXT
    return value


def _csv_cell(value: Value) -> Value:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS) and not NUMBER_TEXT.fullmatch(value):
        return f"'{value}"  # or Excel would run it as a formula
    return portable(value)


def as_csv(report: Report) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, report.columns))
    writer.writerows(map(_csv_cell, row) for row in zip(*report.columns.values(), strict=True))
    return text.getvalue()


def as_csv_file(report: Report) -> bytes:
    text = as_csv(report)
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel misreads accents


def as_json(report: Report) -> str:
    rows = [{name: portable(value) for name, value in row.items()} for row in report.rows]
    return json.dumps(rows, indent=2, allow_nan=False) + "\n"


def readable(value: Value) -> str:
    """Three significant figures, but whole numbers in full up to a billion."""
    value = portable(value)
    if value is None:
        return NOT_APPLICABLE_TEXT
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if value == 0 or 99.95 <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:#.3g}"
