"""Opening a user's file: the limits on its size, and a plain reason when it cannot be used."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gsac_xl.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNZIPPED_BYTES = 500 * MEGABYTE
MAX_ROWS = 500_000
MAX_CELLS = 10_000_000

ZIP_START = b"PK\x03\x04"
COMPOUND_START = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # the container of both .xls and encrypted .xlsx files
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, SyntaxError, UnicodeError)
SAVE_AS = "open it in Excel and save it as .xlsx"


def is_owner_file(path: Path) -> bool:
    """Whether this is the marker that Excel keeps beside an open workbook."""
    return path.name.startswith("~$")


def read_bytes(path: Path) -> bytes:
    if is_owner_file(path):
        raise InputError(f"{path} is the lock file that Excel keeps beside an open workbook; give the workbook itself")
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; give a file")
        _check_size(path.stat().st_size, path)
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist") from None
    except PermissionError:
        raise InputError(f"{path} cannot be read: close it in Excel, or check that you may open it") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    _check_size(len(content), path)  # a pipe has no size until it is read
    if not content:
        raise InputError(f"{path} is empty")
    return content


def _check_size(size: int, path: Path) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB; split it")


def check_rows(count: int, origin: str) -> None:
    if count > MAX_ROWS:
        raise InputError(f"{origin} runs to row {count:,}, beyond the limit of {MAX_ROWS:,} rows; split it")


def check_cells(count: int, origin: str) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{origin} has more than the limit of {MAX_CELLS:,} cells; split it")


@contextmanager
def refusing_damage(origin: str, *also: type[Exception]) -> Iterator[None]:
    """Turn the faults of unzipping and of parsing XML (a SyntaxError, from either parser) into one message."""
    faults: tuple[type[Exception], ...] = (*DAMAGE, *also)
    try:
        yield
    except InputError:
        raise
    except faults:
        raise InputError(f"{origin} is damaged or incomplete; restore a copy, or let Excel repair it") from None


def open_workbook(content: bytes, origin: str) -> zipfile.ZipFile:
    """The parts of an .xlsx or .xlsm file. zipfile reads no more of a part than the size that is checked here."""
    if content.startswith(COMPOUND_START):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(f"{origin} is password-protected; save a copy without the password")
        raise InputError(f"{origin} is in the old .xls format, or is password-protected; {SAVE_AS} with no password")
    if not content.startswith(ZIP_START[:2]):
        raise InputError(f"{origin} is not an Excel workbook, or is damaged; if it holds CSV text, name it .csv")
    with refusing_damage(origin, ValueError):
        archive = zipfile.ZipFile(io.BytesIO(content))
    parts = archive.infolist()
    if sum(part.file_size for part in parts) > MAX_UNZIPPED_BYTES:
        raise InputError(f"{origin} unzips to more than the limit of {MAX_UNZIPPED_BYTES // MEGABYTE} MB; split it")
    if any(part.flag_bits & 1 for part in parts):
        raise InputError(f"{origin} is password-protected; save a copy without the password")
    with refusing_damage(origin):
        if any(part.header_offset < 0 or part.compress_type not in (0, zipfile.ZIP_DEFLATED) for part in parts):
            raise zipfile.BadZipFile
    names = set(archive.namelist())
    for part, kind in (("xl/workbook.bin", "a binary .xlsb workbook"), ("content.xml", "an OpenDocument file")):
        if part in names:
            raise InputError(f"{origin} is {kind}; {SAVE_AS}")
    if not any(name.startswith("xl/") for name in names):
        raise InputError(f"{origin} is a zip file, but not an Excel workbook")
    return archive
