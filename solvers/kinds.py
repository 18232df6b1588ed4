"""Where a kind of problem plugs in: the package `solvers.KIND` provides what `Kind` lists."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any, Protocol, cast

from solvers.budget import Run
from solvers.errors import ProblemError
from solvers.fields import Record
from solvers.solution import Evaluation, Plan, Routes

KINDS = ("rescue", "ambulance")
PACKAGES = ("response", *KINDS)
"""Each has compiled code of its own. `response` takes the rescue problems with that objective."""


class Problem(Protocol):
    """A RescueProblem or an AmbulanceProblem."""

    @property
    def kind(self) -> str: ...

    @property
    def package(self) -> str:
        """Which of `PACKAGES` solves it."""

    @property
    def name(self) -> str | None: ...


class Kind(Protocol):
    """Importing the package must not import numba, SciPy or HiGHS."""

    METHODS: Sequence[str]

    def parse(self, document: Record) -> Problem: ...

    def evaluate(self, problem: Any, routes: Routes) -> Evaluation: ...

    def quick_plan(self, problem: Any, warm_start: Routes | None) -> Plan: ...

    def solve(self, problem: Any, run: Run) -> Plan: ...

    def errands(self, problem: Any, route: Sequence[str]) -> list[list[str]]:
        """The route in parts that cannot be split, such as a patient and the hospital."""

    def best_places(
        self, problem: Any, routes: Routes, vehicle: str, errand: Sequence[str]
    ) -> list[tuple[str, int]]:
        """Other vehicles for an errand, the likeliest first, with its position among theirs."""

    def needs_kernels(self, method: str) -> bool: ...

    def load(self, method: str | None) -> None:
        """Import and compile (or read from the cache) what a method needs; None: all methods."""


def package_of(kind: str) -> Kind:
    if kind not in PACKAGES:
        raise ProblemError(f"problem: must be one of {', '.join(KINDS)}, not {kind!r}", "problem")
    return cast(Kind, import_module(f"solvers.{kind}"))
