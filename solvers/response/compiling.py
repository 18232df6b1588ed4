"""Runs each part of the compiled code without the others: see `solvers.parts`."""

import numpy as np

from solvers.response.kernels.rotation import rotate
from solvers.response.methods import tiny_problem
from solvers.response.model import empty_market, lay_out
from solvers.response.search import Search
from solvers.rng import new_rng


def compile_search() -> None:
    Search(tiny_problem(), [[0]], seed=0)


def compile_rotation() -> None:
    model, state = lay_out(tiny_problem(), [[0]])
    rotate(model, state, empty_market(1), new_rng(0), np.empty(0), np.empty(0))
