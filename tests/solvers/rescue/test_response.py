"""The objective `response`, against brute force and in the cases that it exists for."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linear_sum_assignment

import solvers
from solvers.rescue.plans import named_plan
from solvers.response.kernels.rotation import rotate
from solvers.response.model import empty_market
from solvers.response.plans import salvage
from solvers.response.search import Search
from tests.solvers.rescue.cases import awkward, line, plain
from tests.solvers.rescue.response_cases import brute_force, cost, with_response


def search(problem, warm_start=None):
    return solvers.solve(problem, rounds=2000, warm_start=warm_start)


def by_hand(problem, warm_start=None):
    return solvers.solve(problem, "greedy")


def response(incidents, units, objective="response", **fields):
    incidents = [{"location": 0} | each for each in incidents]
    return solvers.parse(line(incidents, units, objective=objective, **fields))


def cost_of(document, solution):
    incidents = {each["id"]: each for each in document["incidents"]}
    routes = (solution.routes[unit["id"]] for unit in document["units"])
    return cost(document, [[incidents[name] for name in route] for route in routes])


def random_problem(make, seed, incidents, units):
    document = with_response(make(seed, incidents, units), seed)
    for incident in document["incidents"]:
        incident.setdefault("work", 10)
    return document


TEAM = {"requires": ["fire", "medical"], "together": True}
MEDIC = {"capabilities": ["medical"]}


@pytest.mark.parametrize("make", [plain, awkward])
@pytest.mark.parametrize("seed", range(25))
def test_the_search_finds_the_optimum_and_the_bound_is_below_it(make, seed):
    document = random_problem(make, seed, 3, 3)
    problem, best = solvers.parse(document), brute_force(document)
    for planner in (solvers.quick_plan, by_hand, search):
        solution = planner(problem)
        assert solution.objective == approx(cost_of(document, solution))
    if best < math.inf:
        assert solution.objective == approx(best)
        assert solvers.solve(problem, "exact", 0.2).lower_bound <= best * (1 + 1e-7)


def test_auto_proves_a_small_plan_with_rent_and_different_paces():
    incidents = [{"location": 3 * j, "start_weight": j % 3, "work": 5 + j} for j in range(5)]
    problem = response(incidents, [{"rent": 2, "pace": 0.7}, {"location": 20, "rent": 1}])
    assert solvers.solve(problem, time_limit=30).optimal


def test_exact_proves_a_plan_in_which_each_incident_takes_one_visit():
    incidents = [{"location": 3 * j, "start_weight": j % 3, "work": 5 + j} for j in range(8)]
    problem = response(incidents, [{}, {"location": 20}])
    assert not search(problem).optimal and solvers.solve(problem, "exact", 30).optimal


@pytest.mark.parametrize("seed", range(12))
def test_any_warm_start_becomes_a_valid_plan_and_the_search_loses_nothing(seed):
    document, rng = random_problem(awkward, seed, 14, 5), random.Random(seed)
    problem, names = solvers.parse(document), [each["id"] for each in document["incidents"]]
    tangle = {unit["id"]: rng.sample(names, 10) for unit in document["units"]}
    quick = solvers.quick_plan(problem, tangle)
    searched = search(problem, quick.routes)
    for solution in (quick, searched):
        assert solution.objective == approx(cost_of(document, solution))
    assert searched.unserved != quick.unserved or searched.objective <= quick.objective * (1 + 1e-9)


def test_a_long_backlog_is_planned_whole_and_the_same_each_time():
    problem = solvers.parse(random_problem(plain, 1, 120, 12))
    quick, searched = solvers.quick_plan(problem), search(problem)
    assert not searched.unserved
    assert searched.objective < quick.objective < by_hand(problem).objective
    assert search(problem).routes == searched.routes


def rotated(problem, tours, count):
    """The search after rotations alone."""
    it, market = Search(problem, tours, seed=0), empty_market(len(tours))
    rotate(it.model, it.state, market, it.rng, np.full(count, 1e-3), np.ones(count))
    return it


def test_rotations_alone_solve_an_assignment():
    rng = random.Random(1)
    work = [[rng.uniform(10, 20) for _ in range(40)] for _ in range(40)]
    units = [{"work": {f"i{j}": minutes for j, minutes in enumerate(row)}} for row in work]
    problem = response([{"severity": 1}] * 40, units)
    least = sum(work[i][j] for i, j in zip(*linear_sum_assignment(work), strict=True))
    assert rotated(problem, [[j] for j in range(40)], 300).score == (0, approx(least))


@pytest.mark.parametrize("make", [plain, awkward])
@pytest.mark.parametrize("seed", range(10))
def test_rotations_keep_every_rule_and_count_the_true_cost(make, seed):
    document = random_problem(make, seed, 40, 12) | {"change_threshold": 0}
    problem = solvers.parse(document)
    tours = salvage(problem, by_hand(problem).routes)
    before, after = rotated(problem, tours, 0), rotated(problem, tours, 200)
    plan = named_plan(problem, after.tours())
    assert after.score < before.score
    assert after.score[1] == approx(cost_of(document, plan))
    assert len(solvers.evaluate(problem, plan.routes).unserved) <= len(by_hand(problem).unserved)


def test_a_start_weight_puts_a_long_rescue_before_a_quick_job():
    rescue, quick_job = {"severity": 16, "work": 90}, {"severity": 4, "work": 15}
    assert search(response([rescue, quick_job], [{}])).routes == {"u0": ["i1", "i0"]}
    grave = rescue | {"start_weight": 32}
    assert search(response([grave, quick_job], [{}])).routes == {"u0": ["i0", "i1"]}
    helped = grave | {"helped_at": 0}
    assert search(response([helped, quick_job], [{}])).routes == {"u0": ["i1", "i0"]}


def test_the_quick_plan_leaves_the_unit_that_can_do_it_all_to_the_collapse():
    needs = ["search", "debris", "medical"]
    collapse = {"severity": 28, "start_weight": 20, "work": 110, "requires": needs}
    wall = {"severity": 12, "start_weight": 8, "work": 30, "requires": ["debris"]}
    units = [{"capabilities": needs}, {"capabilities": ["debris"], "location": 8}]
    routes = solvers.quick_plan(response([collapse, wall], units)).routes
    assert routes == {"u0": ["i0"], "u1": ["i1"]}


@pytest.mark.parametrize("planner", [solvers.quick_plan, by_hand, search])
def test_a_team_begins_when_its_last_unit_is_there(planner):
    problem = response([TEAM | {"location": 5}], [{"pace": 2}, MEDIC | {"location": 25}], turnout=2)
    evaluation = planner(problem).evaluation
    assert evaluation.team_starts == {"i0": 22}
    assert evaluation.visits == {"u0": [("i0", 7, 42)], "u1": [("i0", 22, 32)]}


def test_teams_that_wait_for_each_other_are_refused_and_mended():
    problem, circle = response([TEAM, TEAM], [{}, MEDIC]), {"u0": ["i0", "i1"], "u1": ["i1", "i0"]}
    with pytest.raises(solvers.InvalidPlan, match="wait for each other"):
        solvers.evaluate(problem, circle)
    routes = solvers.quick_plan(problem, circle).routes
    assert routes["u0"] == routes["u1"] and len(routes["u0"]) == 2


@pytest.mark.parametrize("planner", [solvers.quick_plan, by_hand, search])
def test_units_that_already_wait_for_each_other_are_reported(planner):
    incidents = [TEAM | {"requires": ["medical"]}, TEAM | {"requires": ["fire"]}]
    solution = planner(response(incidents, [{"waits_at": "i0"}, MEDIC | {"waits_at": "i1"}]))
    assert [each["reason"] for each in solution.unserved] == ["deadlock"]
    assert solution.lower_bound is None


def test_the_first_to_help_goes_although_a_later_unit_could_do_it_all():
    blaze = {"requires": ["fire", "medical"], "start_weight": 32}
    problem = response([blaze], [{}, {"capabilities": ["fire", "medical"], "location": 30}])
    routes = search(problem).routes
    assert routes == {"u0": ["i0"], "u1": ["i0"]} == solvers.quick_plan(problem, routes).routes


def test_rent_spares_a_unit_and_is_no_harm():
    units = [{"rent": 5}, {"location": 3, "rent": 1}]
    solution = solvers.solve(response([{}], units))
    assert solution.routes == {"u0": [], "u1": ["i0"]} and solution.optimal
    assert (solution.objective, solution.evaluation.harm) == (26, 13)


@pytest.mark.parametrize("planner", [solvers.quick_plan, solvers.solve])
def test_a_first_stop_cost_is_charged_once_and_is_no_harm(planner):
    costs = [[500, 7], [900, 900]]
    solution = planner(response([{"severity": 2}, {"work": 1}], [{}, {}], first_stop_costs=costs))
    assert solution.routes == {"u0": ["i1", "i0"], "u1": []}
    assert (solution.objective, solution.evaluation.harm) == (30, 23)
    assert solution.optimal or planner is solvers.quick_plan


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ([[1], [1]], "first_stop_costs: must have a row for each of 1 units, not 2"),
        ([[1, 2]], r"first_stop_costs\[0\]: must be a list of 1 numbers"),
        ([[None]], r"first_stop_costs\[0\]\[0\]: must be a number from 0"),
        ([[-1]], r"first_stop_costs\[0\]\[0\]: must be a number from 0"),
    ],
)
def test_bad_first_stop_costs_are_named(costs, message):
    with pytest.raises(solvers.ProblemError, match=message):
        response([{}], [{}], first_stop_costs=costs)


@pytest.mark.parametrize(("threshold", "route"), [(0, ["i1", "i0"]), (50, ["i0", "i1"])])
def test_a_next_stop_changes_only_for_more_than_the_threshold(threshold, route):
    problem = response([{}, {"severity": 2}], [{"next_stop": "i0"}], change_threshold=threshold)
    assert search(problem).routes == {"u0": route}


def test_a_method_of_the_papers_says_that_it_planned_for_their_objective():
    solution = solvers.solve(response([TEAM, TEAM], [{}, MEDIC]), "sched")
    assert not solution.unserved and solution.notes[0].code == "objective_not_steered"


@pytest.mark.parametrize(
    ("incident", "unit", "objective", "message"),
    [
        ({"together": True}, {}, "visits", 'together .* needs .* "response"'),
        ({"start_weight": -1}, {}, "response", "start_weight .* at least 0"),
        ({}, {"waits_at": "i9"}, "response", "waits_at .* no incident 'i9'"),
        ({}, {}, "fastest", "must be one of visits, response"),
    ],
)
def test_bad_fields_are_named(incident, unit, objective, message):
    with pytest.raises(solvers.ProblemError, match=message):
        response([incident], [unit], objective)
