import itertools
import random
import threading

import numpy as np
import pytest

import solvers
from solvers.ambulance.kernels import neighbourhoods as moves
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.kernels.state import read_tours
from solvers.ambulance.network import Network, Stop
from solvers.ambulance.published.lns import remove_all, remove_some, remove_two
from solvers.ambulance.published.tsp import round_trip
from solvers.ambulance.searcher import Searcher
from solvers.budget import Budget
from tests.solvers.ambulance.brute_force import best_rank, rank
from tests.solvers.ambulance.samples import awkward, document, green, red


class After:
    """A cancel signal that is set from its nth reading on, so that tests need no clock."""

    def __init__(self, readings):
        self.readings = itertools.count(-readings)

    def is_set(self):
        return next(self.readings) >= 0


@pytest.mark.parametrize("method", ["insertion", "constructive", "lns"])
def test_heuristics_honour_every_hard_field(method):
    for seed in range(50):
        source = awkward(seed, size=9, fleet=3, closures=seed % 2)
        problem = solvers.parse(source)
        solution = solvers.solve(problem, method, 60, seed, cancel=After(200))
        assert rank(source, solution.routes)[1] == pytest.approx(solution.objective), seed
        if not seed % 2:
            by_hand = solvers.solve(problem, "greedy")
            assert rank(source, solution.routes)[0] == rank(source, by_hand.routes)[0], seed


def test_lns_reaches_the_optimum_of_tiny_problems():
    for seed in range(8):
        source = awkward(seed, plain=True)
        solution = solvers.solve(solvers.parse(source), "lns", 60, cancel=After(1500))
        assert solution.objective == pytest.approx(best_rank(source)[1]), seed


LINE = [{"location": 0, "capacity": 1}, {"location": 20, "capacity": 1}]


@pytest.mark.parametrize(
    ("neighbourhood", "patients", "before", "after"),
    [
        (moves.INTERNAL_RELOCATE, [green(3), green(1), green(2)], "p0 p1 p2|", "p1 p0 p2|"),
        (moves.INTERNAL_SWAP, [green(3), green(2), green(1)], "p0 p1 p2|", "p2 p1 p0|"),
        (moves.INTERNAL_TWO_OPT, [green(4 - n) for n in range(4)], "p0 p1 p2 p3|", "p3 p2 p1 p0|"),
        (moves.HOSPITAL_CHANGE, [red(19)], "p0 h0|", "p0 h1|"),
        (moves.EXTERNAL_RELOCATE, [green(19), green(1)], "p0 p1|", "p1|p0"),
        (moves.EXTERNAL_SWAP, [green(19), green(1)], "p0|p1", "p1|p0"),
        (
            moves.EXTERNAL_TWO_OPT,
            [green(1), green(17), green(16), green(19), green(2)],
            "p0 p1 p2|p3 p4",
            "p0 p4|p3 p1 p2",
        ),
        (moves.HOSPITAL_SWAP, [red(1), red(19)], "p0 h1|p1 h0", "p0 h0|p1 h1"),
        (moves.TRIP_REASSIGNMENT, [green(18), red(19)], "p0 p1 h1|", "|p0 p1 h1"),
    ],
)
def test_each_neighbourhood_makes_its_move(neighbourhood, patients, before, after):
    network = Network(solvers.parse(document(patients, LINE, [{}, {"location": 20}])))
    routes = dict(zip(["a0", "a1"], map(str.split, before.split("|")), strict=True))
    model, tours = build_model(network), network.tours_of(routes)
    searcher = Searcher(model, 0, 0)
    searcher.start_from(tours)
    assert moves.improve_stops(model, searcher.state, neighbourhood, (0, 1, len(tours[0]) + 1))
    result = network.routes_of(read_tours(searcher.state.kept))
    assert "|".join(" ".join(route) for route in result.values()) == after


def test_destroy_operators_take_whole_trips_of_critical_ambulances():
    tours = [[Stop(0), Stop(1, 0), Stop(2, 0), Stop(3), Stop(4)], [Stop(5, 0)]]
    critical, rng = [(0, 2), (0, 4)], random.Random(0)
    assert remove_two(tours, critical, rng) == [tours[0][:2], tours[1]]
    assert remove_all(tours, critical, rng) == [[], tours[1]]
    left = {tuple(p for p, _ in remove_some(tours, critical[:1], rng)[0]) for _ in range(100)}
    assert left == {(), (0, 1), (2,), (3, 4), (0, 1, 2), (0, 1, 3, 4), (2, 3, 4)}


def test_round_trip_follows_a_circle():
    angles = np.append(0, np.random.default_rng(1).uniform(0.1, 6.2, 30))
    points = np.exp(1j * angles)
    order = round_trip(np.abs(points[:, None] - points), Budget())
    assert np.argsort(angles)[1:].tolist() in (order, order[::-1])


@pytest.mark.parametrize(("method", "plain"), [("mip2", True), ("mip3", False)])
def test_models_prove_what_brute_force_finds(method, plain):
    proven = 0
    for seed in range(12):
        source = awkward(seed, plain=plain)
        source.update(overflow=True, lateness_penalty=0, end=["home", "even", "stations"][seed % 3])
        source["stations"] = [{"id": "s0", "location": 0}, {"id": "s1", "location": 1, "count": 0}]
        solution = solvers.solve(solvers.parse(source), method, 60)
        if solution.lower_bound is not None:
            assert solution.optimal, seed
            assert rank(source, solution.routes)[:2] == best_rank(source)[:2], seed
            proven += 1
    assert proven >= 10


@pytest.mark.parametrize(
    ("method", "problem", "named"),
    [
        ("mip2", document([green(1, pinned=["a0"])], [], [{}, {}]), "pinned"),
        ("mip2", document([green(1)], [], [{}, {"travel_factor": 2}]), "travel_factor"),
        ("mip3", document([red(1), red(2)], [{"capacity": 1}]), "capacity"),
    ],
)
def test_models_name_what_they_cannot_honour(method, problem, named):
    with pytest.raises(solvers.Unsupported, match=f"{method}.*{named}"):
        solvers.solve(solvers.parse(problem), method)


def test_a_model_too_large_is_refused():
    with pytest.raises(solvers.TooLarge, match="use auto"):
        solvers.solve(solvers.parse(document([green(1)] * 400)), "mip2")


@pytest.mark.parametrize("method", solvers.methods("ambulance"))
def test_a_cancelled_method_still_gives_a_plan(method):
    cancel = threading.Event()
    cancel.set()
    problem = solvers.parse(awkward(3, size=40, fleet=4, plain=True))
    solution = solvers.solve(problem, method, 600, cancel=cancel)
    assert solution.unserved == []
    assert any("construction" in note for note in solution.notes) == method.startswith("mip")


def test_soft_fields_that_a_method_passes_over_are_noted():
    problem = document([green(5)], [], [{"available_until": 1}], change_threshold=1)
    notes = " ".join(solvers.solve(solvers.parse(problem), "constructive").notes)
    assert "available_until" in notes
    assert "change_threshold" in notes
