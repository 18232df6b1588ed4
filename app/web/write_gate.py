"""Changes go before updates to pages.

A write gives up the interpreter at every query. Amid a hundred updates it would wait each time,
with all other writers behind it.
"""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager

# The more changes are under way, the longer an update waits: a backlog of them must drain.
WAIT_SECONDS_A_CHANGE = 0.15
LONGEST_WAIT_SECONDS = 2
LOOK_EVERY_SECONDS = 0.004


class WriteGate:
    """Holds back page updates while writes are under way.

    Use it on the event loop's thread only.
    """

    def __init__(self) -> None:
        self._changes = 0
        self._single_file = asyncio.Lock()

    @contextmanager
    def changing(self) -> Iterator[None]:
        self._changes += 1
        try:
            yield
        finally:
            self._changes -= 1

    async def give_way(self) -> None:
        began = time.monotonic()
        async with self._single_file:
            await asyncio.sleep(0)  # for a change that is just arriving
            while time.monotonic() - began < self._patience():
                await asyncio.sleep(LOOK_EVERY_SECONDS)

    def _patience(self) -> float:
        return min(self._changes * WAIT_SECONDS_A_CHANGE, LONGEST_WAIT_SECONDS)
