"""Lets a kernel, which can read no clock, see that its budget is spent."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from solvers.budget import Budget

Flag = NDArray[np.uint8]

LOOK_EVERY = 0.01


class Alarm:
    """While `watching` a budget, a thread sets entry 0 of `flag` once that budget is spent."""

    def __init__(self) -> None:
        self.flag: Flag = np.zeros(1, np.uint8)
        self.budget = Budget()

    @contextmanager
    def watching(self, budget: Budget) -> Iterator[None]:
        self.budget, self.flag[0] = budget, 0
        over = threading.Event()
        watcher = threading.Thread(target=self._watch, args=[over], daemon=True)
        watcher.start()
        try:
            yield
        finally:
            over.set()
            watcher.join()

    def _watch(self, over: threading.Event) -> None:
        while not self.budget.spent:
            if over.wait(min(LOOK_EVERY, self.budget.remaining)):
                return
        self.flag[0] = 1
