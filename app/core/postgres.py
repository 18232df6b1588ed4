"""PostgreSQL connections that notice silence.

A process that dies closes its connections. One that freezes, or a network that swallows packets,
closes nothing, and whoever waits for it would wait for hours.
"""

import time
from collections.abc import Callable
from typing import Any, Self, TypeVar

import psycopg
from psycopg.abc import PQGen

T = TypeVar("T")

IS_AT_WORK = """
    SELECT state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'
        OR state_change > clock_timestamp() - interval '0.5 s'
    FROM pg_stat_activity WHERE pid = %s
"""


class NoAnswer(psycopg.OperationalError):
    pass


def unless_silent(
    steps: PQGen[T], seconds: float, is_at_work: Callable[[], bool] = lambda: False
) -> PQGen[T]:
    """psycopg's steps of one exchange with the server, given up after `seconds` of silence.

    psycopg resumes them ten times a second, with a false value if the socket is not ready.
    """
    heard_at = time.monotonic()
    try:
        wanted = next(steps)
        while True:
            ready = yield wanted
            is_overdue = not ready and time.monotonic() - heard_at > seconds
            if is_overdue and not is_at_work():
                raise NoAnswer(f"no answer for {seconds:g} s")
            if ready or is_overdue:
                heard_at = time.monotonic()
            wanted = steps.send(ready)
    except StopIteration as end:
        result: T = end.value
        return result


class WatchedConnection(psycopg.Connection[Any]):
    """After a silence it asks on a new connection whether its query is still running."""

    _seconds = float("inf")
    # None for the connection that does the asking.
    _parameters: dict[str, Any] | None = None

    @classmethod
    def open(cls, silence_seconds: float, **parameters: Any) -> Self:
        connection = cls.connect(**parameters)
        connection._seconds, connection._parameters = silence_seconds, parameters
        return connection

    def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
        # The pool's ping is outside any transaction, and one request may meet two in a row.
        seconds = self._seconds / 2 if self.autocommit else self._seconds
        try:
            steps = unless_silent(gen, seconds, self._is_at_work)
            return super().wait(steps, *arguments, **options)
        except NoAnswer:
            self.pgconn.finish()
            raise

    def _is_at_work(self) -> bool:
        if self._parameters is None:
            return False
        try:
            with WatchedConnection.connect(**self._parameters, autocommit=True) as other:
                other._seconds = self._seconds
                row = other.execute(IS_AT_WORK, [self.info.backend_pid]).fetchone()
        except psycopg.Error:
            return False
        return bool(row and row[0])


def impatient_connection(seconds: float) -> type[psycopg.AsyncConnection[Any]]:
    """A class of connections for quick queries only: any silence of `seconds` ends one."""

    class ImpatientConnection(psycopg.AsyncConnection[Any]):
        @classmethod
        async def connect(cls, *arguments: Any, **options: Any) -> Self:
            # Without transactions, a process that freezes holds no lock on any row.
            options["autocommit"] = True
            return await super().connect(*arguments, **options)

        async def wait(self, gen: PQGen[T], *arguments: Any, **options: Any) -> T:
            try:
                return await super().wait(unless_silent(gen, seconds), *arguments, **options)
            except NoAnswer:
                self.pgconn.finish()
                raise

    return ImpatientConnection
