"""Tables with samples along one edge and substances along the other.

A table with samples across the top is turned on its side first, so everything here has one sample to a row.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, compress, zip_longest

from gsac_xl.core import units
from gsac_xl.screening.determinands import Register
from gsac_xl.screening.headings import role_of, split_unit, unit_in_titles
from gsac_xl.screening.readings import to_mg_kg
from gsac_xl.screening.rows import HEADER_ROWS, TOO_LONG, LabFile, LabRow, as_text, cas_text, listed, name_samples
from gsac_xl.tables.sheet import Grid, column_letters

Cells = Sequence[Sequence[object]]

SAMPLE_ROLES = ("location", "depth", "sample", "lab_sample", "matrix", "sample_type", "name")
SUBSTANCE_ROLES = ("unit", "limit", "cas", "code", "method")
NOT_RESULTS = ("summary", "other", "criterion", "coordinate")
LABEL_REACH = 6  # how far below the substances' names a column's label may stand


@dataclass
class _Block:
    """Columns that describe samples, and the columns of results that go with them."""

    labels: dict[str, int] = field(default_factory=dict)
    depth_unit: str = ""
    results: list[int] = field(default_factory=list)


def read_crosstab(grid: Grid, name: str, register: Register) -> LabFile | None:
    edge = min(next((index for index, cell in enumerate(row) if cell is not None), sys.maxsize) for row in grid.rows)
    # A row with nothing beside its first cell is a title, a section's heading or a footnote.
    is_prose = [all(cell is None for cell in row[edge + 1 :]) for row in grid.rows]
    across = list(zip_longest(*([] if prose else row for row, prose in zip(grid.rows, is_prose, strict=True))))
    if not across:
        return None
    upright = list(zip(*across, strict=True))
    tables = [_Table(cells, turned, name, register) for cells, turned in ((across, True), (upright, False))]
    table = max(tables, key=lambda each: each.names_row(0)[0])
    if not any(table.names_row(0)[0]):
        return None
    start: int | None = 0
    while start is not None:
        start = table.read(start)
    lab = table.lab
    if not lab.rows:
        return None
    first = min(table.grid_rows)
    title_unit = unit_in_titles(compress(grid.rows[:first], is_prose))
    with_results = set(table.grid_rows)
    widths = list(accumulate((0 if index in with_results else len(row) for index, row in enumerate(grid.rows)), max))
    for row, index in zip(lab.rows, table.grid_rows, strict=True):
        row.unit = row.unit or title_unit
        if grid.delimiter and any(cell is not None for cell in grid.rows[index][widths[index] :]):
            row.damage = TOO_LONG
    if table.skipped:
        lab.notes.append(f"{grid.origin}: these are not read as results: {listed(table.skipped)}.")
    name_samples(lab, grid.origin)
    return lab


class _Table:
    def __init__(self, cells: Cells, turned: bool, name: str, register: Register) -> None:
        self.cells, self.turned, self.register = cells, turned, register
        self.lab = LabFile(name)
        self.skipped: dict[str, None] = {}
        self.grid_rows: list[int] = []  # where each result stood

    def is_substance(self, cell: object) -> bool:
        if not isinstance(cell, str) or role_of(cell) or not (cell[0].isalnum() or cell[0] in "(>"):
            return False
        words, unit = split_unit(cell)
        return self.register.knows(words) or (to_mg_kg(unit) is not None and any(map(str.isalpha, words)))

    def names_row(self, start: int) -> tuple[tuple[bool, int, int], int]:
        """How well the best row heads a table, and which it is. Both substances and labels are the surest sign."""

        def score(index: int) -> tuple[bool, int, int]:
            distinct = set(self.cells[index])
            substances = sum(map(self.is_substance, distinct))
            labels = sum(role_of(cell) in SAMPLE_ROLES for cell in distinct)
            return bool(substances and labels), substances, labels

        scores = {index: score(index) for index in range(start, min(start + HEADER_ROWS, len(self.cells)))}
        best = max(scores, key=scores.__getitem__)
        # A later table may be wider, but the first must not be passed over for it.
        index = next((index for index, counts in scores.items() if counts[0]), best)
        return scores[index], index

    def read(self, start: int) -> int | None:
        """Read the table that begins at `start`, and return where the next begins if another is stacked below it."""
        top = self.names_row(start)[1]
        names = self.cells[top]
        blocks = self.blocks(start, top)
        margin = sorted({0, *(column for block in blocks for column in block.labels.values())})
        margin = [column for column in margin if not self.is_substance(names[column])]
        depths = [block.labels["depth"] for block in blocks if "depth" in block.labels]
        about: dict[str, Sequence[object]] = {}
        samples: list[int] = []
        end = None
        for index in range(start, len(self.cells)):
            cells = self.cells[index]
            roles = {role_of(cells[column]): cells[column] for column in margin}
            if index == top:
                continue
            if samples and roles.keys() & {"location", "sample", "name"} and any(map(self.is_substance, cells)):
                end = index
                break
            # A row with a depth is a sample, even at a location called "Date Street".
            has_depth = any(as_text(cells[column])[:1].isdigit() for column in depths)
            roles = {role: cell for role, cell in roles.items() if not has_depth or role == "summary"}
            if role := next((role for role in SUBSTANCE_ROLES if role in roles), None):
                about[role] = cells
            elif not samples and _holds_units(cells):
                about["unit"] = cells
            elif role := next((role for role in roles if role in NOT_RESULTS and role != "coordinate"), None):
                self.skipped[as_text(roles[role])] = None
            elif index > top:
                samples.append(index)
        for block in blocks:
            self.lab.rows += self.results(block, names, about, samples)
        return end

    def blocks(self, start: int, top: int) -> list[_Block]:
        """A laboratory's report starts again, with new labels, for each page of samples."""
        blocks = [_Block()]
        near = [top, *range(top + 1, min(top + LABEL_REACH, len(self.cells))), *reversed(range(start, top))]
        first = next((column for column, cell in enumerate(self.cells[top]) if self.is_substance(cell)), 0)
        for column, name in enumerate(self.cells[top]):
            # Under a heading among the substances, a word such as "top" is a value and not a label.
            places = [] if self.is_substance(name) else near if name is None or column < first else [top]
            labelled = [row for row in places if role_of(self.cells[row][column]) in (*SAMPLE_ROLES, *NOT_RESULTS)]
            if not labelled:
                is_title = column < first and not any(_is_unit(self.cells[row][column]) for row in near)
                if is_title and name is None and not blocks[-1].labels and self.has_values(column, top):
                    blocks[-1].labels["name"] = column  # the corner above the samples' names is often left blank
                elif is_title and not blocks[-1].labels.keys() & {"location", "sample", "name"}:
                    self.skip_if_filled(column, top, name)
                else:
                    blocks[-1].results.append(column)
                continue
            label = as_text(self.cells[labelled[0]][column])
            role = role_of(label)
            if role in NOT_RESULTS:
                self.skip_if_filled(column, top, label)
            elif role == "name" or self.has_values(column, labelled[0]):
                if role in blocks[-1].labels and any(self.is_substance(self.cells[top][c]) for c in blocks[-1].results):
                    if role == "name" and not self.has_values(column, top + LABEL_REACH):
                        continue
                    blocks.append(_Block())
                blocks[-1].labels.setdefault(role, column)
                if role == "depth":
                    blocks[-1].depth_unit = blocks[-1].depth_unit or split_unit(label)[1]
        return blocks

    def has_values(self, column: int, below: int) -> bool:
        return any(row[column] is not None for row in self.cells[below + 1 :])

    def skip_if_filled(self, column: int, top: int, label: object) -> None:
        if label is not None and self.has_values(column, top + 1):
            self.skipped[as_text(label)] = None

    def results(
        self, block: _Block, names: Sequence[object], about: dict[str, Sequence[object]], samples: list[int]
    ) -> Iterator[LabRow]:
        for index in samples:
            cells = self.cells[index]
            given = {role: cells[column] for role, column in block.labels.items()}
            given["sample"] = given.get("sample") or (None if given.get("location") else given.get("name"))
            for column in block.results:
                if cells[column] is None:
                    continue
                grid_row, grid_column = (column, index) if self.turned else (index, column)
                self.grid_rows.append(grid_row)
                facts = {role: row[column] for role, row in about.items()}
                name, unit = split_unit(as_text(names[column]))
                row = LabRow(
                    self.lab.name,
                    f"cell {column_letters(grid_column)}{grid_row + 1}",
                    name=name,
                    code=as_text(facts.get("code")),
                    cas=cas_text(facts.get("cas")),
                    matrix=as_text(given.get("matrix")),
                    method=as_text(facts.get("method")),
                    text=cells[column],
                    unit=as_text(facts.get("unit")).strip("()[]") or unit,
                    limit=facts.get("limit"),
                )
                row.describe_sample(given, block.depth_unit)
                yield row


def _is_unit(cell: object) -> bool:
    text = cell.strip("()[]") if isinstance(cell, str) else ""
    return to_mg_kg(text) is not None or ("/" in text and units.is_unit(text))


def _holds_units(cells: Sequence[object]) -> bool:
    return any(map(_is_unit, cells)) and not any(as_text(cell).lstrip("<> ")[:1].isdigit() for cell in cells)
