"""The package's one part of compiled code: see `solvers.parts`."""

from solvers.response.methods import load


def compile_search() -> None:
    load("auto")
