"""Changes go before updates to pages.

A write gives up the interpreter at every query. Amid a hundred updates it would wait each time,
with all other writers behind it.
"""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_WAIT_SECONDS = 0.15
LOOK_EVERY_SECONDS = 0.004


class RightOfWay:
    """For the event loop's thread only."""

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
        until = time.monotonic() + LONGEST_WAIT_SECONDS
        async with self._single_file:
            await asyncio.sleep(0)  # for a change that is just arriving
            while self._changes and time.monotonic() < until:
                await asyncio.sleep(LOOK_EVERY_SECONDS)
