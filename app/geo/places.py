"""Finds streets, junctions, addresses and named places as their names are typed."""

import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from threading import Lock
from uuid import uuid4

from app.geo.place_words import words_of as words_of  # released from here
from app.geo.point import Point, distance_km
from app.geo.search import format_1
from app.geo.search.entries import Place as Place
from app.geo.search.index import Index, place_of, read_localities, read_spellings
from app.geo.search.localities import Localities, rough_km
from app.geo.search.names import split_words
from app.geo.search.query import parse_query
from app.geo.search.ranking import Match, best_matches
from app.geo.search.spellings import Spellings
from app.geo.search.writing import VERSION, write_index


def write_places(path: Path, places: Iterable[Place]) -> None:
    with closing(sqlite3.connect(path)) as database:
        write_index(database, places)


class Places:
    """The search index of one map. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self._uri = self._search_uri = f"{path.resolve().as_uri()}?immutable=1"
        self._loaded: tuple[Spellings, Localities] | None = None
        self._loading = Lock()

    def find(self, text: str, near: Point | None = None, limit: int = 8) -> list[Match]:
        """The best matches, each with how sure it is. Of equal ones, the nearest comes first."""
        spellings, localities = self._load()
        query = parse_query(text, localities.find)
        with closing(sqlite3.connect(self._search_uri, uri=True)) as database:
            return best_matches(Index(database, spellings), query, near, limit)

    def search(self, text: str, near: Point | None = None, limit: int = 8) -> list[Place]:
        """As `find`, but only the places."""
        return [match.place for match in self.find(text, near, limit)]

    def of_kind(self, *kinds: str) -> list[Place]:
        """All places of some kinds, such as hospital, fire_station, bridge or address."""
        return self._select(f"kind IN ({', '.join('?' * len(kinds))}) ORDER BY rowid", kinds)

    def nearest(self, point: Point, within_km: float = 0.3) -> Place | None:
        """What to call a position: the closest entry of any kind."""
        around = self._around(point, within_km)
        best = min(around, key=lambda place: rough_km(point, place.point), default=None)
        return best if best and distance_km(point, best.point) <= within_km else None

    def nearest_street(self, point: Point, within_km: float = 1) -> str:
        """The name of the closest street, judged by its middle and its junctions."""
        around = [
            each for each in self._around(point, within_km) if each.kind in ("street", "junction")
        ]
        best = min(around, key=lambda place: rough_km(point, place.point), default=None)
        return best.name if best else ""

    def _around(self, point: Point, km: float) -> list[Place]:
        reach = km / 111
        box = point.lat - reach, point.lat + reach, point.lon - 3 * reach, point.lon + 3 * reach
        return self._select("lat BETWEEN ? AND ? AND lon BETWEEN ? AND ?", box)

    def locality(self, text: str) -> list[Point]:
        """The centres of the localities of exactly this name."""
        words = split_words(text)
        found = self._load()[1].find(words) if words else None
        return [centre for _, centre in found[0].centres] if found and not found[1].doubts else []

    def _select(self, condition: str, values: Sequence[object]) -> list[Place]:
        with closing(sqlite3.connect(self._uri, uri=True)) as database:
            rows = database.execute(f"SELECT * FROM place WHERE {condition}", values).fetchall()
        return list(map(place_of, rows))

    def _load(self) -> tuple[Spellings, Localities]:
        """What stays in memory between searches."""
        with self._loading:
            if self._loaded is None:
                with closing(sqlite3.connect(self._uri, uri=True)) as stored:
                    is_old = stored.execute("PRAGMA user_version").fetchone()[0] < VERSION
                    database = self._convert(stored) if is_old else stored
                    self._loaded = read_spellings(database), read_localities(database)
            return self._loaded

    def _convert(self, stored: sqlite3.Connection) -> sqlite3.Connection:
        """Index a map of format 1 again, in a database in memory that lasts while it is open."""
        self._search_uri = f"file:{uuid4().hex}?mode=memory&cache=shared"
        self._converted = sqlite3.connect(self._search_uri, uri=True, check_same_thread=False)
        write_index(self._converted, format_1.read_entries(stored))
        return self._converted
