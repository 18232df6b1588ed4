"""A process pool whose workers load the solvers as they start."""

from importlib import import_module

from app.core import pool
from app.core.database import Database
from app.planning.worker import kernels


class SolverPool(pool.Pool):
    def __init__(
        self,
        database: Database,
        size: int,
        *,
        queue: int = 0,
        niceness: int = 0,
        solves: bool = True,
    ) -> None:
        prepare = _load_planner if solves else None
        super().__init__(database, size, queue=queue, niceness=niceness, prepare=prepare)


def _load_planner() -> None:
    import_module("app.planning.worker.replan")  # so that the first task does not wait for it
    kernels.load_in_background()
