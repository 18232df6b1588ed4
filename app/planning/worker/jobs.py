"""On PostgreSQL, turns are procrastinate jobs, so that any number of machines can share them."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

import procrastinate
from procrastinate.exceptions import AlreadyEnqueued
from procrastinate.jobs import Status
from sqlalchemy import URL

logger = logging.getLogger(__name__)

TASK = QUEUE = "plan"
HEARTBEAT_SECONDS = 1
DEAD_AFTER_SECONDS = 6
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
    ) -> None:
        """`plan` takes one turn, and says whether one was due."""
        self._conninfo = url.set(drivername="postgresql").render_as_string(hide_password=False)
        self._plan, self._concurrency, self._on_done = plan, concurrency, on_done
        # psycopg cannot use the loop that Windows has by default.
        self._loop = asyncio.SelectorEventLoop()
        self._offered = asyncio.Event()
        self._due: Sequence[int] = ()
        self._running: set[int] = set()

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

    async def _take_turns(self, operation_id: int) -> None:
        """Plan turn after turn until another operation is due, since each new job costs 0.1 s."""
        self._running.add(operation_id)
        try:
            while await asyncio.to_thread(self._plan, operation_id):
                if not self._running.issuperset(self._due):
                    break
        finally:
            self._running.discard(operation_id)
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
            conninfo=self._conninfo,
            min_size=1,
            max_size=2,
            timeout=3,
            kwargs={"connect_timeout": 5},
        )
        app = procrastinate.App(connector=connector)

        @app.task(name=TASK, queue=QUEUE)
        async def plan(operation_id: int) -> None:
            await self._take_turns(operation_id)

        async with app.open_async():
            worker = app.run_worker_async(
                queues=[QUEUE],
                concurrency=self._concurrency,
                fetch_job_polling_interval=FETCH_SECONDS,
                update_heartbeat_interval=HEARTBEAT_SECONDS,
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
                await _clear_jobs_of_the_dead(app)
                await _defer(app, self._due)


async def _clear_jobs_of_the_dead(app: procrastinate.App) -> None:
    """Fail the jobs of dead workers. A retry would collide with the job that is already waiting."""
    jobs = app.job_manager
    for job in await jobs.get_stalled_jobs(seconds_since_heartbeat=DEAD_AFTER_SECONDS):
        logger.warning("A worker died while planning; its job is given to another")
        await jobs.finish_job(job, Status.FAILED, delete_job=True)


async def _defer(app: procrastinate.App, operation_ids: Sequence[int]) -> None:
    waiting = await app.job_manager.list_jobs_async(queue=QUEUE, status=Status.TODO.value)
    taken = {job.queueing_lock for job in waiting}
    for operation_id in operation_ids:
        if (key := f"operation-{operation_id}") not in taken:
            with suppress(AlreadyEnqueued):
                job = app.configure_task(TASK, lock=key, queueing_lock=key)
                await job.defer_async(operation_id=operation_id)
