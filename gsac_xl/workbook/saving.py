"""Replacing a workbook that someone may have open, with a backup of what was there."""

import stat
from datetime import datetime
from itertools import count
from pathlib import Path

from gsac_xl.errors import InputError
from gsac_xl.files import write_atomically
from gsac_xl.tables import limits

BACKUP_FOLDER = "gsac-backups"


def save(path: Path, content: bytes, *, replacing: bytes | None = None) -> Path | None:
    """Returns the backup, if there was a file to replace. `replacing` is what that file held when it was read."""
    backup = None
    if path.is_file():
        _refuse_if_in_use(path)
        old = limits.read_bytes(path) if path.stat().st_size else b""
        if replacing not in (None, old):
            raise InputError(f"{path} was saved by someone else while it was being regenerated; run the command again")
        backup = _backup_path(path)
        write_atomically(backup, old, like=path)
    try:
        write_atomically(path, content)
    except InputError:
        if backup is not None:
            backup.unlink()
        raise
    return backup


def _refuse_if_in_use(path: Path) -> None:
    """Only Windows stops a file from being replaced while it is open. Elsewhere the next save would undo our work."""
    real = path.resolve()
    for program, marker in (("Excel", f"~${real.name}"), ("LibreOffice", f".~lock.{real.name}#")):
        if real.with_name(marker).exists():
            raise InputError(f"{path} is open in {program}: close it, or if it is not open, delete the file {marker}")
    if not real.stat().st_mode & stat.S_IWUSR:
        raise InputError(f"{path} is read-only; make it writable, or give -o another name")


def _backup_path(path: Path) -> Path:
    folder = path.parent / BACKUP_FOLDER
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be backed up in {folder}: {error.strerror}") from None
    stem = f"{path.stem} {datetime.now():%Y-%m-%d %H%M%S}"
    names = (folder / f"{stem}{f' ({number})' if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(name for name in names if not name.exists())
