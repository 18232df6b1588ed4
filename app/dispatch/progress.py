"""Status reports: on time, repeated, late, or impossible."""

from dataclasses import dataclass
from datetime import datetime

from app.core.errors import Conflict
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reviews import raise_review
from app.dispatch.schemas import StatusReport
from app.dispatch.steps import make_step, settle, take_step
from app.journal import service as journal
from app.operations.context import OperationContext


@dataclass(frozen=True)
class Disputed:
    """A report that could not be applied. It is kept for the dispatcher, so commit anyway."""

    conflict: Conflict
    review: Review


def report_status(ctx: OperationContext, job: Assignment, report: StatusReport) -> Disputed | None:
    """Raises a Conflict only for a dispatcher's own live mistake, which they see at once."""
    status, at = Status(report.status), ctx.past(report.at, "at")
    ctx.actor.require_unit(job.unit_id)
    if status == Status.RECALLED:
        ctx.actor.require_dispatcher("recall a unit")
    if status == job.status:
        return None
    if report.at and _was_passed(job, status):
        _fill_in(ctx, job, status, at)
        return None
    if conflict := _objection(job, status):
        if ctx.actor.is_dispatcher and report.at is None:
            raise conflict
        when = f"{at.astimezone(ctx.operation.zone):%H:%M}"
        message = f"{job.unit.name} reported “{status.words}” at {when}. {conflict.detail}"
        facts = {"status": status, "at": at.replace(second=0, microsecond=0)}
        review = raise_review(ctx, conflict.reason, message, job, at, parameters=facts)
        return Disputed(conflict, review)
    take_step(ctx, job, status, at)
    settle(ctx, job, at)
    return None


def release(ctx: OperationContext, jobs: list[Assignment], why: str, *, finished: bool) -> None:
    """End these jobs now. With `finished`, a unit that got there counts as having done its work."""
    # The queue first, or ending a unit's active job would start one that is about to end too.
    for job in sorted(jobs, key=lambda job: job.status != Status.QUEUED):
        is_done = job.has_arrived or (
            finished and job.status == Status.ON_SCENE and not job.hospital
        )
        take_step(ctx, job, Status.DONE if is_done else Status.RECALLED, ctx.now, why)
        settle(ctx, job, ctx.now)


def _objection(job: Assignment, status: Status) -> Conflict | None:
    if not job.is_live:
        return Conflict(job.status.value, f"{job.label} was already {job.status.words}.")
    if status == Status.RECALLED:
        arrived = Conflict("arrived", f"{job.label}: the patient has already reached the hospital.")
        return arrived if job.has_arrived else None
    if job.status == Status.QUEUED:
        return Conflict("queued", f"{job.label} is queued: the unit's current job must end first.")
    if status not in job.course:
        return Conflict("no_transport", f"{job.label} has no trip to a hospital.")
    if status.rank < job.status.rank:
        return Conflict("backwards", f"{job.label} is already {job.status.words}. Use undo.")
    return None


def _was_passed(job: Assignment, status: Status) -> bool:
    """Whether the job went through this step, reported or not."""
    reached = [Status(step["status"]) for step in job.steps if step["status"] != Status.RECALLED]
    return status in job.course and status.rank <= reached[-1].rank


def _fill_in(ctx: OperationContext, job: Assignment, status: Status, at: datetime) -> None:
    """A late report of a step that was skipped adds its time, and changes nothing else."""
    if job.time_of(status):
        return
    steps = sorted(
        [*job.steps, make_step(status, at)], key=lambda step: Status(step["status"]).rank
    )
    journal.change(
        ctx,
        job,
        {"steps": steps},
        action="late_report",
        summary=f"{job.label}: {status.words} (reported late)",
        at=at,
    )
