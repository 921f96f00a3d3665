"""Reading a large substance table, beside pandas, which checks nothing; and how soon a file is refused."""

import csv
import random
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd
import xlsxwriter

from benchmarks.timing import fastest
from gsac_xl import InputError, data
from gsac_xl.tables.limits import MAX_ROWS
from gsac_xl.tables.reader import read_table

ROWS = 20_000


def _table() -> list[list[object]]:
    """The library over and over, with no two numbers alike."""
    library, chance = data.rows("uk-substances.csv"), random.Random(0)

    def varied(text: str) -> object:
        with suppress(ValueError):
            return float(f"{float(text) * chance.uniform(0.9, 1):.6g}")
        return text

    return [list(library[0]), *([*map(varied, library[row % len(library)].values())] for row in range(ROWS))]


def _refuse(path: Path) -> None:
    with suppress(InputError):
        read_table(path, ["substance"])
        raise RuntimeError(f"{path.name} was not refused.")


def measure() -> list[tuple[str, str, str]]:
    table = _table()
    known = [str(heading).split()[0] for heading in table[0]]
    results = []
    with tempfile.TemporaryDirectory() as folder:
        text, book, too_long = (Path(folder, name) for name in ("t.csv", "t.xlsx", "long.csv"))
        with text.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(table)
        with xlsxwriter.Workbook(book) as workbook:
            sheet = workbook.add_worksheet()
            for number, row in enumerate(table):
                sheet.write_row(number, 0, row)
        for path, peer in ((text, pd.read_csv), (book, pd.read_excel)):
            ours, theirs = (fastest(partial(read, path), 1)[0] for read in (partial(read_table, known=known), peer))
            what = f"Read and check {ROWS:,} rows of {len(known)} columns, {path.suffix}"
            results.append((what, f"{ours:.1f} s, {ours / theirs:.2g} times as long as pandas.{peer.__name__}", ""))
        too_long.write_text("substance\n" + "Benzene\n" * MAX_ROWS)
        results.append(("Refuse a table with too many rows", f"{fastest(partial(_refuse, too_long), 3)[0]:.2f} s", ""))
    return results
