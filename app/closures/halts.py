"""A unit that is recalled on its way stays where it had got to, not where it set off."""

from app.closures.journeys import broken_off
from app.closures.service import terrain_of
from app.core.database import Database
from app.dispatch.models import Assignment, Status
from app.maps.service import travel_for
from app.operations.service import enter
from app.units.service import place_unit


def halt_recalled(database: Database, job_id: int) -> None:
    """Any number of processes may call this. A position reported since the recall stands."""
    with database.read() as outer:
        job = outer.get(Assignment, job_id)
        ctx = enter(outer, job.operation_id)
        journey, at = broken_off(ctx, job), job.status_at
        if journey is None or journey.since is None or journey.since >= at:
            return
        place = journey.position(travel_for(terrain_of(ctx)), at)
    with database.write() as outer:
        job = outer.get(Assignment, job_id)
        if job.status == Status.RECALLED and job.unit.position_at < at:
            why = "was recalled on its way, and its position is reckoned"
            place_unit(enter(outer, job.operation_id), job.unit, place, at, why)
