"""The long-lived parts of a serving process."""

import threading
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fastapi import Request

from app.accounts.models import Purpose
from app.core.database import Database
from app.journal.feed import Feed
from app.planning.questions.pools import QuestionPools
from app.tls.certificates import ServerCertificate
from app.web.auth_cache import AuthCache
from app.web.board.render_process import RenderProcess
from app.web.fix_inbox import FixInbox
from app.web.readiness import Readiness
from app.web.write_gate import WriteGate


@dataclass(frozen=True)
class Runtime:
    database: Database
    feed: Feed
    question_pools: QuestionPools
    render_process: RenderProcess
    # Set when the server is asked to stop, so that open event streams end.
    stopping: threading.Event = field(default_factory=threading.Event)
    auth_cache: AuthCache = field(default_factory=AuthCache)
    # By slug: the `SharedBoard` of its open pages.
    boards: dict[str, Any] = field(default_factory=dict)
    write_gate: WriteGate = field(default_factory=WriteGate)
    # The open event streams of pages and of programs, so that neither slows the other's.
    streams: Counter[Purpose] = field(default_factory=Counter)
    fixes: FixInbox = field(default_factory=FixInbox)

    @cached_property
    def readiness(self) -> Readiness:
        return Readiness(self.database)


def runtime_of(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime


def certificate_of(request: Request) -> ServerCertificate | None:
    """None unless this process serves HTTPS itself."""
    return getattr(request.app.state, "certificate", None)
