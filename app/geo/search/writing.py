"""Writes the search index: an SQLite database of entries and of the names that find them."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator

from app.geo.point import Point
from app.geo.search.entries import SETTLEMENTS, Place, rank_of
from app.geo.search.names import name_of, word_forms
from app.geo.search.query import number_key

VERSION = 2
# An address or a junction has no name of its own: `name_id` and `cross_id` are its streets'.
SCHEMA = f"""
PRAGMA user_version = {VERSION};
CREATE TABLE place (
    name TEXT, kind TEXT, lat REAL, lon REAL, locality TEXT, beds INTEGER,
    also TEXT, town TEXT, areas TEXT, emergency INTEGER,
    name_id INTEGER, cross_id INTEGER, number INTEGER, house TEXT
);
CREATE TABLE name (id INTEGER PRIMARY KEY, text TEXT);
CREATE TABLE called (name_id INTEGER, place_id INTEGER, PRIMARY KEY (name_id, place_id))
    WITHOUT ROWID;
CREATE TABLE name_key (key TEXT, name_id INTEGER, PRIMARY KEY (key, name_id)) WITHOUT ROWID;
CREATE TABLE locality (name TEXT, text TEXT, lat REAL, lon REAL);
CREATE VIRTUAL TABLE word USING fts5 (
    forms, content='', columnsize=0, detail=none, tokenize=ascii, prefix='1 2'
);
"""
_INDEXES = """
CREATE INDEX place_kind ON place (kind, lat, lon);
CREATE INDEX place_position ON place (lat, lon);
CREATE INDEX place_house ON place (name_id, number, lat) WHERE number IS NOT NULL;
CREATE INDEX place_junction ON place (name_id, cross_id) WHERE cross_id IS NOT NULL;
"""
_ADDRESS = re.compile(r"(.+?) (\d\S*(?: \w| 1/2|(?:[,;]? \d\S*)*))|(.+) (\S+)")


def write_index(database: sqlite3.Connection, places: Iterable[Place]) -> None:
    # Names are numbered in order of importance, so that a search by beginnings can stop early.
    ordered = sorted(places, key=lambda place: (rank_of(place.kind), len(place.name), place.name))
    ids: dict[str, int] = defaultdict(lambda: len(ids) + 1)
    streets = {place.name for place in ordered if place.kind in ("street", "bridge", "tunnel")}
    rows, called = [], set()
    for row, place in enumerate(ordered, 1):
        links: tuple[int, int | None, int | None, str | None]
        if place.kind == "address":
            street, house = _street_and_house(place.name, streets)
            digits = re.search(r"\d{1,9}", house)
            links = ids[street], None, int(digits[0]) if digits else 0, number_key(house)
        elif place.kind == "junction" and " & " in place.name:
            one, other = sorted(ids[street] for street in _two_streets(place.name, streets))
            links = one, other, None, None
        else:
            links = ids[place.name], None, None, None
            called |= {(ids[text], row) for text in _names_of(place)}
        stored = place.also, place.town, ";".join(place.areas), place.emergency
        rows.append((*place[:2], *place.point, place.locality, place.beds, *stored, *links))
    names = [(number, name_of(text)) for text, number in ids.items()]
    with database:
        database.executescript("PRAGMA synchronous = OFF;" + SCHEMA)
        database.executemany(f"INSERT INTO place VALUES ({', '.join('?' * 14)})", rows)
        database.executemany("INSERT INTO name (text, id) VALUES (?, ?)", ids.items())
        database.executemany("INSERT INTO called VALUES (?, ?)", sorted(called))
        keys = sorted((key, number) for number, name in names for key in name.keys)
        database.executemany("INSERT INTO name_key VALUES (?, ?)", keys)
        forms = ((number, " ".join(word_forms(name))) for number, name in names)
        database.executemany("INSERT INTO word (rowid, forms) VALUES (?, ?)", forms)
        database.executemany("INSERT INTO locality VALUES (?, ?, ?, ?)", _localities(ordered))
        database.executescript(_INDEXES)


def _names_of(place: Place) -> list[str]:
    return [text for each in (place.name, *place.also.split(";")) if (text := each.strip())]


def _street_and_house(address: str, streets: set[str]) -> tuple[str, str]:
    """A street's name may end in a number too, so the map's own streets decide first."""
    for space in reversed([*re.finditer(" ", address)]):
        if address[: space.start()] in streets and address[space.end() :][:1].isdigit():
            return address[: space.start()], address[space.end() :]
    parts = _ADDRESS.fullmatch(address)
    return (parts[1] or parts[3], parts[2] or parts[4]) if parts else (address, "")


def _two_streets(junction: str, streets: set[str]) -> tuple[str, str]:
    signs = re.finditer(" & ", junction)
    splits = [(junction[: sign.start()], junction[sign.end() :]) for sign in signs]
    return max(splits, key=lambda pair: (pair[0] in streets) + (pair[1] in streets))


def _localities(places: list[Place]) -> Iterator[tuple[str, str, float, float]]:
    """One that only borders or addresses name has its centre at the middle one of its places."""
    members = defaultdict[str, list[Point]](list)
    for place in places:
        for name in {place.locality, place.town, *place.areas}:
            members[name].append(place.point)
    centres = [place for place in places if place.kind in SETTLEMENTS]
    mapped = {place.name for place in centres}
    for name in sorted(members.keys() - mapped):
        if name and not name.isdigit():
            centres.append(Place(name, "", sorted(members[name])[len(members[name]) // 2]))
    for place in centres:
        # "Buchs (SG)" is Buchs to a caller, and "Biel/Bienne" either.
        short = re.sub(r"\(.*?\)", "", place.name).split("/")
        unused = [each.strip() for each in short if place.kind or each.strip() not in mapped]
        for text in dict.fromkeys([*_names_of(place), *unused]):
            yield place.name, text, *place.point
