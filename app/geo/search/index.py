"""Looks names and entries up in the search index."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from math import cos, radians
from typing import Any, NamedTuple

from app.geo.point import Point
from app.geo.search import vocabulary as known
from app.geo.search.entries import Place
from app.geo.search.fit import PERFECT, Fit, misspelt
from app.geo.search.localities import Localities
from app.geo.search.names import (
    Name,
    Words,
    compare,
    corrections,
    edits_allowed,
    name_of,
    parse_name,
    without_umlaut_spellings,
)
from app.geo.search.spellings import Spellings

_MOST_BEGUN, _MOST_NAMES = 60, 30
# A name may be in every village of a map. Of more than this, the nearest are ranked.
_MOST_ENTRIES = 60


class Entry(NamedTuple):
    place: Place
    name_id: int
    cross_id: int | None
    number: int | None
    house: str | None


class NameFit(NamedTuple):
    text: str
    fit: Fit


class Index:
    """Serves one search."""

    def __init__(self, database: sqlite3.Connection, spellings: Spellings) -> None:
        self._database, self._spellings = database, spellings
        self._names: dict[tuple[Words, bool], dict[int, NameFit]] = {}

    def names(self, words: Words, loosely: bool = True) -> dict[int, NameFit]:
        """The names that fit best, by id. Only `loosely` finds slips and beginnings."""
        if (words, loosely) not in self._names:
            fits = sorted(self._fitting(words, loosely), key=lambda each: each[1].fit.cost)
            best: dict[int, NameFit] = {}
            for name_id, fit in fits:
                if len(best) < _MOST_NAMES:
                    best.setdefault(name_id, fit)
            self._names[words, loosely] = best
        return self._names[words, loosely]

    def called(self, name_id: int, near: Point | None) -> list[Entry]:
        condition = "rowid IN (SELECT place_id FROM called WHERE name_id = ?)"
        return self._nearest(condition, [name_id], near)

    def own_names(self, name_ids: Collection[int]) -> list[tuple[int, int]]:
        """For names that are a road's number or its other name: those ids, and the road's own."""
        return self._database.execute(
            "SELECT DISTINCT called.name_id, place.name_id FROM called "
            f"JOIN place ON place.rowid = place_id WHERE called.name_id IN ({_marks(name_ids)}) "
            "AND also != '' AND +kind = 'street'",
            [*name_ids],
        ).fetchall()

    def houses(self, name_id: int, number: int, near: Point | None) -> list[Entry]:
        return self._nearest("name_id = ? AND number = ?", [name_id, number], near)

    def houses_between(self, name_id: int, low: int, high: int, near: Point) -> list[Entry]:
        """Within about 5 km to the north and south."""
        condition = "name_id = ? AND number BETWEEN ? AND ? AND +lat BETWEEN ? AND ?"
        values = [name_id, low, high, near.lat - 0.045, near.lat + 0.045]
        return self._nearest(condition, values, near, 2 * _MOST_ENTRIES)

    def junctions(self, streets: Collection[int], others: Collection[int]) -> list[Entry]:
        either = [(streets, others), (others, streets)]
        query = "SELECT * FROM place WHERE name_id IN ({}) AND cross_id IN ({})"
        return [
            _entry(row)
            for low, high in either
            for row in self._database.execute(
                query.format(_marks(low), _marks(high)), [*low, *high]
            )
        ]

    def of_kind(self, kinds: Sequence[str], near: Point | None) -> list[Entry]:
        return self._nearest(f"kind IN ({_marks(kinds)})", kinds, near)

    def _nearest(
        self,
        condition: str,
        values: Iterable[object],
        near: Point | None,
        most: int = _MOST_ENTRIES,
    ) -> list[Entry]:
        order, position = "rowid", []
        if near:
            order = "(lat - ?) * (lat - ?) + (lon - ?) * (lon - ?) * ?"
            position = [near.lat, near.lat, near.lon, near.lon, cos(radians(near.lat)) ** 2]
        chosen = f"SELECT rowid FROM place WHERE {condition} ORDER BY {order} LIMIT {most}"
        query = f"SELECT * FROM place WHERE rowid IN ({chosen})"
        return list(map(_entry, self._database.execute(query, [*values, *position])))

    def _fitting(self, words: Words, loosely: bool) -> Iterator[tuple[int, NameFit]]:
        for spelling in dict.fromkeys([words, without_umlaut_spellings(words)]):
            typed = parse_name(spelling)
            names = self._resembling(typed) if loosely else self._with_keys(typed.keys)
            yield from _compared(typed, names, PERFECT if spelling == words else Fit(0.05))
        for corrected in map(parse_name, corrections(words)) if loosely else ():
            yield from _compared(corrected, self._with_keys(corrected.keys), misspelt(1))

    def _resembling(self, typed: Name) -> set[tuple[int, str]]:
        edits = max(edits_allowed(typed), len(typed.spelled) > 3)
        keys = {typed.spelled, typed.stem, typed.core}
        close = [other for key in keys for other in self._spellings.close_to(key, edits)]
        return {*self._with_keys(close), *self._begun(typed)}

    def _with_keys(self, keys: Collection[str]) -> list[tuple[int, str]]:
        chosen = f"SELECT name_id FROM name_key WHERE key IN ({_marks(keys)})"
        query = f"SELECT id, text FROM name WHERE id IN ({chosen})"
        return self._database.execute(query, [*keys]).fetchall()

    def _begun(self, typed: Name) -> list[tuple[int, str]]:
        # Half of all names end in "road" or "street", so those words would only slow the search.
        words = [word for word in typed.written if word not in known.STREET_TYPES] or typed.written
        terms = [f'("{word}"* OR "{known.SHORT_FORMS.get(word, word)}")' for word in words]
        chosen = f"SELECT rowid FROM word WHERE word MATCH ? LIMIT {_MOST_BEGUN}"
        query = f"SELECT id, text FROM name WHERE id IN ({chosen})"
        return self._database.execute(query, [" AND ".join(terms)]).fetchall()


def read_spellings(database: sqlite3.Connection) -> Spellings:
    return Spellings(key for (key,) in database.execute("SELECT DISTINCT key FROM name_key"))


def read_localities(database: sqlite3.Connection) -> Localities:
    rows = database.execute("SELECT * FROM locality")
    return Localities((name, text, Point(lat, lon)) for name, text, lat, lon in rows)


def place_of(row: Sequence[Any]) -> Place:
    name, kind, lat, lon, locality, beds, *added = row
    if not added:  # the rows of format 1 end here
        return Place(name, kind, Point(lat, lon), locality, beds)
    also, town, areas, emergency = added[:4]
    areas = tuple(areas.split(";")) if areas else ()
    emergency = None if emergency is None else bool(emergency)
    return Place(name, kind, Point(lat, lon), locality, beds, also, town, areas, emergency)


def _entry(row: Sequence[Any]) -> Entry:
    return Entry(place_of(row), *row[-4:])


def _compared(
    typed: Name, names: Iterable[tuple[int, str]], assumed: Fit
) -> Iterator[tuple[int, NameFit]]:
    for name_id, text in sorted(names):
        if fit := compare(typed, name_of(text)):
            yield name_id, NameFit(text, fit + assumed)


def _marks(values: Collection[object]) -> str:
    return ", ".join("?" * len(values))
