"""One client's server-sent events."""

import asyncio
import json
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from app.core.actor import Actor
from app.core.errors import Refusal
from app.journal.models import Entry
from app.journal.schemas import EntryOut
from app.operations.service import enter
from app.web.identity import Proof, holder_of
from app.web.monitoring import OPEN_STREAMS
from app.web.runtime import Runtime

HEARTBEAT_SECONDS = 5.0
# How soon an idle stream notices that the server is stopping.
WAKE_SECONDS = 0.5
# A revocation is seen at once, in the journal. This catches a session that merely expires.
RECHECK_SECONDS = 60.0
# After a message, the next entries gather: one write each would swamp a server with many streams.
GATHER_SECONDS_A_STREAM = 0.005
GATHER_SECONDS = 0.45
CATCH_UP_PAGE = 500
# Batches that a slow client may lag by. Past that it reads from the database again.
MOST_WAITING = 200


class EventStream:
    def __init__(self, runtime: Runtime, proof: Proof, operation_id: int, cursor: int) -> None:
        self._runtime = runtime
        self._proof = proof
        self._operation_id = operation_id
        self._cursor = cursor
        self._waiting: deque[Sequence[EntryOut]] = deque(maxlen=MOST_WAITING)
        self._wake: Callable[[], object] | None = None
        self._is_behind = True
        self._checked_at = 0.0

    async def messages(self) -> AsyncIterator[str]:
        """Ends when the client's access does, or the database is down: it then reconnects."""
        # Listen first and catch up second, so that nothing falls between the two.
        with self._runtime.feed.listening(self._accept), self._counted(), suppress(Refusal):
            yield "retry: 1000\n\n"
            actor, heartbeat = await run_in_threadpool(self._check_access)
            last_sent = time.monotonic()
            while not self._runtime.stopping.is_set():
                entries = await self._next_entries()
                if self._access_may_have_changed(entries, actor):
                    actor, _ = await run_in_threadpool(self._check_access)
                if text := self._format(entries, actor):
                    yield text
                    last_sent = time.monotonic()
                    await asyncio.sleep(0 if self._is_behind else self._gathering())
                elif time.monotonic() - last_sent > HEARTBEAT_SECONDS:
                    actor, heartbeat = await run_in_threadpool(self._check_access)
                    yield heartbeat
                    last_sent = time.monotonic()
                await self._until_news()

    def _gathering(self) -> float:
        peers = self._runtime.streams[self._proof.purpose]
        return min(GATHER_SECONDS, GATHER_SECONDS_A_STREAM * peers)

    @contextmanager
    def _counted(self) -> Iterator[None]:
        self._runtime.streams[self._proof.purpose] += 1
        try:
            with OPEN_STREAMS.track_inprogress():
                yield
        finally:
            self._runtime.streams[self._proof.purpose] -= 1

    def _accept(self, entries: Sequence[EntryOut]) -> None:
        """On the feed's thread."""
        if len(self._waiting) == MOST_WAITING:
            self._is_behind = True
        self._waiting.append(entries)
        if wake := self._wake:
            self._wake = None
            wake()

    async def _until_news(self) -> None:
        arrived = asyncio.Event()
        self._wake = partial(asyncio.get_running_loop().call_soon_threadsafe, arrived.set)
        if not (self._waiting or self._is_behind):
            with suppress(TimeoutError):
                await asyncio.wait_for(arrived.wait(), WAKE_SECONDS)
        self._wake = None

    async def _next_entries(self) -> list[EntryOut]:
        stored = []
        if self._is_behind:
            self._is_behind = False
            self._waiting.clear()
            self._checked_at = 0.0  # a change to the account may have been among those
            stored = await run_in_threadpool(self._read_stored)
            if len(stored) == CATCH_UP_PAGE:
                self._is_behind = True
        live = [entry for _ in range(len(self._waiting)) for entry in self._waiting.popleft()]
        # If the feed overtook us just now, these have a gap before them.
        return stored if self._is_behind else stored + live

    def _access_may_have_changed(self, entries: Sequence[EntryOut], actor: Actor) -> bool:
        own = (entry.kind == "account" and entry.record_id == actor.account_id for entry in entries)
        return any(own) or time.monotonic() - self._checked_at > RECHECK_SECONDS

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
            # In the same snapshot, so that catching up never runs past a revocation.
            holder_of(ctx, self._proof)
            return [EntryOut.model_validate(entry) for entry in ctx.session.scalars(query)]

    def _check_access(self) -> tuple[Actor, str]:
        """Who the client is now, and a heartbeat that carries the operation's clock."""
        self._checked_at = time.monotonic()
        with self._runtime.database.read() as outer:
            actor = holder_of(outer, self._proof)
            ctx = enter(replace(outer, actor=actor), self._operation_id)
            clock = {"now": ctx.now.isoformat(), "clock_speed": ctx.operation.clock_speed}
        return actor, f"event: heartbeat\ndata: {json.dumps(clock)}\n\n"
