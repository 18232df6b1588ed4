"""Whether any process is there to plan, also while there is nothing to plan."""

import time
from contextlib import suppress

from sqlalchemy import text

from app.core.context import Context
from app.core.database import Database

FILE_NAME = "planner.alive"
LAST_HEARTBEAT = text(
    "SELECT extract(epoch FROM now() - max(last_heartbeat)) FROM procrastinate_workers"
)


def announce(database: Database) -> None:
    """On SQLite, by touching a file. On PostgreSQL, the job queue keeps its own heartbeats."""
    if database.engine.dialect.name == "sqlite":
        with suppress(OSError):  # the planner then counts as missing
            (database.settings.data_dir / FILE_NAME).touch()


def is_present(ctx: Context) -> bool:
    if ctx.session.get_bind().dialect.name == "postgresql":
        age = ctx.session.scalar(LAST_HEARTBEAT)
    else:
        try:
            age = abs(time.time() - (ctx.settings.data_dir / FILE_NAME).stat().st_mtime)
        except OSError:
            age = None
    return age is not None and age < 2 * ctx.settings.silence_seconds
