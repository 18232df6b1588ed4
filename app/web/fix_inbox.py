"""Fixes that arrive together are stored together.

A fleet sends dozens a second. With a write for each, dispatchers would queue behind them. A fix is
still answered only once it is stored.
"""

import asyncio
import time
from dataclasses import dataclass

from fastapi.concurrency import run_in_threadpool

from app.core.database import Database
from app.tracking.fixes import Fix, Verdict
from app.tracking.keys import units_of_keys
from app.tracking.recording import record_fixes

# Between two writes while several devices report. One alone never waits.
PAUSE_SECONDS = 0.5
MOST_AT_ONCE = 500


@dataclass
class _Arrival:
    # A tracker's key, or the id of a unit that the sender may act for.
    sender: str | int
    fix: Fix | None
    is_done: bool = False
    verdict: Verdict | None = None
    error: Exception | None = None


class FixInbox:
    """For the event loop's thread only."""

    def __init__(self) -> None:
        self._waiting: list[_Arrival] = []
        self._turn = asyncio.Lock()
        self._not_before = 0.0

    async def post(self, database: Database, sender: str | int, fix: Fix | None) -> Verdict | None:
        """None if the key is unknown. Without a fix, only that is checked."""
        arrival = _Arrival(sender, fix)
        self._waiting.append(arrival)
        async with self._turn:
            while not arrival.is_done:
                await asyncio.sleep(self._not_before - time.monotonic())
                await self._store_waiting(database)
        if arrival.error:
            raise arrival.error
        return arrival.verdict

    async def _store_waiting(self, database: Database) -> None:
        batch, self._waiting = self._waiting[:MOST_AT_ONCE], self._waiting[MOST_AT_ONCE:]
        try:
            await run_in_threadpool(_store, database, batch)
        except Exception as error:
            for arrival in batch:
                arrival.error = error
        finally:
            for arrival in batch:
                arrival.is_done = True
        if len(batch) > 1 or self._waiting:
            self._not_before = time.monotonic() + PAUSE_SECONDS


def _store(database: Database, batch: list[_Arrival]) -> None:
    # Before the write, so that unknown keys hold up no writer.
    with database.peek() as ctx:
        units = units_of_keys(ctx, [each.sender for each in batch if isinstance(each.sender, str)])
    arrivals, reports = [], []
    for arrival in batch:
        unit_id = units.get(arrival.sender) if isinstance(arrival.sender, str) else arrival.sender
        if unit_id and arrival.fix:
            arrivals.append(arrival)
            reports.append((unit_id, arrival.fix))
        elif unit_id:
            arrival.verdict = Verdict.NO_POSITION
    if reports:
        with database.write() as ctx:
            verdicts = record_fixes(ctx, reports)
        for arrival, verdict in zip(arrivals, verdicts, strict=True):
            arrival.verdict = verdict
