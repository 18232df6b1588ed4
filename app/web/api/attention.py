from typing import Any

from pydantic import Field

from app.core.actor import EVERYONE
from app.core.schemas import Output, Time
from app.operations.context import OperationContext
from app.web.board.attention import flags_of
from app.web.board.facts import read_facts
from app.web.board.state import BoardState
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=OPERATION, tags=["Plan"])


class ActionOut(Output):
    label: str
    method: str
    path: str = Field(description="Relative to the operation")
    body: dict[str, Any]


class FlagOut(Output):
    key: str = Field(description="The same for as long as the matter lasts")
    reason: str = Field(description="Such as late, reassignment, no_response or emergency")
    text: str
    detail: str
    grave: bool = Field(description="A life may depend on it")
    incident_id: int | None
    patient_id: int | None
    unit_id: int | None
    assignment_id: int | None
    since: Time | None
    action: ActionOut | None = Field(description="For dispatchers: a request that deals with it")
    undo: ActionOut | None = Field(description="For dispatchers: one that takes its cause back")
    other_action: ActionOut | None = Field(description="For dispatchers: a second way")


@router.get("/attention")
@allow(EVERYONE)
def list_attention(ctx: OperationContext, paging: Paging) -> Page[FlagOut]:
    """What the board lists under Needs attention, the grave first.

    The list is worked out anew for each request, so its pages may overlap while it changes.
    """
    flags = flags_of(BoardState(read_facts(ctx), sees_patients=ctx.actor.sees_patients))
    start = paging.cursor or 0
    end = start + paging.limit
    items = [FlagOut.model_validate(flag) for flag in flags[start:end]]
    if not ctx.actor.is_dispatcher:
        items = [
            item.model_copy(update={"action": None, "undo": None, "other_action": None})
            for item in items
        ]
    return Page(items=items, next=str(end) if end < len(flags) else None)
