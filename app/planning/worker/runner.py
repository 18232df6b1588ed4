"""Keeps every operation planned: finds what is due, and hands it to worker processes."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Protocol

from app.core.background import Chore
from app.core.database import Database
from app.core.errors import Unavailable
from app.core.pool import WorkerLost
from app.journal.feed import Feed
from app.journal.schemas import EntryOut
from app.planning.store.backlog import due_operations
from app.planning.worker import presence
from app.planning.worker.replan import fail, replan
from app.planning.worker.solver_pool import SolverPool

logger = logging.getLogger(__name__)

# Changes wake the runner at once. This is for the passing of time.
POLL_SECONDS = 0.5
# A burst of changes wakes it no more often than this.
PAUSE_SECONDS = 0.03
MOST_DOUBLINGS = 4
# A search uses all the time that it gets, so requests go first.
NICENESS = 5


class Queue(Protocol):
    def running(self) -> AbstractContextManager[None]: ...

    def offer(self, operation_ids: Sequence[int]) -> None:
        """Have these due operations planned soon, and never by two planners at once."""

    def needs_offer(self, operation_id: int | None) -> bool:
        """Whether a change must be offered, or the queue will find it by itself."""


class Planners:
    """Runs turns in worker processes, and deals with a worker's death."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.count = database.settings.planners
        self.pool = SolverPool(database, self.count, niceness=NICENESS)
        self._losses: Counter[int] = Counter()

    def plan(self, operation_id: int) -> bool:
        """Take a turn for the operation, and return whether one was due."""
        try:
            return self._plan(operation_id)
        except Unavailable:
            time.sleep(POLL_SECONDS)  # it stays due
        except Exception:
            logger.exception("Could not plan operation %s", operation_id)
            time.sleep(POLL_SECONDS)
        return False

    def _plan(self, operation_id: int) -> bool:
        with self._database.peek() as ctx:
            due = due_operations(ctx, only=operation_id)
        if not due:
            return False
        # What looked like a hang may have been a huge map, so each retry gets twice as long.
        doublings = min(self._losses[operation_id], MOST_DOUBLINGS)
        seconds = self._database.settings.planner_timeout * 2**doublings + due[0].time_limit
        try:
            self.pool.run(seconds, replan, operation_id)
        except WorkerLost as loss:
            self.pool.require_open()
            logger.warning("Operation %s: %s", operation_id, loss.detail)
            self._losses[operation_id] += 1
            self.pool.warm()
            fail(self._database, operation_id, loss.detail)
            return False
        del self._losses[operation_id]
        return True


class LocalQueue:
    """The queue on SQLite, where one process plans. The operation served longest ago goes first."""

    def __init__(self, planners: Planners, on_done: Callable[[], None]) -> None:
        self._planners, self._on_done = planners, on_done
        self._threads: dict[int, threading.Thread] = {}
        self._served_at: dict[int, float] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        yield
        for thread in list(self._threads.values()):
            thread.join()

    def offer(self, operation_ids: Sequence[int]) -> None:
        waiting = [each for each in operation_ids if each not in self._threads]
        waiting.sort(key=lambda each: self._served_at.get(each, 0))
        for operation_id in waiting[: self._planners.count - len(self._threads)]:
            self._served_at[operation_id] = time.monotonic()
            thread = threading.Thread(target=self._plan, args=(operation_id,), daemon=True)
            self._threads[operation_id] = thread
            thread.start()

    def needs_offer(self, operation_id: int | None) -> bool:
        return operation_id not in self._threads  # the end of a turn wakes the runner

    def _plan(self, operation_id: int) -> None:
        self._planners.plan(operation_id)
        del self._threads[operation_id]
        self._on_done()


@contextmanager
def planning(database: Database, feed: Feed, planners: Planners | None = None) -> Iterator[None]:
    """Plan in the background while this is open. On PostgreSQL, any number of processes may."""
    planners = planners or Planners(database)
    planners.pool.warm()
    offering = Chore("planning", lambda: _offer_due(database, queue), POLL_SECONDS, PAUSE_SECONDS)
    queue = _queue_for(database, planners, offering.wake)

    def notice(entries: Sequence[EntryOut]) -> None:
        if any(entry.replans and queue.needs_offer(entry.operation_id) for entry in entries):
            offering.wake()

    with queue.running(), closing(planners.pool), feed.listening(notice), offering.running():
        yield


def _queue_for(database: Database, planners: Planners, on_done: Callable[[], None]) -> Queue:
    if database.engine.dialect.name == "sqlite":
        return LocalQueue(planners, on_done)
    from app.planning.worker.jobs import JobQueue

    silence = database.settings.silence_seconds
    return JobQueue(database.engine.url, planners.plan, planners.count, on_done, silence)


def _offer_due(database: Database, queue: Queue) -> None:
    with database.peek() as ctx:
        due = due_operations(ctx)
    queue.offer([each.operation_id for each in due])
    presence.announce(database)
