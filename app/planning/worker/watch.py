"""Lets a search notice by itself that it should end."""

import time

from app.core.database import Database
from app.core.errors import Unavailable
from app.journal.queries import latest_change_id
from app.operations.service import enter
from app.planning.store.backlog import plans_behind

LOOK_EVERY_SECONDS = 0.05


class Watch:
    """A cancel signal: set when the data is outdated, or another operation is kept waiting."""

    def __init__(
        self, database: Database, operation_id: int, change_id: int, patience: float
    ) -> None:
        self._database, self._operation_id, self._change_id = database, operation_id, change_id
        self._patience = patience
        self._next_look = 0.0
        self._waiting_since: dict[tuple[int, int], float] = {}
        self.is_outdated = False
        self.has_yielded = False

    def ignore_for(self, seconds: float) -> None:
        self._next_look = time.monotonic() + seconds

    def is_set(self) -> bool:
        now = time.monotonic()
        if now >= self._next_look and not (self.is_outdated or self.has_yielded):
            try:
                self._look(now)
            except Unavailable:
                self.is_outdated = True
            self.ignore_for(LOOK_EVERY_SECONDS)
        return self.is_outdated or self.has_yielded

    def _look(self, now: float) -> None:
        with self._database.read() as ctx:
            self.is_outdated = latest_change_id(enter(ctx, self._operation_id)) > self._change_id
            others = [each for each in plans_behind(ctx) if each[0] != self._operation_id]
        # One whose plans advance has another planner, however far behind it may be.
        self._waiting_since = {each: self._waiting_since.get(each, now) for each in others}
        self.has_yielded = now - min(self._waiting_since.values(), default=now) > self._patience
