"""One client's server-sent events."""

import asyncio
import json
import time
from collections import deque
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from app.core.actor import Actor
from app.core.errors import Refusal
from app.journal.models import Entry
from app.journal.schemas import EntryOut
from app.operations.service import enter
from app.web.identity import Proof, identify
from app.web.runtime import Runtime

HEARTBEAT_SECONDS = 5.0
# How soon an idle stream notices that the server is stopping.
WAKE_SECONDS = 0.5
CATCH_UP_PAGE = 500
# Batches that a slow client may lag by. Past that it reads from the database again.
MOST_WAITING = 200


class EventStream:
    def __init__(self, runtime: Runtime, proof: Proof, operation_id: int, cursor: int) -> None:
        self._runtime = runtime
        self._proof = proof
        self._operation_id = operation_id
        self._cursor = cursor
        self._waiting: deque[Sequence[EntryOut]] = deque()
        self._is_behind = True

    async def messages(self) -> AsyncIterator[str]:
        """Ends when the client's access does, or the database is down: it then reconnects."""
        loop, arrived = asyncio.get_running_loop(), asyncio.Event()

        def accept(entries: Sequence[EntryOut]) -> None:
            self._waiting.append(entries)
            if len(self._waiting) > MOST_WAITING:
                self._is_behind = True
                self._waiting.clear()
            arrived.set()

        def listener(entries: Sequence[EntryOut]) -> None:
            loop.call_soon_threadsafe(accept, entries)

        # Listen first and catch up second, so that nothing falls between the two.
        with self._runtime.feed.listening(listener), suppress(Refusal):
            yield "retry: 1000\n\n"
            actor, heartbeat = await run_in_threadpool(self._check_access)
            last_sent = time.monotonic()
            while not self._runtime.stopping.is_set():
                arrived.clear()
                entries = await self._next_entries()
                if any(entry.kind == "account" for entry in entries):
                    actor, _ = await run_in_threadpool(self._check_access)
                if text := self._format(entries, actor):
                    yield text
                    last_sent = time.monotonic()
                elif time.monotonic() - last_sent > HEARTBEAT_SECONDS:
                    actor, heartbeat = await run_in_threadpool(self._check_access)
                    yield heartbeat
                    last_sent = time.monotonic()
                if not self._is_behind:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(arrived.wait(), WAKE_SECONDS)

    async def _next_entries(self) -> list[EntryOut]:
        if self._is_behind:
            self._is_behind = False
            stored = await run_in_threadpool(self._read_stored)
            if len(stored) == CATCH_UP_PAGE:
                self._is_behind = True
            if self._is_behind:
                return stored
        else:
            stored = []
        live = [entry for batch in self._waiting for entry in batch]
        self._waiting.clear()
        return stored + live

    def _format(self, entries: Sequence[EntryOut], actor: Actor) -> str:
        messages = []
        for entry in entries:
            if entry.operation_id == self._operation_id and entry.id > self._cursor:
                self._cursor = entry.id
                messages.append(f"id: {entry.id}\ndata: {entry.seen_by(actor).as_json}\n\n")
        return "".join(messages)

    def _read_stored(self) -> list[EntryOut]:
        query = select(Entry).filter_by(operation_id=self._operation_id)
        query = query.where(Entry.id > self._cursor).order_by(Entry.id).limit(CATCH_UP_PAGE)
        with self._runtime.database.read() as ctx:
            return [EntryOut.model_validate(entry) for entry in ctx.session.scalars(query)]

    def _check_access(self) -> tuple[Actor, str]:
        """Who the client is now, and a heartbeat that carries the operation's clock."""
        actor = identify(self._runtime.database, self._proof)
        with self._runtime.database.read(actor) as outer:
            ctx = enter(outer, self._operation_id)
            clock = {"now": ctx.now.isoformat(), "clock_speed": ctx.operation.clock_speed}
        return actor, f"event: heartbeat\ndata: {json.dumps(clock)}\n\n"
