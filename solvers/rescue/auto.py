"""The methods `auto`, `exact` and `first-integer`: search and proof around one best plan."""

import dataclasses
import math
import threading
from concurrent.futures import ThreadPoolExecutor

from solvers.budget import Budget, Run
from solvers.notes import NO_TIME_TO_SEARCH, Note
from solvers.rescue.incumbent import Incumbent
from solvers.rescue.insertion import complete
from solvers.rescue.model import build_model, set_up_seconds
from solvers.rescue.plans import to_plan, unsteered
from solvers.rescue.problem import RescueProblem, Tours
from solvers.rescue.proof.prover import SMALL, Prover
from solvers.rescue.published.constructions import construct
from solvers.rescue.repair import drop_surplus, salvage
from solvers.rescue.search import Search
from solvers.solution import Plan

TRIAL_ROUNDS = 200  # measure the speed, which the cooling schedule depends on
FIRST_ROUNDS = 80  # for each incident; every further cooling has twice as many
PATIENCE = 300  # the search ends after this many rounds, times incidents squared, without gain
FIRST_BOUND_SECONDS = 4e-4  # for each incident; with less time, the proof would only be set up
DEAD_ENDS = Note(
    "dead_ends",
    "One-way roads keep the units from serving all that each could reach: no bound is given.",
)


def auto(problem: RescueProblem, run: Run) -> Plan:
    if not run.budget.allows_set_up(set_up_seconds(problem)):
        return _unsearched(problem, run)
    return _Session(problem, run).solve(_proof_share(problem.shape[1], run.budget.seconds))


def exact(problem: RescueProblem, run: Run) -> Plan:
    if not run.budget.allows_set_up(set_up_seconds(problem)):
        return _unsearched(problem, run)
    plan = _Session(_unsteady(problem), run).solve(proof_share=0.9)
    notes = unsteered(problem, run.method, lateness=False)
    return dataclasses.replace(plan, notes=[*notes, *plan.notes])


def first_integer(problem: RescueProblem, run: Run) -> Plan:
    """Depth first from SCHED's routes, until a node's relaxation is a plan."""
    notes = unsteered(problem, run.method, lateness=False)
    tours = complete(problem, construct(problem, "sched7", run.budget)[0])
    if not problem.serves_all(tours) or run.budget.spent:
        return to_plan(
            problem, tours, notes=[*notes, Note("not_improved", "This is the plan of sched.")]
        )
    session = _Session(_unsteady(problem), dataclasses.replace(run, warm_start=None))
    session.begin(tours)
    prover = session.prover = Prover(problem, session.model, session.best, depth_first=True)
    prover.advance(run.budget, lambda: bool(prover.tree and prover.tree.found_integer))
    if not (prover.proven or (prover.tree and prover.tree.found_integer)):
        notes.append(
            Note("not_improved", "No integer solution was found: this is the plan of sched.")
        )
    return to_plan(problem, session.best.tours, prover.bound, notes)


def _unsearched(problem: RescueProblem, run: Run) -> Plan:
    if run.warm_start:
        tours = salvage(problem, run.warm_start)
    else:
        tours = construct(problem, "greedy", run.budget)[0]
    return to_plan(problem, tours, notes=[NO_TIME_TO_SEARCH])


def _proof_share(incidents: int, seconds: float) -> float:
    if incidents <= SMALL:
        return 0.5
    return 0.2 if seconds >= FIRST_BOUND_SECONDS * incidents else 0.0


def _unsteady(problem: RescueProblem) -> RescueProblem:
    return dataclasses.replace(problem, change_threshold=0.0)


class _Session:
    def __init__(self, problem: RescueProblem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.model = build_model(problem)
        self.best = Incumbent(self.model)
        self.search = Search(self.model, run.seed, warm=bool(run.warm_start))
        self.prover = Prover(problem, self.model, self.best)
        self.over = threading.Event()
        self.caller = threading.current_thread()

    def begin(self, tours: Tours) -> None:
        self.search.start_from(tours)
        self._share(self.search)

    def solve(self, proof_share: float) -> Plan:
        problem, run = self.problem, self.run
        tours = salvage(problem, run.warm_start)
        self.begin(complete(problem, tours, among=problem.visits(tours).sum(axis=0) > 0))
        if run.rounds is not None:
            self._cool(self.search, run.rounds, run.budget)
        elif run.threads > 1:
            self._work_in_parallel()
        else:
            self._search(self.search, proof_share)
            self._prove(run.budget)
        return self._plan()

    def _work_in_parallel(self) -> None:
        with ThreadPoolExecutor(1) as pool:
            try:
                helper = pool.submit(self._search, self.search, 0.0)
                while self.best.least_harm == math.inf and not helper.done():
                    self.over.wait(0.002)
                self._prove(self.run.budget)
                if not self._is_settled():
                    self._search(Search(self.model, self.run.seed, 1, warm=True), 0.0)
            finally:
                self.over.set()
            helper.result()

    def _search(self, search: Search, proof_share: float) -> None:
        """Cool again and again, ever more slowly. After each cooling the proof has its turn."""
        budget, incidents = self.run.budget, self.problem.shape[1]
        patience = PATIENCE * max(incidents, 8) ** 2
        rounds, fruitless = FIRST_ROUNDS * incidents, 0
        self._cool(search, TRIAL_ROUNDS, budget)
        while not (budget.spent or self._is_settled() or fruitless > patience):
            share = 0.0 if self.prover.finished else proof_share
            turn, before = budget.share(1 - share), self.best.score
            is_last = 3 * rounds > turn.remaining * search.rounds_a_second
            self._cool(search, 10 * rounds if is_last else rounds, turn)
            fruitless = fruitless + rounds if self.best.score == before else 0
            rounds *= 2
            if share:
                seconds = turn.elapsed * share / (1 - share)
                self._prove(budget.share(1, at_most=math.inf if turn.spent else seconds))
            if self.prover.proven and fruitless:
                return

    def _cool(self, search: Search, rounds: int, budget: Budget) -> None:
        search.start_from(self.best.tours)
        search.cool(rounds, budget, lambda: self._share(search))

    def _prove(self, budget: Budget) -> None:
        if self.best.least_harm < math.inf:
            self.prover.advance(budget, self._report)

    def _is_settled(self) -> bool:
        """Whether no more search can help. A proof does not speak of the cost of changes."""
        harm = self.best.least_harm
        is_steadiest = self.best.score[1] <= harm * (1 + 1e-9)
        return self.over.is_set() or (self.prover.finished and self.prover.proven and is_steadiest)

    def _share(self, search: Search) -> bool:
        self.best.offer(search.score, search.tours)
        return self._report() or self._is_settled()

    def _report(self) -> bool:
        if threading.current_thread() is self.caller:
            unmet, cost = self.best.score
            self.run.progress.offer(cost + 1e18 * unmet, self._plan)
        return False

    def _plan(self) -> Plan:
        tours = complete(self.problem, [list(tour) for tour in self.best.tours])
        drop_surplus(self.problem, tours)
        if not self.problem.serves_all(tours):
            return to_plan(self.problem, tours, notes=[DEAD_ENDS])
        bound = self.prover.bound
        return to_plan(self.problem, tours, bound if bound > 0 or self.prover.proven else None)
