"""Whether the centre can write and plan. The answers are public, so they name nothing private."""

import math
import threading
import time
from typing import NamedTuple

from app.core.context import Context
from app.core.database import Database
from app.core.errors import Unavailable
from app.core.migrations import current_revision, known_revisions
from app.doctor.checks import stale_operations
from app.planning.worker import presence

# The trial takes the writers' lock, and anybody may ask for it.
FRESH_SECONDS = 0.5


class Troubles(NamedTuple):
    """Each is a sentence, or None if all is well."""

    writing: str | None = None
    planning: str | None = None


class Readiness:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._found, self._found_at = Troubles(), -math.inf
        self._planner_due_at = math.inf

    def expect_planning(self) -> None:
        """Call it once the server runs. A planner then has a moment to start."""
        self._planner_due_at = time.monotonic() + 2 * self._database.settings.silence_seconds

    def troubles(self) -> Troubles:
        with self._lock:
            if time.monotonic() - self._found_at > FRESH_SECONDS:
                self._found = self._examine()
                self._found_at = time.monotonic()
            return self._found

    def _examine(self) -> Troubles:
        try:
            with self._database.read() as ctx:
                if current_revision(ctx.session.connection()) != known_revisions()[-1]:
                    trouble = "The database was upgraded by a newer Turnout. Upgrade this one too."
                    return Troubles(trouble, trouble)
                planning = self._planning_trouble(ctx)
        except Unavailable:
            return Troubles(*["The database does not answer."] * 2)
        if not self._database.takes_writes():
            return Troubles(*["The database takes no writes."] * 2)
        return Troubles(None, planning)

    def _planning_trouble(self, ctx: Context) -> str | None:
        if self._planner_due_at == math.inf:
            return None
        if time.monotonic() > self._planner_due_at and not presence.is_present(ctx):
            return "No planner is running."
        return "An operation's plan is out of date." if stale_operations(ctx) else None
