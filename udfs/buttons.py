"""What the ribbon's buttons do. Each runs the gsac command in this process, so a file name never meets a shell."""

import io
import os
import re
import shutil
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from gsac_xl import cli

PAGE = 900  # a message box holds about 1,024 characters


class Reply(NamedTuple):
    message: str
    path: str = ""


def press(button: str, *arguments: object) -> Reply:
    reply = BUTTONS[button](*arguments)
    return reply._replace(message=_in_pages(reply.message))


def _in_pages(message: str) -> str:
    """With a form feed wherever a message box is full, so that no warning is cut off."""
    pages = [""]
    for line in message.splitlines():
        for piece in textwrap.wrap(line, PAGE):
            if pages[-1] and len(pages[-1]) + len(piece) > PAGE:
                pages.append("")
            pages[-1] += piece + "\n"
    return "\f".join(page.rstrip() for page in pages)


def _gsac(*arguments: str, writes: str = "") -> Reply:
    """What the command printed and, if it wrote that file, the file to open."""
    printed, before = io.StringIO(), _version_of(writes)
    with redirect_stdout(printed), redirect_stderr(printed), suppress(SystemExit):
        cli.main(arguments)
    lines = (re.sub(r"\s{2,}", " | ", line.strip()) for line in printed.getvalue().splitlines())
    message = "\n".join(line for line in lines if any(map(str.isalnum, line)) and line != f"Wrote {writes}")
    return Reply(message, "" if _version_of(writes) == before else writes)


def _version_of(path: str) -> tuple[int, int] | None:
    if not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_ino, status.st_mtime_ns


@cache
def _scratch_root() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="gsac-", ignore_cleanup_errors=True)


def scratch(name: str) -> Reply:
    """A place for a file of this name, in a new private folder."""
    path = Path(tempfile.mkdtemp(dir=_scratch_root().name), PureWindowsPath(name).name)
    return Reply("", str(path if path.suffix else path.with_suffix(".xlsx")))


def suggest(beside: str, ending: str) -> Reply:
    """The Save As dialog's filter and first suggestion. A workbook on OneDrive has a web address and no folder."""
    source = Path(PureWindowsPath(beside).name if "://" in beside else beside)
    suffix = ".xlsm" if source.suffix.casefold() == ".xlsm" else ".xlsx"
    return Reply(f"Excel workbook (*{suffix}),*{suffix}", str(source.with_name(source.stem + ending + suffix)))


def confirm(target: str) -> Reply:
    return Reply(f"{target} already exists. Replace it?" if Path(target).exists() else "")


def new(template: str, target: str, formulas: str = "native") -> Reply:
    return _gsac("new", f"--output={target}", f"--formulas={formulas}", "--", template, writes=target)


def regenerate(copy: str, target: str) -> Reply:
    folder = Path(copy).parent
    try:
        reply = _gsac("regenerate", f"--output={target}", "--", copy, writes=target)
    finally:
        if folder.parent == Path(_scratch_root().name):
            shutil.rmtree(folder, ignore_errors=True)
    return reply._replace(message=reply.message.replace(copy, Path(copy).name))


def screen(files: Sequence[str], land_use: str, som: str, target: str) -> Reply:
    return _gsac("screen", f"--land-use={land_use}", f"--som={som}", f"--output={target}", "--", *files, writes=target)


def check() -> Reply:
    self_test = new("selftest", scratch("GSAC self-test.xlsx").path)
    return Reply(f"{_gsac('addin', 'doctor').message}\n{self_test.message}".strip(), self_test.path)


def show_help() -> Reply:
    return new("functions", scratch("GSAC help.xlsx").path, "udf")


BUTTONS: dict[str, Callable[..., Reply]] = {
    **{each.__name__: each for each in (scratch, suggest, confirm, new, regenerate, screen, check)},
    "help": show_help,
}
