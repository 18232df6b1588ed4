"""A map ready for use: a folder with roads, a base map, a search index and a manifest."""

import json
from datetime import datetime
from functools import cached_property
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from app.geo.errors import MapError
from app.geo.formats import FORMAT
from app.geo.osm.conditions import holds
from app.geo.places import Places
from app.geo.roads.graph import RoadGraph
from app.geo.roads.ground import Ground
from app.geo.roads.network import RoadNetwork
from app.geo.roads.obstacles import Obstacle

MANIFEST, ROADS, TILES, PLACES = "map.json", "roads.npz", "base.pmtiles", "places.sqlite"
GROUND, TIMED_CLOSURES = "ground.json", "timed-closures.json"  # since format 2
# A road that the map closes for now is avoided, but crews still get to a call on it, at a walk.
_CLOSED_SLOWDOWN = 8


class Manifest(NamedTuple):
    bounds: tuple[float, float, float, float]  # west, south, east, north
    junctions: int
    road_km: float
    places: int
    attribution: str
    format: int = FORMAT

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps(self._asdict()))

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        stored: dict[str, Any] = json.loads((folder / MANIFEST).read_text())
        if stored["format"] > FORMAT:
            raise MapError("the map was imported by a newer Turnout: upgrade, or import it again")
        return cls(tuple(stored["bounds"]), *(stored[field] for field in cls._fields[1:]))


class Bundle:
    """Loads each part when it is first needed. Keep it: the road network holds the caches."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest = Manifest.read(folder)
        self.places = Places(folder / PLACES)
        self._loading = Lock()

    @property
    def roads(self) -> RoadNetwork:
        with self._loading:
            return self._roads

    def closed_at(self, local: datetime) -> tuple[Obstacle, ...]:
        """The roads that the map's own conditional restrictions close at a local time."""
        return tuple(each for condition, each in self._timed_closures if holds(condition, local))

    @cached_property
    def _timed_closures(self) -> list[tuple[str, Obstacle]]:
        path = self.folder / TIMED_CLOSURES
        stored = json.loads(path.read_text()) if path.exists() else {}
        return [
            (when, Obstacle.of({"type": "MultiLineString", "coordinates": lines}, _CLOSED_SLOWDOWN))
            for when, lines in stored.items()
        ]

    @cached_property
    def _roads(self) -> RoadNetwork:
        return RoadNetwork(
            RoadGraph.load(self.folder / ROADS), ground=Ground.load(self.folder / GROUND)
        )
