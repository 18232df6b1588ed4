"""Why a unit's stops come in their order."""

import solvers
from app.operations.context import OperationContext
from app.planning.names import is_hospital, target_of
from app.planning.questions.wording import and_more, label_of, span
from app.planning.search.answers import Answer


def why_this_order(ctx: OperationContext, answer: Answer, unit: str, stop: str) -> str:
    """What going there first would do; for the first stop, going to the second. Empty if alone."""
    route = [each for each in answer.routes[unit] if not is_hospital(each)]
    if len(route) == 1:
        return ""
    rival = route[1] if stop == route[0] else stop
    going = "Going there" if rival == stop else f"Going to {label_of(ctx, target_of(rival))}"
    records = answer.posed.stops
    if records[route[0]].get("first") and not records[rival].get("first"):
        return f"A dispatcher put {label_of(ctx, target_of(route[0]))} first." * (rival == stop)
    other = solvers.promotion(answer.posed.problem, answer.routes, unit, rival, to=0)
    if other is None:
        return f"{going} first would take a closed road, or leave teams waiting for each other."
    planned = next(each for each in answer.evaluation.visits[unit] if each.id == rival)
    ready_at = records[rival].get("ready_at", 0)
    sooner = max(planned.arrive, ready_at) - max(other.arrive, ready_at)
    if sooner < 0.5:
        return f"{going} first would bring no help sooner."
    text = f"{going} first would get it there {span(sooner)} sooner"
    if other.delay >= 0.5:
        delayed = and_more(label_of(ctx, target_of(other.delayed[0])), len(other.delayed))
        text += f" but delay {delayed} by {span(other.delay)}"
    verdict = "is worse overall" if other.cost > 0 else "gains too little to change the plan"
    return f"{text}, which {verdict}."
