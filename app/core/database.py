"""Transactions."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import exc, select, true
from sqlalchemy.orm import Session

from app.core.actor import Actor
from app.core.clock import Clock
from app.core.context import Context
from app.core.data_folder import prepare_data_folder
from app.core.engine import LOCK_TIMEOUT_SECONDS, connect, database_url, for_peeking, for_writing
from app.core.errors import Unavailable
from app.core.keep_alive import KeepAlive
from app.core.settings import Settings

SYSTEM = Actor.system()
OUTAGES = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
# PostgreSQL is read-only, or has ended a transaction that was idle for too long.
DOWN_STATES = ("25006", "25P03")


class DatabaseDown(Unavailable):
    pass


class Database:
    def __init__(self, settings: Settings, clock: Clock | None = None) -> None:
        self.settings = settings
        self.clock = clock or Clock()
        silence = settings.silence_seconds
        self.engine = connect(database_url(settings), silence=silence)
        self.after_commit: list[Callable[[], None]] = []
        self._peeking_engine = for_peeking(self.engine)
        # A connection of its own keeps its cache and its prepared statements.
        self._writing_engine = for_writing(connect(self.engine.url, prepares=True, silence=silence))
        # Threads queue here rather than in the database, where each would hold a connection.
        self._writer = threading.Lock()
        self._keep_alive = KeepAlive(silence / 5)
        # When the database last refused a write, unless one has succeeded since.
        self._refused_at = -math.inf

    @classmethod
    def open(cls, settings: Settings, clock: Clock | None = None) -> "Database":
        """Create the data folder and bring the schema up to date, as needed."""
        from app.core.migrations import migrate  # worker processes start sooner without Alembic

        prepare_data_folder(settings)
        database = cls(settings, clock)
        try:
            with _refusing_when_down():
                migrate(database.engine, settings.data_dir)
        except exc.ProgrammingError as error:
            raise Unavailable(
                f"The database cannot be set up ({_cause(error)}). TURNOUT_DATABASE_URL must name "
                "a database that is Turnout's alone, and the user who owns it."
            ) from error
        return database

    def close(self) -> None:
        self.engine.dispose()
        self._writing_engine.dispose()

    def answers(self) -> bool:
        try:
            with self.read() as ctx:
                return ctx.session.scalar(select(true())) is True
        except Unavailable:
            return False

    def takes_writes(self) -> bool:
        """Whether a writer gets its turn soon, and the last write was not just refused.

        The second shows a full disk, which a trial that stores nothing would miss.
        """
        silence = self.settings.silence_seconds
        engine = for_writing(connect(self.engine.url, silence=silence))
        try:
            with (
                _refusing_when_down(),
                engine.execution_options(patience=silence / 2).begin() as db,
            ):
                db.exec_driver_sql("UPDATE alembic_version SET version_num = '' WHERE false")
        except Unavailable:
            return False
        finally:
            engine.dispose()
        return time.monotonic() - self._refused_at > 2 * silence

    @contextmanager
    def read(self, actor: Actor = SYSTEM) -> Iterator[Context]:
        """One consistent snapshot. Nothing done in it is kept."""
        with _refusing_when_down(), Session(self.engine, autoflush=False) as session:
            yield Context(session, actor, self.settings, self.clock.now())

    @contextmanager
    def peek(self) -> Iterator[Context]:
        """For frequent queries that need no snapshot, and so no transaction. Never write in it."""
        with _refusing_when_down(), Session(self._peeking_engine, autoflush=False) as session:
            yield Context(session, SYSTEM, self.settings, self.clock.now())

    @contextmanager
    def write(self, actor: Actor = SYSTEM) -> Iterator[Context]:
        """Commits at the end, or keeps nothing. Every other writer waits, so be brief."""
        if not self._writer.acquire(timeout=LOCK_TIMEOUT_SECONDS):
            raise Unavailable("The database is busy. Nothing was saved: try again.")
        try:
            with (
                _refusing_when_down(),
                Session(self._writing_engine, expire_on_commit=False) as session,
                session.begin(),
                # Wait for the lock first, so that times rise with ids.
                self._keep_alive.on(session.connection()),
            ):
                yield Context(session, actor, self.settings, self.clock.now())
                session.flush()
            self._refused_at = -math.inf
        except DatabaseDown:
            self._refused_at = time.monotonic()
            raise
        finally:
            self._writer.release()
        for callback in self.after_commit:
            callback()


@contextmanager
def _refusing_when_down() -> Iterator[None]:
    try:
        yield
    except (exc.DBAPIError, exc.TimeoutError) as error:
        # A bare DatabaseError is a damaged SQLite file. Its other subclasses are our own faults.
        is_down = isinstance(error, OUTAGES) or type(error) is exc.DatabaseError
        if not is_down and getattr(getattr(error, "orig", None), "sqlstate", "") not in DOWN_STATES:
            raise
        cause = _cause(error)
        raise DatabaseDown(f"The database cannot be used just now ({cause}). Try again.") from error


def _cause(error: exc.SQLAlchemyError) -> str:
    return str(getattr(error, "orig", error)).partition("\n")[0]
