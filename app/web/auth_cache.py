"""Caches who a credential belongs to, for the route that every open page calls all the time."""

import time
from collections.abc import Callable, Hashable, Sequence

from app.core.actor import Actor
from app.journal.schemas import EntryOut

LIFETIME_SECONDS = 30
MOST_REMEMBERED = 10_000


class AuthCache:
    """Remembers callers for a short time. Any change to an account, in any process, empties it."""

    def __init__(self) -> None:
        self._admitted: dict[Hashable, tuple[Actor, float]] = {}

    def recall(self, key: Hashable) -> Actor | None:
        actor, until = self._admitted.get(key, (None, 0))
        return actor if time.monotonic() < until else None

    def remember(self, key: Hashable, identify: Callable[[], Actor]) -> Actor:
        if len(self._admitted) >= MOST_REMEMBERED:
            self._admitted = {}
        # Taken first: if an account changes meanwhile, the answer lands in a discarded dict.
        admitted = self._admitted
        actor = identify()
        admitted[key] = actor, time.monotonic() + LIFETIME_SECONDS
        return actor

    def notice(self, entries: Sequence[EntryOut]) -> None:
        if any(entry.kind == "account" and entry.action != "signed_in" for entry in entries):
            self._admitted = {}
