"""gsac.xlam, made from the installed xlwings' template. Needs neither Excel nor Windows."""

import io
import tempfile
import zipfile
from importlib import metadata
from importlib.resources import files
from pathlib import Path

from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.vba import VBAModuleKind

from gsac_xl.addin import vba
from gsac_xl.addin.runtime import Runtime
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.workbook import templates

RIBBON_PART = "customUI/customUI.xml"
CALLBACK = "GsacRibbon.OnButton"
PROPERTIES = b"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"
 xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>GSAC</dc:title>
<dc:description>Soil assessment criteria for human health, as cell functions.</dc:description></cp:coreProperties>"""


def template() -> Path:
    return Path(str(metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")))


def read_modules(path: Path) -> dict[str, str]:
    with ExcelFile(path) as book:
        return {name: book.get_module(name).replace("\r\n", "\n") for name in book.module_names()}


def sources(runtime: Runtime) -> dict[str, str]:
    return vba.modules(runtime, read_modules(template())["xlwings"])


def build(runtime: Runtime) -> bytes:
    with tempfile.TemporaryDirectory() as folder, ExcelFile(template()) as book:
        project = book.vba_project()
        for name in ("xlwings", "Dictionary", "RibbonMyAddin"):
            project.delete_module(name)
        book.remove_reference("MSForms")  # unused, and it names a file on its author's computer
        for file_name, source in sources(runtime).items():
            name, extension = file_name.split(".")
            source = source.replace("\n", "\r\n")
            if name in project.module_names():
                book.set_module(name, source)
            else:
                project.add_module(
                    name, source, kind=VBAModuleKind.other if extension == "cls" else VBAModuleKind.standard
                )
        saved = Path(folder, "gsac.xlam")
        book.save(saved)
        return _with_parts(saved, {RIBBON_PART: ribbon(), "docProps/core.xml": PROPERTIES})


def ribbon() -> bytes:
    root = etree.fromstring(files("gsac_udfs").joinpath("ribbon.xml").read_bytes())
    items = {
        "new": {name: templates.description(name) for name in templates.names()},
        "screen": {use: f"Screen for this land use: {use}." for use in GLOSSARY["land_use"].choices},
    }
    for menu in root.iter("{*}menu"):
        for number, (tag, tip) in enumerate(items[menu.get("id")].items(), 1):
            button = {"id": f"{menu.get('id')}_{number}", "label": tag, "tag": tag, "supertip": tip}
            etree.SubElement(menu, f"{{{root.nsmap[None]}}}button", button, onAction=CALLBACK)
    content: bytes = etree.tostring(root, encoding="utf-8")
    return content


def _with_parts(path: Path, parts: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(content, "w") as new:
        for entry in old.infolist():
            new.writestr(entry, parts.get(entry.filename) or old.read(entry))
    return content.getvalue()
