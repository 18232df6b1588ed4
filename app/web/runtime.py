"""The long-lived parts of a serving process."""

import threading
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from fastapi import Request

from app.accounts.models import Purpose
from app.core.database import Database
from app.journal.feed import Feed
from app.planning.advisers import Advisers
from app.web.admissions import Admissions
from app.web.board.studio import Studio
from app.web.right_of_way import RightOfWay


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
    right_of_way: RightOfWay = field(default_factory=RightOfWay)
    # The open event streams of pages and of programs, so that neither slows the other's.
    streams: Counter[Purpose] = field(default_factory=Counter)


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime
