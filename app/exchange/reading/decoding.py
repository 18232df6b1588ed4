"""Bytes to text."""

import codecs
import re

from app.exchange.reading.code_pages import decode_legacy
from app.exchange.reading.notices import Notice, Unreadable, quoted, warning
from app.exchange.reading.other_formats import READABLE

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
# No file is in these, and they would take hours over one.
FOR_HOST_NAMES = ("punycode", "idna")
STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[Notice]]:
    """The text, and a warning if its encoding had to be inferred."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    stated = None if data.startswith(codecs.BOM_UTF8) else encoding
    if chosen := marked or stated or _unmarked_utf16(data):
        return _as_text(data, chosen), []
    if b"\0" in data.rstrip(b"\0"):
        raise Unreadable(f"This is not a text file. Use {READABLE}.")
    for name in ("utf-8-sig", _declared(data)):
        if name and (text := _attempt(data, name)) is not None:
            return text, []
    text, notice = _mended_utf8(data) or decode_legacy(data)
    return text, [notice]


def _as_text(data: bytes, encoding: str) -> str:
    try:
        if codecs.lookup(encoding).name in FOR_HOST_NAMES:
            raise LookupError(encoding)
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise Unreadable(f"Line {line} is not valid {encoding}. Save it as UTF-8.") from error
    except (LookupError, ValueError) as error:
        raise Unreadable(f"{quoted(encoding)} is not an encoding; try cp1252 or utf-8.") from error


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (LookupError, ValueError):
        return None


def _declared(data: bytes) -> str | None:
    declaration = DECLARATION.match(data[:200])
    name = declaration[1].decode().lower() if declaration else None
    if name and name.startswith(("utf-16", "utf-32", *FOR_HOST_NAMES)):
        return None
    # As in browsers: files that claim Latin-1 have Windows' quotes and dashes in them.
    return "cp1252" if name in ("iso-8859-1", "latin1") else name


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) < len(data[:400]) / 8 or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _mended_utf8(data: bytes) -> tuple[str, Notice] | None:
    """UTF-8 to which an older program has added something, where that is what it is."""
    text = data.decode("utf-8-sig", "surrogateescape")
    strays = STRAY_BYTE.findall(text)
    sound = len(text) - len(text.encode("ascii", "ignore")) - len(strays)
    if sound < len(strays) and not data.startswith(codecs.BOM_UTF8):
        return None
    line = text.count("\n", 0, text.index(strays[0])) + 1
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    message = f"The file is UTF-8 but for a few bytes, read as cp1252. Check line {line}."
    return text.translate(western), warning(message)
