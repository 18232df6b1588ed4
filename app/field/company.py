"""Who else is at a crew's incident, or is coming, and when."""

from collections import defaultdict
from collections.abc import Collection

from app.dispatch.hazards import is_for
from app.dispatch.jobs import live_jobs
from app.dispatch.models import WITH_PATIENT_ABOARD
from app.field.schemas import OtherUnit
from app.operations.context import OperationContext
from app.planning.schemas import Route
from app.units.models import Unit


def units_at(
    ctx: OperationContext, incident_ids: Collection[int], routes: Collection[Route]
) -> defaultdict[int | None, list[OtherUnit]]:
    """By incident id: those that were sent, then those that are only planned."""
    found: defaultdict[int | None, list[OtherUnit]] = defaultdict(list)
    if not incident_ids:
        return found
    stops = [
        (route.unit_id, stop)
        for route in routes
        for stop in route.stops
        if stop.assignment_id or stop.incident_id in incident_ids
    ]
    arrivals = {
        stop.assignment_id: stop.arrive
        for _, stop in stops
        if stop.assignment_id and not (stop.hospital_id or stop.cut_off)
    }
    for job in live_jobs(ctx, is_for(incident_ids)):
        if job.status not in WITH_PATIENT_ABOARD:
            # Nobody should count on a crew that has not answered.
            arrive = None if job.is_unanswered else arrivals.get(job.id)
            other = OtherUnit(id=job.unit_id, name=job.unit.name, state=job.status, arrive=arrive)
            found[job.patient.incident_id if job.patient else job.incident_id].append(other)
    planned = [each for each in stops if each[1].incident_id in incident_ids and each[1].is_planned]
    unit_ids = {unit_id for unit_id, _ in planned}
    names = {unit.id: unit.name for unit in ctx.all(Unit, Unit.id.in_(unit_ids))} if planned else {}
    for unit_id, stop in sorted(planned, key=lambda each: each[1].arrive):
        there = found[stop.incident_id]
        if all(other.id != unit_id for other in there):
            there.append(
                OtherUnit(id=unit_id, name=names[unit_id], state="planned", arrive=stop.arrive)
            )
    return found
