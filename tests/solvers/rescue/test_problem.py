"""Parsing and scoring."""

import pickle

import numpy as np
import pytest

import solvers
from tests.solvers.rescue.cases import line

TWO = line([{"location": 3}, {"location": 5}], [{}, {"capabilities": ["police"]}])


def changed(path, value):
    document = pickle.loads(pickle.dumps(TWO))
    holder = document
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "field", "cause"),
    [
        (["problem"], "fire", "problem", "one of rescue, ambulance"),
        (["incidents"], {}, "incidents", "must be a list"),
        (["incidents", 0], 7, "incidents[0]", "must be an object"),
        (["incidents", 1, "id"], "i0", "incidents[1].id", "also the id of incidents[0]"),
        (["incidents", 1, "severity"], 0, "incidents[1].severity", "(id 'i1'): must be above 0"),
        (["incidents", 1, "severity"], True, "incidents[1].severity", "must be a number"),
        (["incidents", 1, "severity"], float("nan"), "incidents[1].severity", "not nan"),
        (["incidents", 0, "location"], 100, "incidents[0].location", "has 100 locations"),
        (["incidents", 0, "location"], 1.5, "incidents[0].location", "whole number"),
        (["incidents", 0, "requires"], "fire", "incidents[0].requires", "must be a list"),
        (["incidents", 0, "requires"], {"fire": 0}, "incidents[0].requires.fire", "from 1"),
        (["incidents", 0, "work"], None, "incidents[0].work", "unit 'u0' gives no time"),
        (["incidents", 0, "dedline"], 5, "incidents[0].dedline", "did you mean 'deadline'"),
        (["incidents", 0, "pinned"], ["u9"], "incidents[0].pinned", "no unit 'u9'"),
        (["incidents", 0, "pinned"], ["u1"], "incidents[0].pinned", "has nothing it needs"),
        (["units", 0, "profile"], "boat", "units[0].profile", "one of road"),
        (["units", 0, "work"], {"i7": 1}, "units[0].work.i7", "no incident"),
        (["units", 0, "work"], {"i0": -1}, "units[0].work.i0", "at least 0"),
        (["points", 2], [1], "points[2]", "2 numbers"),
        (["points"], None, "travel.road.speed", "points"),
        (["travel", "road"], {"matrix": [[0, 1], [1]]}, "travel.road.matrix[1]", "2 numbers"),
        (["travel", "road"], {"matrix": [["1"]]}, "travel.road.matrix[0][0]", "a number"),
        (["travel", "road"], {"matrix": [[-1]]}, "travel.road.matrix[0][0]", "from 0"),
        (["travel", "road"], {"matrix": [[np.nan]]}, "travel.road.matrix[0][0]", "not nan"),
        (["travel", "road"], {"matrix": np.ones((2, 3))}, "travel.road.matrix", "square"),
        (["colour"], "red", "colour", "not a known field"),
    ],
)
def test_a_fault_is_named(path, value, field, cause):
    with pytest.raises(solvers.ProblemError) as caught:
        solvers.parse(changed(path, value))
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.field == field
    assert field in str(error)
    assert cause in str(error)


def test_a_unit_cannot_be_both_pinned_and_forbidden():
    with pytest.raises(solvers.ProblemError, match="also forbidden"):
        solvers.parse(line([{"location": 1, "pinned": ["u0"], "forbidden": ["u0"]}], [{}]))


def test_an_array_is_not_copied():
    matrix = np.ones((6, 6))
    problem = solvers.parse(changed(["travel", "road"], {"matrix": matrix}))
    assert problem.units.profiles[0].source is matrix


def test_the_worked_example_of_rauchecker():
    stops = [(3, 3, 6), (5, 2, 3), (7, 2, 4)]
    incidents = [{"location": x, "severity": weight, "work": work} for x, weight, work in stops]
    score = solvers.evaluate(solvers.parse(line(incidents, [{}])), {"u0": ["i0", "i1", "i2"]})
    assert score.objective == 95
    assert score.visits["u0"] == [("i0", 3, 9), ("i1", 11, 14), ("i2", 16, 20)]


def test_pace_factor_and_lateness_are_scored():
    unit = {"pace": 2, "travel_factor": 3, "available_at": 1, "available_until": 30}
    document = line(
        [{"location": 1, "deadline": 20}, {"location": 2}],
        [{**unit, "work": {"i1": 5}}],
        lateness_penalty=10,
    )
    score = solvers.evaluate(solvers.parse(document), {"u0": ["i0", "i1"]})
    assert score.objective == 24 + 32 + 10 * (4 + 2)


@pytest.mark.parametrize(
    ("fields", "routes", "cause"),
    [
        ({}, {"u9": []}, "no unit"),
        ({}, {"u0": ["i0", "i1", "i9"]}, "no incident"),
        ({}, {"u0": ["i0", "i1", "i0"]}, "twice"),
        ({}, {"u0": ["i0"]}, "left unmet"),
        ({"requires": {"fire": 2}}, {"u0": ["i0", "i1"]}, "left unmet"),
        ({"forbidden": ["u0"]}, {"u0": ["i0", "i1"]}, "forbidden"),
        ({"pinned": ["u1"]}, {"u0": ["i0", "i1"]}, "pinned"),
        ({"first": True}, {"u0": ["i0", "i1"]}, "first"),
    ],
)
def test_a_broken_rule_is_refused(fields, routes, cause):
    problem = solvers.parse(line([{"location": 1}, {"location": 2, **fields}], [{}, {}]))
    with pytest.raises(solvers.InvalidPlan, match=cause):
        solvers.evaluate(problem, routes)


def test_a_missing_road_is_refused():
    travel = {"road": {"matrix": [[0, None], [1, 0]]}}
    problem = solvers.parse(line([{"location": 1}], [{}], travel=travel))
    with pytest.raises(solvers.InvalidPlan, match="no road"):
        solvers.evaluate(problem, {"u0": ["i0"]})
