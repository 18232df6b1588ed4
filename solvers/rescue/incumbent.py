"""The best plan of a run, shared by the searches and the proof."""

import math
import threading
from collections.abc import Callable

import numpy as np

from solvers.rescue.kernels.layout import Model
from solvers.rescue.problem import Tours

Score = tuple[float, float]
"""The weight of what is unmet, then the harm plus the cost of changing next stops."""


class Incumbent:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._lock = threading.Lock()
        self.score: Score = (math.inf, math.inf)
        self.tours: Tours = []
        self.least_harm = math.inf
        """Of any plan seen that meets all demand, whatever it changes."""

    def offer(self, score: Score, tours: Callable[[], Tours]) -> None:
        with self._lock:
            if (score[0], score[1] * (1 + 1e-9)) < self.score:
                self.score, self.tours = score, tours()
                if score[0] == 0:
                    harm = score[1] - self._change_cost(self.tours)
                    self.least_harm = min(self.least_harm, max(harm, 0))

    def offer_complete(self, harm: float, tours: Tours) -> None:
        self.offer((0, harm + self._change_cost(tours)), lambda: tours)
        with self._lock:
            self.least_harm = min(self.least_harm, harm)

    def _change_cost(self, tours: Tours) -> float:
        next_stops = self._model.units["next_stop"]
        changes = sum(
            tours[unit][:1] != [next_stops[unit]] for unit in np.flatnonzero(next_stops >= 0)
        )
        return self._model.change_threshold * changes
