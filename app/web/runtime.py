"""The long-lived parts of a serving process."""

import threading
from dataclasses import dataclass, field
from typing import Any

from fastapi import Request

from app.core.database import Database
from app.journal.feed import Feed
from app.planning.advisers import Advisers
from app.web.admissions import Admissions
from app.web.board.studio import Studio


@dataclass(frozen=True)
class Runtime:
    database: Database
    feed: Feed
    advisers: Advisers
    studio: Studio
    # Set when the server is asked to stop, so that open event streams end.
    stopping: threading.Event = field(default_factory=threading.Event)
    admissions: Admissions = field(default_factory=Admissions)
    # By slug: the `SharedBoard` of its open pages.
    boards: dict[str, Any] = field(default_factory=dict)


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime
