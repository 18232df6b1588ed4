"""A flat view, in metres, of one region of the earth."""

import math
from typing import NamedTuple

import numpy as np

from app.geo.point import EARTH_RADIUS_KM, Floats, Point

METRES_PER_DEGREE = EARTH_RADIUS_KM * 1000 * math.pi / 180


class Plane(NamedTuple):
    """Good for finding what is near. Measure long distances on the sphere instead."""

    origin: Point

    @classmethod
    def around(cls, positions: Floats) -> "Plane":
        # One of the positions, since their mean is meaningless across the date line.
        middle = positions[np.argpartition(positions[:, 0], len(positions) // 2)]
        return cls(Point(*middle[len(positions) // 2].tolist()))

    def flatten(self, positions: Floats) -> Floats:
        """Rows of (lat, lon) to rows of metres (east, north)."""
        east = (positions[..., 1] - self.origin.lon + 180) % 360 - 180
        return np.stack([east, positions[..., 0] - self.origin.lat], axis=-1) * self._scale

    def flatten_whole(self, positions: Floats) -> Floats:
        """As `flatten`, for one shape, which stays in one piece however far round it reaches."""
        turns = round((positions[:, 1].mean() - self.origin.lon) / 360)
        origin = self.origin.lon + 360 * turns, self.origin.lat
        return np.asarray((positions[:, ::-1] - origin) * self._scale)

    def lift(self, metres: Floats) -> Floats:
        """The inverse of `flatten`."""
        degrees = metres / self._scale
        lon = (degrees[..., 0] + self.origin.lon + 180) % 360 - 180
        return np.stack([degrees[..., 1] + self.origin.lat, lon], axis=-1)

    @property
    def _scale(self) -> Floats:
        east = METRES_PER_DEGREE * math.cos(math.radians(self.origin.lat))
        return np.array([east, METRES_PER_DEGREE])
