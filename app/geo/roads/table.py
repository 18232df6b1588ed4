"""Remembers the times between places, so that only new places cost anything."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from app.geo.point import Floats

SPARE_PLACES = 200


class TimeTable:
    """Keeps the places last asked for: a few more than the largest question so far."""

    def __init__(self, minutes: Callable[[Floats, Floats], Floats]) -> None:
        self._compute = minutes
        self._spots: Floats = np.empty(0)  # the most recently used first
        self._minutes: Floats = np.empty((0, 0))
        self._capacity = 0
        self._lock = Lock()

    def between(self, spots: Floats) -> Floats:
        wanted, index = np.unique(spots, return_inverse=True)
        with self._lock:
            new = wanted[~np.isin(wanted, self._spots)]
            if len(new):
                self._add(new, wanted)
            order = np.argsort(self._spots)
            rows = order[np.searchsorted(self._spots, wanted, sorter=order)][index]
            return self._minutes[np.ix_(rows, rows)]

    def _add(self, new: Floats, wanted: Floats) -> None:
        self._capacity = max(self._capacity, len(wanted) + SPARE_PLACES)
        kept = np.argsort(~np.isin(self._spots, wanted), kind="stable")[: self._capacity - len(new)]
        spots, count = np.concatenate([new, self._spots[kept]]), len(new)
        minutes = np.empty((len(spots), len(spots)))
        minutes[:count] = self._compute(new, spots)
        if len(kept):
            minutes[count:, :count] = self._compute(spots[count:], new)
            minutes[count:, count:] = self._minutes[np.ix_(kept, kept)]
        self._spots, self._minutes = spots, minutes
