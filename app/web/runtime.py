"""The long-lived parts of a serving process."""

import threading
from dataclasses import dataclass, field

from fastapi import Request

from app.core.database import Database
from app.journal.feed import Feed
from app.planning.advisers import Advisers


@dataclass(frozen=True)
class Runtime:
    database: Database
    feed: Feed
    advisers: Advisers
    # Set when the server is asked to stop, so that open event streams end.
    stopping: threading.Event = field(default_factory=threading.Event)


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime
