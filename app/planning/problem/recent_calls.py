"""Read the recent calls, open or finished, which stand in for those that have yet to come."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from sqlalchemy import bindparam

from app.core.clock import minutes_between
from app.geo.point import Point
from app.incidents.models import Incident, IncidentStatus
from app.operations.context import OperationContext, listing
from app.patients.models import Patient, Triage
from app.planning.problem.situation import OpenIncident, RecentCall

RECENT = timedelta(minutes=105)
FINISHED = listing(
    Incident, Incident.status == IncidentStatus.CLOSED, Incident.reported_at > bindparam("since")
).with_only_columns(
    Incident.id,
    Incident.lat,
    Incident.lon,
    Incident.severity,
    Incident.requires,
    Incident.reported_at,
)
TRAPPED = listing(
    Patient,
    Patient.trapped,
    Patient.triage != Triage.BLACK,
    Patient.reported_at > bindparam("since"),
).with_only_columns(Patient.incident_id, Patient.triage)


def recent_calls(ctx: OperationContext, incidents: list[OpenIncident]) -> list[RecentCall]:
    """`incidents` are the open ones, which have been read already."""
    # They age in steps, so that the passing of time seldom makes it a new problem.
    now = ctx.now.replace(minute=ctx.now.minute // 5 * 5, second=0, microsecond=0)
    since = now - RECENT
    calls: list[tuple[Any, Point]] = [(each, each.place) for each in incidents]
    calls += [(row, Point(row.lat, row.lon)) for row in ctx.run(FINISHED, since=since)]
    trapped = defaultdict(list)
    for incident_id, triage in ctx.run(TRAPPED, since=since):
        trapped[incident_id].append(triage.planned_as.value)
    return [
        RecentCall(
            place,
            call.severity,
            call.requires,
            age_minutes=max(0, minutes_between(call.reported_at, now)),
            trapped=trapped.get(call.id, ()),
        )
        for call, place in calls
        if call.reported_at and call.reported_at > since
    ]
