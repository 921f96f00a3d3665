"""Edits workbooks in LibreOffice, as a person would. Run by a Python that has `uno`; see engines.py."""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path


def edit(document, action, *arguments):
    if action in ("insert_rows", "insert_columns", "delete_rows"):
        name, count = arguments
        cells = document.NamedRanges.getByName(name).ReferredCells
        sheet, address = cells.Spreadsheet, cells.RangeAddress
        if action == "insert_columns":
            sheet.Columns.insertByIndex(address.StartColumn, count)
        else:
            (sheet.Rows.insertByIndex if action == "insert_rows" else sheet.Rows.removeByIndex)(address.StartRow, count)
    elif action == "rename_sheet":
        document.Sheets.getByName(arguments[0]).Name = arguments[1]
    elif action == "copy_sheet":
        document.Sheets.copyByName(*arguments, document.Sheets.Count)
    elif action == "type":
        document.NamedRanges.getByName(arguments[0]).ReferredCells.getCellByPosition(0, 0).Formula = arguments[1]
    else:
        raise ValueError(action)


def main(program, folder):
    import uno

    def options(**values):
        return tuple(
            uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0) for name, value in values.items()
        )

    pipe = f"pipe,name=gsac{uuid.uuid4().hex};urp;"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    office = subprocess.Popen([program, profile, "--headless", "--norestore", f"--accept={pipe}"])
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        try:
            context = resolver.resolve(f"uno:{pipe}StarOffice.ComponentContext")
            break
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            time.sleep(0.1)
    else:
        office.kill()
        raise TimeoutError("LibreOffice did not start")
    desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    try:
        for index, edits in enumerate(json.loads((folder / "edits.json").read_text())):
            document = desktop.loadComponentFromURL(
                (folder / f"{index}.xlsx").as_uri(), "_blank", 0, options(Hidden=True)
            )
            for each in edits:
                edit(document, *each)
            if edits:
                document.calculateAll()
            document.storeToURL((folder / f"{index}-saved.xlsx").as_uri(), options(FilterName="Calc MS Excel 2007 XML"))
            document.close(True)
    finally:
        desktop.terminate()
        office.wait(60)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
