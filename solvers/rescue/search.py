"""One annealing search: its arrays, its cooling schedule and its best plan."""

from collections.abc import Callable

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.budget import Budget
from solvers.rescue import scratch
from solvers.rescue.incumbent import Score
from solvers.rescue.kernels.anneal import anneal
from solvers.rescue.kernels.crews import DROPPED_PIN
from solvers.rescue.kernels.layout import Mix, Model
from solvers.rescue.model import spare_of
from solvers.rescue.problem import Tours
from solvers.rng import new_rng

SLICE_SECONDS = 0.01
LONG_ROUTE = 10
# Temperatures, in typical costs of a stop: at the start, where the final quench begins, at the end.
HOTTEST, COOL, COLDEST = 1.0, 0.06, 0.006
QUENCH_FROM = 0.88
LARGE = 160  # incidents; fewer do better with less heat
FULL_HEAT_ROUNDS = 30  # for each incident; a shorter run could not undo the damage
WARM_FULL_HEAT_ROUNDS = 330  # the same for a warm start, which has more to lose


class Search:
    def __init__(self, model: Model, seed: int, stream: int = 0, warm: bool = False) -> None:
        self.model = model
        self.rng = new_rng(seed, stream)
        self.state, self.best = scratch.empty_state(model), scratch.empty_best(model)
        self.scratch = scratch.empty_bidding(model), scratch.empty_reordering(model)
        self.mix = _mix(self.state.routes["size"])
        self.rounds_a_second = 5000.0  # until measured
        self._full_heat = WARM_FULL_HEAT_ROUNDS if warm else FULL_HEAT_ROUNDS

    @property
    def score(self) -> Score:
        totals = self.best.totals[0]
        return round(float(totals["unmet"]), 6), float(totals["cost"])

    def tours(self) -> Tours:
        sizes = self.best.sizes.tolist()
        rows = zip(self.best.stops[:, : max(sizes)].tolist(), sizes, strict=True)
        return [stops[:size] for stops, size in rows]

    def start_from(self, tours: Tours) -> None:
        """Go on from these tours, after staffing the incidents that have no visit."""
        state, model = self.state, self.model
        state.visits[:] = False
        for unit, tour in enumerate(tours):
            state.slots["place"][unit, 1 : len(tour) + 1] = tour
            state.routes["size"][unit] = len(tour)
            state.visits[tour, unit] = True
        state.unmet[:] = _unmet(model, state.visits)
        order = np.lexsort((-model.incidents["urgency"], ~model.incidents["first"]))
        pending = order[~state.visits[order].any(axis=1)]
        state.pending[: len(pending)] = pending
        state.totals["unmet"], state.totals["pending"] = state.unmet.sum(), len(pending)
        self._play(np.empty(0))
        self.mix = _mix(state.routes["size"])

    def cool(self, rounds: int, budget: Budget, pause: Callable[[], bool]) -> None:
        """Anneal for this many rounds, or faster if the budget is short.

        `pause` is called between slices, and ends the run by returning true. Without a time limit
        the result does not depend on how the rounds are sliced.
        """
        played, began, seconds = 0, budget.elapsed, budget.remaining
        typical, schedule = self._temperatures(min(rounds, seconds * self.rounds_a_second))
        while played < rounds and not budget.spent:
            count = int(self.rounds_a_second * min(SLICE_SECONDS, budget.remaining / 2)) + 1
            steps = np.arange(min(count, rounds - played))
            clock = budget.elapsed
            by_time = (clock - began + steps / self.rounds_a_second) / seconds
            progress = np.maximum((played + steps) / rounds, np.minimum(by_time, 1))
            self._play(typical * np.exp(np.interp(progress, (0, QUENCH_FROM, 1), np.log(schedule))))
            played += len(steps)
            if len(steps) == count:
                self.rounds_a_second = count / max(budget.elapsed - clock, 1e-6)
            if pause():
                return

    def _play(self, temperatures: Floats) -> None:
        anneal(self.model, self.state, self.best, self.scratch, self.rng, self.mix, temperatures)

    def _temperatures(self, rounds: float) -> tuple[float, list[float]]:
        """A move's typical effect, and the schedule in multiples of it.

        That effect is a stop's duration, times the severity that it holds up.
        """
        sizes = self.state.routes["size"]
        slots = self.state.slots[:, : sizes.max() + 1]
        used = np.arange(1, slots.shape[1]) <= sizes[:, None]
        finishes = slots["finish"][:, 1:][used]
        if not finishes.any():
            return 0.0, [COLDEST] * 3
        severity = self.model.incidents["severity"][slots["place"][:, 1:][used]]
        durations = finishes - slots["finish"][:, :-1][used]
        duration = np.minimum(durations, np.quantile(durations, 0.9)).mean()
        typical = severity.mean() * duration * np.sqrt(sizes[sizes > 0].mean())
        penalties = self.state.totals[0]["cost"] / (severity @ finishes)
        incidents = len(self.model.incidents)
        heat = HOTTEST * penalties * min(1, rounds / incidents / self._full_heat)
        heat *= np.clip(np.sqrt(incidents / LARGE), 0.5, 1)
        return typical, [max(COLDEST, heat), max(COLDEST, min(COOL, heat / 8)), COLDEST]


def _unmet(model: Model, visits: Bools) -> Floats:
    lacking = -spare_of(model, visits.T)
    dropped = (model.pairs["pinned"].T & ~visits).sum(axis=1)
    count = np.maximum(lacking, 0).sum(axis=1) + DROPPED_PIN * dropped
    unmet: Floats = count * model.incidents["severity"]
    return unmet


def _mix(sizes: Ints) -> Mix:
    in_long_routes = sizes[sizes >= LONG_ROUTE].sum() / max(1, sizes.sum())
    alone = len(sizes) == 1
    return Mix(
        reorder=float(in_long_routes * (0.7 if alone else 0.1)),
        tails=0.0 if alone else 0.2,
        strings=0.3,
        force=0.1,
        blink=0.01,
        most_removed=10,
        trust=0.9,
        recheck=0.1,
    )
