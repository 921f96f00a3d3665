"""A saved workbook as the parts of its zip file. A part that is not edited is written back byte for byte."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from urllib.parse import unquote

from lxml import etree

from gsac_xl.errors import InputError
from gsac_xl.tables import limits
from gsac_xl.workbook.regeneration.references import Address, Area, parse_area
from gsac_xl.workbook.regeneration.worksheet import Cell, Element, Worksheet, string_item

CONTENT_TYPES = "[content_types].xml"
BEFORE_CALC_PR = ("{*}sheets", "{*}functionGroups", "{*}externalReferences", "{*}definedNames")


class Package:
    """Part names are kept in lower case, because the format ignores their case."""

    def __init__(self, content: bytes, origin: str) -> None:
        self.origin = origin
        with limits.open_workbook(content, origin) as archive:
            self._entries = {entry.filename.casefold(): entry for entry in archive.infolist()}
            self.parts = {name: archive.read(entry) for name, entry in self._entries.items()}
        self._trees: dict[str, Element] = {}
        self._edited: set[str] = set()
        self._sheets: dict[str, Worksheet] = {}
        self.main = next(iter(self.related("", "officeDocument").values()), "")
        self.workbook = self.tree(self.main)
        worksheets = self.related(self.main, "worksheet")
        listed = list(self.workbook.iterfind("{*}sheets/{*}sheet"))
        self.sheet_parts: dict[str, str] = {
            each.get("name"): worksheets[_link(each)] for each in listed if _link(each) in worksheets
        }
        self._spellings = {name.casefold(): name for name in self.sheet_parts}
        self._names = {
            (listed[int(each.get("localSheetId"))].get("name") if "localSheetId" in each.attrib else "", key): each
            for each in self.workbook.iterfind("{*}definedNames/{*}definedName")
            for key in [each.get("name").casefold()]
        }

    def tree(self, part: str) -> Element:
        if part not in self._trees:
            parser = etree.XMLParser(resolve_entities=False, no_network=True)
            self._trees[part] = etree.fromstring(self.parts[part], parser)
        return self._trees[part]

    def mark_edited(self, part: str) -> None:
        self._edited.add(part)

    def related(self, part: str, kind: str) -> dict[str, str]:
        """What `part` links to, by link id: the names of parts, or the addresses of other files."""
        targets = {}
        if _links_part(part) in self.parts:
            for link in self.tree(_links_part(part)).iterchildren("{*}Relationship"):
                if link.get("Type").rpartition("/")[2].startswith(kind):
                    target = unquote(link.get("Target")).casefold()
                    if link.get("TargetMode") != "External":
                        target = posixpath.normpath(posixpath.join(posixpath.dirname(part), target)).lstrip("/")
                    targets[link.get("Id")] = target
        return targets

    def parts_of_type(self, ending: str) -> list[str]:
        overrides = self.tree(CONTENT_TYPES).iterchildren("{*}Override")
        found = [each.get("PartName") for each in overrides if each.get("ContentType").endswith(ending)]
        return [part for name in found if (part := unquote(name).casefold().lstrip("/")) in self.parts]

    @cached_property
    def _strings(self) -> list[str]:
        parts = self.related(self.main, "sharedStrings").values()
        return [string_item(item) for part in parts for item in self.tree(part).iterchildren("{*}si")]

    def sheet(self, name: str) -> Worksheet:
        if name not in self._sheets:
            data = self.parts[self.sheet_parts[name]]  # counted before it is parsed, which is the slow part
            limits.check_rows(data.count(b"<row "), f"{self.origin}, sheet {name},")
            limits.check_cells(data.count(b"<c "), f"{self.origin}, sheet {name},")
            self._sheets[name] = Worksheet(name, self.tree(self.sheet_parts[name]), self._strings)
        return self._sheets[name]

    @property
    def sheets_read(self) -> list[str]:
        return list(self._sheets)

    def cell(self, address: Address) -> Cell:
        sheet = self._sheets.get(address.sheet) or self.sheet(address.sheet)
        return sheet.cells.get(address[1:]) or Cell()

    def formula_cells(self) -> Iterator[tuple[Address, Cell]]:
        for name, part in self.sheet_parts.items():
            # A big sheet of laboratory results need not be read at all.
            if name in self._sheets or re.search(rb"<(\w+:)?f[ >/]|\0", self.parts[part]):
                for where, cell in self.sheet(name).cells.items():
                    if cell.formula is not None:
                        yield Address(name, *where), cell

    def area(self, text: str, sheet: str = "") -> Area | None:
        """The cells that a reference means, if they are on a sheet of this workbook."""
        area = parse_area(text, sheet)
        if area is None or area.sheet.casefold() not in self._spellings:
            return None
        return area if area.sheet in self.sheet_parts else area._replace(sheet=self._spellings[area.sheet.casefold()])

    def definition(self, name: str, sheet: str = "") -> str | None:
        """What a defined name stands for. On `sheet`, that sheet's own name comes before the workbook's."""
        element = self._names.get((sheet, name.casefold()), self._names.get(("", name.casefold())))
        return None if element is None else (element.text or "").removeprefix("=")

    def definitions(self) -> dict[str, str]:
        return {each.get("name"): each.text or "" for each in self._names.values()}

    def define(self, name: str, definition: str) -> None:
        self._names["", name.casefold()].text = definition
        self.mark_edited(self.main)

    def calculation_settings(self) -> list[tuple[str, str]]:
        found = self.workbook.iterchildren("{*}calcPr")
        return [(key, value.replace("false", "0")) for element in found for key, value in element.items()]

    @cached_property
    def addin_links(self) -> dict[str, Element]:
        """Links to add-ins, by the number that formulas use for each, such as [1]."""
        parts = self.related(self.main, "externalLink")
        links = {}
        for number, element in enumerate(self.workbook.iterfind("{*}externalReferences/{*}externalReference"), 1):
            part = parts[_link(element)]
            targets = [*self.related(part, "externalLinkPath").values(), *self.related(part, "xl").values()]
            if any(target.endswith(".xlam") for target in targets):
                links[f"[{number}]"] = element
        return links

    def drop_unused_addin_links(self) -> bool:
        """Excel would ask a reader for the add-in's file. True if no link to an add-in remains."""
        used = " ".join([*(cell.formula or "" for _, cell in self.formula_cells()), *self.definitions().values()])
        for number, element in reversed(list(self.addin_links.items())):
            if number not in used and element.getnext() is None:  # later links would need renumbering
                self._drop(_link(element), "externalLink")
                links = element.getparent()
                links.remove(element)
                if not len(links):
                    self.workbook.remove(links)
                del self.addin_links[number]
                self.mark_edited(self.main)
        return not self.addin_links

    def _drop(self, link: str, kind: str) -> None:
        part = self.related(self.main, kind)[link]
        for name in (part, _links_part(part)):
            self.parts.pop(name, None)
        for index, key, value in ((_links_part(self.main), "Id", link), (CONTENT_TYPES, "PartName", f"/{part}")):
            for element in list(self.tree(index)):
                if element.get(key, "").casefold() == value.casefold():
                    self.tree(index).remove(element)
            self.mark_edited(index)

    @property
    def edited(self) -> bool:
        return bool(self._edited) or any(sheet.edited for sheet in self._sheets.values())

    def to_bytes(self) -> bytes:
        if any(name.startswith("_xmlsignatures/") for name in self.parts):
            raise InputError("its digital signature cannot be kept; remove the signature in Excel, or use --check")
        if any(sheet.formulas_edited for sheet in self._sheets.values()):
            for link in self.related(self.main, "calcChain"):  # Excel rebuilds it, but rejects one that is out of date
                self._drop(link, "calcChain")
        self._ask_for_recalculation()
        self._edited |= {self.sheet_parts[name] for name, sheet in self._sheets.items() if sheet.edited}
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, data in self.parts.items():
                if name in self._edited:
                    tree = self._trees[name].getroottree()
                    data = etree.tostring(tree, xml_declaration=True, encoding="UTF-8", standalone=True)
                entry = zipfile.ZipInfo(self._entries[name].filename, self._entries[name].date_time)
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=3)
        return content.getvalue()

    def _ask_for_recalculation(self) -> None:
        """Excel then works out, on opening, any of the user's formulas that could not be worked out here."""
        settings = self.workbook.find("{*}calcPr")
        if settings is None:
            settings = self.workbook.makeelement(etree.QName(etree.QName(self.workbook).namespace, "calcPr"))
            list(self.workbook.iterchildren(*BEFORE_CALC_PR))[-1].addnext(settings)
        if settings.get("fullCalcOnLoad") not in ("1", "true"):
            settings.set("fullCalcOnLoad", "1")
            self.mark_edited(self.main)


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _link(element: Element) -> str:
    return next((value for key, value in element.items() if key.endswith("}id")), "")
