"""Finding the table in a grid: its headings, its units and its rows, among titles and notes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from gsac_xl.core import units
from gsac_xl.core.checks import show
from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.cells import is_missing
from gsac_xl.tables.headings import Vocabulary, unit_fits
from gsac_xl.tables.limits import check_cells
from gsac_xl.tables.rows import filled, has_split_number, is_dash, is_note, is_numeric, is_total
from gsac_xl.tables.sheet import Grid, column_letters

HEADING_ROWS = 100  # filled rows in which the headings are looked for
UNIT_WORDS = frozenset(("unit", "units", "uom", "unit of measure"))
VALUE_LABEL = re.compile(r"values?( \d+)?")
REMARK_WORDS = frozenset(("note", "notes", "comment", "comments", "remarks", "source", "reference", "description"))


@dataclass
class Layout:
    """Each case has a cell under each heading. A case is a row, or a column of a table that lies on its side."""

    headings: list[str]
    units: list[object]
    cases: list[tuple[str, Sequence[object]]]  # with its place, such as "row 3"
    across: str = "column"
    warnings: list[str] = field(default_factory=list)
    hidden: frozenset[int] = frozenset()  # of the headings


def list_some(items: Sequence[object], most: int = 5) -> str:
    return ", ".join(map(str, items[:most])) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def _heading(cell: object) -> str:
    return "" if cell is None else show(cell) if isinstance(cell, float) else " ".join(str(cell).split())


class Survey:
    """Where a grid's headings are, and how many of them are known: its `score`."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary) -> None:
        self.grid, self.vocabulary = grid, vocabulary
        self.top = list(islice(self._filled_rows(0), HEADING_ROWS))
        scores = {index: self._score(self._headings(index)) for index in self.top}
        best = max(scores.values(), default=0)
        self.row, self.score = 0, 0
        if best:
            self._choose_row(scores, best)

        self.labels = next((index for index in self.top if self._has_value_label(grid.rows[index])), None)
        lines = [index for index in self.top if index != self.labels]
        columns = range(3 if self.labels is None else max(3, len(grid.rows[self.labels])))
        down = [self._score([grid.cell(index, column) for index in lines]) for column in columns]
        if self.labels is not None:
            is_sideways = max(down) > best or max(down) == best == 1
        else:  # a few lines of project details above an upright table also have known names down a column
            is_sideways = max(down) >= (3 * best if best > 1 else 2)
        self.side = down.index(max(down)) if is_sideways else None
        self.score = max(down) if is_sideways else self.score

    def _choose_row(self, scores: dict[int, int], best: int) -> None:
        """The first good row and not the best, so that no values are passed over on the way to a second table."""
        rows = self.grid.rows
        widths = {index: len(filled(rows[index])) for index in self.top}
        good = [index for index, score in scores.items() if score > best / 2]
        self.row = next((index for index in good if widths[index] > 1), good[0])
        for index in self.top[self.top.index(self.row) + 1 :]:
            if any(map(is_numeric, rows[index])):
                break
            is_tighter = self._score(rows[index]) == scores[self.row] > 1 and widths[index] < widths[self.row]
            if is_tighter or (scores[index] > scores[self.row] and not self._is_units_row(index)):
                self.row = index  # the one before was the upper half of the headings, or the project's details
        self.score = scores[self.row]

    def layout(self) -> Layout:
        return self._upright() if self.side is None else self._sideways(self.side)

    def _filled_rows(self, start: int) -> Iterator[int]:
        rows = self.grid.rows
        return (index for index in range(start, len(rows)) if rows[index].count(None) < len(rows[index]))

    def _score(self, cells: Sequence[object]) -> int:
        texts = (cell for cell in cells if isinstance(cell, str) and not is_numeric(cell))
        return len({found[0].quantity.name for text in texts if (found := self.vocabulary.meanings(text))})

    def _has_value_label(self, row: Sequence[object]) -> bool:
        labels = (cell for cell in row if isinstance(cell, str) and VALUE_LABEL.fullmatch(fold(cell)))
        return len(filled(row)) > 1 and any(not self.vocabulary.meanings(label) for label in labels)

    def _headings(self, index: int) -> list[str]:
        """A row as headings, each completed from the row above where the two make a known one: Oral over HCV."""
        grid, known = self.grid, self.vocabulary.meanings
        row, above = grid.rows[index], list(grid.rows[index - 1]) if index else []
        headings = list(map(_heading, row))
        spans = [merge.columns for merge in grid.merged if index - 1 in merge.rows]
        if any(map(is_numeric, [*above, *row])) or (len(filled(above)) < 2 and not spans):
            return headings
        if not grid.delimiter:  # a workbook's rows end at their last filled cell
            headings += [""] * (len(above) - len(row))
        group = ""
        for column, own in enumerate(headings):
            start = next((span.start for span in spans if column in span), column)
            upper = _heading(grid.cell(index - 1, start))
            group = upper or (group if grid.delimiter and not known(own) else "")  # a CSV has lost its merges
            if group != own and (own or (upper and start == column)) and known(f"{group} {own}"):
                headings[column] = f"{group} {own}".strip()
        return headings

    def _is_units_row(self, index: int) -> bool:
        has_unit = False
        for column, heading in enumerate(self._headings(self.row)):
            cell, found = self.grid.cell(index, column), self.vocabulary.meanings(heading)
            if is_missing(cell) or not found or cell == self.grid.cell(index - 1, column):
                continue
            if not isinstance(cell, str) or is_numeric(cell):
                return False
            quantity = found[0].quantity
            if quantity.kind == "number":
                has_unit |= units.is_unit(unit := str(_unbracketed(cell))) or unit_fits(unit, quantity)
            elif quantity.kind == "text" and fold(cell) not in (*UNIT_WORDS, "", "name", "text", "unitless"):
                return False
        return has_unit

    def _upright(self) -> Layout:
        grid = self.grid
        headings = self._headings(self.row)
        body = [index for index in self._filled_rows(self.row + 1) if not all(map(is_dash, grid.rows[index]))]
        layout = Layout(headings, [], [], hidden=grid.hidden_columns)
        heading_rows = [grid.rows[self.row]]
        if body and self._is_units_row(body[0]):
            heading_rows.append(grid.rows[body.pop(0)])
            layout.units = [
                None if cell == grid.cell(self.row, column) else _unbracketed(cell)
                for column, cell in enumerate(heading_rows[-1])
            ]
        elif body and any(self.row in merge.rows and body[0] in merge.rows for merge in grid.merged):
            layout.warnings.append(f"{grid.origin}, row {body.pop(0) + 1} is part of the headings and is not used.")
        layout.warnings += self._unread_settings(headings)
        body = [index for index in body if grid.rows[index] not in heading_rows]  # repeated at a page break
        body = self._without_notes(body, layout)
        if grid.delimiter:
            reach = max(column for column, heading in enumerate(headings, 1) if heading)
            self._check_lengths(body, len(headings), reach, layout)
        self._check_merges(body, headings)
        if hidden := [index + 1 for index in body if index in grid.hidden_rows]:
            layout.warnings.append(f"{grid.origin}: hidden rows are read too: {list_some(hidden)}.")
        layout.cases = [(f"row {index + 1}", grid.rows[index]) for index in body]
        headings += [""] * (max((len(row) for _, row in layout.cases), default=0) - len(headings))
        return layout

    def _unread_settings(self, headings: list[str]) -> list[str]:
        """A title needs no remark, but a line such as 'SOM, 6' was meant to be used."""
        warnings = []
        for index in self.top[: self.top.index(self.row)]:
            if index == self.row - 1 and headings != list(map(_heading, self.grid.rows[self.row])):
                continue  # the upper row of the headings
            cells = filled(self.grid.rows[index])
            label, colon, _ = str(cells[0]).replace("=", ":").partition(":")
            is_setting = (colon or len(cells) > 1) and self.vocabulary.meanings(label)
            if is_setting or (len(cells) > 1 and any(map(is_numeric, cells))):
                warnings.append(
                    f"{self.grid.origin}, row {index + 1} ({show(cells[0])}) is above the headings and is not used."
                )
        return warnings

    def _without_notes(self, body: list[int], layout: Layout) -> list[int]:
        """A row with only a name in it is no note: it stays, and its blanks are reported as such."""
        kinds = [
            found[0].quantity.kind if (found := self.vocabulary.meanings(text)) else "" for text in layout.headings
        ]
        valued = [column for column, kind in enumerate(kinds) if kind not in ("", "text")]
        grid = self.grid
        notes = {index for index in body if is_note(grid.rows[index], valued, grid.delimiter)}
        notes.update(index for index in body[-1:] if is_total(grid.rows[index]))
        layout.warnings += self._about_notes(sorted(notes))
        return [index for index in body if index not in notes]

    def _about_notes(self, notes: list[int]) -> list[str]:
        shown = [f"{index + 1} ({show(filled(self.grid.rows[index])[0])})" for index in notes]
        return [f"{self.grid.origin}: taken as a note and not used: row {list_some(shown, 20)}."] if notes else []

    def _check_lengths(self, body: list[int], width: int, reach: int, layout: Layout) -> None:
        """A delimiter too many or too few moves every later value under the wrong heading."""
        grid = self.grid
        rows = [grid.rows[index] for index in body]
        # Some programs end every row but the first with a delimiter.
        padded = len(set(map(len, rows))) == 1 and not all(map(has_split_number, rows))
        for index, row in zip(body, rows, strict=True):
            if len(row) > width and (
                filled(row[width:]) or (grid.delimiter == "," and not padded and has_split_number(row))
            ):
                raise InputError(
                    f"{grid.origin}, row {index + 1} has {len(row)} cells under {width} headings; "
                    f"put quotation marks round any name or number that has {grid.delimiter!r} in it"
                )
        if short := [index + 1 for index, row in zip(body, rows, strict=True) if len(row) < reach]:
            layout.warnings.append(
                f"{grid.origin}: there are fewer cells than headings in row {list_some(short)}. "
                "The last columns are taken as blank: check that no value is missing before them."
            )

    def _check_merges(self, body: list[int], headings: Sequence[str]) -> None:
        rows = set(body)
        for merge in self.grid.merged:
            start = merge.columns.start
            if merge.rows.start in rows and self.grid.cell(merge.rows.start, start) is not None:
                covered = [text for text in headings[start + 1 : merge.columns.stop] if self.vocabulary.meanings(text)]
                if covered:
                    raise InputError(
                        f"{self.grid.origin}, row {merge.rows.start + 1}: cell {column_letters(start)}"
                        f"{merge.rows.start + 1} is merged over column {covered[0]!r}; give each column its own cell"
                    )

    def _sideways(self, side: int) -> Layout:
        """Names run down one column. Beside it are columns of values, and perhaps of units and remarks."""
        grid, known = self.grid, self.vocabulary.meanings
        first = next(index for index in self.top if known(grid.cell(index, side)))
        top = self.labels
        if top is None:
            top = next((i for i in self.top if i <= first and UNIT_WORDS & set(_folded(grid.rows[i]))), first)
        lines = [
            index
            for index in self._filled_rows(min(top, first))
            if index != top or (top == first and self.labels is None)
        ]
        notes = [index for index in lines if len(filled(grid.rows[index])) == 1 and not known(grid.cell(index, side))]
        lines = sorted({*lines} - {*notes})
        layout = Layout([_heading(grid.cell(index, side)) for index in lines], [], [], "row", self._about_notes(notes))
        layout.hidden = frozenset(place for place, index in enumerate(lines) if index in grid.hidden_rows)
        labels = _folded(grid.rows[top])
        has_one_value = self.labels is not None and sum(bool(VALUE_LABEL.fullmatch(label)) for label in labels) == 1
        width = max(len(grid.rows[index]) for index in lines)
        check_cells(width * len(lines), grid.origin)
        reach = 0
        for column in range(width):
            label = labels[column] if column < len(labels) else ""
            cells = [grid.cell(index, column) for index in lines]
            place = f"column {column_letters(column)}"
            if column == side or label in REMARK_WORDS or not filled(cells):
                continue
            if label in UNIT_WORDS or (layout.cases and not label and _are_units(cells)):
                layout.units = [_unbracketed(cell) for cell in cells]
            elif VALUE_LABEL.fullmatch(label) or (column > side and not has_one_value):
                layout.cases.append((place, cells))
                reach = column + 1
                if column in grid.hidden_columns:
                    layout.warnings.append(f"{grid.origin}, {place} is hidden, and is read all the same.")
            elif label or column < side:
                layout.warnings.append(f"{grid.origin}, {place} ({show(label or filled(cells)[0])}) is not used.")
            else:
                raise InputError(f"{grid.origin}, {place} has {show(filled(cells)[0])} in it, under no heading")
        if grid.delimiter and len(layout.cases) > 1:
            self._check_lengths(lines, len(labels), reach, layout)
        return layout


def _folded(row: Sequence[object]) -> list[str]:
    return [fold(_heading(cell)) for cell in row]


def _unbracketed(cell: object) -> object:
    return cell[1:-1] if isinstance(cell, str) and re.fullmatch(r"\([^()]*\)|\[.*\]", cell) else cell


def _are_units(cells: Sequence[object]) -> bool:
    stated = [str(_unbracketed(cell)) for cell in cells if not is_missing(cell)]
    return bool(stated) and all(units.is_unit(text) and fold(text) != "y" for text in stated)
