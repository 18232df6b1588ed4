"""Positions on the earth, and distances between them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import strips

Floats = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088


class Point(NamedTuple):
    """WGS 84 degrees."""

    lat: float
    lon: float


def as_array(points: Sequence[Point]) -> Floats:
    """One row of (lat, lon) a point."""
    return np.array(points, dtype=np.float64).reshape(-1, 2)


def great_circle_km(origins: Floats, destinations: Floats) -> Floats:
    """Distances between arrays whose last axis is (lat, lon). The other axes broadcast."""
    start, end = np.radians(origins), np.radians(destinations)
    across = np.sin((end[..., 0] - start[..., 0]) / 2) ** 2
    around = np.sin((end[..., 1] - start[..., 1]) / 2) ** 2
    haversine = across + np.cos(start[..., 0]) * np.cos(end[..., 0]) * around
    distances: Floats = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return distances


def distance_km(a: Point, b: Point) -> float:
    return float(great_circle_km(np.array(a), np.array(b)))


def distance_matrix_km(points: Sequence[Point]) -> Floats:
    """By way of chords, which takes a fraction of the time and memory: planning waits for it."""
    from scipy.spatial.distance import cdist

    lat, lon = np.radians(as_array(points)).T
    radii = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) / 2
    km = np.empty((len(radii), len(radii)))
    for rows in strips(len(radii)):
        strip = cdist(radii[rows], radii, out=km[rows])
        np.arcsin(np.minimum(strip, 1, out=strip), out=strip)
        strip *= 2 * EARTH_RADIUS_KM
    return km


def wrap_longitude(lon: float) -> float:
    return lon if -180 <= lon <= 180 else (lon + 180) % 360 - 180


def between(a: Point, b: Point, fraction: float) -> Point:
    """The point that lies `fraction` of the way from a to b, the short way round the earth."""
    lon = a.lon + fraction * wrap_longitude(b.lon - a.lon)
    return Point(a.lat + fraction * (b.lat - a.lat), wrap_longitude(lon))


def along(path: Sequence[Point], fraction: float) -> Point:
    """The point after `fraction` of the path's length. Fractions beyond 0 and 1 give its ends."""
    positions = as_array(path)
    legs = great_circle_km(positions[:-1], positions[1:])
    covered = np.cumsum(legs)
    if fraction >= 1 or not legs.any():
        return path[-1]
    if fraction <= 0:
        return path[0]
    target = fraction * covered[-1]
    leg = int(np.searchsorted(covered, target))
    return between(path[leg], path[leg + 1], float(1 - (covered[leg] - target) / legs[leg]))
