"""How long a method may run, and what else its caller asked for."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from solvers.solution import Plan, Routes

REPORT_EVERY = 0.2
BRIEF_SET_UP = 0.7
"""Seconds. A search that sets up this quickly is always begun."""


class Cancel(Protocol):
    def is_set(self) -> bool: ...


class Budget:
    """A time limit that starts when it is made, and that `cancel` can cut short."""

    def __init__(self, seconds: float = math.inf, cancel: Cancel | None = None) -> None:
        self.seconds = seconds
        self.cancel = cancel
        self._began = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    @property
    def remaining(self) -> float:
        return 0.0 if self.cancelled else max(0.0, self.seconds - self.elapsed)

    @property
    def spent(self) -> bool:
        return self.remaining <= 0

    def allows_set_up(self, seconds: float) -> bool:
        """Whether to begin a set-up that cannot be interrupted, and should take this long."""
        return seconds <= max(BRIEF_SET_UP, self.remaining)

    def share(self, fraction: float, at_most: float = math.inf) -> "Budget":
        """A budget for one phase: a fraction of what is left."""
        return Budget(min(self.remaining * fraction, at_most), self.cancel)


class Progress:
    """Passes plans on to a listener: the first at once, then at most one every REPORT_EVERY s."""

    def __init__(self, listener: Callable[[Plan], None] | None = None) -> None:
        self._listener = listener
        self._best = math.inf
        self._due = -math.inf

    def offer(self, cost: float, plan: Callable[[], Plan]) -> None:
        """Call after every slice of search with the best cost; `plan` is built only if needed."""
        if self._listener and cost < self._best and time.perf_counter() >= self._due:
            self._listener(plan())
            self._best = cost
            self._due = time.perf_counter() + REPORT_EVERY

    def close(self, final: Plan) -> None:
        """Give the listener the final plan if the method offered none before."""
        if self._listener and self._best == math.inf:
            self._listener(final)


@dataclass(frozen=True)
class Run:
    """One call of `solve`, as a method sees it. With `rounds`, the budget has no time limit."""

    method: str = "auto"
    budget: Budget = field(default_factory=Budget)
    seed: int = 0
    warm_start: Routes | None = None
    threads: int = 1
    rounds: int | None = None
    progress: Progress = field(default_factory=Progress)
