"""A template's fields, each moved to where the saved workbook's defined name points."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

from gsac_xl.core.expr import Ref, Span
from gsac_xl.errors import InputError
from gsac_xl.workbook.book import Book, Field, Place, Text
from gsac_xl.workbook.formula import references
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address, parse_area

START_AGAIN = "undo that, or copy the inputs into a new workbook"
FEWEST_SIGNS = 3  # one input may equal its label by chance


class Template:
    """A template's book, indexed once for all the workbooks of a run."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._rows: dict[tuple[str, int], list[Text]] = defaultdict(list)
        for sheet in book.sheets:
            for text in sheet.texts:
                if text.text:
                    self._rows[sheet.name, text.row].append(text)
        self.texts = {sheet.name: Counter(text.text for text in sheet.texts if text.text) for sheet in book.sheets}
        self.case_count = self.count_cases(book.fields)
        self.inputs = {name: field.spec for name, field in book.fields.items() if field.spec is not None}
        self.per_case = {
            name
            for name in self.inputs
            if book.fields[name].place.size == self.case_count and not book.fields[name].shared
        }
        self.same_case = {name: _same_case(field) for name, field in book.fields.items()}

    def count_cases(self, fields: Mapping[str, Field]) -> int:
        return max((fields[name].place.size for name in self.book.case_labels), default=1)

    def beside(self, name: str) -> list[Text]:
        """The fixed text on a field's row or, for one that runs down, its heading and unit."""
        place = self.book.fields[name].place
        if place.down:
            above = [text for row in (1, 2) for text in self._rows.get((place.sheet, place.row - row), ())]
            return [text for text in above if text.column == place.column and "column" in text.style.split()]
        return self._rows.get((place.sheet, place.row), [])


def _same_case(field: Field) -> set[str]:
    nodes = list(references(field.formula))
    names = {node.name for node in nodes if isinstance(node, Ref) and node.index is None}
    return names | {name for node in nodes if isinstance(node, Span) for name in (node.first, node.last)}


def addresses(field: Field) -> tuple[Address, ...]:
    return _addresses(field.place)


@lru_cache(maxsize=8192)
def _addresses(place: Place) -> tuple[Address, ...]:
    return tuple(Address(place.sheet, *place.cell(index)) for index in range(place.size))


def span(field: Field) -> str:
    return field.place.prefix + field.place.fixed_range.replace("$", "")


def locate(package: Package, fields: Iterable[Field]) -> dict[str, Field]:
    places = ((field, _place(package, field)) for field in fields)
    return {field.name: field if place == field.place else replace(field, place=place) for field, place in places}


def _place(package: Package, field: Field) -> Place:
    name = field.defined_name
    definition = package.definition(name)
    if definition is None:
        raise InputError(f"the name {name} has been deleted; define it again, or copy the inputs into a new workbook")
    if "#REF!" in definition:
        raise InputError(f"the cells named {name}, on the {field.place.sheet} sheet, have been deleted; {START_AGAIN}")
    area = package.area(definition)
    if area is None and (lost := parse_area(definition)) and lost.sheet:
        raise InputError(f"the name {name} points to a sheet {lost.sheet!r}, which has been renamed or removed")
    if area is None or (area.top != area.bottom and area.left != area.right):
        raise InputError(f"the name {name} stands for {definition}, which is not one row or column; {START_AGAIN}")
    down = field.place.down if area.is_cell else area.top != area.bottom
    return Place(area.sheet, area.top, area.left, max(area.bottom - area.top, area.right - area.left) + 1, down)


def check_size(field: Field, allowed: set[int]) -> None:
    if field.place.size not in allowed:
        raise InputError(
            f"{field.defined_name} covers {field.place.size} cells ({span(field)}) where {max(allowed)} are expected: "
            f"{'rows' if field.place.down else 'columns'} have been inserted or deleted there; {START_AGAIN}"
        )


def check_sizes(template: Template, fields: Mapping[str, Field]) -> None:
    """A field that has lost all its cells but one would otherwise lend that one to every case."""
    book = template.book
    count = template.count_cases(fields)
    for name, field in fields.items():
        usual = book.fields[name].place.size
        if field.role == "constant":
            allowed = {usual}
        elif field.shared or (field.role == "formula" and usual == 1):
            allowed = {1, count}
        elif usual == template.case_count:
            allowed = {count}
        else:
            allowed = {usual}
        check_size(field, allowed)
    for name, field in fields.items():
        for other in template.same_case[name]:
            if fields[other].place.size > 1:
                check_size(field, {fields[other].place.size})


def check_cells(package: Package, template: Template, fields: Mapping[str, Field]) -> None:
    """Refuse where the names no longer describe the sheet, as after a script has inserted or deleted columns."""
    owners: dict[Address, str] = {}
    on_labels: dict[str, list[Address]] = defaultdict(list)
    lines: dict[tuple[str, bool, int], list[Address]] = defaultdict(list)
    for name, field in fields.items():
        labels = {text.text for text in template.beside(name)}
        for address in addresses(field):
            if owners.setdefault(address, name) != name:
                raise InputError(f"{address} is named both {fields[owners[address]].defined_name} and {name}")
            cell = package.cell(address)
            if cell.formula is None and cell.value in labels:
                on_labels[address.sheet].append(address)
            if field.role == "formula":
                lines[address.sheet, field.place.down, address.row if field.place.down else address.column].append(
                    address
                )
    for found in on_labels.values():
        if len(found) >= FEWEST_SIGNS:
            raise InputError(f"{found[0]} holds a label: columns have been moved without their names; {START_AGAIN}")
    for (_, down, _), line in lines.items():
        cells = map(package.cell, line)
        if len(line) >= FEWEST_SIGNS and all(cell.formula is None and cell.value is None for cell in cells):
            kind = "row" if down else "column"
            raise InputError(f"the {kind} of {line[0]} has been cleared, or inserted among the cases; {START_AGAIN}")
    for address, cell in package.formula_cells():
        if cell.array and not cell.array.is_cell:
            for covered in filter(cell.array.holds, owners):
                if fields[owners[covered]].role != "input":
                    raise InputError(f"the array formula in {address} covers {covered}, and cannot be kept; remove it")
