"""Which jobs there are, and which needs they meet."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import cache, lru_cache

from sqlalchemy import ColumnElement, Select, bindparam

from app.core.models import OperationRecord
from app.dispatch.models import ACTIVE, LIVE, Assignment, Status
from app.incidents.models import Incident
from app.operations.context import OperationContext, listing
from app.units.models import Unit

IS_LIVE, IS_ACTIVE = Assignment.status.in_(LIVE), Assignment.status.in_(ACTIVE)
_IS_THE_INCIDENT = Incident.id == bindparam("incident_id")
RECALLED_SINCE = listing(
    Assignment, Assignment.status == Status.RECALLED, Assignment.ended_at > bindparam("since")
)


def live_jobs(ctx: OperationContext, *conditions: ColumnElement[bool]) -> list[Assignment]:
    """In the order that each unit will do them: its active job, then its queue."""
    return _in_turn(ctx.all(Assignment, IS_LIVE, *conditions))


def live_jobs_of(
    ctx: OperationContext, model: type[OperationRecord], record_id: int
) -> list[Assignment]:
    """As `live_jobs`, for one unit, incident or patient."""
    return _in_turn(ctx.few(Assignment, _live_of(model), record_id=record_id))


def _in_turn(jobs: list[Assignment]) -> list[Assignment]:
    return sorted(jobs, key=lambda job: job.status == Status.QUEUED)


def active_job(ctx: OperationContext, unit_id: int) -> Assignment | None:
    return next((job for job in live_jobs_of(ctx, Unit, unit_id) if job.status in ACTIVE), None)


def recalls_since(ctx: OperationContext, time: datetime) -> list[Assignment]:
    return ctx.few(Assignment, RECALLED_SINCE, since=time)


def work_at(ctx: OperationContext, incident: Incident) -> list[Assignment]:
    """As `work_at_incidents`, for one."""
    return ctx.few(Assignment, _counting(_IS_THE_INCIDENT), incident_id=incident.id)


def work_at_incidents(
    ctx: OperationContext, *conditions: ColumnElement[bool]
) -> defaultdict[int, list[Assignment]]:
    """By incident id, the jobs that count towards its needs: done or under way, in this round.

    The conditions are on `Incident`.
    """
    jobs = defaultdict(list)
    for job in ctx.records(Assignment, _counting(*conditions)):
        jobs[job.target.id].append(job)
    return jobs


@cache
def _live_of(model: type[OperationRecord]) -> Select[Assignment]:
    column = getattr(Assignment, f"{model.noun}_id")
    return listing(Assignment, IS_LIVE, column == bindparam("record_id"))


@lru_cache(maxsize=16)
def _counting(*conditions: ColumnElement[bool]) -> Select[Assignment]:
    query = listing(Assignment, Assignment.status != Status.RECALLED, *conditions)
    return query.join(Incident).where(Assignment.round == Incident.round)


def needs_covered(job: Assignment) -> list[str]:
    """A unit at work meets all that it can. Once it has left, needs added later are not met."""
    if job.status == Status.DONE or job.incident is None:
        return job.covers
    return [key for key in job.incident.requires if key in job.unit.offers]


def needs_left(incident: Incident, jobs: Iterable[Assignment]) -> dict[str, int]:
    """What these jobs leave open. A unit counts once for a need, however often it came."""
    contributions = {(job.unit_id, key) for job in jobs for key in needs_covered(job)}
    return dict(Counter(incident.requires) - Counter(key for _, key in contributions))


def team_complete_at(
    incident: Incident, jobs: Iterable[Assignment], expected: Mapping[int, datetime]
) -> datetime | None:
    """When those on scene first meet all its needs, if ever. `expected` has arrivals by job id."""
    times = {job: job.arrived_at or expected.get(job.id) for job in jobs}
    team: list[Assignment] = []
    for at, job in sorted(((at, job) for job, at in times.items() if at), key=lambda it: it[0]):
        team.append(job)
        if not needs_left(incident, team):
            return at
    return None
