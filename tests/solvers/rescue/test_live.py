"""What a live operation relies on: warm starts, steadiness, progress and cancelling."""

import random
import threading

import pytest

import solvers
from solvers.budget import Budget
from solvers.rescue.model import build_model
from solvers.rescue.search import Search
from tests.solvers.rescue.cases import awkward, line, plain


def search(problem, warm_start=None):
    return solvers.solve(problem, rounds=2000, warm_start=warm_start)


PLANNERS = pytest.mark.parametrize("planner", [solvers.quick_plan, search])


@PLANNERS
@pytest.mark.parametrize("seed", range(40))
def test_any_warm_start_is_repaired(planner, seed):
    rng, problem = random.Random(seed), solvers.parse(awkward(seed, 12, 4))
    stale = {f"u{k}": [f"i{rng.randrange(15)}" for _ in range(rng.randrange(9))] for k in range(6)}
    solution = planner(problem, stale)
    assert solvers.evaluate(problem, solution.routes).objective == solution.objective


@pytest.mark.parametrize("seed", range(40))
def test_the_search_knows_the_true_cost_of_its_plan(seed):
    document = awkward(seed, 30, 1 + seed % 4)
    for unit in document["units"]:
        unit["capabilities"] = ["fire", "medical", "search"]
    problem = solvers.parse(document)
    annealing = Search(build_model(problem), seed)
    start = solvers.quick_plan(problem).routes
    annealing.start_from([[int(stop[1:]) for stop in stops] for stops in start.values()])
    annealing.cool(1000, Budget(), lambda: False)
    routes = {f"u{k}": [f"i{j}" for j in tour] for k, tour in enumerate(annealing.tours())}
    assert annealing.score[1] == pytest.approx(solvers.evaluate(problem, routes).objective)


def test_a_quick_plan_keeps_the_order_and_inserts_at_the_cheapest_place():
    problem = solvers.parse(line([{"location": x, "work": 0} for x in (9, 1, 5)], [{}]))
    assert solvers.quick_plan(problem, {"u0": ["i0", "i1"]}).routes == {"u0": ["i2", "i0", "i1"]}


@PLANNERS
def test_a_surplus_visit_is_dropped(planner):
    problem = solvers.parse(line([{"location": 1}], [{"location": 50}, {}]))
    assert planner(problem, {"u0": ["i0"], "u1": ["i0"]}).routes == {"u0": [], "u1": ["i0"]}


@PLANNERS
@pytest.mark.parametrize(("threshold", "route"), [(29, ["i1", "i0"]), (31, ["i0", "i1"])])
def test_a_next_stop_changes_only_for_a_gain_above_the_threshold(planner, threshold, route):
    incidents = [{"location": 0}, {"location": 0, "severity": 4}]
    problem = solvers.parse(line(incidents, [{"next_stop": "i0"}], change_threshold=threshold))
    assert planner(problem, {"u0": ["i0"]}).routes == {"u0": route}


@pytest.mark.parametrize("threads", [1, 2])
def test_the_bound_ignores_the_threshold(threads):
    incidents = [{"location": 0}, {"location": 0, "severity": 4}]
    problem = solvers.parse(line(incidents, [{"next_stop": "i0"}], change_threshold=31))
    solution = solvers.solve(problem, time_limit=600, threads=threads)
    assert (solution.objective, solution.optimal) == (90, False)
    assert solution.lower_bound == pytest.approx(60)
    exact = solvers.solve(problem, "exact", 600)
    assert (exact.objective, exact.notes) == (60, ["exact does not steer by change_threshold."])


@PLANNERS
def test_a_deadline_outweighs_severity(planner):
    incidents = [{"location": 0, "severity": 5}, {"location": 0, "deadline": 10}]
    assert planner(solvers.parse(line(incidents, [{}]))).routes == {"u0": ["i1", "i0"]}


def test_a_proven_plan_is_kept_as_it_is():
    problem = solvers.parse(line([{"location": 1}] * 6, [{}] * 3))
    routes = {"u0": ["i5", "i0"], "u1": ["i2", "i3"], "u2": ["i4", "i1"]}
    assert solvers.solve(problem, time_limit=600, warm_start=routes).routes == routes


def test_rounds_repeat_exactly_and_beat_the_constructions():
    problem = solvers.parse(plain(1, 120, 10))
    one, same, other = (solvers.solve(problem, seed=seed, rounds=3000) for seed in (5, 5, 6))
    assert one.routes == same.routes != other.routes
    assert one.objective < 0.95 * solvers.solve(problem, "sched", 60).objective


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_is_reported_until_cancelled(threads):
    cancel, seen = threading.Event(), []

    def listen(solution):
        seen.append(solution.objective)
        if len(seen) == 2:
            cancel.set()

    problem = solvers.parse(plain(2, 300, 30))
    last = solvers.solve(
        problem, time_limit=3600, cancel=cancel, on_improve=listen, threads=threads
    )
    assert last.objective <= seen[1] < seen[0]


@pytest.mark.parametrize(
    "method", ["exact", "first-integer", "mip", "monte-carlo", "grasp:greedy+3nmu"]
)
def test_a_long_method_can_be_cancelled(method):
    cancel = threading.Event()
    problem = solvers.parse(plain(3, 20, 5) if method == "mip" else plain(3, 200, 10))
    threading.Timer(0.5, cancel.set).start()
    solution = solvers.solve(problem, method, 3600, cancel=cancel)
    assert not solution.optimal
    assert not solution.unserved
