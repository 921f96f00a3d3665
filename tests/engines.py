"""Spreadsheet engines for tests. Both start from a file with no cached values, so each result is really computed."""

import io
import json
import math
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import formualizer
import openpyxl
import pytest

from gsac_xl.core.glossary import GLOSSARY


def named_cells(workbook, name):
    sheet, address = next(workbook.defined_names[name].destinations)
    cells = workbook[sheet.replace("''", "'")][address]
    return [cell for row in cells for cell in row] if isinstance(cells, tuple) else [cells]


def edited(content, **inputs):
    """The workbook with named inputs changed (a list gives one per case). openpyxl drops every cached value."""
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    for name, value in inputs.items():
        cells = named_cells(workbook, name)
        for cell, each in zip(cells, value if isinstance(value, list) else [value] * len(cells), strict=True):
            cell.value = each
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()


def cached(content):
    """Each defined name's values as the file stores them."""
    workbook = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    return {name: [cell.value for cell in named_cells(workbook, name)] for name in workbook.defined_names}


def evaluated(engine, content):
    """Each defined name's values, as the formualizer `engine` that holds this workbook works them out."""
    engine.evaluate_all()
    workbook = openpyxl.load_workbook(io.BytesIO(content))
    return {
        name: [engine.get_value(cell.parent.title, cell.row, cell.column) for cell in named_cells(workbook, name)]
        for name in workbook.defined_names
    }


def with_formualizer(contents):
    return [evaluated(formualizer.load_workbook_bytes(stripped), stripped) for stripped in map(edited, contents)]


def libreoffice():
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice (soffice) is not on the PATH")
    return program


def saved_by_libreoffice(contents):
    """Open and save each workbook, all in one start of LibreOffice."""
    program = libreoffice()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [folder / f"{index}.xlsx" for index in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=400)
        return [(folder / "out" / path.name).read_bytes() for path in paths]


def python_with_uno():
    beside = Path(libreoffice()).resolve().parent
    for python in (
        beside / "python.exe",
        beside / "python",
        beside.parent / "Resources/python",
        Path("/usr/bin/python3"),
    ):
        if python.is_file() and subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice's Python bridge (uno) is not installed")


def edited_in_libreoffice(jobs):
    """Each (content, edits) opened, edited and saved, all in one start. libreoffice_edits.py has the kinds of edit."""
    command = [python_with_uno(), Path(__file__).with_name("libreoffice_edits.py"), libreoffice()]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for index, (content, _) in enumerate(jobs):
            (folder / f"{index}.xlsx").write_bytes(content)
        (folder / "edits.json").write_text(json.dumps([edits for _, edits in jobs]))
        done = subprocess.run([*command, folder], capture_output=True, text=True, timeout=400)
        assert done.returncode == 0, done.stderr
        return [(folder / f"{index}-saved.xlsx").read_bytes() for index in range(len(jobs))]


def with_libreoffice(contents):
    return [cached(content) for content in saved_by_libreoffice([edited(content) for content in contents])]


ENGINES = {"formualizer": with_formualizer, "libreoffice": with_libreoffice}


def assert_matches_python(cells, assessment):
    """Every calculated quantity of every case equals NumPy's within 1e-9."""
    for name in assessment.model.formulas():
        for found, value in zip(cells[f"calc_{name}"], assessment.per_case(name), strict=True):
            if isinstance(value, str):
                assert (found or "") == value, name
            elif GLOSSARY[name].kind == "flag":
                assert found == ("yes" if value else "no"), name
            elif not math.isfinite(value):
                assert found == ("n/a" if math.isnan(value) else "no limit"), name
            else:
                assert found == pytest.approx(value, rel=1e-9, abs=0), name
