"""The desk's side of its contact with crews: messages and emergencies."""

from typing import Annotated

from fastapi import Query, Request, Response

from app.contact.emergencies import IS_ONGOING
from app.contact.models import Emergency, Message, Receipt
from app.core.actor import DISPATCHERS, Role
from app.core.schemas import Id
from app.dispatch.jobs import active_job
from app.geo.coordinates import grid_reference
from app.operations.context import OperationContext
from app.units.models import Unit
from app.web.board.cache import CurrentSituation
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router(prefix=OPERATION)

MESSAGES_SHOWN = 10


@router.get("/board/messages")
@allow(DISPATCHERS)
def messages_dialog(
    ctx: OperationContext,
    request: Request,
    board: CurrentSituation,
    unit_id: Annotated[Id | None, Query()] = None,
    incident_id: Annotated[Id | None, Query()] = None,
) -> Response:
    """The form, addressed to the unit or incident if one is given, and what was sent before."""
    sent = ctx.select(Message).order_by(Message.id.desc()).limit(MESSAGES_SHOWN)
    if unit_id:
        sent = sent.where(Message.receipts.any(Receipt.unit_id == unit_id))
    attended = [
        case
        for case in board.incidents.values()
        if case.id == incident_id or any(visit.job for visit in case.visits)
    ]
    return render_in(
        ctx,
        request,
        "board/contact/messages.html",
        chosen={"unit_id": unit_id, "incident_id": incident_id},
        units=board.facts.units,
        names={unit.id: unit.name for unit in ctx.all(Unit)},
        incidents=attended,
        messages=ctx.session.scalars(sent).all(),
    )


@router.get("/emergency")
@allow(DISPATCHERS | {Role.VIEWER})
def emergency_dialog(ctx: OperationContext, request: Request) -> Response:
    """Empty unless an emergency is waiting for its answer."""
    calls = [
        (each, active_job(ctx, each.unit_id), grid_reference(each.unit.place))
        for each in ctx.all(Emergency, IS_ONGOING, Emergency.answered_at.is_(None))
    ]
    return render_in(ctx, request, "board/contact/emergency.html", calls=calls)
