"""The built .xlam, read back by other tools, and the reference that is generated with it."""

import json
import re
import subprocess
import sys
import zipfile

import pytest
from antlr4 import CommonTokenStream, InputStream
from antlr4_vba.vbaLexer import vbaLexer
from antlr4_vba.vbaParser import vbaParser
from gsac_udfs.buttons import BUTTONS
from lxml import etree
from pyopenvba.formula._calc.catalog import EXCEL_FUNCTIONS
from pyopenvba.integrity import check_file
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import analyze_office_file
from pyvbaanalysis.lexer.keyword_table import is_reserved_identifier
from samples import ROOT

from gsac_xl.addin import build, reference, vba
from gsac_xl.addin.runtime import Runtime
from gsac_xl.assessment.catalogue import functions
from gsac_xl.core.glossary import GLOSSARY
from gsac_xl.workbook import templates

CELL_ADDRESS = re.compile(r"[A-Z]{1,3}\d+|R\d*C\d*|[RC]\d*", re.IGNORECASE)
# In a process of its own, because oletools warns as it is imported.
READ_BACK = """
import json, sys
from oletools.olevba import VBA_Parser
print(json.dumps({name: code for _, _, name, code in VBA_Parser(sys.argv[1]).extract_macros()}))
"""


@pytest.fixture(scope="module")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "gsac.xlam"
    path.write_bytes(build.build(Runtime.here()))
    return path


@pytest.fixture(scope="module")
def modules(xlam):
    return json.loads(subprocess.run([sys.executable, "-c", READ_BACK, xlam], capture_output=True, check=True).stdout)


def test_olevba_reads_back_what_was_written_and_nothing_else(modules):
    written = build.sources(Runtime.here())
    assert modules.keys() == {*written, "Sheet2.cls"}
    for name, source in written.items():
        assert source.strip() in modules[name].replace("\r\n", "\n"), name


def test_the_file_is_sound_and_pyvbaanalysis_finds_nothing(xlam):
    assert list(check_file(xlam).issues) == []
    assert {name: found for name, found in analyze_office_file(xlam).items() if found} == {}


def syntax_errors(source):
    """antlr4-vba takes a standard module without conditional compilation, so a class's attributes are left out."""
    source = re.sub(r"(?m)^(#|Attribute (?!VB_Name)).*\n", "", source)
    parser = vbaParser(CommonTokenStream(vbaLexer(InputStream(source))))
    parser.startRule()
    return parser.getNumberOfSyntaxErrors()


def test_antlr_parses_every_module(modules):
    """It is slow, so of the generated procedures, which differ only in names and texts, it is given a few."""
    others = re.compile(r"(?ms)^(Public Function |Private Sub Describe_)(?!DA_EVENT|VF_SAMB).*?^End \w+\s*")
    for name, source in modules.items():
        assert syntax_errors(others.sub("", source) if name.endswith(".bas") else source) == 0, name
    assert syntax_errors(modules["ThisWorkbook.cls"].replace("Wb As", "End As"))


def test_the_source_is_within_vbas_limits(modules):
    for name, source in modules.items():
        assert source.isascii(), name
        assert max(map(len, source.splitlines())) <= 1023, name
        assert not re.search(r"(.* _\r\n){25}", source), name


def test_no_name_is_a_cell_address_a_keyword_or_one_of_excels_functions():
    for function in functions().values():
        assert function.excel_name not in EXCEL_FUNCTIONS
        assert len(function.inputs) <= 60
        for name in (function.name, *(spec.name for spec in function.inputs)):
            assert not CELL_ADDRESS.fullmatch(name), name
            assert not is_reserved_identifier(name), name
            assert name not in ("bridge", "array"), name  # the wrapper uses these


def test_a_cell_can_call_only_the_equations(modules):
    """Excel lets a formula call any Function of a standard module, whether private or declared from a DLL."""
    standard = "\n".join(source for name, source in modules.items() if name.endswith(".bas"))
    assert re.findall(r"(?m)^[\w ]*Function (\w+)", standard) == [each.excel_name for each in functions().values()]


def test_nothing_reads_settings_or_starts_a_shell(modules):
    code = re.sub(r"(?m)^\s*'.*", "", "\n".join(modules.values()))
    assert re.findall(r"(?i)GetConfig|RunPython|\bShell\b|cmd\.exe|CreateObject|VBProject", code) == []
    assert "Workbook" not in re.sub(r"(?m)^\s*'.*", "", modules["GsacBridge.cls"])


def test_a_module_beside_a_received_workbook_is_not_imported(tmp_path):
    (tmp_path / "xlwings.py").write_text("print('theirs')")
    flags = Runtime.here().server_command.split('" ')[1].split()[:2]
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "check": True}
    script = "import importlib.util; print(importlib.util.find_spec('xlwings').origin)"
    assert tmp_path.name not in subprocess.run([sys.executable, *flags, "-c", script], **options).stdout
    assert tmp_path.name in subprocess.run([sys.executable, "-c", script], **options).stdout


def test_every_ribbon_button_has_a_callback_and_an_action(xlam, modules):
    with zipfile.ZipFile(xlam) as archive:
        root = etree.fromstring(archive.read(build.RIBBON_PART))
    identifiers = root.xpath("//@id")
    assert len(identifiers) == len(set(identifiers))
    buttons = list(root.iter("{*}button"))
    for button in buttons:
        module, procedure = button.get("onAction").split(".")
        source, action = modules[f"{module}.bas"], button.get("id").split("_")[0]
        assert f"Public Sub {procedure}(ByVal control As IRibbonControl)" in source
        assert f'Case "{action}"' in source or action in BUTTONS
    tags = [button.get("tag") for button in buttons if button.get("tag")]
    assert tags == [*templates.names(), *GLOSSARY["land_use"].choices]


@pytest.mark.parametrize("text", ["", 'say "no"', "µg/m³ Łódź\n", '" & Shell("calc") & "'])
def test_text_stays_text_in_vba(text):
    interpreter = Interpreter()
    interpreter.add_module(f"Function Given()\nGiven = {vba.literal(text)}\nEnd Function")
    assert interpreter.run("Given") == text


def test_the_command_refuses_another_extension(gsac, tmp_path):
    outcome = gsac("addin", "build", "-o", "gsac.xlsx")
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert ".xlam" in outcome.err


def test_the_function_reference_is_current():
    stale = (ROOT / "docs" / "functions.md").read_text(encoding="utf-8") != reference.markdown()
    assert not stale, "Run: python -m gsac_xl.addin.reference docs/functions.md"
