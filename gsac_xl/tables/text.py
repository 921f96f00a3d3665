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
CONTROL_CHARACTER = re.compile(r"[\x00-\x08]")
END_PADDING = "\x00\x1a"  # left by DOS-era programs


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def decode(content: bytes, origin: str) -> str:
    """Line ends are left as they are."""
    try:
        wide = _wide_encoding(content)
        text = content.decode(wide) if wide else _decode_narrow(content)
    except UnicodeDecodeError:
        text = None
    if text is None or CONTROL_CHARACTER.search(text := text.rstrip(END_PADDING)):
        raise InputError(
            f"{origin} is damaged, or is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8 or .xlsx"
        )
    return text.replace("\ufeff", "")  # files that were joined have a mark in the middle too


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
        # Line by line, because rows added by another program may be in the other encoding.
        return "".join(map(_decode_line, content.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252")
