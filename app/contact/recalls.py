"""Crews that were called off, and may still be driving or working."""

from datetime import timedelta

from sqlalchemy.orm import contains_eager

from app.contact.silence import response_time
from app.dispatch.models import Assignment, Status
from app.operations.context import OperationContext
from app.units.models import Unit

# No job lasts longer, so no crew can still be on it.
WATCHED_FOR = timedelta(hours=12)


def unheard_recalls(ctx: OperationContext) -> list[Assignment]:
    """Those with no word from the crew since, and no later job or change of service."""
    patience = response_time(ctx.operation)
    query = ctx.select(
        Assignment,
        Assignment.status == Status.RECALLED,
        Assignment.ended_at.between(ctx.now - WATCHED_FOR, ctx.now - patience),
        Unit.status_at == Assignment.ended_at,
        Unit.heard_at.is_(None) | (Unit.heard_at < Assignment.ended_at),
    )
    query = query.join(Assignment.unit).options(contains_eager(Assignment.unit))
    jobs = ctx.session.scalars(query.order_by(Assignment.id))
    return [job for job in jobs if _may_have_gone(job, patience)]


def _may_have_gone(job: Assignment, patience: timedelta) -> bool:
    before = Status(job.steps[-2]["status"])
    if before != Status.DISPATCHED or job.acknowledged_at:
        return before != Status.QUEUED
    # A slip that was taken back at once is no news, and a replaced unit has a review.
    sent_at = job.time_of(Status.DISPATCHED) or job.created_at
    return job.unit.in_service and job.status_at - sent_at > patience
