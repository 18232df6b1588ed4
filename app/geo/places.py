"""Finds streets, junctions, addresses and named places as their names are typed."""

import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from app.geo.point import Point, distance_km

SETTLEMENTS = ("city", "town", "village", "hamlet", "borough", "suburb", "quarter", "neighbourhood")
RANKS = {**dict.fromkeys(SETTLEMENTS, 0), "hospital": 1, "street": 2, "address": 5, "junction": 6}
RANKS |= {"bridge": 3, "tunnel": 3, "bus_stop": 4}
OTHER_RANK = 3
CANDIDATES = 300
MOST_WORDS = 12

PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
    | {"'": "", "’": ""}
)
OTHER_SPELLING = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe", "'": " ", "’": " "}
)
# Only those short forms that are not simply the start of their word.
ABBREVIATIONS = {
    **{"rd": "road", "ln": "lane", "blvd": "boulevard", "hwy": "highway", "pkwy": "parkway"},
    **{"ct": "court", "mt": "mount", "ft": "fort", "st": "saint", "saint": "st"},
}
JOINERS = re.compile(r"\s*(?:[&/@+]|\s(?:and|at|x|und|ecke|et|y)\s)\s*", re.IGNORECASE)

SCHEMA = """
CREATE TABLE place (name TEXT, kind TEXT, lat REAL, lon REAL, locality TEXT, beds INTEGER);
CREATE INDEX place_kind ON place (kind);
CREATE INDEX place_position ON place (lat, lon);
CREATE VIRTUAL TABLE word USING fts5 (
    name, context, content='', columnsize=0, detail=column, tokenize=ascii, prefix='1 2'
);
"""


class Place(NamedTuple):
    """`kind` is street, junction, address, bridge, tunnel, or OpenStreetMap's word for it."""

    name: str
    kind: str
    point: Point
    locality: str = ""
    beds: int | None = None
    also: str = ""  # further words that find it


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    return re.findall(r"[^\W_]+", text.casefold().translate(PLAIN_LETTERS))


def write_places(path: Path, places: Iterable[Place]) -> None:
    # Row order is the order of importance, so that a search can stop early.
    ordered = sorted(places, key=lambda place: (_rank(place), len(place.name), place.name))
    rows = ((p.name, p.kind, *p.point, p.locality, p.beds) for p in ordered)
    words = ((_spellings(p.name), _spellings(f"{p.locality} {p.also}")) for p in ordered)
    with closing(sqlite3.connect(path)) as index, index:
        index.executescript("PRAGMA synchronous = OFF;" + SCHEMA)
        index.executemany("INSERT INTO place VALUES (?, ?, ?, ?, ?, ?)", rows)
        index.executemany(
            "INSERT INTO word (rowid, name, context) VALUES (?, ?, ?)",
            ((row, *texts) for row, texts in enumerate(words, 1)),
        )


class Places:
    """The search index of one map. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self._uri = f"{path.resolve().as_uri()}?immutable=1"

    def search(self, text: str, near: Point | None = None, limit: int = 8) -> list[Place]:
        """The best matches. Every word must start a word of the name or of its locality."""
        wants_junction = bool(JOINERS.search(text.strip()))
        found: list[Place] = []
        for words in _readings(text):
            if found := self._matching(words):
                break

        if near:
            found.sort(key=lambda place: distance_km(near, place.point))
        namesakes = Counter[str]()

        def order(place: Place) -> tuple[bool, int, int]:
            namesakes[place.name] += 1
            crowding = namesakes[place.name] > 2  # a long street must not fill the list
            unwanted = place.kind == "junction" and not wants_junction
            return unwanted, _misfit(words, place) + crowding, _rank(place)

        return sorted(found, key=order)[:limit]

    def of_kind(self, *kinds: str) -> list[Place]:
        """All places of some kinds, such as hospital, fire_station, bridge or address."""
        return self._select(f"kind IN ({', '.join('?' * len(kinds))}) ORDER BY rowid", kinds)

    def nearest(self, point: Point, within_km: float = 0.3) -> Place | None:
        """What to call a position: the closest entry of any kind."""
        reach = within_km / 111
        box = point.lat - reach, point.lat + reach, point.lon - 3 * reach, point.lon + 3 * reach
        around = self._select("lat BETWEEN ? AND ? AND lon BETWEEN ? AND ?", box)
        best = min(around, key=lambda place: distance_km(point, place.point), default=None)
        return best if best and distance_km(point, best.point) <= within_km else None

    def _matching(self, words: list[str]) -> list[Place]:
        if not words:
            return []
        anywhere = " AND ".join(map(_term, words))
        exact = "name: (" + " AND ".join(f'"{word}"' for word in words) + ")"
        clause = f"rowid IN (SELECT rowid FROM word WHERE word MATCH ? LIMIT {CANDIDATES})"
        return self._select(f"{clause} OR {clause}", (exact, anywhere))

    def _select(self, condition: str, values: Sequence[object]) -> list[Place]:
        with closing(sqlite3.connect(self._uri, uri=True)) as index:
            rows = index.execute(f"SELECT * FROM place WHERE {condition}", values).fetchall()
        return [Place(name, kind, Point(lat, lon), *rest) for name, kind, lat, lon, *rest in rows]


def _readings(text: str) -> Iterator[list[str]]:
    """The words to look for, ever fewer.

    What the map does not know is left out: a postcode, a state or country after a comma, and
    last of all the house number, so that at least the street is found.
    """
    parts = JOINERS.sub(" ", text).split(",")[:4]
    street = words_of(parts[0])
    tails = [words_of(" ".join(parts[1:count])) for count in range(len(parts), 0, -1)]
    for start in (street, _without_numbers(street)):
        for tail in tails:
            yield (start + tail)[:MOST_WORDS]
            yield (start + _without_numbers(tail))[:MOST_WORDS]


def _without_numbers(words: list[str]) -> list[str]:
    return [word for word in words if not re.fullmatch(r"\d+[a-z]?", word)]


def _rank(place: Place) -> int:
    return RANKS.get(place.kind, OTHER_RANK)


def _spellings(text: str) -> str:
    """The words, and the other ways to type them: Muehle for Mühle, Eglise for l'Église."""
    if text.isascii() and "'" not in text:
        return " ".join(words_of(text))
    return " ".join(dict.fromkeys(words_of(f"{text} {text.lower().translate(OTHER_SPELLING)}")))


def _term(word: str) -> str:
    return f'("{word}"* OR "{ABBREVIATIONS[word]}")' if word in ABBREVIATIONS else f'"{word}"*'


def _misfit(words: list[str], place: Place) -> int:
    """0 if the name is just what was typed; more for each word that fits it less well."""
    name, locality = words_of(place.name), words_of(place.locality)
    misfit = 0
    for word in words:
        if word in name or ABBREVIATIONS.get(word) in name:
            continue
        started = any(part.startswith(word) for part in name)
        if started and not word.isdigit():
            misfit += 1
        elif word in locality:  # Triesen before Triesenberg
            misfit += 2
        else:
            misfit += 3 if any(part.startswith(word) for part in locality) else 4
    return 2 * misfit + (len(name) > len(words))
