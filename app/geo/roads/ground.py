"""What lies beside the roads, and decides which of them a point can be reached from."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from app.geo.arrays import Flags
from app.geo.plane import Plane
from app.geo.point import Floats

# A point is on a motorway or a bridge within half its width. From above, a tunnel is as close as
# anything built over it, so only a point on its very line is inside.
_ON_ROAD_METRES, _IN_TUNNEL_METRES, _AT_BUILDING_METRES = 10, 2, 3
_AFLOAT_METRES, _FOOTBRIDGE_METRES = 10, 400


class Ground(NamedTuple):
    """Shapes in longitude and latitude. A map of bundle format 1 has none."""

    water: Sequence[shapely.Geometry] = ()  # rivers, canals, lakes and the sea
    footbridges: Sequence[shapely.Geometry] = ()
    tunnels: Sequence[shapely.Geometry] = ()
    buildings: Sequence[shapely.Geometry] = ()  # only those by a motorway, a bridge or a tunnel

    def save(self, path: Path) -> None:
        parts = self._asdict().items()
        path.write_text(json.dumps({name: [each.wkb_hex for each in part] for name, part in parts}))

    @classmethod
    def load(cls, path: Path) -> "Ground":
        stored = json.loads(path.read_text()) if path.exists() else {}
        return cls(**{name: list(map(shapely.from_wkb, part)) for name, part in stored.items()})


class GroundIndex:
    """Takes positions in metres on the map's plane."""

    def __init__(self, ground: Ground, plane: Plane) -> None:
        def tree(shapes: Sequence[shapely.Geometry]) -> shapely.STRtree:
            flat = shapely.transform(
                np.array(shapes, dtype=object), lambda xy: plane.flatten(xy[:, ::-1])
            )
            return shapely.STRtree(flat)

        self._water, self._footbridges, self._tunnels, self._buildings = map(tree, ground)

    def fenced_reach(self, xy: Floats) -> float:
        """Within how many metres a motorway, bridge or tunnel counts as being under the point."""
        point = shapely.Point(xy)
        if _is_near(self._buildings, point, _AT_BUILDING_METRES):
            return -1
        is_by_tunnel = _is_near(self._tunnels, point, _ON_ROAD_METRES)
        return _IN_TUNNEL_METRES if is_by_tunnel else _ON_ROAD_METRES

    def can_walk(self, xy: Floats, ends: Floats) -> Flags:
        """For each end: whether the straight way there is dry, or has a footbridge close by.

        Whoever is in the water can be reached from either bank.
        """
        walkable = np.ones(len(ends), dtype=np.bool_)
        if not len(ends) or _is_near(self._water, shapely.Point(xy), _AFLOAT_METRES):
            return walkable
        ways = shapely.linestrings(np.stack([np.broadcast_to(xy, ends.shape), ends], axis=1))
        wet = np.unique(self._water.query(ways, "intersects")[0])
        walkable[wet] = False
        walkable[wet[self._footbridges.query(ways[wet], "dwithin", _FOOTBRIDGE_METRES)[0]]] = True
        return walkable


def _is_near(tree: shapely.STRtree, point: shapely.Point, metres: float) -> bool:
    return len(tree.query(point, "dwithin", metres)) > 0
