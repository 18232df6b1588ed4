"""A map ready for use: a folder with roads, a base map, a search index and a manifest."""

import json
from functools import cached_property
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from app.geo.errors import MapError
from app.geo.places import Places
from app.geo.roads.graph import RoadGraph
from app.geo.roads.network import RoadNetwork

FORMAT = 1
MANIFEST, ROADS, TILES, PLACES = "map.json", "roads.npz", "base.pmtiles", "places.sqlite"


class Manifest(NamedTuple):
    bounds: tuple[float, float, float, float]  # west, south, east, north
    junctions: int
    road_km: float
    places: int
    attribution: str

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps({"format": FORMAT, **self._asdict()}))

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

    @cached_property
    def _roads(self) -> RoadNetwork:
        return RoadNetwork(RoadGraph.load(self.folder / ROADS))
