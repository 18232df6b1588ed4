"""Finds streets, junctions, addresses and named places as their names are typed."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from app.geo.place_words import JOINERS, house_number, misfit, readings, spellings, street_of, term
from app.geo.place_words import words_of as words_of  # released from here
from app.geo.point import Point, distance_km

SETTLEMENTS = ("city", "town", "village", "hamlet", "borough", "suburb", "quarter", "neighbourhood")
RANKS = {**dict.fromkeys(SETTLEMENTS, 0), "hospital": 1, "street": 2, "address": 5, "junction": 6}
RANKS |= {"bridge": 3, "tunnel": 3, "bus_stop": 4}
OTHER_RANK = 3
CANDIDATES = 300
# How far a house may be from the number asked for, and from the best match, to stand in for it.
NEIGHBOUR_NUMBERS, NEIGHBOUR_KM = 50, 3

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


def write_places(path: Path, places: Iterable[Place]) -> None:
    # Row order is the order of importance, so that a search can stop early.
    ordered = sorted(places, key=lambda place: (_rank(place), len(place.name), place.name))
    rows = ((p.name, p.kind, *p.point, p.locality, p.beds) for p in ordered)
    words = ((spellings(p.name), spellings(f"{p.locality} {p.also}")) for p in ordered)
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
        for words in readings(text):
            if found := self._matching(words):
                break

        if near:
            found.sort(key=lambda place: distance_km(near, place.point))
        namesakes = Counter[str]()

        def order(place: Place) -> tuple[bool, int, int]:
            namesakes[place.name] += 1
            crowding = namesakes[place.name] > 2  # a long street must not fill the list
            unwanted = place.kind == "junction" and not wants_junction
            return unwanted, misfit(words, place.name, place.locality) + crowding, _rank(place)

        found.sort(key=order)
        number = house_number(text)
        if found and number is not None and house_number(" ".join(words)) is None:
            found = _neighbour_first(found, number)
        return found[:limit]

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
        anywhere = " AND ".join(map(term, words))
        exact = "name: (" + " AND ".join(f'"{word}"' for word in words) + ")"
        clause = f"rowid IN (SELECT rowid FROM word WHERE word MATCH ? LIMIT {CANDIDATES})"
        return self._select(f"{clause} OR {clause}", (exact, anywhere))

    def _select(self, condition: str, values: Sequence[object]) -> list[Place]:
        with closing(sqlite3.connect(self._uri, uri=True)) as index:
            rows = index.execute(f"SELECT * FROM place WHERE {condition}", values).fetchall()
        return [Place(name, kind, Point(lat, lon), *rest) for name, kind, lat, lon, *rest in rows]


def _neighbour_first(found: list[Place], number: int) -> list[Place]:
    """The map lacks the house. One with nearly its number is closer than mid-street."""
    best = found[0]
    offsets = {
        place: abs(own - number)
        for place in found
        if place.kind == "address"
        and (own := house_number(place.name)) is not None
        and street_of(place.name) == street_of(best.name)
        and distance_km(place.point, best.point) <= NEIGHBOUR_KM
    }
    neighbour = min(offsets, key=offsets.__getitem__, default=None)
    if neighbour is None or offsets[neighbour] > NEIGHBOUR_NUMBERS:
        return found
    return [neighbour, *(place for place in found if place != neighbour)]


def _rank(place: Place) -> int:
    return RANKS.get(place.kind, OTHER_RANK)
