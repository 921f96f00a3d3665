"""Bytes to text, in the encodings that Excel, Windows and laboratory systems write."""

import codecs
import re
from pathlib import Path

from gsac_xl.errors import InputError
from gsac_xl.tables.limits import read_bytes

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
CONTROL_CHARACTER = re.compile(r"[\x00-\x08]")
END_PADDING = "\x00\x1a"  # left by DOS-era programs


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def decode(content: bytes, origin: str) -> str:
    """Line ends are left as they are."""
    advice = "save it as CSV UTF-8 or .xlsx"
    try:
        wide = _wide_encoding(content)
        text = (content.decode(wide) if wide else _decode_narrow(content)).rstrip(END_PADDING)
    except UnicodeDecodeError:
        raise InputError(f"{origin} starts as UTF-16 text but is damaged or incomplete; {advice}") from None
    if control := CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{origin} is damaged or is not text: line {line} has control character {ord(control[0])}; {advice}"
        )
    return text.replace("\ufeff", "")  # files that were joined have a mark in the middle too


def check_code_page(content: bytes, origin: str) -> None:
    """Refuse Cyrillic or East Asian text in its own code page, which Windows-1252 would turn into nonsense."""
    if content.isascii() or _wide_encoding(content):
        return
    for run in re.finditer(rb"[\x80-\x9f\xa1-\xff]{4,}", content):
        if len(set(run[0])) > 2 and run[0].decode("utf-8", "replace").count("\ufffd") > 1:
            line = content.count(b"\n", 0, run.start()) + 1
            raise InputError(f"{origin}, line {line} is in neither UTF-8 nor Windows-1252; save the file as CSV UTF-8")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:  # Latin text in UTF-16 has a zero in every other byte
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Only the bytes that are not UTF-8, because a file that two programs have edited may hold both encodings.
        return content.decode("utf-8", "surrogateescape").translate(WINDOWS_1252)
