"""Telling Excel to load the add-in, for this user only. Standard library only, because the installer imports this."""

import re
import sys
from pathlib import PureWindowsPath

from gsac_xl.addin.windows import ADD_IN_FILE, Windows, is_from_store
from gsac_xl.errors import InputError
from gsac_xl.files import write_atomically

WITHOUT_ADD_IN = "Use native workbooks, or the LAMBDA names from `gsac new functions`; neither needs the add-in"
NOT_WINDOWS = f"the add-in needs Excel for Windows, and this is not Windows. {WITHOUT_ADD_IN}"


def obstacle(windows: Windows) -> str:
    """Why the add-in cannot work on this computer at all, and the cure. Empty if it can."""
    if windows.has_store_excel:
        return (
            "this Excel came from the Microsoft Store, and cannot start the add-in's Python. Uninstall Office and "
            f"install it from your Microsoft account's page. {WITHOUT_ADD_IN}"
        )
    if not windows.excel_program:
        return f"Excel is not installed. Install desktop Excel and try again. {WITHOUT_ADD_IN}"
    if is_from_store(sys.base_prefix):
        return (
            "this Python came from the Microsoft Store, which hides what it writes from Excel. Install Python from "
            "python.org and run install.cmd"
        )
    return ""


def require_ready(windows: Windows) -> None:
    if reason := obstacle(windows):
        raise InputError(reason)
    _require_excel_closed(windows)


def _require_excel_closed(windows: Windows) -> None:
    if windows.excel_is_running():  # it holds the add-in open, and rewrites its list of add-ins on closing
        raise InputError("Excel is open; save your work, close it and try again")


def install(windows: Windows, add_in: bytes) -> None:
    require_ready(windows)
    try:
        windows.add_in.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(windows.add_in, add_in)
        _set_our_entries(windows, [f'"{windows.add_in}"'])
    except OSError as error:
        raise InputError(f"the add-in could not be registered with Excel: {error}") from None


def uninstall(windows: Windows) -> bool:
    """Whether there was anything to remove."""
    _require_excel_closed(windows)
    was_installed = is_registered(windows) or windows.add_in.exists()
    try:
        _set_our_entries(windows, [])
        windows.add_in.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"the add-in could not be removed: {error}") from None
    return was_installed


def is_registered(windows: Windows) -> bool:
    return any(map(_is_ours, _loaded_at_start(windows).values()))


def _loaded_at_start(windows: Windows) -> dict[str, str]:
    """Excel's values OPEN, OPEN1, OPEN2 and so on, in order."""
    options = windows.values(windows.excel_key("Options"))
    names = [name for name in options if re.fullmatch(r"OPEN\d*", name, re.IGNORECASE)]
    return {name.upper(): str(options[name]) for name in sorted(names, key=lambda name: int(name[4:] or 0))}


def _is_ours(entry: str) -> bool:
    """Excel may have rewritten the entry with a switch, or without the folder."""
    return PureWindowsPath(re.sub(r'^(/\w\s+)*|"', "", entry).strip()).name.casefold() == ADD_IN_FILE


def _set_our_entries(windows: Windows, ours: list[str]) -> None:
    """Other add-ins keep their order and are renumbered, because Excel stops reading at the first gap."""
    options, before = windows.excel_key("Options"), _loaded_at_start(windows)
    entries = [entry for entry in before.values() if not _is_ours(entry)] + ours
    after = {f"OPEN{index or ''}": entry for index, entry in enumerate(entries)}
    for name, entry in after.items():
        if before.get(name) != entry:
            windows.set_value(options, name, entry)
    for name in before.keys() - after.keys():
        windows.delete_value(options, name)
    unticked = windows.excel_key("Add-in Manager")
    for name in filter(_is_ours, windows.values(unticked)):
        windows.delete_value(unticked, name)
