"""What a new plan changes for the people who read the last one."""

from datetime import datetime

from app.core.clock import minutes_between
from app.planning.schemas import (
    Changes,
    Concern,
    LongerWait,
    NextStopChange,
    Plan,
    PlanBody,
    Route,
    Target,
)

MOST_LISTED = 20
NOTICEABLE_MINUTES = 1


def changes_between(old: Plan, new: PlanBody) -> Changes:
    if old.made_at is None or new.made_at is None:
        return Changes()
    before, after = arrivals(old), arrivals(new)
    # While nobody is sent, every arrival slips with the clock. That is no change of plan.
    slip = max(0, minutes_between(old.made_at, new.made_at))
    delays = {key: minutes_between(before[key], at) for key, at in after.items() if key in before}
    longer = [key for key, delay in delays.items() if delay - slip >= NOTICEABLE_MINUTES]
    longer.sort(key=delays.__getitem__, reverse=True)
    moves = next_stop_changes(old, new)
    return Changes(
        since_version=old.version,
        next_stops=moves[:MOST_LISTED],
        next_stop_count=len(moves),
        longer_waits=[
            LongerWait(**key._asdict(), minutes=round(delays[key], 1))
            for key in longer[:MOST_LISTED]
        ],
        longer_wait_count=len(longer),
    )


def next_stop_changes(old: PlanBody, new: PlanBody) -> list[NextStopChange]:
    old_routes = {route.unit_id: route for route in old.routes}
    return [move for route in new.routes if (move := _move(old_routes.get(route.unit_id), route))]


def arrivals(plan: PlanBody) -> dict[Target, datetime]:
    """When the first unit reaches each incident and patient."""
    first: dict[Target, datetime] = {}
    for route in plan.routes:
        for stop in route.stops:
            if not stop.hospital_id:
                first[stop.target] = min(first.get(stop.target, stop.arrive), stop.arrive)
    return first


def _move(old: Route | None, new: Route) -> NextStopChange | None:
    """How a unit's next stop has changed.

    Being sent to it, so that another moves up, is no change.
    """
    sent = {stop.target for stop in new.stops if not stop.is_planned}
    intended = (stop.target for stop in old.stops if stop.is_planned) if old else ()
    was = next((target for target in intended if any(target) and target not in sent), None)
    now = stop.target if (stop := new.next_stop) else None
    if was == now:
        return None
    return NextStopChange(unit_id=new.unit_id, was=_concern(was), now=_concern(now))


def _concern(target: Target | None) -> Concern | None:
    return Concern(**target._asdict()) if target else None
