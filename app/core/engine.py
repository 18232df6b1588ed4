"""Connections to SQLite and PostgreSQL that behave alike."""

import json
import logging
import sqlite3
import time
from functools import partial
from typing import Any

from pydantic_core import from_json
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, text
from sqlalchemy.exc import ArgumentError, OperationalError

from app.core.errors import Invalid
from app.core.settings import Settings

logger = logging.getLogger(__name__)

LOCK_TIMEOUT_SECONDS = 20
SILENCE_SECONDS = 5
# A writer waits this long at a time, so that a frozen one soon leaves the queue for the lock.
LOCK_TRY_SECONDS = 0.5
CONNECT_SECONDS = 3
LOCK_NOT_AVAILABLE = "55P03"
WRITER_LOCK_KEY = int.from_bytes(b"turnout")
# An advisory lock's key is shown in two halves.
EVICT_SILENT_HOLDER = f"""
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted
        AND (classid::bigint << 32) + objid::bigint = {WRITER_LOCK_KEY}
        AND datname = current_database() AND usename = current_user
        AND wait_event_type = 'Client'
        AND state_change < clock_timestamp() - make_interval(secs => :seconds)
"""

dump_json = partial(json.dumps, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite", database=str(settings.sqlite_path))
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        raise Invalid("TURNOUT_DATABASE_URL", "is not a database URL") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        if "@" in (url.host or ""):  # part of the password, which an error would quote
            raise Invalid("TURNOUT_DATABASE_URL", "must have %40 for an @ in the password")
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite":
        if url.database in (None, "", ":memory:"):
            raise Invalid("TURNOUT_DATABASE_URL", "must name a file: sqlite:////path/turnout.db")
        return url.set(drivername="sqlite")
    raise Invalid("TURNOUT_DATABASE_URL", "must start with postgresql:// or sqlite://")


def connect(url: URL, *, prepares: bool = False, silence: float = SILENCE_SECONDS) -> Engine:
    """An engine whose transactions read one snapshot; see `for_writing` for the others.

    Preparing statements pays only where transactions commit: psycopg drops them at a rollback.
    After `silence` seconds without a sign of life, PostgreSQL connections are given up.
    """
    if url.get_backend_name() == "sqlite":
        engine = create_engine(
            url,
            json_serializer=dump_json,
            json_deserializer=from_json,
            hide_parameters=True,
            max_overflow=-1,
            connect_args={"timeout": LOCK_TIMEOUT_SECONDS},
        )
        event.listen(engine, "connect", _configure_sqlite)
        event.listen(engine, "begin", _begin_sqlite)
        return engine
    engine = create_engine(
        url,
        json_serializer=dump_json,
        json_deserializer=from_json,
        hide_parameters=True,
        isolation_level="REPEATABLE READ",
        pool_size=10,
        max_overflow=4,
        pool_use_lifo=True,
        pool_pre_ping=True,
        connect_args={
            "connect_timeout": CONNECT_SECONDS,
            "client_encoding": "utf8",
            "prepare_threshold": 5 if prepares else None,
        },
    )
    event.listen(engine, "do_connect", partial(_connect_watched, silence))
    event.listen(engine, "begin", partial(_begin_postgresql, silence))
    return engine


def for_writing(engine: Engine) -> Engine:
    """The same engine, with transactions that take turns across all processes.

    One writer at a time means that a check made in a transaction still holds at its commit (no
    bed is booked twice), and that journal ids rise in commit order (no reader skips an entry).
    """
    if engine.dialect.name == "sqlite":
        return engine.execution_options(writes=True)
    # A snapshot would be taken before the wait for the lock, and miss the previous writer's work.
    return engine.execution_options(writes=True, isolation_level="READ COMMITTED")


def for_peeking(engine: Engine) -> Engine:
    """The same engine, with no transactions."""
    if engine.dialect.name == "sqlite":
        return engine.execution_options(peeks=True)
    return engine.execution_options(isolation_level="AUTOCOMMIT")


def advance_sequence(connection: Connection, table: Table) -> None:
    """Never backwards: a client that holds an event id must not meet that id again."""
    key = table.autoincrement_column
    if connection.dialect.name != "postgresql" or key is None:
        return
    connection.execute(
        text(
            "SELECT setval(name, greatest(nextval(name), :highest)) "
            "FROM pg_get_serial_sequence(:table, :column) AS name"
        ),
        {"table": table.name, "column": key.name, "highest": connection.scalar(func.max(key))},
    )


def _writes(connection: Connection) -> bool:
    return bool(connection.get_execution_options().get("writes"))


def _patience(connection: Connection) -> float:
    """Seconds to wait for the writers' lock."""
    return float(connection.get_execution_options().get("patience", LOCK_TIMEOUT_SECONDS))


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # we say BEGIN ourselves
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    # SQLite's own lower() knows only ASCII, so searches would miss "École" for "école".
    connection.create_function("lower", 1, lambda word: word and word.lower(), deterministic=True)


def _begin_sqlite(connection: Connection) -> None:
    if "patience" in connection.get_execution_options():
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {_patience(connection) * 1000:.0f}")
    if not connection.get_execution_options().get("peeks"):
        connection.exec_driver_sql("BEGIN IMMEDIATE" if _writes(connection) else "BEGIN")


def _connect_watched(
    silence: float, _dialect: object, _record: object, _arguments: object, parameters: Any
) -> Any:
    from app.core.postgres import WatchedConnection  # psycopg is slow to import

    return WatchedConnection.open(silence, **parameters)


def _begin_postgresql(silence: float, connection: Connection) -> None:
    """Take the writers' lock, if need be from a holder that has fallen silent."""
    if not _writes(connection):
        return
    deadline = time.monotonic() + _patience(connection)
    while True:
        try:
            connection.exec_driver_sql(
                f"SET LOCAL lock_timeout = '{LOCK_TRY_SECONDS}s';"
                f"SELECT pg_advisory_xact_lock({WRITER_LOCK_KEY});"
                f"SET LOCAL lock_timeout = '{LOCK_TIMEOUT_SECONDS}s'"
            )
            return
        except OperationalError as error:
            if getattr(error.orig, "sqlstate", None) != LOCK_NOT_AVAILABLE:
                raise
            connection.connection.rollback()
            if connection.scalar(text(EVICT_SILENT_HOLDER), {"seconds": silence}):
                logger.warning("A writer fell silent. Its unfinished change was rolled back")
            elif time.monotonic() > deadline:
                raise
