"""Play a whole event without a server: the real services and planner, on a clock of its own."""

import gc
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from multiprocessing import get_context
from pathlib import Path

import solvers
from app.core.clock import ManualClock
from app.core.database import SYSTEM, Database
from app.core.settings import Settings
from app.exercise.outcome import Outcome, outcome_of
from app.exercise.playthrough import Playthrough
from app.exercise.schemas import NewExercise
from app.exercise.scratch import ScratchDatabase
from app.exercise.service import prepare, start
from app.maps.install import install_demo_map

START = datetime(2030, 1, 1, 9, tzinfo=UTC)


@dataclass(frozen=True)
class Simulator:
    """No run depends on the ones before it."""

    database: ScratchDatabase
    clock: ManualClock

    def run(self, new: NewExercise, method: str) -> Outcome:
        """Auto-dispatch follows the plans of `method` until every call is dealt with."""
        self.clock.time = START
        with self.database.trial():
            new = new.model_copy(update={"auto_dispatch": True, "speed": 1})
            prepared = prepare(self.database, SYSTEM, new)
            with self.database.write() as ctx:
                operation = start(ctx, prepared).operation
                # It keeps wall time, which here is ours to move.
                operation.clock_time = operation.clock_set_at = None
            playthrough = Playthrough(self.database, self.clock, operation.id, method)
            playthrough.play()
            with playthrough.inside() as inside:
                return outcome_of(
                    inside, playthrough.desk.plans, playthrough.desk.next_stop_changes
                )


@contextmanager
def simulator(with_demo_map: bool = True) -> Iterator[Simulator]:
    """It leaves nothing behind."""
    clock = ManualClock(START)
    with tempfile.TemporaryDirectory(prefix="turnout-simulation-") as folder:
        settings = Settings(data_dir=Path(folder), database_url=None)
        with closing(Database.open(settings)) as empty:
            if with_demo_map:
                install_demo_map(empty)
        with closing(ScratchDatabase(settings, clock)) as database, _collecting_rarely():
            yield Simulator(database, clock)


def compare(new: NewExercise) -> tuple[Outcome, Outcome]:
    """The event under `auto` and under `greedy`, played side by side."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        by_hand = pool.submit(_play, new, "greedy")
        solvers.warm_up(lambda news: print(news, file=sys.stderr))
        return _play(new, "auto"), by_hand.result()


def _play(new: NewExercise, method: str) -> Outcome:
    with simulator() as machine:
        return machine.run(new, method)


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """Queries make so many short-lived objects that the garbage collector would never rest."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
