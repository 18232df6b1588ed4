"""The long-lived parts of a serving process."""

import threading
from dataclasses import dataclass, field
from typing import Any

from fastapi import Request

from app.core.database import Database
from app.journal.feed import Feed
from app.planning.advisers import Advisers
from app.web.board.sharing import Latest


@dataclass(frozen=True)
class Runtime:
    database: Database
    feed: Feed
    advisers: Advisers
    # Set when the server is asked to stop, so that open event streams end.
    stopping: threading.Event = field(default_factory=threading.Event)
    # By slug: the operation's id, and the moment that its open boards share.
    boards: dict[str, tuple[int, Latest[Any]]] = field(default_factory=dict)


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime
