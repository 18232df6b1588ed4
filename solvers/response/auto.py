"""The methods `auto` and `exact` under `response`."""

from dataclasses import replace

from solvers.budget import Run
from solvers.notes import NO_TIME_TO_SEARCH
from solvers.rescue.model import set_up_seconds
from solvers.rescue.plans import unsteered
from solvers.response.bound import uncontested_bound
from solvers.response.enumeration import enumerated_bound
from solvers.response.plans import greedy, quick_plan, salvage, to_plan
from solvers.response.problem import ResponseProblem
from solvers.response.relaxation import relaxed_bound
from solvers.response.search import Search
from solvers.solution import Plan

TRIAL_ROUNDS = 200  # measure the speed, which the cooling schedule depends on
FIRST_ROUNDS = 100  # for each incident; every further cooling has twice as many
PATIENCE = 200  # the search ends after this many rounds, times incidents squared, without gain
COLD_START_FACTOR = 2.5  # on the time to set up, when a first plan has to be constructed too


def auto(problem: ResponseProblem, run: Run) -> Plan:
    set_up = set_up_seconds(problem) * (1 if run.warm_start else COLD_START_FACTOR)
    if not run.budget.allows_set_up(set_up):
        plan = quick_plan(problem, run.warm_start) if run.warm_start else greedy(problem, run)
        return replace(plan, notes=[NO_TIME_TO_SEARCH, *plan.notes])
    return _Session(problem, run).solve()


def exact(problem: ResponseProblem, run: Run) -> Plan:
    """Spends up to half of the time on a bound, and leaves `change_threshold` aside."""
    if not run.budget.allows_set_up(2 * set_up_seconds(problem)):
        return auto(problem, run)
    notes = unsteered(problem, run.method, lateness=False)
    problem = replace(problem, change_threshold=0.0)
    bound = relaxed_bound(problem, replace(run, budget=run.budget.share(0.5)))
    session = _Session(problem, run)
    session.bound = max(session.bound, bound)
    plan = session.solve()
    return replace(plan, notes=[*notes, *plan.notes])


class _Session:
    def __init__(self, problem: ResponseProblem, run: Run) -> None:
        self.problem, self.run = problem, run
        tours = salvage(problem, run.warm_start)
        self.search = Search(problem, tours, run.seed, rotates=run.rounds is None)
        self.bound = uncontested_bound(problem)
        if run.rounds is None:
            self.bound = max(self.bound, enumerated_bound(problem))

    def solve(self) -> Plan:
        if not self._pause():
            if self.run.rounds is None:
                self._search()
            else:
                self.search.cool(self.run.rounds, self.run.budget, self._pause)
        return self._plan()

    def _search(self) -> None:
        """Cool again and again, ever more slowly."""
        search, budget, incidents = self.search, self.run.budget, self.problem.shape[1]
        patience = PATIENCE * max(incidents, 8) ** 2
        rounds, fruitless = FIRST_ROUNDS * incidents, 0
        search.cool(TRIAL_ROUNDS, budget, self._pause)
        while not (budget.spent or self._is_proven() or fruitless > patience):
            before = search.score
            is_last = 3 * rounds > budget.remaining * search.rounds_a_second
            search.cool(10 * rounds if is_last else rounds, budget, self._pause)
            fruitless = fruitless + rounds if search.score == before else 0
            rounds *= 2

    def _is_proven(self) -> bool:
        unmet, cost = self.search.score
        return not unmet and cost <= self.bound * (1 + 1e-7)

    def _pause(self) -> bool:
        unmet, cost = self.search.score
        self.run.progress.offer(cost + 1e18 * unmet, self._plan)
        return self._is_proven()

    def _plan(self) -> Plan:
        return to_plan(self.problem, self.search.tours(), self.bound)
