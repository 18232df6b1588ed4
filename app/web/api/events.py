from typing import Annotated

from fastapi import Header, Request
from fastapi.responses import StreamingResponse

from app.core.actor import EVERYONE
from app.journal.queries import latest_id
from app.operations.context import OperationContext
from app.web.identity import proof_of
from app.web.paging import parse_cursor
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of
from app.web.stream import EventStream

router = Router(prefix=OPERATION, tags=["Journal"])


class EventStreamResponse(StreamingResponse):
    media_type = "text/event-stream"


@router.get("/events", response_class=EventStreamResponse)
@allow(EVERYONE)
def follow_events(
    ctx: OperationContext,
    request: Request,
    last_event_id: Annotated[str | None, Header()] = None,
    after: str | None = None,
) -> EventStreamResponse:
    """Server-sent events: each journal entry as a message whose id is the entry's.

    It starts now, or after the entry named by `Last-Event-ID` or `after`. When idle, it sends a
    `heartbeat` event every five seconds.
    """
    newest = latest_id(ctx)
    resume = parse_cursor(last_event_id, "Last-Event-ID") if last_event_id else None
    start = parse_cursor(after, "after") if resume is None else resume
    # An id from the future means that a backup was restored since.
    cursor = newest if start is None else min(start, newest)
    stream = EventStream(runtime_of(request), proof_of(request), ctx.operation_id, cursor)
    return EventStreamResponse(stream.messages(), headers={"X-Accel-Buffering": "no"})
