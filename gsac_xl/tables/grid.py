"""A table file as rows of cells, before any meaning is given to them."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from gsac_xl.errors import InputError


@dataclass(frozen=True)
class Grid:
    origin: str  # the file, and the sheet if it has several
    rows: list[list[object]]  # rows[0] is the file's row 1


def read_grid(path: Path) -> Grid:
    try:
        text = path.read_bytes().decode("utf-8-sig")
        return Grid(str(path), [list(row) for row in csv.reader(io.StringIO(text, newline=""), strict=True)])
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{path} is not a UTF-8 CSV file") from None
