"""The question is in the address, so that Back undoes a change and a link can be passed on."""

import json
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Query, Request, Response

from app.capabilities.service import catalogue
from app.core.actor import DISPATCHERS
from app.core.errors import Invalid
from app.hospitals.models import Hospital
from app.maps.service import bundle_of
from app.operations.service import enter
from app.planning.questions.asking import Advice, HelpQuestion, advise
from app.planning.questions.suppositions import WhatIf
from app.planning.questions.what_if import Comparison, compare
from app.web.basemap import allow_online_tiles
from app.web.identity import actor_of
from app.web.rendering import render_in
from app.web.routing import OPERATION, Router, allow
from app.web.runtime import runtime_of
from app.web.what_if.curves import chart_of
from app.web.what_if.sides import Sides

router = Router(prefix=OPERATION)


@router.get("/what-if")
@allow(DISPATCHERS)
def what_if_page(request: Request, slug: str, changes: str = "[]") -> Response:
    runtime_of(request).question_pools.warm()
    tried, comparison, refusal = _compared(request, slug, changes)
    with runtime_of(request).database.read(actor_of(request)) as outer:
        ctx = enter(outer, slug)
        allow_online_tiles(request, ctx)
        return render_in(
            ctx,
            request,
            "what_if/page.html",
            tried=tried,
            without=[_query(tried[:at] + tried[at + 1 :]) for at in range(len(tried))],
            comparison=comparison,
            refusal=refusal,
            sides=comparison and Sides.of(ctx, comparison),
            capabilities=[(key, each.name) for key, each in catalogue(ctx).items()],
            hospitals=ctx.all(Hospital, ~Hospital.closed),
            has_roads=bundle_of(ctx) is not None,
        )


@router.get("/what-to-ask-for")
@allow(DISPATCHERS)
def ask_page(request: Request, slug: str, question: Annotated[HelpQuestion, Query()]) -> Response:
    advice = _advised(request, slug, question)
    with runtime_of(request).database.read(actor_of(request)) as outer:
        ctx = enter(outer, slug)
        if advice is None:
            return render_in(ctx, request, "what_if/nothing_yet.html")
        return render_in(
            ctx,
            request,
            "what_if/ask.html",
            question=question,
            advice=advice,
            helpful=[
                (item, _query([item.change.model_dump(exclude_defaults=True)]))
                for item in advice.items
                if item.helps
            ],
            charts=[chart_of(curve, ctx.operation.ambulance_objective) for curve in advice.curves],
        )


def _advised(request: Request, slug: str, question: HelpQuestion) -> Advice | None:
    """None in an empty operation, which has no place where help could arrive."""
    try:
        return runtime_of(request).question_pools.ask(advise, actor_of(request), slug, question)
    except Invalid as fault:
        if fault.field == "lat" and question.lat is None and question.lon is None:
            return None
        raise


def _compared(
    request: Request, slug: str, changes: str
) -> tuple[list[Any], Comparison | None, str | None]:
    """A last change that cannot be tried is dropped with its reason, and the others stay."""
    try:
        tried = json.loads(changes)
    except (ValueError, RecursionError):
        tried = None
    if not isinstance(tried, list):
        return [], None, "the address holds no list of changes"
    refusal = None
    for attempt in filter(None, (tried, tried[:-1])):
        try:
            question, question_pools = (
                WhatIf.parse(changes=attempt),
                runtime_of(request).question_pools,
            )
            return attempt, question_pools.ask(compare, actor_of(request), slug, question), refusal
        except Invalid as fault:
            refusal = refusal or _in_words(fault)
    return [], None, refusal


def _in_words(fault: Invalid) -> str:
    """The forms ask for a place, not for a latitude."""
    field = fault.field.rpartition(".")[2]
    if field != "lat":
        return f"{field}: {fault.message}"
    return f"a place {fault.message}" if fault.message.startswith("is ") else fault.message


def _query(changes: list[Any]) -> str:
    return urlencode({"changes": json.dumps(changes, separators=(",", ":"))})
