"""The table reader: a file in, checked values in the glossary's units out."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gsac_xl.assessment.records import Record
from gsac_xl.core import units
from gsac_xl.core.checks import BadValue, show
from gsac_xl.core.expr import Value
from gsac_xl.core.glossary import GLOSSARY, Quantity
from gsac_xl.core.words import fold
from gsac_xl.errors import InputError
from gsac_xl.tables.cas import CAS_FORM, is_cas
from gsac_xl.tables.cells import EITHER_WAY, BadCell, ambiguous_number, is_missing
from gsac_xl.tables.columns import BadHeading, Column, unit_advice
from gsac_xl.tables.grid import Grid, named_sheet, read_grids, several_sheets
from gsac_xl.tables.headings import BRACKETS, LOG, Meaning, Vocabulary
from gsac_xl.tables.layout import UNIT_WORDS, Layout, Survey, list_some
from gsac_xl.tables.own_workbooks import refuse_own_workbook
from gsac_xl.tables.sheet import column_letters

MOST_SUGGESTIONS = 50


@dataclass(frozen=True)
class Table:
    records: list[Record]
    warnings: list[str]
    unknown: Sequence[str] = ()  # those of the warnings that are about a heading or values that are not used


def read_table(
    path: Path,
    known: Collection[str],
    *,
    aliases: Mapping[str, str] | None = None,
    required: Collection[str] = (),
    sheet: str | None = None,
    extra: Collection[Quantity] = (),
    ignored: Collection[str] = (),
) -> Table:
    """Read the columns whose glossary names are in `known`. Whether a blank is allowed is for the caller to say.

    `aliases` maps further headings to names, `required` names must have a column, `extra` quantities are read though
    the glossary lacks them, and `ignored` headings are passed over without a warning.
    """
    vocabulary = _vocabulary(known, aliases, extra)
    grids = read_grids(path)
    refuse_own_workbook(path, grids, "a table; to bring it up to date, use gsac regenerate")
    if sheet is not None:
        return _read(Survey(named_sheet(path, grids, sheet), vocabulary), required, ignored)
    surveys = [Survey(grid, vocabulary) for grid in grids if grid.rows]
    visible = [survey for survey in surveys if survey.score and not survey.grid.hidden] or surveys
    best = max(visible, key=lambda survey: survey.score)
    rivals = [survey.grid for survey in visible if survey.score > best.score / 2]
    if len(rivals) > 1:
        raise several_sheets(path, rivals)
    table = _read(best, required, ignored)
    if others := [repr(survey.grid.sheet) for survey in surveys if survey is not best]:
        table.warnings.append(f"{path}: sheet {best.grid.sheet!r} is read, and not {list_some(others)}.")
    return table


def table_from_grid(
    grid: Grid,
    known: Collection[str],
    *,
    aliases: Mapping[str, str] | None = None,
    required: Collection[str] = (),
    extra: Collection[Quantity] = (),
    ignored: Collection[str] = (),
) -> Table:
    """As `read_table`, for a grid that is already in hand."""
    return _read(Survey(grid, _vocabulary(known, aliases, extra)), required, ignored)


def _vocabulary(known: Collection[str], aliases: Mapping[str, str] | None, extra: Collection[Quantity]) -> Vocabulary:
    own = {quantity.name for quantity in extra}
    return Vocabulary([*(GLOSSARY[name] for name in known if name not in own), *extra], aliases or {})


def _read(survey: Survey, required: Collection[str], ignored: Collection[str]) -> Table:
    grid, vocabulary = survey.grid, survey.vocabulary
    if not survey.score:
        raise _no_headings(survey, required)
    layout = survey.layout()
    columns, unknown = _columns(grid, layout, vocabulary, {fold(heading) for heading in ignored})
    unused = list(_unknown_warnings(grid.origin, layout, unknown, vocabulary))
    if missing := [repr(vocabulary.quantities[name].header) for name in required if name not in columns]:
        raise _explained(f"{grid.origin} has no {layout.across} {' or '.join(missing)}", unused)
    if not layout.cases:
        raise _explained(f"{grid.origin} needs a row of headings and at least one row of values", layout.warnings)
    try:
        records = _records(grid.origin, layout, list(columns.values()))
    except InputError as error:
        raise _explained(str(error), layout.warnings) from None
    warnings = [*unused, *layout.warnings]
    for column in columns.values():
        warnings += _doubts(grid.origin, layout, column, records)
    return Table(records, warnings, unused)


def _explained(problem: str, warnings: Sequence[str]) -> InputError:
    """A misspelt heading or a short row is often the cause."""
    return InputError(" ".join([f"{problem}.", *warnings[:5]]).removesuffix("."))


def _no_headings(survey: Survey, required: Collection[str]) -> InputError:
    quantities = survey.vocabulary.quantities
    names = list(required) or sorted(quantities, key=lambda name: (name != "substance", name))
    first = [cell for index in survey.top[:1] for cell in survey.grid.rows[index] if cell is not None]
    start = f". It starts with {list_some([show(cell) for cell in first], 3)}" if first else ""
    expected = list_some([repr(quantities[name].header) for name in names], 3)
    return InputError(f"{survey.grid.origin} has no row of known headings, each in its own cell: {expected}{start}")


def _at(cells: Sequence[object], position: int | None) -> object:
    return cells[position] if position is not None and position < len(cells) else None


def _columns(
    grid: Grid, layout: Layout, vocabulary: Vocabulary, ignored: Collection[str]
) -> tuple[dict[str, Column], list[int]]:
    """The columns to read, by name, and the positions of those that are not understood."""
    found: list[Column] = []
    unknown: list[int] = []
    unit_columns: list[int] = []
    for position, heading in enumerate(layout.headings):
        where = f"{grid.origin}: {layout.across} {heading!r}"
        meanings = vocabulary.meanings(heading)
        if heading and (fold(heading) in ignored or fold(BRACKETS.sub("", heading)) in ignored):
            continue
        if len(meanings) > 1:
            raise InputError(f"{where} could be {' or '.join(repr(each.quantity.header) for each in meanings)}")
        if meanings:
            meaning = _with_unit(meanings[0], _at(layout.units, position), where)
            found.append(Column(position, heading, meaning, grid.notation))
        else:
            (unit_columns if UNIT_WORDS & set(fold(heading).split()) else unknown).append(position)

    columns: dict[str, Column] = {}
    for column in sorted(found, key=lambda column: not column.meaning.fits):
        name, where = column.quantity.name, f"{grid.origin}: {layout.across} {column.heading!r}"
        if column.meaning.fits and name in columns:
            raise InputError(f"{where} and {columns[name].heading!r} both give {name}; remove or rename one")
        if column.meaning.fits:
            columns[name] = column
        elif name in columns:
            layout.warnings.append(f"{where} is not used: {columns[name].heading!r} gives {name}.")
        else:
            raise InputError(f"{where} has a unit that cannot be converted; {unit_advice(column.meaning)}")
    numbers = [column for column in columns.values() if column.quantity.kind == "number"]
    for position in unit_columns:
        served = _served_by(position, layout.headings, numbers, vocabulary)
        unknown += [] if served else [position]
        for column in served:
            column.unit_position = position
    return columns, sorted(unknown)


def _with_unit(meaning: Meaning, cell: object, where: str) -> Meaning:
    """With the unit from the row of units, if there is one."""
    quantity = meaning.quantity
    if quantity.kind != "number" or cell is None or (is_missing(cell) and (quantity.unit or meaning.unit)):
        return meaning
    unit, logs = LOG.subn("", str(cell))
    if logs:
        meaning = replace(meaning, logs=0 if quantity.name.startswith("log_") else 1)
    if meaning.unit is not None and units.factor(unit, meaning.unit) != 1:
        raise InputError(f"{where} has its unit given as both {meaning.unit} and {cell}")
    return replace(meaning, unit=unit.strip() or meaning.unit)


def _served_by(position: int, headings: list[str], numbers: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """The columns whose unit, row by row, is in the column at this position."""
    if fold(headings[position]) not in UNIT_WORDS:
        subject = vocabulary.meanings(re.sub(r"(?i)units?", "", headings[position]))
        return [column for column in numbers if subject and column.quantity is subject[0].quantity]
    if sum(fold(heading) in UNIT_WORDS for heading in headings) > 1:
        return [column for column in numbers if column.position == position - 1]
    scaled = [column for column in numbers if units.is_ambiguous(column.quantity.unit)]
    return [column for column in scaled if column.needs_unit] or scaled or (numbers if len(numbers) == 1 else [])


def _unknown_warnings(origin: str, layout: Layout, unknown: list[int], vocabulary: Vocabulary) -> Iterator[str]:
    headed = [layout.headings[position] for position in unknown if layout.headings[position]]
    for heading in headed[:MOST_SUGGESTIONS]:
        nearest = vocabulary.nearest(heading)
        yield f"{origin}: {layout.across} {show(heading)} is not known and is not used. The nearest name is {nearest}."
    if rest := headed[MOST_SUGGESTIONS:]:
        yield f"{origin}: also not known and not used: {list_some([show(heading) for heading in rest])}."
    bare = {position for position in unknown if not layout.headings[position]}
    if bare:
        strays = {at: cell for _, row in layout.cases for at, cell in enumerate(row) if cell is not None and at in bare}
        if strays:
            places = [
                show(cell) + (f" in column {column_letters(at)}" if layout.across == "column" else "")
                for at, cell in sorted(strays.items())
            ]
            yield f"{origin}: values with no heading are not used, such as {list_some(places)}."


def _records(origin: str, layout: Layout, columns: list[Column]) -> list[Record]:
    headings = {column.quantity.name: column.heading for column in columns}
    readers = [(column.quantity.name, column.position, column.unit_position, column.read) for column in columns]
    records = []
    for place, cells in layout.cases:
        values: dict[str, Value] = {}
        typed: dict[str, str] = {}
        record = Record(f"{origin}, {place}", values, headings, typed, layout.across)
        length = len(cells)
        for name, position, unit_position, read in readers:
            if position >= length or (cell := cells[position]) is None:
                continue
            try:
                value, original = read(cell, None if unit_position is None else _at(cells, unit_position))
            except BadValue as error:
                raise record.locate(error) from None
            except BadCell as error:
                raise InputError(f"{record.origin}, {layout.across} {headings[name]!r} {error}") from None
            except BadHeading as error:
                raise InputError(f"{origin}: {layout.across} {headings[name]!r} {error}") from None
            if value is not None:
                values[name] = value
            if original is not None:
                typed[name] = original
        records.append(record)
    return records


def _doubts(origin: str, layout: Layout, column: Column, records: list[Record]) -> Iterator[str]:
    """What was read in the likeliest way, but deserves a look."""
    name, where = column.quantity.name, f"{origin}: {layout.across} {column.heading!r}"
    position = column.position
    cells = [row[position] if position < len(row) else None for _, row in layout.cases]
    values = (record.values.get(name) for record in records)
    if column.position in layout.hidden:
        yield f"{where} is hidden, and is read all the same."
    if column.meaning.logs < 0 and any(value is not None and value < 1 for value in values):
        yield f"{where} is not taken to hold logarithms. If it does, head it {name!r}."
    if name == "cas":
        pairs = dict.fromkeys(zip(cells, values, strict=True))
        if restored := [cas for cell, cas in pairs if cas and cas not in str(cell) and is_cas(cas)]:
            yield f"{where} was reformatted by the spreadsheet, and is read as {list_some(restored)}."
        if wrong := [cas for _, cas in pairs if cas and CAS_FORM.fullmatch(cas) and not is_cas(cas)]:
            yield f"{where}: the check digit is wrong in {list_some(wrong)}."
    if column.quantity.kind == "number":
        group = "," if column.notation.decimal == "." else "."
        texts = (cell for cell in cells if isinstance(cell, str) and cell[-4:-3] == group)
        if grouped := next(filter(EITHER_WAY.fullmatch, texts), None):
            if group == "." and any(isinstance(cell, str) and re.match(r"\d{4}", cell) for cell in cells):
                place = layout.cases[cells.index(grouped)][0]  # others here have no point between their thousands
                fault = ambiguous_number(grouped, column.notation)
                raise InputError(f"{origin}, {place}, {layout.across} {column.heading!r} {fault}")
            yield f"{where}: {grouped} is read as {grouped.replace(group, '')}, going by the file's other numbers."
