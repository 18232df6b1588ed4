"""Slow work that a hundred pages ask for at once is done once, and not too often."""

import asyncio
import time
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from fastapi.concurrency import run_in_threadpool

T = TypeVar("T")


class Memo:
    """Makes each value once, on a thread. Those who come meanwhile wait without one."""

    def __init__(self) -> None:
        self._values: dict[Hashable, Any] = {}
        self._lock = asyncio.Lock()

    async def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._values:
            async with self._lock:
                if key not in self._values:
                    self._values[key] = await run_in_threadpool(make)
        value: T = self._values[key]
        return value


class Latest(Generic[T]):
    """A value that is made anew when it is no longer good enough, at most once a `period`."""

    def __init__(self, period: float) -> None:
        self._period = period
        self._value: T | None = None
        self._started = -period
        self._making: asyncio.Task[None] | None = None

    async def get(self, is_good: Callable[[T], bool], make: Callable[[], T]) -> T:
        """All who wait are woken together: one who needs the next value holds up nobody."""
        asked = time.monotonic()
        # A value begun after the request is as new as any can be.
        while self._value is None or not (self._started > asked or is_good(self._value)):
            if self._making is None or self._making.done():
                self._making = asyncio.create_task(self._make_anew(make))
            await asyncio.shield(self._making)
        return self._value

    async def _make_anew(self, make: Callable[[], T]) -> None:
        await asyncio.sleep(self._started + self._period - time.monotonic())
        started = time.monotonic()
        self._value = await run_in_threadpool(make)
        self._started = started
