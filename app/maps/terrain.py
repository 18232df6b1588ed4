"""From plain data to travel times. A worker process needs nothing else, and no database."""

from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from app.geo.bundle import Bundle
from app.geo.roads.obstacles import Obstacle
from app.geo.travel import StraightLines, Travel

_bundles = lru_cache(maxsize=2)(Bundle)  # the imported map and the demo's
_opening = Lock()


class Terrain(NamedTuple):
    """All that travel times depend on. It can be pickled, hashed and compared."""

    folder: Path | None = None  # on this machine; None where there is no map
    obstacles: tuple[Obstacle, ...] = ()
    detour_factor: float = 1.3

    def with_obstacles(self, *more: Obstacle) -> "Terrain":
        return self._replace(obstacles=(*self.obstacles, *more))


def open_bundle(folder: Path) -> Bundle:
    with _opening:
        return _bundles(folder)


def travel_for(terrain: Terrain) -> Travel:
    """Cheap to call again: each process keeps its networks, and the times that it has computed."""
    if terrain.folder is None:
        return StraightLines(terrain.detour_factor)
    return open_bundle(terrain.folder).roads.travel(terrain.obstacles, terrain.detour_factor)
