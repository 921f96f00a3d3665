"""The built add-in running in pyOpenVBA's interpreter, joined to xlwings' real COM server class.

Only Windows is stood in for: pywin32, the two DLL calls, and COM's conversion of values.
"""

import ctypes
import datetime
import importlib
import re
import sys
from contextlib import contextmanager
from types import SimpleNamespace
from unittest import mock

import pytest
from gsac_udfs.cells import COM_ERROR_BASE, ERROR_TEXT
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import EMPTY, MISSING, NOTHING, VBAArray, VBAErrorValue, VBAInt, VBAObject
from pyopenvba.interpreter._runtime import UNRESOLVED

COM_MISSING = -2147352572
ERROR_NUMBER = {text: number for number, text in ERROR_TEXT.items()}
PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process", "win32timezone"),
    *("win32com", "win32com.client", "win32com.server", "win32com.server.dispatcher", "win32com.server.policy"),
    "win32com.server.util",
)
# In place of the two Declare statements, which the interpreter cannot call.
DLL_STAND_INS = """
Public Windows32 As Object
Public Function LoadLibraryW(ByVal fileName As Variant) As Long
    LoadLibraryW = Windows32.Load(fileName)
End Function
Public Function StrPtr(ByVal text As String) As Variant
    StrPtr = text
End Function
Public Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal command As String, ByVal mode As Long) As Long
    result = Windows32.Start(command)
    If result = "" Then Set result = Windows32.Server Else XLPyDLLActivateAuto = -1
End Function
Public Sub ResetBridge()
    Bridge.Reconnect
End Sub
"""


@contextmanager
def xlwings_server():
    """xlwings' XLPython object, with the UDF module imported as it is on Windows."""
    import gsac_udfs

    stubs = {name: mock.MagicMock(name=name) for name in PYWIN32}
    stubs["pythoncom"].__file__ = "pythoncom.dll"
    stubs["pywintypes"].TimeType = datetime.datetime
    stubs["win32com"].server.util.unwrap = lambda value: value  # no value here wraps a Python object
    before = {name: sys.modules.pop(name) for name in list(sys.modules) if _is_reloaded(name)}
    windows_only = {"oledll": mock.MagicMock(), "windll": mock.MagicMock(), "PyDLL": mock.MagicMock()}
    sys.modules.update(stubs)
    try:
        with mock.patch.multiple(ctypes, create=True, **windows_only):
            xlwings = importlib.import_module("xlwings")
            engine = importlib.import_module("xlwings._xlwindows").engine
            if "excel" not in [each.name for each in xlwings.engines]:
                xlwings.engines.add(xlwings.Engine(impl=engine))
            server, udfs = importlib.import_module("xlwings.com_server"), importlib.import_module("xlwings.udfs")
        xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
        yield server.XLPython()
        server.loop.close()
    finally:
        for name in list(filter(_is_reloaded, sys.modules)):
            del sys.modules[name]
        vars(gsac_udfs).pop("functions", None)
        sys.modules.update(before)


def _is_reloaded(name):
    return name in PYWIN32 or name == "gsac_udfs.functions" or name.partition(".")[0] == "xlwings"


def to_python(value):
    """As pywin32 delivers a VARIANT."""
    if isinstance(value, VBAArray):
        axes = [range(low, high + 1) for low, high in value.bounds]
        if len(axes) == 1:
            return tuple(to_python(value.get([index])) for index in axes[0])
        return tuple(tuple(to_python(value.get([row, column])) for column in axes[1]) for row in axes[0])
    if isinstance(value, VBAErrorValue):
        return COM_ERROR_BASE + value.number
    if value is EMPTY or value is MISSING:
        return None if value is EMPTY else COM_MISSING
    return int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    """As pywin32 makes a VARIANT. It takes only Python's own types."""
    if type(value) is list and value and type(value[0]) is list:
        items = [to_vba(row[column]) for column in range(len(value[0])) for row in value]
        return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    if type(value) is list:
        return VBAArray([(0, len(value) - 1)], items=[to_vba(each) for each in value])
    if isinstance(value, SimpleNamespace):
        return StandIn(value)
    if value is None or type(value) is int:
        return EMPTY if value is None else VBAInt(value, "Long")
    assert type(value) in (float, str, bool) or isinstance(value, VBAObject | VBAErrorValue) or value is NOTHING, value
    return value


def shown(value):
    """A result as cells show it: errors as their text, a range as a list of rows."""
    if isinstance(value, tuple):
        return [shown(each) for each in value]
    return ERROR_TEXT[value - COM_ERROR_BASE] if type(value) is int else value


def same(expected):
    """Equal text, or a number equal to nine figures."""
    return expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9, abs=0)


class StandIn(VBAObject):
    """A Python namespace as an object that VBA can use."""

    def __init__(self, members):
        self.members, self.vba_type_name = members, getattr(members, "type_name", "Object")

    def vba_get(self, name, args=(), named=None):
        found = {key.lower(): member for key, member in vars(self.members).items()}
        if name.lower() not in found:
            raise VBARuntimeError(438, f"Object doesn't support {name}")
        member = found[name.lower()]
        if callable(member):
            member = member(
                *map(to_python, args), **{key.lower(): to_python(each) for key, each in (named or {}).items()}
            )
        return to_vba(member)

    def vba_set(self, name, value, *_, **__):
        setattr(self.members, name, value)


class Excel:
    """The add-in, loaded. `application` holds stand-ins for the members of Application that a test needs."""

    def __init__(self, modules, server):
        self.app, self.server = ExcelApplication(), server
        self.app.add_workbook()
        self.app.sheet(1).set_value("ZZ20", 0.0)  # the interpreter, unlike Excel, clips a range to the used area
        for name, source in modules.items():
            if name.startswith("Gsac"):
                source = re.sub(r"(?m)^(Attribute |Private Declare ).*", "", source)
                self.app.add_module(source, name=name, kind="class" if name == "GsacBridge" else "standard")
        stand_ins = self.app.add_module(DLL_STAND_INS, name="Dlls")
        stand_ins.initialise()
        windows = SimpleNamespace(Load=self._load, Start=self._start, Server=SimpleNamespace(CallUDF=self._call_udf))
        stand_ins.variables["windows32"].value = StandIn(windows)
        host = self.app.interpreter.host
        host.global_object = lambda name: StandIn(self.application) if name == "application" else UNRESOLVED
        host.call_global = lambda name, args, named: StandIn(self.application).vba_get(name, args, named)

    def reset(self):
        self.loaded, self.commands, self.calls, self.opened = [], [], [], []
        self.dll_exists, self.start_error, self.drop_calls = True, "", 0
        self.application = SimpleNamespace(Workbooks=SimpleNamespace(Open=self.opened.append))
        self.app.run("ResetBridge")

    def _load(self, path):
        self.loaded.append(path)
        return int(self.dll_exists)

    def _start(self, command):
        self.commands.append(command)
        return self.start_error

    def _call_udf(self, *arguments):
        self.calls.append(arguments)
        if self.drop_calls:
            self.drop_calls -= 1
            raise VBARuntimeError(462, "The remote server machine does not exist or is unavailable")
        try:
            return self.server.CallUDF(*arguments)
        except Exception as error:
            raise VBARuntimeError(-2147467259, f"Unexpected Python Error: {error!r}") from error

    def cells(self, rows, column):
        """A real Range of the interpreter's worksheet, filled with `rows`."""
        sheet = self.app.sheet(1).sheet
        corners = [sheet.vba_get("Cells", at) for at in ([1, column], [len(rows), column + len(rows[0]) - 1])]
        block = sheet.vba_get("Range", corners)
        block.vba_get("ClearContents")
        for down, row in enumerate(rows, 1):
            for across, value in enumerate(row, 1):
                if value is not None:
                    as_typed = f"'{value}" if isinstance(value, str) and value not in ERROR_NUMBER else _typed(value)
                    block.vba_get("Cells", [down, across]).vba_set("Value", as_typed)
        return block

    def call(self, name, *arguments):
        """=NAME(...), where a list of rows is a range, a tuple is an array constant and None is omitted."""
        given = [
            self.cells(each, 1 + 10 * index) if isinstance(each, list) else _typed(each)
            for index, each in enumerate(arguments)
        ]
        return shown(to_python(self.app.interpreter.run(name, given)))

    def press(self, button, tag="", answers=()):
        """The texts of the dialogs that the button puts up."""
        self.app.dialogs.clear()
        self.app.answer_dialogs(*map(to_vba, answers))
        self.app.interpreter.run("GsacRibbon.OnButton", [StandIn(SimpleNamespace(ID=button, Tag=tag))])
        return [prompt for _, prompt, *_ in self.app.dialogs]


def _typed(value):
    if isinstance(value, tuple):
        return VBAArray([(1, len(value))], items=[_typed(each) for each in value])
    if value is None or isinstance(value, VBAObject):
        return value or MISSING
    if value in ERROR_NUMBER:
        return VBAErrorValue(ERROR_NUMBER[value])
    return float(value) if type(value) is int else value
