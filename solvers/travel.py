"""Travel profiles: a matrix of times, or straight lines between points at a speed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solvers.arrays import Floats, Ints, strips
from solvers.errors import TooLarge
from solvers.fields import LARGEST, Record
from solvers.tables import parse_table

MOST_TABLE_CELLS = 250_000_000
"""For several tables together, unless the problem's own matrices are as large."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Times are `scale` times the matrix entry, or times the distance between two points."""

    source: Floats
    is_matrix: bool
    scale: float = 1.0

    def times(self, origins: ArrayLike, destinations: ArrayLike) -> Floats:
        """Times between locations, broadcast as NumPy indices are. Infinity means no road."""
        start, end = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        times: Floats
        if self.is_matrix:
            times = self.source[start, end] if start.ndim else self.source[int(start)].take(end)
        else:
            x, y = self.source.T
            times = np.sqrt((x[start] - x[end]) ** 2 + (y[start] - y[end]) ** 2)
        return times if self.scale == 1 else times * self.scale


class Tables(NamedTuple):
    """Vehicle v goes from place a to b in `scale[v] * times[table[v], a, b]`."""

    times: Floats
    table: Ints
    scale: Floats


def parse_profiles(document: Record) -> dict[str, Profile]:
    """The document's `travel`, with its `points`."""
    points = _points(document) if document.has("points") else None
    travel = document.record("travel", {})
    return {name: _profile(travel.record(name), points) for name in travel}


def vehicle_profile(vehicle: Record, profiles: dict[str, Profile]) -> Profile:
    """The profile that a vehicle names, scaled by its `travel_factor`."""
    shared = profiles[vehicle.choice("profile", profiles)]
    factor = vehicle.number("travel_factor", 1.0, positive=True)
    return Profile(shared.source, shared.is_matrix, shared.scale * factor)


def location_count(profiles: Sequence[Profile]) -> int:
    """How many locations all of these profiles know."""
    return min((len(profile.source) for profile in profiles), default=int(LARGEST))


def parse_location(record: Record, count: int) -> int:
    location = record.integer("location")
    if location >= count:
        cause = f"is {location}, but the travel profile has {count} locations, numbered from 0"
        raise record.error("location", cause)
    return location


def tabulate(profiles: Sequence[Profile], places: Ints) -> Tables:
    """Dense times between `places` for these profiles: one table for each distinct source."""
    distinct = {id(profile.source): profile for profile in profiles}
    position = {key: at for at, key in enumerate(distinct)}
    given = sum(profile.source.size for profile in distinct.values())
    if len(distinct) > 1 and len(distinct) * len(places) ** 2 > max(MOST_TABLE_CELLS, 4 * given):
        raise TooLarge(
            f"{len(distinct):,} travel matrices are too many for {len(places):,} places; "
            "let vehicles share a profile, each with its own travel_factor"
        )
    times = np.empty((len(distinct), len(places), len(places)))
    for table, profile in zip(times, distinct.values(), strict=True):
        for rows in strips(len(places)):
            if profile.is_matrix:
                # Any other mode copies the result once more. The places have been checked.
                profile.source[places[rows]].take(places, axis=1, out=table[rows], mode="clip")
            else:
                table[rows] = Profile(profile.source, False).times(places[rows, None], places)
    return Tables(
        times,
        np.array([position[id(profile.source)] for profile in profiles], np.int64),
        np.array([profile.scale for profile in profiles], np.float64),
    )


def _profile(record: Record, points: Floats | None) -> Profile:
    if record.has("matrix") == record.has("speed"):
        raise record.error("matrix", "a profile needs either a matrix or a speed")
    record.finish()
    if record.has("matrix"):
        return Profile(_matrix(record), is_matrix=True)
    if points is None:
        raise record.error("speed", "needs the problem to have points")
    return Profile(points, is_matrix=False, scale=1 / record.number("speed", positive=True))


def _matrix(record: Record) -> Floats:
    rows = record.get("matrix")
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2 or rows.shape[0] != rows.shape[1] or rows.dtype.kind not in "fiu":
            raise record.error("matrix", f"must be square and numeric, not of shape {rows.shape}")
        matrix = rows.astype(np.float64, copy=False)
    else:
        matrix = parse_table(record, "matrix", width=None)
        for row, column in np.argwhere(np.isnan(matrix)).tolist():
            if rows[row][column] is None:
                matrix[row, column] = np.inf
    valid = (matrix >= 0) & ((matrix <= LARGEST) | (matrix == np.inf))
    if not valid.all():
        row, column = np.argwhere(~valid)[0]
        cause = f"must be null or a time from 0 to {LARGEST:g}, not {matrix[row, column]:g}"
        raise record.error(f"matrix[{row}][{column}]", cause)
    return matrix


def _points(document: Record) -> Floats:
    points = parse_table(document, "points", width=2)
    for row, _ in np.argwhere(~(np.abs(points) <= LARGEST)):
        raise document.error(f"points[{row}]", "must be two finite numbers")
    return points
