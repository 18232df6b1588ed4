"""Caches the board at one position of the journal, for all requests until the next change."""

import time
from datetime import timedelta
from functools import partial
from typing import Annotated

from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool

from app.journal.queries import latest_id
from app.operations.service import enter
from app.web.board.drawing import Drawing, draw
from app.web.board.facts import Facts, read_facts
from app.web.board.picture import Picture, Rights
from app.web.board.sharing import Latest, Memo
from app.web.board.state import BoardState
from app.web.identity import actor_of
from app.web.runtime import Runtime, runtime_of

# However busy the operation, it is read at most this often.
PERIOD_SECONDS = 0.42
# A page that opens takes a large operation's drawing of up to this age, and waits for none.
OPENING_SECONDS = 2
# Waits become overdue without any entry in the journal.
LIFETIME = timedelta(seconds=5)

After = Annotated[int | None, Query(ge=0, description="The newest journal entry heard of")]


class SharedBoard:
    """One operation's cached board: the picture for pages, and the state for search and details."""

    def __init__(self, runtime: Runtime, slug: str) -> None:
        self._runtime, self._slug = runtime, slug
        self._facts = Latest[tuple[Facts, Memo]](PERIOD_SECONDS)
        self._drawing = Latest[tuple[Drawing, Memo]](PERIOD_SECONDS)
        self._audiences: frozenset[Rights] = frozenset()
        self._is_large = False
        self._drawn_at = 0.0

    async def situation(self, rights: Rights, position: int) -> BoardState:
        facts, memo = await self._facts.get(lambda it: self._is_fresh(it[0], position), self._read)
        sees = rights.sees_patients
        return await memo.get(sees, lambda: BoardState(facts, sees_patients=sees))

    async def picture(self, rights: Rights, position: int) -> Picture:
        """The whole board, for a page that opens.

        A large one may be a moment old and lack routes, as the page catches up.
        """
        drawing, _ = await self._drawn(rights, position, is_opening=True)
        return drawing.pictures[rights]

    async def update(self, rights: Rights, position: int, digests: set[str]) -> bytes:
        """The parts that a page with these digests lacks. Pages that keep up share one answer."""
        drawing, memo = await self._drawn(rights, position)
        picture = drawing.pictures[rights]
        names = picture.missing(digests)
        return await memo.get((rights, names), lambda: picture.packed(names))

    async def _drawn(
        self, rights: Rights, position: int, *, is_opening: bool = False
    ) -> tuple[Drawing, Memo]:
        def is_good(latest: tuple[Drawing, Memo]) -> bool:
            drawing, age = latest[0], time.monotonic() - self._drawn_at
            if rights not in drawing.pictures:
                return False
            if is_opening and drawing.is_large and age < OPENING_SECONDS:
                return True
            is_enough = drawing.is_complete or age < PERIOD_SECONDS
            return is_enough and self._is_fresh(drawing, position)

        self._audiences |= {rights}
        return await self._drawing.get(is_good, self._draw)

    def _is_fresh(self, view: Facts | Drawing, position: int) -> bool:
        is_recent = self._runtime.database.clock.now() - view.wall_time < LIFETIME
        return is_recent and view.position >= position

    def _read(self) -> tuple[Facts, Memo]:
        with self._runtime.database.read() as ctx:
            return read_facts(enter(ctx, self._slug)), Memo()

    def _draw(self) -> tuple[Drawing, Memo]:
        runtime, task = self._runtime, partial(draw, slug=self._slug, audiences=self._audiences)
        drawing = runtime.render_process.run(task) if self._is_large else task(runtime.database)
        self._is_large, self._drawn_at = drawing.is_large, time.monotonic()
        return drawing, Memo()


async def shared_board(request: Request, slug: str, after: int | None) -> tuple[SharedBoard, int]:
    """The cached board, and the journal entry that it must include: `after`, or else the newest."""
    runtime = runtime_of(request)

    def newest_entry() -> int:
        with runtime.database.read() as ctx:
            return latest_id(enter(ctx, slug))

    # Most requests come from pages that know their position, and cost no query here.
    if after is None or slug not in runtime.boards:
        after = await run_in_threadpool(newest_entry)
        runtime.boards.setdefault(slug, SharedBoard(runtime, slug))
    return runtime.boards[slug], after


async def _current_situation(request: Request, slug: str, after: After = None) -> BoardState:
    board, position = await shared_board(request, slug, after)
    return await board.situation(Rights.of(actor_of(request)), position)


async def _current_picture(request: Request, slug: str, after: After = None) -> Picture:
    board, position = await shared_board(request, slug, after)
    return await board.picture(Rights.of(actor_of(request)), position)


CurrentSituation = Annotated[BoardState, Depends(_current_situation)]
CurrentPicture = Annotated[Picture, Depends(_current_picture)]
