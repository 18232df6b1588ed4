"""Runs each part of the compiled code without the others: see `solvers.parts`."""

import math

from solvers.ambulance.ascent import priced_bound
from solvers.ambulance.bound import quota_of
from solvers.ambulance.exact import Known, prove
from solvers.ambulance.greedy import greedy_tours
from solvers.ambulance.kernels.model import build_model
from solvers.ambulance.methods import load, tiny_problem
from solvers.ambulance.network import Network
from solvers.ambulance.searcher import Searcher
from solvers.budget import Budget


def compile_search() -> None:
    network = Network(tiny_problem())
    Searcher(build_model(network), seed=0, stream=0).start_from(greedy_tours(network))


def compile_proof() -> None:
    network = Network(tiny_problem())
    quota = quota_of(network)
    prove(network, build_model(network), quota, Known(0, math.inf), Budget())
    priced_bound(network, quota, greedy_tours(network), Budget())


def compile_published() -> None:
    load("lns")
