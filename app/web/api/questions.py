from typing import Annotated

from fastapi import Query, Request, Response

from app.core.actor import DISPATCHERS, EVERYONE
from app.core.context import Context
from app.operations.service import enter
from app.planning.questions.applying import apply
from app.planning.questions.asking import Advice, HelpQuestion, advise
from app.planning.questions.preview import Cost, OverrideQuestion, preview
from app.planning.questions.resolving import resolved
from app.planning.questions.suppositions import WhatIf
from app.planning.questions.what_if import Comparison, compare
from app.planning.questions.why import Reason, WhyQuestion, explain
from app.planning.schemas import PlanStatus
from app.planning.store.plans import plan_status
from app.web import transactions
from app.web.identity import actor_of
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=OPERATION, tags=["Questions"])


@router.get("/plan/why")
@allow(EVERYONE)
def explain_stop(request: Request, slug: str, stop: Annotated[WhyQuestion, Query()]) -> Reason:
    """Why this unit has this stop: the next best units, and what each would delay."""
    return runtime_of(request).question_pools.ask(explain, actor_of(request), slug, stop)


@router.post("/plan/preview")
@allow(DISPATCHERS)
def preview_override(request: Request, slug: str, override: OverrideQuestion) -> Cost:
    """What a pin, a bar or a `first` would cost. To confirm it, PATCH the incident or patient."""
    return runtime_of(request).question_pools.ask(preview, actor_of(request), slug, override)


@router.post("/what-if")
@allow(DISPATCHERS)
def try_changes(request: Request, slug: str, question: WhatIf) -> Comparison:
    """The plan with and without these changes. Nothing live changes."""
    return runtime_of(request).question_pools.ask(compare, actor_of(request), slug, question)


@router.post("/what-if/apply", response_model=PlanStatus)
@allow(DISPATCHERS)
def apply_changes(request: Request, slug: str, decision: WhatIf) -> Response:
    """Make the changes for real: all of them, or none."""
    if any(change.type == "close_road" for change in decision.changes):
        # The first look at a road loads the map. Other writers must not wait for that.
        with runtime_of(request).database.read(actor_of(request)) as ctx:
            resolved(enter(ctx, slug), decision.changes)

    def apply_all(outer: Context) -> PlanStatus:
        ctx = enter(outer, slug)
        for change in resolved(ctx, decision.changes):
            apply(ctx, change)
        ctx.session.flush()
        return plan_status(ctx)

    return transactions.write(request, apply_all)


@router.post("/what-to-ask-for")
@allow(DISPATCHERS)
def rank_outside_help(request: Request, slug: str, question: HelpQuestion | None = None) -> Advice:
    """One more unit of each capability, an ambulance, or beds at each hospital, ranked."""
    question_pools = runtime_of(request).question_pools
    return question_pools.ask(advise, actor_of(request), slug, question or HelpQuestion())
