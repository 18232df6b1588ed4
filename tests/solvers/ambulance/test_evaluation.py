import pytest

import solvers
from tests.solvers.ambulance.samples import document, green, red, yellow


def score(problem, routes):
    return solvers.evaluate(solvers.parse(problem), routes)


def test_a_carried_patient_is_done_at_handover():
    problem = document([red(5), green(3)], [{"handover": 2}])
    result = score(problem, {"a0": ["p0", "h0", "p1"]})
    assert result.visits["a0"] == [("p0", 5, 6), ("h0", 11, 13), ("p1", 16, 17)]
    assert result.objective == 5 * 13 + 17


@pytest.mark.parametrize(("objective", "expected"), [("latest", 6), ("total", 9)])
def test_objectives(objective, expected):
    problem = document([green(2), green(4)], objective=objective)
    assert score(problem, {"a0": ["p0", "p1"]}).objective == expected


def test_waiting_speed_and_shift_end():
    fleet = [{"available_at": 1, "travel_factor": 2, "available_until": 18}]
    problem = document([green(2, ready_at=20)], [], fleet, lateness_penalty=10)
    result = score(problem, {"a0": ["p0"]})
    assert result.visits["a0"] == [("p0", 5, 21)]
    assert result.objective == 21 + 3 * 10


def test_overflow_lists_the_least_urgent_even_if_it_arrives_first():
    problem = document([yellow(1), red(2)], [{"capacity": 1}], overflow=True)
    assert score(problem, {"a0": ["p0", "h0", "p1", "h0"]}).over_capacity == ["p0"]


def test_reasons_for_being_unserved():
    patients = [red(1, requires=["burns"]), green(1, forbidden=["a0"]), red(2), green(9)]
    problem = document(patients, [{"capacity": 0}])
    problem["travel"]["road"]["matrix"][0][9] = None
    reasons = [entry["reason"] for entry in score(problem, {}).unserved]
    assert reasons == ["no_hospital", "no_capable_unit", "no_bed", "unreachable"]


@pytest.mark.parametrize(
    ("routes", "cause"),
    [
        ({"a9": []}, "no ambulance"),
        ({"a0": ["x"]}, "no patient or hospital"),
        ({"a0": ["h0"]}, "nobody aboard"),
        ({"a0": ["p0"]}, "straight to a hospital"),
        ({"a0": ["p0", "p2", "h0"]}, "straight to a hospital"),
        ({"a0": ["p0", "h1"]}, "lacks what p0 requires"),
        ({"a1": ["p2"]}, "pinned elsewhere"),
        ({"a0": ["p2", "p3"]}, "must come first"),
        ({"a0": ["p2", "p2"]}, "more than once"),
        ({"a0": ["p0", "h0", "p1", "h0"]}, "over capacity"),
        ({"a0": ["p3", "p2"]}, "no road"),
        ({"a0": ["p0", "h0", "p1", "h1", "p2"]}, "p3 is left out"),
    ],
)
def test_invalid_plans(routes, cause):
    patients = [red(1, requires=["burns"]), red(2), green(3, pinned=["a0"]), green(4, first=True)]
    problem = document(patients, [{"capacity": 1, "specialities": ["burns"]}, {}], [{}, {}])
    problem["travel"]["road"]["matrix"][4][3] = None
    with pytest.raises(solvers.InvalidPlan, match=cause):
        score(problem, routes)
