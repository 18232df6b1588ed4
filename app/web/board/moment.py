"""The board at one position of the journal, shared by all requests until the next."""

import time
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Annotated

from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool

from app.journal.queries import latest_id
from app.operations.service import enter
from app.web.board.facts import Facts, read_facts
from app.web.board.picture import Picture, Rights
from app.web.board.sharing import Latest, Memo
from app.web.board.situation import Situation
from app.web.identity import actor_of
from app.web.runtime import runtime_of

# However busy the operation, it is read at most this often.
PERIOD_SECONDS = 0.5
# Waits become overdue without any entry in the journal.
LIFETIME = timedelta(seconds=5)


@dataclass
class Moment:
    facts: Facts
    # False if there was no time to trace every route: the next moment will have more.
    is_complete: bool = True
    made: float = field(default_factory=time.monotonic)
    _memo: Memo = field(default_factory=Memo)

    async def situation(self, rights: Rights) -> Situation:
        sees = rights.sees_patients
        return await self._memo.get(sees, lambda: Situation(self.facts, sees_patients=sees))

    async def picture(self, rights: Rights) -> Picture:
        board = await self.situation(rights)
        picture = await self._memo.get(rights, lambda: Picture(board, rights))
        self.is_complete &= picture.is_complete
        return picture

    async def update(self, rights: Rights, digests: set[str]) -> bytes:
        """What a page with these parts lacks. Pages that keep up all lack the same."""
        picture = await self.picture(rights)
        names = picture.missing(digests)
        return await self._memo.get((rights, names), lambda: picture.packed(names))


async def current_moment(
    request: Request, slug: str, after: Annotated[int | None, Query(ge=0)] = None
) -> Moment:
    """One that includes the journal entry `after`, or else everything up to now."""
    runtime, actor = runtime_of(request), actor_of(request)

    def look_up() -> tuple[int, int]:
        with runtime.database.read(actor) as ctx:
            return enter(ctx, slug).operation_id, latest_id(ctx)

    def read() -> Moment:
        with runtime.database.read() as ctx:
            return Moment(read_facts(enter(ctx, slug)))

    def is_good(moment: Moment) -> bool:
        is_recent = runtime.database.clock.now() - moment.facts.wall_time < LIFETIME
        is_enough = moment.is_complete or time.monotonic() - moment.made < PERIOD_SECONDS
        return moment.facts.position >= position and is_recent and is_enough

    position = after or 0
    # Most requests come from pages that know their position, and cost no query here.
    if after is None or slug not in runtime.boards or not _may_enter(request, slug):
        operation_id, position = await run_in_threadpool(look_up)
        runtime.boards.setdefault(slug, (operation_id, Latest(PERIOD_SECONDS)))
    moment: Moment = await runtime.boards[slug][1].get(is_good, read)
    return moment


def _may_enter(request: Request, slug: str) -> bool:
    operation_id, _ = runtime_of(request).boards[slug]
    return actor_of(request).operation_id in (None, operation_id)


CurrentMoment = Annotated[Moment, Depends(current_moment)]


async def _current_situation(request: Request, moment: CurrentMoment) -> Situation:
    return await moment.situation(Rights.of(actor_of(request)))


async def _current_picture(request: Request, moment: CurrentMoment) -> Picture:
    return await moment.picture(Rights.of(actor_of(request)))


CurrentSituation = Annotated[Situation, Depends(_current_situation)]
CurrentPicture = Annotated[Picture, Depends(_current_picture)]
