"""Connections to SQLite and PostgreSQL that behave alike."""

import json
import math
import selectors
import sqlite3
import time
from functools import partial

from pydantic_core import from_json
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, func, make_url, text
from sqlalchemy.engine.interfaces import DBAPIConnection
from sqlalchemy.exc import ArgumentError, InvalidatePoolError
from sqlalchemy.pool import ConnectionPoolEntry

from app.core.errors import Invalid
from app.core.settings import Settings

LOCK_TIMEOUT_SECONDS = 20
TRUSTED_SECONDS = 5
WRITER_LOCK_KEY = int.from_bytes(b"turnout")

dump_json = partial(json.dumps, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        return URL.create("sqlite", database=str(settings.sqlite_path))
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        raise Invalid("TURNOUT_DATABASE_URL", "is not a database URL") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite":
        if url.database in (None, "", ":memory:"):
            raise Invalid("TURNOUT_DATABASE_URL", "must name a file: sqlite:////path/turnout.db")
        return url.set(drivername="sqlite")
    raise Invalid("TURNOUT_DATABASE_URL", "must start with postgresql:// or sqlite://")


def connect(url: URL, *, prepares: bool = False) -> Engine:
    """An engine whose transactions read one snapshot; see `for_writing` for the others.

    Preparing statements pays only where transactions commit: psycopg drops them at a rollback.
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
        connect_args={
            "connect_timeout": 5,
            "client_encoding": "utf8",
            "prepare_threshold": 5 if prepares else None,
        },
    )
    event.listen(engine, "checkin", _note_return)
    event.listen(engine, "checkout", partial(_test_if_rested, engine))
    event.listen(engine, "begin", _begin_postgresql)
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


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # we say BEGIN ourselves
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    # SQLite's own lower() knows only ASCII, so searches would miss "École" for "école".
    connection.create_function("lower", 1, lambda word: word and word.lower(), deterministic=True)


def _begin_sqlite(connection: Connection) -> None:
    if not connection.get_execution_options().get("peeks"):
        connection.exec_driver_sql("BEGIN IMMEDIATE" if _writes(connection) else "BEGIN")


def _note_return(_connection: object, record: ConnectionPoolEntry) -> None:
    record.info["returned_at"] = time.monotonic()


def _test_if_rested(
    engine: Engine, connection: DBAPIConnection, record: ConnectionPoolEntry, _proxy: object
) -> None:
    """As `pool_pre_ping`, without its round trip for a connection that worked a moment ago."""
    rested = time.monotonic() - record.info.get("returned_at", math.inf)
    if rested > TRUSTED_SECONDS or _has_word(connection):
        try:
            engine.dialect.do_ping(connection)
        except engine.dialect.loaded_dbapi.Error as error:
            raise InvalidatePoolError from error


def _has_word(connection: DBAPIConnection) -> bool:
    """A server says something on an idle connection only as it closes it."""
    with selectors.DefaultSelector() as selector:
        selector.register(connection.fileno(), selectors.EVENT_READ)
        return bool(selector.select(0))


def _begin_postgresql(connection: Connection) -> None:
    if _writes(connection):
        connection.exec_driver_sql(
            f"SET LOCAL lock_timeout = '{LOCK_TIMEOUT_SECONDS}s';"
            f"SELECT pg_advisory_xact_lock({WRITER_LOCK_KEY})"
        )
