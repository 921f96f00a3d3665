"""A chart keeps a copy of its data, and previews and Protected View draw that copy."""

from collections.abc import Collection

from lxml import etree

from gsac_xl.workbook.cells import CellError
from gsac_xl.workbook.regeneration.package import Package
from gsac_xl.workbook.regeneration.references import Address, Area
from gsac_xl.workbook.regeneration.worksheet import Element, Saved, escaped


def refresh_charts(package: Package, changed: Collection[Address]) -> list[str]:
    """Renew each copy that a changed cell is in. Returns the sources whose copies had to be dropped instead."""
    dropped = []
    for part in package.parts_of_type("drawingml.chart+xml") if changed else ():
        for cache in list(package.tree(part).iter("{*}numCache", "{*}strCache", "{*}multiLvlStrCache")):
            source = cache.getparent().findtext("{*}f") or ""
            areas = _areas(package, source)
            if areas is not None and not any(area.holds(cell) for area in areas for cell in changed):
                continue
            package.mark_edited(part)
            if areas and all(area.top == area.bottom or area.left == area.right for area in areas):
                _fill(cache, [package.cell(cell).value for area in areas for cell in area.cells()])
            else:
                cache.getparent().remove(cache)
                dropped.append(source)
    return dropped


def _areas(package: Package, source: str) -> list[Area] | None:
    """None if the cells are not known; an empty list if they are not in this workbook."""
    sheet, _, name = source.rpartition("!")
    source = package.definition(name, sheet.strip("'")) or source
    if "!" not in source or (source.lstrip("('").startswith("[") and not source.startswith("[0]")):
        return []
    areas = [package.area(each) for each in ([source] if package.area(source) else source.strip("()").split(","))]
    return None if None in areas else [area for area in areas if area]


def _fill(cache: Element, values: list[Saved]) -> None:
    namespace, kind = etree.QName(cache).namespace, etree.QName(cache).localname
    etree.strip_elements(cache, "{*}pt", "{*}lvl", "{*}ptCount")
    count = cache.makeelement(etree.QName(namespace, "ptCount"), val=str(len(values)))
    cache.insert(len(cache.findall("{*}formatCode")), count)
    points = []
    for index, value in enumerate(values):
        if isinstance(value, int | float) or (value is not None and kind != "numCache"):
            text = value.text if isinstance(value, CellError) else str(value)
            points.append(cache.makeelement(etree.QName(namespace, "pt"), idx=str(index)))
            etree.SubElement(points[-1], etree.QName(namespace, "v")).text = escaped(text)
    if kind == "multiLvlStrCache":
        level = cache.makeelement(etree.QName(namespace, "lvl"))
        level.extend(points)
        points = [level]
    after = cache.index(count) + 1
    cache[after:after] = points
