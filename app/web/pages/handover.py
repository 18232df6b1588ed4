"""The page with which one desk hands over to the next. It prints."""

from fastapi import Request, Response

from app.closures.service import active_closures
from app.core.actor import DISPATCHERS
from app.operations.context import OperationContext
from app.shifts.models import Handover
from app.web.board.attention import flags_of, grouped
from app.web.board.cache import CurrentSituation
from app.web.board.lists import by_urgency
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow

router = Router()

# Severity 4 and 5, and red patients.
LEAST_URGENCY = 4
NOTES_SHOWN = 3


@router.get(f"{OPERATION}/handover")
@allow(DISPATCHERS)
def handover_page(ctx: OperationContext, request: Request, board: CurrentSituation) -> Response:
    cases = [*board.incidents.values(), *board.patients.values()]
    grave = by_urgency(case for case in cases if case.urgency >= LEAST_URGENCY)
    newest = ctx.select(Handover).order_by(Handover.id.desc()).limit(NOTES_SHOWN)
    return render_in(
        ctx,
        request,
        "print/handover.html",
        board=board,
        grave=grave,
        other_cases=len(cases) - len(grave),
        groups=grouped(board, (flag for flag in flags_of(board) if flag.reason != "handover")),
        closures=active_closures(ctx),
        handovers=ctx.session.scalars(newest).all(),
    )
