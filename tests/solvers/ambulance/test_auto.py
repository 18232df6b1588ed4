import random
import threading

import pytest

import solvers
from solvers.ambulance import exact
from solvers.ambulance.bound import lower_bound, quota_of
from solvers.ambulance.greedy import greedy_tours
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.network import Network
from solvers.ambulance.searcher import Searcher
from solvers.budget import Budget
from tests.solvers.ambulance.brute_force import best_rank, rank
from tests.solvers.ambulance.samples import awkward, document, green, red

SEEDS = range(120)


@pytest.fixture(scope="module")
def solved():
    problems = [awkward(seed, size=4 + (seed % 10 == 0)) for seed in SEEDS]
    return [(problem, best_rank(problem)) for problem in problems]


def test_auto_finds_and_proves_the_best_plan_and_breaks_ties_by_the_sum(solved):
    for seed, (problem, best) in enumerate(solved):
        solution = solvers.solve(solvers.parse(problem), time_limit=60, threads=1)
        assert rank(problem, solution.routes) == best, seed
        assert solution.optimal, seed
        assert solution.objective == pytest.approx(best[1]), seed


def test_the_search_alone_finds_the_best_plan_unless_roads_are_missing(solved):
    for seed, (problem, best) in enumerate(solved):
        solution = solvers.solve(solvers.parse(problem), rounds=3000)
        if "None, " not in str(problem["travel"]):
            assert rank(problem, solution.routes)[:2] == best[:2], seed


def test_the_proof_alone_finds_the_best_plan_and_the_bound_stays_below_it(solved):
    bounded = 0
    for seed, (problem, best) in enumerate(solved):
        network = Network(solvers.parse(problem))
        if not network.servable.any():
            continue
        model, quota, start = build_model(network), quota_of(network), greedy_tours(network)
        score = Searcher(model, 0, 0).start_from(start)
        proof = exact.prove(network, model, quota, exact.Known(*score[:2]), Budget())
        tours = proof.tours or start
        assert rank(problem, network.routes_of(tours))[:2] == best[:2], seed
        assert proof.objective == pytest.approx(best[1]), seed
        if Searcher(model, 0, 0).start_from(tours).shortfall == quota.shortfall:
            bound = lower_bound(network, quota, Budget())
            assert bound <= best[1] + 1e-6, seed
            bounded += bound > best[1] / 2
    assert bounded > len(solved) / 2


def test_the_search_scores_plans_as_the_evaluator_does():
    mixed = [awkward(seed, size=25, fleet=5, closures=False) for seed in range(40)]
    long_routes = [awkward(seed, size=70, plain=True) for seed in range(4)]
    for seed, problem in enumerate([*mixed, *long_routes]):
        network = Network(solvers.parse(problem))
        searcher = Searcher(build_model(network), seed, 0)
        searcher.start_from(greedy_tours(network))
        searcher.follow(searcher.cooling(), Budget(), 500, lambda: None)
        score, tours = searcher.best
        judged = solvers.evaluate(network.problem, network.routes_of(tours))
        assert score.cost == pytest.approx(judged.objective), seed
        assert score.shortfall == quota_of(network).shortfall, seed


@pytest.mark.parametrize("objective", ["latest", "total"])
def test_a_long_route_along_a_road_ends_up_in_order(objective):
    places = random.Random(0).sample(range(1, 61), 60)
    road = {"points": [[at, 0] for at in range(61)], "travel": {"road": {"speed": 1}}}
    problem = solvers.parse(document(map(green, places), objective=objective, **road))
    route = solvers.solve(problem, rounds=8000).routes["a0"]
    assert [places[int(name[1:])] for name in route] == sorted(places)


@pytest.mark.parametrize(("threshold", "first", "optimal"), [(90, "p1", True), (110, "p0", False)])
@pytest.mark.parametrize("warm_start", [None, {"a0": ["p0", "p1", "h0"]}])
def test_a_next_stop_changes_only_for_a_gain(threshold, first, optimal, warm_start):
    # Serving the red patient first costs 31, and serving it second 128.
    patients = [green(9, service=4), red(1)]
    fields = {"objective": "total", "change_threshold": threshold}
    problem = solvers.parse(document(patients, [{}], [{"next_stop": "p0"}], **fields))
    solution = solvers.solve(problem, warm_start=warm_start)
    assert (solution.routes["a0"][0], solution.optimal) == (first, optimal)
    assert solution.lower_bound == 31


def test_an_equally_good_warm_start_is_kept():
    problem = solvers.parse(document([green(3), green(3)], [], [{}, {}]))
    for routes in ({"a0": ["p0"], "a1": ["p1"]}, {"a0": ["p1"], "a1": ["p0"]}):
        assert solvers.solve(problem, warm_start=routes).routes == routes


def test_rounds_repeat_with_the_seed():
    problem = solvers.parse(awkward(3, size=40, fleet=6, plain=True))
    plans = [solvers.solve(problem, rounds=3000, seed=seed).routes for seed in (1, 1, 2)]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("threads", [1, 2])
def test_plans_are_reported_as_they_improve_until_cancelled(threads):
    problem = solvers.parse(awkward(3, size=80, fleet=6, plain=True))
    cancel, seen = threading.Event(), []

    def listen(solution):
        seen.append(solution.objective)
        if len(seen) == 2:
            cancel.set()

    result = solvers.solve(problem, "auto", 600, cancel=cancel, on_improve=listen, threads=threads)
    assert result.objective <= seen[1] < seen[0]
    assert result.seconds < 300
