"""Flags for a handover that nobody has accepted, and for crews that need a break."""

from collections.abc import Iterator
from datetime import timedelta

from app.core.wording import duration
from app.shifts.rest import USUAL_REST_MINUTES
from app.web.board.flags import Action, Flag
from app.web.board.state import BoardState


def waiting_handovers(board: BoardState) -> Iterator[Flag]:
    for handover in board.facts.handovers:
        yield Flag(
            "handover",
            handover.label,
            detail=handover.note,
            action=Action("Take over", f"handovers/{handover.id}/accept"),
            since=handover.written_at,
            confidential=True,
            icon="clipboard-list",
            tone="info",
            serial=handover.id,
        )


def tired_crews(board: BoardState) -> Iterator[Flag]:
    now, limit = board.facts.now, board.facts.operation.work_limit_minutes
    for crew in board.crews.values():
        since = crew.working_since
        if since and now - since > timedelta(minutes=limit) and not crew.rests_until:
            label = f"Rest {duration(USUAL_REST_MINUTES)}"
            yield Flag(
                "needs_rest",
                f"{crew.unit.name} has had no break",
                unit_id=crew.unit.id,
                detail="The rest would begin after its present job." if crew.current else "",
                action=Action(label, f"units/{crew.unit.id}/rest"),
                since=since,
                icon="coffee",
                tone="warn",
            )
