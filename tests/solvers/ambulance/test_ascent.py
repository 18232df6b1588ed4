"""The priced bound under `total`."""

import numpy as np
import pytest

import solvers
from solvers.ambulance.ascent import priced_bound
from solvers.ambulance.bound import quota_of
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.network import Network
from solvers.ambulance.searcher import Searcher
from solvers.bench.families import talarico
from solvers.budget import Budget
from tests.solvers.ambulance.samples import awkward


def shares_of_the_optimum(documents):
    """The bound over the proven optimum, for each problem that gets a bound."""
    for document in documents:
        network = Network(solvers.parse({**document, "objective": "total"}))
        best = solvers.solve(network.problem, time_limit=60, threads=1)
        assert best.optimal
        tours, quota = network.tours_of(best.routes), quota_of(network)
        if not best.objective:
            continue
        if Searcher(build_model(network), 0, 0).start_from(tours).shortfall == quota.shortfall:
            bound = priced_bound(network, quota, tours, Budget())
            yield from [] if bound is None else [bound / best.objective]


def test_the_bound_stays_below_the_optimum_and_close_to_it_whatever_the_fields():
    documents = [awkward(seed, size=6, fleet=3) for seed in range(40)]
    for document in documents[::2]:  # a stop that takes no time leaves a problem without a bound
        for patient in document["patients"]:
            patient["service"] += 2
    shares = list(shares_of_the_optimum(documents))
    assert len(shares) >= 15
    assert max(shares) <= 1 + 1e-9
    assert np.median(shares) > 0.97


@pytest.mark.parametrize(("beds", "overflow"), [(50, False), (3, False), (3, True)])
def test_the_bound_is_tight_on_a_busy_day_however_few_the_beds(beds, overflow):
    document = talarico(np.random.default_rng(2), patients=24, fleet_share=0.25)
    for hospital in document["hospitals"]:
        hospital["capacity"] = beds
    problem = solvers.parse({**document, "objective": "total", "overflow": overflow})
    solution = solvers.solve(problem, time_limit=600, threads=1)
    assert 0.97 * solution.objective < solution.lower_bound <= solution.objective
