"""Several annealing runs that compete, because one run can settle on a poor overall shape.

Under `latest`, which class is served first and which ambulance takes which region are settled
early. So the first stage tries many short runs, and later stages give the best ones more time.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.ambulance.greedy import greedy_tours
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.network import Network, Tours
from solvers.ambulance.repair import complete
from solvers.ambulance.searcher import Candidate, Schedule, Searcher
from solvers.budget import Budget, Run
from solvers.solution import Plan

SHORT_RUN = 120
"""Rounds a patient."""
HEATS_SHARE, FEWEST_HEATS, HEATS_A_FINALIST = 0.35, 10, 4
REHEAT = 0.25
"""The point of the cooling schedule at which a later stage begins."""
MOST_THREADS = 4

Target = tuple[int, float]
"""A shortfall and a cost that no plan can beat."""


@dataclass(frozen=True)
class Effort:
    """An amount of search: until the budget or the rounds end."""

    budget: Budget
    rounds: float = math.inf

    def share(self, fraction: float, rounds: float = math.inf) -> "Effort":
        """A fraction of the time that is left, or of the rounds."""
        return Effort(self.budget.share(fraction), min(np.floor(self.rounds * fraction), rounds))

    def rest(self, fraction: float) -> "Effort":
        """What is left once that share has been used."""
        return Effort(self.budget, np.floor(self.rounds * (1 - fraction)))

    def after(self, rounds: float) -> "Effort":
        return Effort(self.budget, self.rounds - rounds)


class Race:
    """Holds the best plan so far, and reports it from the calling thread."""

    def __init__(self, network: Network, start: Tours, run: Run) -> None:
        self._network, self._run = network, run
        self.model = build_model(network)
        threads = min(run.threads, MOST_THREADS) if run.rounds is None else 1
        self._searchers = [Searcher(self.model, run.seed, stream) for stream in range(threads)]
        self.best = Candidate(self._searchers[0].start_from(start), start)
        self.short_run = SHORT_RUN * len(network.site)

    def consider(self, tours: Tours) -> None:
        self._keep([Candidate(self._searchers[0].start_from(tours), tours)])

    def improve(self, effort: Effort) -> None:
        """One run from the best plan."""
        searcher = self._searchers[0]
        self._keep([self._anneal(searcher, self.best.tours, searcher.cooling(), effort)[0]])

    def break_ties(self, effort: Effort) -> None:
        self._stage([self.best], effort, Searcher.tie_breaking)

    def has_reached(self, target: Target) -> bool:
        return self.best.score[:2] <= target

    def run(self, effort: Effort, target: Target) -> None:
        """Search for all of the effort, or until a heat reaches the target."""
        threads = len(self._searchers)
        field = self._heats(effort.share(HEATS_SHARE), target)
        if self.has_reached(target):
            return
        remaining = effort.rest(HEATS_SHARE)
        finalists = field[: threads * (len(field) // (HEATS_A_FINALIST * threads))]
        if len(finalists) > threads:
            field = self._stage(finalists, remaining.share(0.55), lambda s: s.cooling(REHEAT))
            remaining = remaining.rest(0.55)
        self._stage(field[:1], remaining, lambda s: s.cooling(REHEAT if finalists else 0))

    def _heats(self, effort: Effort, target: Target) -> list[Candidate]:
        """Short runs from each kind of start: as many as fit, or only one each if few do."""
        starts, threads = self._starts, len(self._searchers)
        least = math.ceil(len(starts) / threads)

        def work(number: int) -> list[Candidate]:
            searcher, left = self._searchers[number], effort
            results: list[Candidate] = []
            rounds, each = self.short_run, effort.share(1 / FEWEST_HEATS, self.short_run)
            while len(results) < least or (
                rounds == self.short_run and not self.has_reached(target)
            ):
                seconds = min(each.budget.seconds, left.budget.remaining)
                heat = Effort(Budget(seconds, left.budget.cancel), min(each.rounds, left.rounds))
                start = starts[(number + len(results) * threads) % len(starts)]
                result, rounds = self._anneal(searcher, start, searcher.cooling(), heat)
                results.append(result)
                left = left.after(rounds)
            return results

        return self._in_parallel(work)

    def _stage(
        self, field: list[Candidate], effort: Effort, schedule: Callable[[Searcher], Schedule]
    ) -> list[Candidate]:
        """One run from each of the field, with at least one run a thread."""

        def work(number: int) -> list[Candidate]:
            searcher, left, results = self._searchers[number], effort, []
            mine = field[number :: len(self._searchers)] or field[:1]
            for done, candidate in enumerate(mine):
                share = left.share(1 / (len(mine) - done))
                result, rounds = self._anneal(searcher, candidate.tours, schedule(searcher), share)
                results.append(result)
                left = left.after(rounds)
            return results

        return self._in_parallel(work)

    @cached_property
    def _starts(self) -> list[Tours]:
        """The best plan and, under `latest`, one with the least urgent first."""
        triage = self._network.problem.patients.triage
        if not self.model.by_latest or len(set(triage.tolist())) == 1 or self._run.budget.spent:
            return [self.best.tours]
        return [self.best.tours, greedy_tours(self._network, -triage)]

    def _in_parallel(self, work: Callable[[int], list[Candidate]]) -> list[Candidate]:
        """Run `work` for every searcher, and return all results, best first."""
        with ThreadPoolExecutor(len(self._searchers)) as pool:
            others: Iterator[list[Candidate]] = pool.map(work, range(1, len(self._searchers)))
            results = sorted(itertools.chain(work(0), *others), key=lambda result: result.score)
        self._keep(results)
        return results

    def _keep(self, results: list[Candidate]) -> None:
        for result in results:
            if result.score.beats(self.best.score):
                self.best = result

    def _anneal(
        self, searcher: Searcher, start: Tours, schedule: Schedule, effort: Effort
    ) -> tuple[Candidate, int]:
        def report() -> None:
            if searcher is self._searchers[0]:
                self._report(searcher)

        searcher.start_from(start)
        rounds = searcher.follow(schedule, effort.budget, effort.rounds, report)
        result = searcher.best
        if searcher is self._searchers[0]:
            self._keep([result])
        return result, rounds

    def _report(self, searcher: Searcher) -> None:
        leader = searcher if searcher.score.beats(self.best.score) else self
        cost = searcher.score.cost if leader is searcher else self.best.score.cost
        self._run.progress.offer(cost, lambda: self._plan(leader.best.tours))

    def _plan(self, tours: Tours) -> Plan:
        return self._network.plan_of(complete(self._network, tours))
