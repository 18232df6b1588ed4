"""Bytes to text."""

import codecs
import re

from app.exchange.reading.notices import Notice, Unreadable, choice, quoted, warning

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")

# The likeliest first. Statistical detectors need more text than a list of names has, so these
# are told apart by whether their words could be spelled in one language.
CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp850", "mac_roman", "cp1251", "cp1253")
LATIN_ALPHABETS = (
    "äöüßé",
    "àâæçéèêëîïôœùûüÿ",
    "áéíóúüñ",
    "áâãàçéêíóôõú",
    "àèéìòù",
    "åäöæøé",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîşţ",
    "çğıöşüâ\u0307",
)
OTHER_SCRIPTS = (re.compile("[а-яёіїєґ]+"), re.compile("[ά-ώ]+"))
SIGNS = re.compile(r"(?<=[\dNn])[°ºª]|(?<=\w)’|(?<!\w)[–—«„“‘€£§¿¡°]|[–—»”“…€²](?!\w)|\xa0")
WORD = re.compile(r"[A-Za-z0-9\x80-\U0010ffff]+")
FOREIGN_LINE = re.compile(rb"[\x80-\xff][^\n\r]{0,200}")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[Notice]]:
    """The text, and a warning if its encoding had to be inferred."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if chosen := marked or encoding or _unmarked_utf16(data):
        return _as_text(data, chosen), []
    if b"\0" in data.rstrip(b"\0"):
        raise Unreadable("This is not a text file. Use CSV, TSV, xlsx, GeoJSON or KML.")
    for name in ("utf-8", _declared(data)):
        if name and (text := _attempt(data, name)) is not None:
            return text, []
    return _from_code_page(data)


def _as_text(data: bytes, encoding: str) -> str:
    try:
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
    if name and name.startswith(("utf-16", "utf-32")):
        return None
    # As in browsers: files that claim Latin-1 have Windows' quotes and dashes in them.
    return "cp1252" if name in ("iso-8859-1", "latin1") else name


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) < len(data[:400]) / 8 or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _from_code_page(data: bytes) -> tuple[str, list[Notice]]:
    first = FOREIGN_LINE.search(data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + 100_000]
    words = {name: _foreign_words(sample.decode(name, "replace")) for name in CODE_PAGES}
    fitting = [name for name in CODE_PAGES if _attempt(data, name) is not None]
    scores = {name: _plausibility(words[name]) for name in fitting}
    best = max(fitting, key=scores.__getitem__)
    # A list with names from several languages fits no one alphabet, and is still Western.
    if "cp1252" in fitting and _plausibility(words["cp1252"], "".join(LATIN_ALPHABETS[:6])) == 1:
        best = best if scores[best] == 1 else "cp1252"
    elif scores[best] < 0.6:
        best = _detected(data) or best
    text = _as_text(data, best)
    example = next(iter(_foreign_words(text[: start + 100_000])), None)
    others = {words[name][0]: name for name in reversed(fitting) if words[name]}
    others.pop(example or "", None)
    rivals = sorted(others.items(), key=lambda rival: -scores[rival[1]])[:2]
    message = f"The file does not state its encoding, and was read as {best}."
    if example:
        message += f" Check that {quoted(example)} is spelled right."
    choices = [choice(f"It should be {quoted(word)}", encoding=name) for word, name in rivals]
    return text, [warning(message, *choices)]


def _foreign_words(text: str) -> list[str]:
    words = WORD.findall(SIGNS.sub(" ", text))
    return list(dict.fromkeys(word for word in words if not word.isascii()))[:300]


def _plausibility(words: list[str], *alphabets: str) -> float:
    """The share of the words that the best-fitting language could have."""
    if not words:
        return 1
    cased = [word.lower() for word in words if _is_regular(word)]
    latin = [word for word in cased if len(word) < 3 or re.search("[a-z]", word)]
    counts = [
        sum(all(letter.isascii() or letter in alphabet for letter in word) for word in latin)
        for alphabet in alphabets or LATIN_ALPHABETS
    ]
    if not alphabets:
        counts += [sum(bool(script.fullmatch(word)) for word in cased) for script in OTHER_SCRIPTS]
    return max(counts) / len(words)


def _is_regular(word: str) -> bool:
    return word.replace("ß", "").isupper() or word[1:] == word[1:].lower()


def _detected(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    match = from_bytes(data).best()
    return match.encoding if match else None
