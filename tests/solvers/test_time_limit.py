"""A problem whose search could not even be set up within the limit."""

import numpy as np
import pytest

import solvers
from solvers import budget
from solvers.bench.families import city, talarico
from solvers.notes import NO_TIME_TO_SEARCH

RNG = np.random.default_rng(0)
RESCUE = city(RNG, 20, 5)


@pytest.mark.parametrize(
    "document", [RESCUE, {**RESCUE, "objective": "response"}, talarico(RNG, 20, 0.25)]
)
def test_it_gets_a_plan_without_search_and_says_so(document, monkeypatch):
    problem = solvers.parse(document)
    searched = solvers.solve(problem, rounds=500)
    assert NO_TIME_TO_SEARCH not in solvers.solve(problem, time_limit=0).notes
    monkeypatch.setattr(budget, "BRIEF_SET_UP", 0)
    fresh, warm = (
        solvers.solve(problem, time_limit=0, warm_start=routes)
        for routes in (None, searched.routes)
    )
    assert fresh.routes == solvers.solve(problem, "greedy").routes
    assert warm.objective <= searched.objective * (1 + 1e-9) < fresh.objective
    assert fresh.notes[0] == warm.notes[0] == NO_TIME_TO_SEARCH
