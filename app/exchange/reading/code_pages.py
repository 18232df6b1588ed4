"""Text in a legacy code page that the file does not name.

Statistical detectors need more text than a list of names has, so code pages are told apart by
whether the words that they give could be spelled in one language.
"""

import re
from contextlib import suppress

from app.exchange.reading.notices import Choice, Notice, Undecided, choice, quoted, warning

# The likeliest first.
LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp850", "mac_roman")
ALPHABETIC_PAGES = ("cp1251", "cp1253")
# These are only ever offered.
OTHER_PAGES = ("gb18030", "cp932", "cp949", "cp950", "cp1256", "cp1255", "cp874", "cp866")
WESTERN = ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé")
EASTERN = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "çğıöşüâ\u0307")
OTHER_SCRIPTS = (re.compile("[а-яёіїєґ]+"), re.compile("[ά-ώ]+"))

SIGNS = re.compile(r"(?<=[\dNn])[°ºª]|(?<=\w)’|(?<!\w)[–—«„“‘€£§¿¡°±×©•·½]|[–—»”“…€²™®](?!\w)|\xa0")
WORD = re.compile(r"[A-Za-z0-9\x80-\U0010ffff]+")
SAMPLE_BYTES = 100_000
SAMPLE_WORDS = 300


def decode_legacy(data: bytes) -> tuple[str, Notice]:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    sample = data[start : start + SAMPLE_BYTES]
    words = {
        name: _foreign_words(sample.decode(name, "ignore"))
        for name in (*LATIN_PAGES, *ALPHABETIC_PAGES, *OTHER_PAGES)
        if _fits(data, name)
    }
    pages = LATIN_PAGES if _is_latin(sample) else ALPHABETIC_PAGES
    scores = {name: _plausibility(words[name]) for name in pages if name in words}
    ranked = sorted(scores, key=lambda name: -scores[name])
    if pages == ALPHABETIC_PAGES and max(scores.values(), default=0) < 0.6:
        others = [name for name in (*OTHER_PAGES, *ranked, "cp1252") if name in words]
        message = "The file does not state its encoding. Which of these is spelled right?"
        raise Undecided(message, *_choices(words, others))
    best = ranked[0]
    # Names from several Western languages fit no one alphabet.
    if scores[best] < 1 and "cp1252" in scores and _share(words["cp1252"], "".join(WESTERN)) == 1:
        best = "cp1252"
    message = f"The file does not state its encoding, and was read as {best}."
    if not words[best]:
        return data.decode(best), warning(message)
    rivals = [name for name in ranked if words[name][:1] != words[best][:1]]
    message += f" Check that {quoted(words[best][0])} is spelled right."
    return data.decode(best), warning(message, *_choices(words, rivals)[:2])


def _is_latin(sample: bytes) -> bool:
    """Accents stand among plain letters. Other scripts fill whole words with high bytes."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    return 2 * sum(length for length in runs if length > 3) <= sum(runs)


def _fits(data: bytes, encoding: str) -> bool:
    with suppress(UnicodeDecodeError):
        return bool(data.decode(encoding))
    return False


def _choices(words: dict[str, list[str]], encodings: list[str]) -> list[Choice]:
    spellings: dict[str, str] = {}
    for name in encodings:
        if words[name]:
            spellings.setdefault(words[name][0], name)
    return [choice(f"It is {quoted(word)}", encoding=name) for word, name in spellings.items()]


def _foreign_words(text: str) -> list[str]:
    words = WORD.findall(SIGNS.sub(" ", text))
    return list(dict.fromkeys(word for word in words if not word.isascii()))[:SAMPLE_WORDS]


def _plausibility(words: list[str]) -> float:
    """The share of the words that the best-fitting language could have."""
    if not words:
        return 1
    regular = _regular(words)
    in_scripts = [sum(bool(script.fullmatch(word)) for word in regular) for script in OTHER_SCRIPTS]
    in_alphabets = [_share(words, alphabet) for alphabet in (*WESTERN, *EASTERN)]
    return max(max(in_scripts) / len(words), *in_alphabets)


def _share(words: list[str], accented: str) -> float:
    """Of the words that are Latin, with no other accented letters than these."""
    latin = [word for word in _regular(words) if len(word) < 3 or re.search("[a-z]", word)]
    spelled = sum(all(letter.isascii() or letter in accented for letter in word) for word in latin)
    return spelled / len(words) if words else 1


def _regular(words: list[str]) -> list[str]:
    """In lower case, and without those that have a stray capital in the middle."""
    return [
        word.lower()
        for word in words
        if word.replace("ß", "").isupper() or word[1:] == word[1:].lower()
    ]
