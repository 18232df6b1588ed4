"""Where units on their way have got to."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import bindparam

from app.closures.models import Diversion
from app.core.clock import minutes_between
from app.dispatch.models import Assignment, Status
from app.geo.point import Point, along
from app.geo.travel import Mover, Travel
from app.operations.context import OperationContext, listing

ON_THE_WAY = (Status.DISPATCHED, Status.EN_ROUTE, Status.TRANSPORTING)
_OF_JOBS = listing(Diversion, Diversion.assignment_id.in_(bindparam("job_ids", expanding=True)))


class Journey(NamedTuple):
    """A unit's present leg, from its last known or reckoned position. Plain data."""

    origin: Point
    since: datetime | None  # None until it has set off
    destination: Point
    mover: Mover

    def position(self, travel: Travel, now: datetime) -> Point:
        route = travel.route(self.origin, self.destination, self.mover) if self.since else None
        if self.since is None or route is None or route.minutes == 0:
            return self.origin
        return along(route.path, minutes_between(self.since, now) / route.minutes)


def journeys_of(ctx: OperationContext, jobs: Iterable[Assignment]) -> dict[int, Journey]:
    """By assignment id, for those of the jobs that are on their way.

    A leg starts from the latest of: where the unit set off, a position that it reported, and
    where it was when a closure last changed its way. So a unit that has crossed a bridge is not
    thrown back when the bridge closes.
    """
    travelling = [job for job in jobs if job.status in ON_THE_WAY]
    latest = {each.assignment_id: each for each in diversions_of(ctx, travelling)}
    return {
        job.id: _journey(job, job.status, job.status_at, latest.get(job.id)) for job in travelling
    }


def broken_off(ctx: OperationContext, job: Assignment) -> Journey | None:
    """The leg that a recalled unit was on, if it had set off."""
    if job.status != Status.RECALLED:
        return None
    last = job.steps[-2]
    status = Status(last["status"])
    if status not in (Status.EN_ROUTE, Status.TRANSPORTING):
        return None
    of_leg = Diversion.to_hospital == (status == Status.TRANSPORTING)
    diversions = ctx.all(Diversion, Diversion.assignment_id == job.id, of_leg)
    latest = diversions[-1] if diversions else None
    return _journey(job, status, datetime.fromisoformat(last["at"]), latest)


def diversions_of(ctx: OperationContext, jobs: Iterable[Assignment]) -> list[Diversion]:
    """Those of the jobs' present legs, oldest first."""
    to_hospital = {job.id: job.status == Status.TRANSPORTING for job in jobs}
    found = ctx.records(Diversion, _OF_JOBS, job_ids=list(to_hospital)) if to_hospital else []
    return [each for each in found if each.to_hospital == to_hospital[each.assignment_id]]


def _journey(job: Assignment, status: Status, at: datetime, diversion: Diversion | None) -> Journey:
    unit = job.unit
    goal = job.hospital if job.hospital and status == Status.TRANSPORTING else job.target
    mover = Mover(unit.speed_kmh, unit.air)
    if status == Status.DISPATCHED:
        return Journey(unit.place, None, goal.place, mover)
    since = max(at, unit.position_at)
    if diversion and diversion.at > since:
        return Journey(diversion.place, diversion.at, goal.place, mover)
    return Journey(unit.place, since, goal.place, mover)
