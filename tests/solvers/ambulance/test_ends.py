import numpy as np
import pytest

import solvers
from solvers.ambulance import assign_ends
from tests.solvers.ambulance.samples import document, green

TIMES = np.array([[1.0, 9, 9], [2, 4, 9], [3, 9, 5], [1, 8, 8]])


def test_even_leaves_no_place_empty_and_travels_least():
    assert assign_ends(TIMES, "even") == [0, 1, 2, 0]


def test_even_uses_only_places_with_a_road():
    assert assign_ends(np.array([[1, np.inf]] * 3), "even") == [0, 0, 0]


@pytest.mark.parametrize(
    ("counts", "expected"),
    [([0, 1, 1], [None, 1, 2, None]), ([1, 3, 0], [0, 1, 1, 1]), ([9, 9, 9], [0, 1, 2, 0])],
)
def test_set_numbers(counts, expected):
    assert assign_ends(TIMES, "stations", counts=counts) == expected


def test_home_is_where_an_ambulance_starts_unless_it_names_one():
    fleet = [{}, {"home": "s"}, {"location": 3}]
    problem = document([green(9)], [{}], fleet, end="home", stations=[{"id": "s", "location": 7}])
    assert solvers.solve(solvers.parse(problem), "greedy").ends == {"a0": "h0", "a1": "s"}


def test_ends_are_reckoned_from_the_last_stop():
    stations = [{"id": "near", "location": 1}, {"id": "far", "location": 20}]
    problem = document([green(19, pinned=["a0"])], [], [{}, {"location": 5}], stations=stations)
    assert solvers.quick_plan(solvers.parse(problem)).ends == {"a0": "far", "a1": "near"}
