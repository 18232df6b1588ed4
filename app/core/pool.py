"""Worker processes that can be waited for, killed and replaced one at a time."""

import gc
import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, Concatenate, ParamSpec, TypeVar

import psutil

from app.core.clock import Clock
from app.core.cores import give_all_cores
from app.core.database import Database
from app.core.errors import Refusal, TooManyRequests, Unavailable
from app.core.logs import configure_logging
from app.core.settings import Settings

logger = logging.getLogger(__name__)

PULSE_SECONDS = 0.25

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# Runs once in each new process, before its first task.
Prepare = Callable[[], object]


class WorkerLost(Unavailable):
    """The worker crashed, or was killed for taking too long."""


class Pool:
    """Runs tasks in processes that start when first needed and keep their caches."""

    def __init__(
        self,
        database: Database,
        size: int,
        *,
        queue: int = 0,
        niceness: int = 0,
        prepare: Prepare | None = None,
    ) -> None:
        self._launch = partial(_Worker, database.settings, database.clock, niceness, prepare)
        self._admitted = threading.BoundedSemaphore(size + queue)
        self._seats = threading.BoundedSemaphore(size)
        self._lock = threading.Lock()
        self._workers: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._is_closed = False

    def warm(self) -> None:
        """Start a process now, so that the first task need not wait for one."""
        with self._lock:
            if not (self._workers or self._is_closed):
                self._idle.append(self._hire())

    def run(
        self,
        seconds: float,
        task: Callable[Concatenate[Database, Arguments], Result],
        *arguments: Arguments.args,
        **options: Arguments.kwargs,
    ) -> Result:
        """Wait for the task's result, or its error. After `seconds` its worker is killed."""
        with self._seat():
            worker = self._take()
            try:
                result, error = worker.call(seconds, (task, arguments, options))
            except BaseException:
                self._dismiss(worker)
                raise
            with self._lock:
                self._idle.append(worker)
        if error:
            raise _unpacked(error)
        answer: Result = result
        return answer

    def require_open(self) -> None:
        if self._is_closed:
            raise Unavailable("Turnout is shutting down.")

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            workers = list(self._workers)
        for worker in workers:
            worker.kill()

    @contextmanager
    def _seat(self) -> Iterator[None]:
        if not self._admitted.acquire(blocking=False):
            raise TooManyRequests("The solvers are busy, and their queue is full. Try again soon.")
        try:
            with self._seats:
                yield
        finally:
            self._admitted.release()

    def _take(self) -> "_Worker":
        with self._lock:
            self.require_open()
            while self._idle:
                # The last one used has the warmest caches.
                if (worker := self._idle.pop()).process.is_alive():
                    return worker
                self._workers.remove(worker)
            return self._hire()

    def _hire(self) -> "_Worker":
        self._workers.append(self._launch())
        return self._workers[-1]

    def _dismiss(self, worker: "_Worker") -> None:
        worker.kill()
        with self._lock:
            self._workers.remove(worker)


class _Worker:
    def __init__(
        self, settings: Settings, clock: Clock, niceness: int, prepare: Prepare | None
    ) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._clock, self._silence = clock, settings.silence_seconds
        # The process counts this up for as long as its Python code can run.
        self._pulse = context.RawValue("L", 0)
        self.process = context.Process(
            target=_serve, args=(theirs, self._pulse, settings, niceness, prepare), daemon=True
        )
        self.process.start()
        give_all_cores(self.process.pid)
        theirs.close()

    def call(self, seconds: float, task: tuple[Any, ...]) -> tuple[Any, Any]:
        answered, verdicts = threading.Event(), list[str]()
        # From a thread, because a frozen worker would block even the sending of a large task.
        threading.Thread(
            target=self._watch, args=(seconds, answered, verdicts), daemon=True
        ).start()
        try:
            self._pipe.send((self._clock, *task))
            outcome: tuple[Any, Any] = self._pipe.recv()
        except (EOFError, OSError):
            verdicts.append("The solver's process ended unexpectedly.")
            raise WorkerLost(verdicts[0]) from None
        finally:
            answered.set()
        return outcome

    def _watch(self, seconds: float, answered: threading.Event, verdicts: list[str]) -> None:
        """Kill the process if it is overdue or frozen, and say which.

        Time is counted in looks, so that it stands still while this process is frozen too.
        """
        waited, silent, signs = 0.0, 0.0, None
        while not answered.wait(PULSE_SECONDS):
            signs, last = self._signs_of_life(), signs
            waited, silent = waited + PULSE_SECONDS, silent + PULSE_SECONDS if signs == last else 0
            if silent >= self._silence:
                verdicts.append("The solver's process froze.")
            elif waited >= seconds:
                verdicts.append(f"The solver gave no answer within {seconds:.0f} s.")
            if verdicts:
                self.process.kill()
                return

    def _signs_of_life(self) -> tuple[float, ...]:
        """Compiled code can stop the pulse, but then it uses the processor."""
        with suppress(psutil.Error):
            return (self._pulse.value, *psutil.Process(self.process.pid).cpu_times()[:2])
        return ()

    def kill(self) -> None:
        self.process.kill()
        self.process.join(5)


def _serve(
    pipe: Connection, pulse: Any, settings: Settings, niceness: int, prepare: Prepare | None
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    threading.Thread(target=_beat_while_parent_lives, args=(pulse,), daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(niceness)
    # A turn makes tens of thousands of small objects, and full collections took an eighth of it.
    gc.set_threshold(100_000)

    configure_logging(settings)
    database = Database(settings)
    if prepare:
        prepare()
    with suppress(EOFError, OSError):
        while True:
            database.clock, task, arguments, options = pipe.recv()
            try:
                result = task(database, *arguments, **options)
            except Exception as error:
                pipe.send((None, _packed(error)))
            else:
                pipe.send((result, None))
            gc.collect(1)  # a turn's cycles hold its matrices


def _beat_while_parent_lives(pulse: Any) -> None:
    if parent := multiprocessing.parent_process():
        while parent.is_alive():
            pulse.value += 1
            parent.join(PULSE_SECONDS)
        os._exit(0)


def _packed(error: Exception) -> tuple[type[Exception], dict[str, Any]]:
    """Turn an error into plain data. Most exceptions with their own fields cannot be pickled."""
    if isinstance(error, Refusal):
        return type(error), {"args": error.args, **vars(error)}
    logger.error("A worker's task failed", exc_info=error)
    return RuntimeError, {"args": (f"{type(error).__name__} in a worker",)}


def _unpacked(packed: tuple[type[Exception], dict[str, Any]]) -> Exception:
    kind, fields = packed
    error = kind.__new__(kind)
    for name, value in fields.items():
        setattr(error, name, value)
    return error
