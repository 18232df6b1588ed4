"""What planners and maps ask of any way of getting about, and the simplest such way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from app.geo.point import Floats, Point, distance_km, distance_matrix_km

DEFAULT_SPEED_KMH = 40.0
MINUTES_PER_KM = 60 / DEFAULT_SPEED_KMH


class Mover(NamedTuple):
    """How a unit travels. On roads, `speed_kmh` is its pace on a main street in town."""

    speed_kmh: float = DEFAULT_SPEED_KMH
    air: bool = False

    @property
    def factor(self) -> float:
        """Its travel time, as a multiple of the time at the default speed."""
        return DEFAULT_SPEED_KMH / self.speed_kmh


class Route(NamedTuple):
    path: list[Point]
    minutes: float
    estimated: bool = False


@dataclass(frozen=True)
class TravelTimes:
    """Times between points for many movers, which share a few matrices.

    `matrices` hold minutes at the default speed: row is from, and infinity means no road.
    `profiles` names, for each mover, its matrix and the factor on it. `estimated` marks each
    point whose times on the ground are straight lines because no map covers it.
    """

    matrices: dict[str, Floats]
    profiles: list[tuple[str, float]]
    estimated: NDArray[np.bool_]

    def minutes(self, mover: int, origin: int, destination: int) -> float:
        name, factor = self.profiles[mover]
        return float(self.matrices[name][origin, destination] * factor)


class Travel(Protocol):
    def times(self, points: Sequence[Point], movers: Sequence[Mover]) -> TravelTimes:
        """Times between all the points. The caller may change the matrices."""

    def route(self, origin: Point, destination: Point, mover: Mover) -> Route | None:
        """The fastest way, which takes as long as `times` says, or None if there is no road."""


@dataclass(frozen=True)
class StraightLines:
    """Travel without a map. Ground units are taken to cover `detour_factor` times the distance."""

    detour_factor: float = 1.3

    def times(self, points: Sequence[Point], movers: Sequence[Mover]) -> TravelTimes:
        profiles = [("direct", mover.factor * self._detour(mover)) for mover in movers]
        minutes = distance_matrix_km(points)
        minutes *= MINUTES_PER_KM
        return TravelTimes({"direct": minutes}, profiles, np.ones(len(points), dtype=np.bool_))

    def route(self, origin: Point, destination: Point, mover: Mover) -> Route:
        km = distance_km(origin, destination) * self._detour(mover)
        return Route([origin, destination], km * MINUTES_PER_KM * mover.factor, not mover.air)

    def _detour(self, mover: Mover) -> float:
        return 1.0 if mover.air else self.detour_factor
