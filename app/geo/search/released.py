"""Helpers of the search in release 0.1.0. Turnout no longer uses them, but other programs may."""

import re
from collections.abc import Iterator

from app.geo.place_words import MOST_WORDS, words_of

# Only those short forms that are not simply the start of their word.
ABBREVIATIONS = {
    **{"rd": "road", "ln": "lane", "blvd": "boulevard", "hwy": "highway", "pkwy": "parkway"},
    **{"ct": "court", "mt": "mount", "ft": "fort", "st": "saint", "saint": "st"},
    **{"ne": "northeast", "nw": "northwest", "se": "southeast", "sw": "southwest"},
}
# For ranking: "N Broadway" fits North Broadway as well as it does a bus stop that is spelled so.
CLIPPED = {
    **{"n": "north", "e": "east", "s": "south", "w": "west", "st": "street", "str": "strasse"},
    **{"av": "avenue", "ave": "avenue", "dr": "drive", "pl": "place", "sq": "square"},
}
HOUSE_NUMBER = re.compile(r"(\d{1,9})[a-z]?")
INDOORS = re.compile(r"(?:#|\b(?:apt|apartment|flat|floor|room|suite|unit)\b)\W*\w+", re.I)
JOINERS = re.compile(r"\s*(?:[&/@+]|\s(?:and|at|x|und|ecke|et|y)\s)\s*", re.IGNORECASE)


def readings(text: str) -> Iterator[list[str]]:
    """The words to look for, ever fewer.

    What the map does not know is left out: a postcode, a state or country after a comma,
    then the house number, so that at least the street is found, and last of all a flat's number.
    """
    yield from _shortened(text)
    if INDOORS.search(text):
        yield from _shortened(INDOORS.sub(" ", text))


def house_number(text: str) -> int | None:
    """The first before any comma, which may be followed by a postcode."""
    words = words_of(INDOORS.sub(" ", text).partition(",")[0])
    return next((int(found[1]) for found in map(HOUSE_NUMBER.fullmatch, words) if found), None)


def street_of(address: str) -> list[str]:
    return _without_numbers(words_of(address))


def _shortened(text: str) -> Iterator[list[str]]:
    parts = JOINERS.sub(" ", text).split(",")[:4]
    street = words_of(parts[0])
    tails = [words_of(" ".join(parts[1:count])) for count in range(len(parts), 0, -1)]
    for start in (street, _without_numbers(street)):
        for tail in tails:
            yield (start + tail)[:MOST_WORDS]
            yield (start + _without_numbers(tail))[:MOST_WORDS]


def _without_numbers(words: list[str]) -> list[str]:
    return [word for word in words if not HOUSE_NUMBER.fullmatch(word)]


def term(word: str) -> str:
    return f'("{word}"* OR "{ABBREVIATIONS[word]}")' if word in ABBREVIATIONS else f'"{word}"*'


def misfit(words: list[str], place_name: str, place_locality: str) -> int:
    """0 if the name is just what was typed; more for each word that fits it less well."""
    name, locality = words_of(place_name), words_of(place_locality)
    total = 0
    for word in words:
        if word in name or ABBREVIATIONS.get(word) in name or CLIPPED.get(word) in name:
            continue
        started = any(part.startswith(word) for part in name)
        if started and not word.isdigit():
            total += 1
        elif word in locality:  # Triesen before Triesenberg
            total += 2
        else:
            total += 3 if any(part.startswith(word) for part in locality) else 4
    return 2 * total + (len(name) > len(words))
