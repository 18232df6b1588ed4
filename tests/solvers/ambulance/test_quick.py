import random

import pytest

import solvers
from tests.solvers.ambulance.samples import awkward, document, green, red, yellow


def greedy(problem):
    return solvers.solve(solvers.parse(problem), "greedy")


def quick(problem, warm_start=None):
    return solvers.quick_plan(solvers.parse(problem), warm_start)


def test_greedy_takes_reds_in_order_by_the_first_to_arrive_to_the_nearest_bed():
    hospitals = [{"location": 8, "capacity": 1}, {"location": 20}]
    problem = document([green(1), red(9), red(7)], hospitals, [{}, {"location": 10}])
    assert greedy(problem).routes == {"a0": ["p0"], "a1": ["p1", "h0", "p2", "h1"]}


@pytest.mark.parametrize("plan", [greedy, quick])
def test_the_last_bed_goes_to_a_red_even_after_a_first_yellow(plan):
    solution = plan(document([yellow(1, first=True), red(9)], [{"capacity": 1}]))
    assert solution.unserved == [{"id": "p0", "reason": "no_bed"}]


@pytest.mark.parametrize("plan", [greedy, quick])
def test_a_special_bed_is_kept_for_who_needs_it(plan):
    hospitals = [{"capacity": 1, "specialities": ["burns"]}, {"location": 20, "capacity": 1}]
    solution = plan(document([red(1), yellow(2, requires=["burns"])], hospitals, overflow=True))
    assert (solution.unserved, solution.over_capacity) == ([], [])


def test_quick_plan_keeps_the_order_and_repairs_the_rest():
    problem = document([green(9), red(2), green(1)], [{"capacity": 0}, {"location": 3}])
    outdated = {"a0": ["gone", "h1", "p0", "p1", "h0", "p0"], "retired": ["p2"]}
    assert quick(problem, outdated).routes == {"a0": ["p2", "p0", "p1", "h1"]}


@pytest.mark.parametrize(("threshold", "first"), [(0, "p1"), (5, "p1"), (500, "p0")])
def test_quick_plan_changes_a_next_stop_only_for_a_gain(threshold, first):
    fields = {"objective": "total", "change_threshold": threshold}
    problem = document([green(9), red(1)], [{}], [{"next_stop": "p0"}], **fields)
    assert quick(problem, {"a0": ["p0"]}).routes["a0"][0] == first


def test_any_warm_start_gives_a_valid_plan_that_is_then_kept():
    for seed in range(150):
        problem, rng = awkward(seed, size=9, fleet=3, closures=seed % 2), random.Random(seed)
        stops = [record["id"] for record in problem["patients"] + problem["hospitals"] * 3]
        plan = quick(problem, {f"a{n}": rng.choices(stops, k=7) for n in range(4)})
        if not seed % 2:
            assert quick(problem, plan.routes).routes == plan.routes
            by_hand = greedy(problem)
            assert len(by_hand.unserved) == len(plan.unserved)
            assert len(by_hand.over_capacity) == len(plan.over_capacity)


@pytest.mark.parametrize("method", solvers.methods("ambulance"))
@pytest.mark.parametrize(
    ("problem", "reasons"),
    [
        (document([]), []),
        (document([], [], [], end="even"), []),
        (document([red(1)]), ["no_hospital"]),
        (document([red(1), green(2)], [{}], []), ["no_capable_unit"] * 2),
    ],
)
def test_empty_problems(method, problem, reasons):
    solution = solvers.solve(solvers.parse(problem), method)
    assert solution.objective == 0
    assert [entry["reason"] for entry in solution.unserved] == reasons
