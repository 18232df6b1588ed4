"""The words of a name, without case, accents or punctuation."""

import re
import unicodedata

MOST_WORDS = 12

PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
    | {"'": "", "’": ""}
)
OTHER_SPELLING = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "'": " ", "’": " "}
)


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    return re.findall(r"[^\W_]+", text.casefold().translate(PLAIN_LETTERS))


def spellings(text: str) -> str:
    """The words, and the other ways to type them: Muehle for Mühle, Eglise for l'Église."""
    if text.isascii() and "'" not in text:
        return " ".join(words_of(text))
    return " ".join(dict.fromkeys(words_of(f"{text} {text.lower().translate(OTHER_SPELLING)}")))
