"""On PostgreSQL, turns are procrastinate jobs, so that any number of machines can share them."""

import asyncio
import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import procrastinate
from procrastinate.exceptions import AlreadyEnqueued
from procrastinate.jobs import Job, Status
from sqlalchemy import URL
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg

from app.core.engine import CONNECT_SECONDS, SILENCE_SECONDS
from app.core.postgres import impatient_connection

logger = logging.getLogger(__name__)

TASK = QUEUE = "plan"
HEARTBEAT_SECONDS = 1
# By then a job that has ended is off the queue, unless its connection was lost.
FINISH_SECONDS = 1
# A job that waits for its operation's lock is found by polling.
FETCH_SECONDS = 0.25
RECONNECT_SECONDS = 1


class JobQueue:
    """At most one running and one waiting job an operation.

    Jobs hold no state: an operation stays due until it is planned. So a job that is lost with its
    worker only has to be cleared away, and the next offer replaces it.
    """

    def __init__(
        self,
        url: URL,
        plan: Callable[[int], object],
        concurrency: int,
        on_done: Callable[[], None] = lambda: None,
        silence: float = SILENCE_SECONDS,
    ) -> None:
        """`plan` takes one turn, and says whether one was due."""
        self._url, self._silence = url, silence
        self._plan, self._concurrency, self._on_done = plan, concurrency, on_done
        # psycopg cannot use the loop that Windows has by default.
        self._loop = asyncio.SelectorEventLoop()
        self._offered = asyncio.Event()
        self._due: Sequence[int] = ()
        self._running: set[int] = set()
        # Ids of this process's jobs: those in hand that it still owns, and those that have ended.
        self._owned: set[int] = set()
        self._ended: dict[int, float] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        work = self._loop.create_task(self._keep_working())

        def run() -> None:
            with suppress(asyncio.CancelledError):
                self._loop.run_until_complete(work)
            self._loop.close()

        thread = threading.Thread(target=run, name="planning-jobs", daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._loop.call_soon_threadsafe(work.cancel)
            thread.join(5)

    def offer(self, operation_ids: Sequence[int]) -> None:
        self._due = operation_ids
        self._loop.call_soon_threadsafe(self._offered.set)

    def needs_offer(self, operation_id: int | None) -> bool:
        return operation_id not in self._running  # the end of a job wakes the runner

    async def _take_turns(self, operation_id: int, job_id: int) -> None:
        """Plan turn after turn until another operation is due, since each new job costs 0.1 s."""
        self._running.add(operation_id)
        self._owned.add(job_id)
        try:
            while await asyncio.to_thread(self._plan, operation_id):
                if job_id not in self._owned or not self._running.issuperset(self._due):
                    break
        finally:
            self._running.discard(operation_id)
            self._owned.discard(job_id)
            self._ended[job_id] = time.monotonic()
            self._on_done()

    async def _keep_working(self) -> None:
        while True:
            try:
                await self._work()
            except Exception as error:
                logger.warning("The job queue is out of reach (%s)", type(error).__name__)
            await asyncio.sleep(RECONNECT_SECONDS)

    async def _work(self) -> None:
        """Run jobs until the connection is lost."""
        connector = procrastinate.PsycopgConnector(
            min_size=1,
            max_size=2,
            timeout=CONNECT_SECONDS,
            connection_class=impatient_connection(self._silence / 2),
            kwargs=_parameters(self._url),
        )
        app = procrastinate.App(connector=connector)

        @app.task(name=TASK, queue=QUEUE, pass_context=True)
        async def plan(context: procrastinate.JobContext, operation_id: int) -> None:
            await self._take_turns(operation_id, context.job.id or 0)

        async with app.open_async():
            worker = app.run_worker_async(
                queues=[QUEUE],
                concurrency=self._concurrency,
                fetch_job_polling_interval=FETCH_SECONDS,
                update_heartbeat_interval=min(HEARTBEAT_SECONDS, self._silence / 5),
                delete_jobs="always",
                shutdown_graceful_timeout=1,
                install_signal_handlers=False,
            )
            tasks = [asyncio.create_task(worker), asyncio.create_task(self._keep_deferring(app))]
            try:
                done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                done.pop().result()
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.wait(tasks, timeout=3)

    async def _keep_deferring(self, app: procrastinate.App) -> None:
        while await self._offered.wait():
            self._offered.clear()
            if self._due:
                jobs = await self._clear_abandoned(app)
                await _defer(app, self._due, jobs)

    async def _clear_abandoned(self, app: procrastinate.App) -> list[Job]:
        """Fail the jobs that nobody will finish, and return all the others.

        Those are the jobs of silent workers, and our own whose end never reached the database.
        A retry would collide with the job that is already waiting.
        """
        manager, asked_about, now = app.job_manager, set(self._owned), time.monotonic()
        stalled = await manager.get_stalled_jobs(seconds_since_heartbeat=self._silence)
        abandoned = {job.id for job in stalled}
        overdue = {job_id for job_id, at in self._ended.items() if now - at > FINISH_SECONDS}
        jobs = []
        for job in await manager.list_jobs_async(queue=QUEUE):
            if job.id in abandoned | overdue:
                logger.warning("A planning job was abandoned, and is given to another worker")
                await manager.finish_job(job, Status.FAILED, delete_job=True)
            else:
                jobs.append(job)
        for job_id in overdue:
            del self._ended[job_id]
        # While this process was frozen, another may have taken over.
        self._owned -= asked_about - {job.id for job in jobs}
        return jobs


def _parameters(url: URL) -> dict[str, Any]:
    """As SQLAlchemy reads the URL. libpq reads its own rendering of one differently."""
    _, parameters = PGDialect_psycopg().create_connect_args(url)  # type: ignore[no-untyped-call]
    return {"connect_timeout": CONNECT_SECONDS, **parameters}


async def _defer(app: procrastinate.App, operation_ids: Sequence[int], jobs: list[Job]) -> None:
    taken = {job.queueing_lock for job in jobs if job.status == Status.TODO.value}
    for operation_id in operation_ids:
        if (key := f"operation-{operation_id}") not in taken:
            with suppress(AlreadyEnqueued):
                job = app.configure_task(TASK, lock=key, queueing_lock=key)
                await job.defer_async(operation_id=operation_id)
