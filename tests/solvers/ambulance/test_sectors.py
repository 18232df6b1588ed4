import pytest

import solvers
from solvers.ambulance import sectors
from solvers.ambulance.greedy import greedy_tours
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.kernels.state import read_tours
from solvers.ambulance.network import Network
from solvers.ambulance.searcher import Searcher
from solvers.budget import Budget
from tests.solvers.ambulance.samples import awkward, document, green


class Turns:
    """Cancels a budget after so many turns, so that no test depends on the clock."""

    def __init__(self, count, check=lambda: None):
        self.left, self.check = count, check

    def take(self):
        self.check()
        self.left -= 1

    def is_set(self):
        return self.left <= 0


def searcher_for(problem):
    network = Network(solvers.parse(problem))
    model = build_model(network)
    searcher = Searcher(model, 0, 0)
    searcher.start_from(greedy_tours(network))
    return network, model, searcher


def search(model, searcher, count, turns):
    together = sectors.Sectors(model, searcher.state, count, seed=0)
    together.follow(searcher.cooling(0.9), Budget(600, turns), turns.take)


@pytest.fixture(autouse=True)
def short_turns(monkeypatch):
    monkeypatch.setattr(sectors, "TURN_SECONDS", 0.002)


@pytest.mark.parametrize("seed", range(40))
def test_every_turn_leaves_a_valid_plan_within_the_beds(seed):
    problem = awkward(seed, size=40, fleet=9, closures=False)
    carried = sum(each["triage"] != "green" for each in problem["patients"])
    for hospital in problem["hospitals"]:
        hospital.update(capacity=carried // 2 + 2, specialities=["burns"])
    for patient in problem["patients"]:
        patient.pop("forbidden", None)  # a lone ambulance would leave them unserved
    network, model, searcher = searcher_for(problem)

    def check():
        routes = network.routes_of(read_tours(searcher.state.kept))
        judged = solvers.evaluate(network.problem, routes)
        assert not (judged.unserved or judged.over_capacity)

    before = searcher.score
    search(model, searcher, 2 + seed % 2, Turns(8, check))
    score, tours = searcher.best
    assert score.beats(before)
    judged = solvers.evaluate(network.problem, network.routes_of(tours))
    assert score.cost == pytest.approx(judged.objective)


def test_ambulances_keep_the_next_stops_that_are_dear_to_change():
    patients = [green(n % 20) for n in range(24)]
    ambulances = [{"location": 20 - 5 * n, "next_stop": f"p{5 * n}"} for n in range(4)]
    problem = document(patients, [{}], ambulances, objective="total", change_threshold=1000)
    network, model, searcher = searcher_for(problem)
    search(model, searcher, 2, Turns(100))
    routes = network.routes_of(searcher.best.tours)
    assert [route[0] for route in routes.values()] == ["p0", "p5", "p10", "p15"]


def test_auto_shares_a_large_plan_among_its_threads(monkeypatch):
    counts, follow = [], sectors.Sectors.follow

    def counted(self, *arguments):
        counts.append(self._count)
        follow(self, *arguments)

    monkeypatch.setattr(sectors.Sectors, "follow", counted)
    problem = document([green(n % 21) for n in range(320)], [{}], [{"location": 20}] * 20)
    problem = solvers.parse(problem)
    solution = solvers.solve(problem, time_limit=2, threads=3)
    assert counts == [2]
    assert not solution.unserved
    assert solution.objective <= solvers.solve(problem, "greedy").objective
