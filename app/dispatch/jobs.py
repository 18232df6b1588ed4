"""Which jobs there are, and which needs they meet."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from sqlalchemy import ColumnElement

from app.dispatch.models import ACTIVE, LIVE, Assignment, Status
from app.incidents.models import Incident
from app.operations.context import OperationContext


def live_jobs(ctx: OperationContext, *conditions: ColumnElement[bool]) -> list[Assignment]:
    """In the order that each unit will do them: its active job, then its queue."""
    jobs = ctx.all(Assignment, Assignment.status.in_(LIVE), *conditions)
    return sorted(jobs, key=lambda job: job.status == Status.QUEUED)


def active_job(ctx: OperationContext, unit_id: int) -> Assignment | None:
    query = ctx.select(Assignment, Assignment.unit_id == unit_id, Assignment.status.in_(ACTIVE))
    return ctx.session.scalar(query)


def work_at_incidents(
    ctx: OperationContext, *conditions: ColumnElement[bool]
) -> defaultdict[int, list[Assignment]]:
    """By incident id, the jobs that count towards its needs: done or under way, in this round.

    The conditions are on `Incident`.
    """
    query = ctx.select(Assignment, Assignment.status != Status.RECALLED, *conditions)
    query = query.join(Incident).where(Assignment.round == Incident.round).order_by(Assignment.id)
    jobs = defaultdict(list)
    for job in ctx.session.scalars(query):
        jobs[job.target.id].append(job)
    return jobs


def needs_covered(job: Assignment) -> list[str]:
    """A unit at work meets all that it can. Once it has left, needs added later are not met."""
    if job.status == Status.DONE or job.incident is None:
        return job.covers
    return [key for key in job.incident.requires if key in job.unit.capabilities]


def needs_left(incident: Incident, jobs: Iterable[Assignment]) -> dict[str, int]:
    """What these jobs leave open. A unit counts once for a need, however often it came."""
    contributions = {(job.unit_id, key) for job in jobs for key in needs_covered(job)}
    return dict(Counter(incident.requires) - Counter(key for _, key in contributions))
