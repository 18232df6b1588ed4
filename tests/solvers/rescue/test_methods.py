"""The papers' heuristics, and what every method must do."""

import itertools

import pytest

import solvers
from tests.solvers.rescue.cases import awkward, line, plain

METHODS = solvers.methods("rescue")
FAMILIES = [
    "auto",
    "exact",
    "first-integer",
    "mip",
    "monte-carlo",
    "greedy",
    "sched",
    "sched2+2nmu",
]


def routes_of(document, method):
    return solvers.solve(solvers.parse(document), method, 60).routes


@pytest.mark.parametrize("method", METHODS)
def test_every_method_honours_the_hard_fields(method):
    for seed in range(METHODS.index(method), METHODS.index(method) + 4):
        problem = solvers.parse(awkward(seed, 7, 3))
        solution = solvers.solve(problem, method, 0.02)
        assert solvers.evaluate(problem, solution.routes).unserved == solution.unserved


@pytest.mark.parametrize("method", FAMILIES)
def test_no_time_still_gives_a_plan(method):
    assert not solvers.solve(solvers.parse(plain(0, 12, 6)), method, 0).unserved


@pytest.mark.parametrize("method", FAMILIES)
def test_empty_problems(method):
    for document in line([], []), line([], [{}]), line([{"location": 1}], []):
        solution = solvers.solve(solvers.parse(document), method)
        assert (solution.objective, len(solution.unserved)) == (0, len(document["incidents"]))


@pytest.mark.parametrize("method", FAMILIES)
def test_what_cannot_be_served_is_listed_and_the_rest_is_planned(method):
    matrix = [[0, 1, None, None], [1, 0, None, 1], [1, 1, 0, 1], [1, 1, None, 0]]
    incidents = [
        {"location": 1, "requires": {"fire": 3, "boat": 1}},
        {"location": 2, "pinned": ["u0"]},
        {"location": 3, "severity": 9},
    ]
    problem = solvers.parse(line(incidents, [{}], travel={"road": {"matrix": matrix}}))
    solution = solvers.solve(problem, method, 0.2)
    assert solution.routes == {"u0": ["i0", "i2"]}
    assert solution.unserved == [
        {"id": "i0", "reason": "no_capable_unit", "missing": {"fire": 2, "boat": 1}},
        {"id": "i1", "reason": "unreachable", "missing": {"fire": 1}},
    ]
    assert "The pin of i1 to u0 is dropped: there is no road." in solution.notes


@pytest.mark.parametrize("method", ["greedy", "sched", "monte-carlo", "sched1+2nsu"])
def test_a_soft_field_that_is_not_steered_by_is_noted(method):
    problem = solvers.parse(line([{"location": 1, "deadline": 5}], [{}]))
    solution = solvers.solve(problem, method, 0.05)
    assert solution.objective == 11 + 100 * 6
    assert any("deadline" in note for note in solution.notes)


@pytest.mark.parametrize(
    ("method", "unit"),
    [("greedy", 0), ("sched1", 1), ("sched2", 2), ("sched3", 3), ("sched7", 1)],
)
def test_each_rule_picks_its_unit(method, unit):
    units = [
        {"location": 0, "work": {"i0": 50}},
        {"location": 5, "work": {"i0": 10}},
        {"location": 40, "work": {"i0": 1}},
        {"location": 2, "work": {"i0": 2}, "available_at": 30},
    ]
    assert routes_of(line([{"location": 0}], units), method)[f"u{unit}"] == ["i0"]


@pytest.mark.parametrize(("method", "head"), [("greedy", "i2"), ("sched2", "i0"), ("sched5", "i1")])
def test_each_rule_orders_the_incidents(method, head):
    incidents = [{"location": 0}, {"location": 0}, {"location": 0, "severity": 2}]
    units = [{"work": {"i0": 5, "i1": 2, "i2": 30}}, {"work": {"i0": 6, "i1": 40, "i2": 31}}]
    assert routes_of(line(incidents, units), method)["u0"][0] == head


def test_ties_go_to_what_comes_first():
    document = line([{"location": 0}] * 2, [{}] * 2)
    assert routes_of(document, "sched") == routes_of(document, "greedy")
    assert routes_of(document, "sched") == {"u0": ["i0"], "u1": ["i1"]}


@pytest.mark.parametrize("improvement", ["2nsu", "3nsu", "2nmu", "3nmu"])
def test_an_exchange_ends_in_a_local_optimum(improvement):
    problem = solvers.parse(plain(6, 9, 5))
    solution = solvers.solve(problem, f"greedy+{improvement}", 60)
    assert solution.objective < solvers.solve(problem, "greedy").objective
    seats = [(unit, at) for unit, stops in solution.routes.items() for at in range(len(stops))]
    for cycle in itertools.permutations(seats, int(improvement[0])):
        stops = [solution.routes[unit][at] for unit, at in cycle]
        across = len({unit for unit, _ in cycle}) > 1
        if (across and improvement.endswith("su")) or len(set(stops)) < len(stops):
            continue
        routes = {unit: list(stops) for unit, stops in solution.routes.items()}
        for (unit, at), stop in zip(cycle, stops[1:] + stops[:1], strict=True):
            routes[unit][at] = stop
        try:
            assert solvers.evaluate(problem, routes).objective >= solution.objective - 1e-6
        except solvers.InvalidPlan:
            continue


def test_load_balancing_moves_last_stops():
    document = line([{"location": 0}] * 4, [{}, {"pace": 1.1}])
    assert routes_of(document, "sched2")["u1"] == []
    assert routes_of(document, "sched2+loadbal") == {"u0": ["i0", "i1"], "u1": ["i3", "i2"]}


def test_grasp_beats_its_own_first_iteration():
    problem = solvers.parse(plain(5, 6, 3))
    once, often = (solvers.solve(problem, f"{how}greedy+2nsu", 60) for how in ("", "grasp:"))
    assert often.objective < once.objective


def test_monte_carlo_orders_queues_by_severity_over_work():
    incidents = [{"location": 0, "work": work} for work in (20, 5, 10)]
    assert routes_of(line(incidents, [{}]), "monte-carlo") == {"u0": ["i1", "i2", "i0"]}
