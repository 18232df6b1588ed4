"""Bounds and proofs against brute force."""

import math

import numpy as np
import pytest

import solvers
from solvers.budget import Budget
from solvers.rescue.incumbent import Incumbent
from solvers.rescue.model import build_model
from solvers.rescue.proof.pricer import Pricer
from solvers.rescue.proof.prover import Prover
from tests.solvers.rescue.cases import awkward, best_orders, brute_force, line, plain

SIZES = [(4, 3), (5, 2), (6, 1), (3, 4)]


def prove_without_search(problem):
    """From greedy's plan, a bound that is too high cannot hide behind an optimum already found."""
    greedy = solvers.solve(problem, "greedy")
    tours = [[int(stop[1:]) for stop in stops] for stops in greedy.routes.values()]
    if not (problem.eligible.any() and problem.serves_all(tours)):
        return None
    model = build_model(problem)
    best = Incumbent(model)
    best.offer_complete(greedy.objective, tours)
    prover = Prover(problem, model, best)
    prover.advance(Budget(60), lambda: False)
    assert prover.proven
    return best.least_harm


@pytest.mark.parametrize("seed", range(120))
def test_proofs_match_brute_force(seed):
    document = awkward(seed, *SIZES[seed % 4])
    problem, least = solvers.parse(document), brute_force(document)
    solution = solvers.solve(problem, ["auto", "exact"][seed % 2], 60, threads=1 + seed % 3)
    if least == math.inf:
        assert (solution.lower_bound, solution.optimal) == (None, False)
        return
    assert solution.optimal
    assert solution.objective == pytest.approx(least)
    assert prove_without_search(problem) in (None, pytest.approx(least))


def test_no_search_beats_a_proof_beyond_brute_force():
    problems = {seed: solvers.parse(awkward(seed, 8, 8)) for seed in range(30)}
    proofs = {seed: prove_without_search(problem) for seed, problem in problems.items()}
    proofs = {seed: proven for seed, proven in proofs.items() if proven is not None}
    assert len(proofs) >= 20  # the others have dead ends, and so no proof
    for seed, proven in proofs.items():
        assert proven <= solvers.solve(problems[seed], rounds=5000).objective * (1 + 1e-6), seed
        assert proven == pytest.approx(solvers.solve(problems[seed], "exact", 60).objective), seed


@pytest.mark.parametrize("seed", range(80))
def test_pricing_finds_the_best_route_at_any_prizes(seed):
    document = awkward(seed, incidents=6, units=2)
    problem, stop = solvers.parse(document), np.zeros(1, np.uint8)
    if not problem.eligible.any():
        document = plain(seed, 6, 3)
        problem = solvers.parse(document)
    rng, units = np.random.default_rng(seed), len(document["units"])
    prizes = rng.uniform(0, rng.choice([30, 300, 3000]), problem.shape)
    prizes *= rng.random(problem.shape) < 0.8
    least = [
        min(
            harm - sum(prizes[k, int(stop[1:])] for stop in stops)
            for stops, harm in best_orders(document, unit).items()
        )
        for k, unit in enumerate(document["units"])
    ]
    pricer = Pricer(problem, build_model(problem), [[0]], stop)
    assert pricer.price(prizes, np.zeros(units), stop, exact=True).least == pytest.approx(least)
    relaxed = pricer.price(prizes, np.zeros(units), stop, exact=True, labels=0).least
    assert (relaxed <= np.array(least) + 1e-6).all()


def test_half_units_do_not_cover_three_needs():
    pairs = [["a", "b"], ["b", "c"], ["a", "c"]]
    document = line(
        [{"location": 0, "requires": ["a", "b", "c"]}], [{"capabilities": pair} for pair in pairs]
    )
    solution = solvers.solve(solvers.parse(document), "exact", 60)
    assert (solution.objective, solution.optimal) == (20, True)


def test_a_visit_that_meets_no_need_can_be_a_shortcut():
    matrix = [[0, 1, 90], [90, 0, 1], [90, 90, 0]]
    document = line(
        [{"location": 1, "work": 0, "pinned": ["u1"]}, {"location": 2, "forbidden": ["u1"]}],
        [{}, {}],
        travel={"road": {"matrix": matrix}},
    )
    solution = solvers.solve(solvers.parse(document), "exact", 60)
    assert solution.routes == {"u0": ["i0", "i1"], "u1": ["i0"]}
    assert solution.optimal


@pytest.mark.parametrize("seed", range(4))
def test_a_mid_sized_problem_is_proven_and_its_first_integer_is_bounded(seed):
    problem = solvers.parse(plain(seed, 25, 12))
    proven, first = (solvers.solve(problem, method, 120) for method in ("exact", "first-integer"))
    assert proven.optimal
    assert first.lower_bound <= proven.objective * (1 + 1e-7)
    assert proven.objective * (1 - 1e-7) <= first.objective < 1.05 * proven.objective


def test_a_large_problem_gets_a_bound():
    solution = solvers.solve(solvers.parse(plain(0, 400, 60)), "exact", 3, threads=1)
    assert 0 < solution.lower_bound < solution.objective


@pytest.mark.parametrize("seed", range(25))
def test_the_compact_model_matches_brute_force(seed):
    document = awkward(seed, incidents=3, units=2)
    least, solution = brute_force(document), solvers.solve(solvers.parse(document), "mip", 60)
    assert solution.optimal == (least < math.inf)
    assert least == math.inf or solution.objective == pytest.approx(least)


def test_a_model_too_large_to_build_is_refused():
    with pytest.raises(solvers.TooLarge, match="use exact or auto"):
        solvers.solve(solvers.parse(plain(0, 100, 10)), "mip")
