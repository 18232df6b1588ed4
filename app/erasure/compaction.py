"""Rewrite the database's files. Until then they hold what was overwritten or deleted."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from sqlalchemy import Connection, Double, LargeBinary, Table, Text, text

from app.core.context import Context
from app.core.database import Database
from app.core.engine import LOCK_TIMEOUT_SECONDS
from app.core.errors import Unavailable
from app.core.models import Base
from app.erasure.rules import ELSEWHERE

logger = logging.getLogger(__name__)

EARLIER_READERS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND backend_type = 'client backend' AND xact_start < :since"
)


def compact(database: Database) -> bool:
    """Whether it worked. It takes room on the disk, and a moment in which nobody is reading."""
    try:
        if database.engine.dialect.name == "sqlite":
            return _compact_sqlite(str(database.engine.url.database))
        return _compact_postgresql(database)
    except (sqlite3.Error, Unavailable):
        logger.exception("The database's files could not be rewritten")
        return False


def _compact_sqlite(file: str) -> bool:
    with closing(sqlite3.connect(file, timeout=LOCK_TIMEOUT_SECONDS)) as connection:
        connection.execute("VACUUM")
        # Writers wait for this too, so it is tried briefly and often.
        connection.execute("PRAGMA busy_timeout = 1000")
        for _ in range(LOCK_TIMEOUT_SECONDS):
            is_busy, *_ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            if not is_busy:
                return True
            time.sleep(0.2)
    return False


def _compact_postgresql(database: Database) -> bool:
    tables = [table for table in Base.metadata.tables.values() if table.name not in ELSEWHERE]
    names = ", ".join(table.name for table in tables)
    with database.peek() as ctx, _impatient(ctx) as connection:
        for table in tables:
            _renew_statistics(connection, table)
        # Old rows are kept for as long as a transaction from before could ask for them.
        since, deadline = (
            connection.scalar(text("SELECT now()")),
            time.monotonic() + LOCK_TIMEOUT_SECONDS,
        )
        while connection.scalar(EARLIER_READERS, {"since": since}):
            if time.monotonic() > deadline:
                return False
            time.sleep(0.1)
        connection.exec_driver_sql(f"VACUUM FULL {names}, pg_catalog.pg_statistic")
    return True


@contextmanager
def _impatient(ctx: Context) -> Iterator[Connection]:
    """While we wait for a table, everybody else waits behind us."""
    connection = ctx.session.connection()
    connection.exec_driver_sql(f"SET lock_timeout = '{ctx.settings.silence_seconds}s'")
    try:
        yield connection
    finally:
        connection.invalidate()  # its timeout must not go back into the pool


def _renew_statistics(connection: Connection, table: Table) -> None:
    """PostgreSQL's statistics hold sample values."""
    if connection.execute(table.select().limit(1)).first():
        connection.exec_driver_sql(f"ANALYZE {table.name}")
        return
    # ANALYZE leaves those of an empty table as they are. Giving a column its type again drops them.
    for column in table.columns:
        if isinstance(column.type, Text | Double | LargeBinary):
            kind = column.type.compile(connection.dialect)
            connection.exec_driver_sql(
                f'ALTER TABLE {table.name} ALTER "{column.name}" TYPE {kind}'
            )
