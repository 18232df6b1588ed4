"""Status reports: on time, repeated, late, or impossible."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import select

from app.core.errors import Conflict
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reviews import raise_review
from app.dispatch.schemas import StatusReport
from app.dispatch.steps import make_step, settle, take_step
from app.journal import service as journal
from app.journal.models import Entry
from app.operations.context import OperationContext

# Times that are out of order by less than this are put down to clocks, or to rounding.
CLOCK_SLACK = timedelta(minutes=1)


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
    is_filled_in = bool(report.at) and _was_passed(job, status)
    if is_filled_in and job.time_of(status):
        return None
    conflict = None if is_filled_in else _objection(job, status)
    if conflict := conflict or _doubt(ctx, job, report, at):
        if ctx.actor.is_dispatcher and report.at is None:
            raise conflict
        return Disputed(conflict, _review(ctx, job, status, at, conflict.reason, conflict.detail))
    at = _in_order(ctx, job, status, at)
    if is_filled_in:
        _fill_in(ctx, job, status, at)
    else:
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


def _doubt(
    ctx: OperationContext, job: Assignment, report: StatusReport, at: datetime
) -> Conflict | None:
    """The step is possible, but not at this time or place."""
    if at < job.created_at - CLOCK_SLACK:
        detail = f"{job.label} was not ordered until {_clock(ctx, job.created_at)}."
        return Conflict("before_dispatch", detail)
    if job.hospital and not job.has_arrived and report.status in (Status.AT_HOSPITAL, Status.DONE):
        is_elsewhere = report.hospital_id not in (None, job.hospital_id)
        if is_elsewhere or (
            report.at and not report.hospital_id and _redirected_after(ctx, job, at)
        ):
            detail = f"It had not heard of its redirection to {job.hospital.name}. Ask where it is."
            return Conflict("redirected", detail)
    return None


def _redirected_after(ctx: OperationContext, job: Assignment, at: datetime) -> bool:
    query = select(Entry.id).filter_by(kind=job.noun, record_id=job.id, action="redirected")
    return ctx.session.scalar(query.where(Entry.at > at).limit(1)) is not None


def _in_order(ctx: OperationContext, job: Assignment, status: Status, at: datetime) -> datetime:
    """The time nearest to `at` that keeps the job's steps running forwards."""
    at = max(at, job.created_at)
    left_queue = job.time_of(Status.QUEUED) and job.time_of(Status.DISPATCHED)
    # A crew out of reach works through its queue before we hear that the last job has ended.
    if left_queue and at < left_queue and status.rank > Status.DISPATCHED.rank:
        moved = {"at": at.isoformat()}
        job.steps = [
            step | moved if step["status"] == Status.DISPATCHED else step for step in job.steps
        ]
    times = {Status(step["status"]).rank: datetime.fromisoformat(step["at"]) for step in job.steps}
    fitted = max([at, *(time for rank, time in times.items() if rank < status.rank)])
    fitted = min([fitted, *(time for rank, time in times.items() if rank > status.rank)])
    if abs(fitted - at) > CLOCK_SLACK:
        detail = f"That does not fit its other steps, so it is kept as {_clock(ctx, fitted)}."
        _review(ctx, job, status, at, "times_disagree", detail)
    return fitted


def _review(
    ctx: OperationContext, job: Assignment, status: Status, at: datetime, reason: str, detail: str
) -> Review:
    message = f"{job.unit.name} reported “{status.words}” at {_clock(ctx, at)}. {detail}"
    facts = {"status": status, "at": at.replace(second=0, microsecond=0)}
    return raise_review(ctx, reason, message, job, at, parameters=facts)


def _clock(ctx: OperationContext, at: datetime) -> str:
    return f"{at.astimezone(ctx.operation.zone):%H:%M}"


def _was_passed(job: Assignment, status: Status) -> bool:
    """Whether the job went through this step, reported or not."""
    reached = [Status(step["status"]) for step in job.steps if step["status"] != Status.RECALLED]
    return status in job.course and status.rank <= reached[-1].rank


def _fill_in(ctx: OperationContext, job: Assignment, status: Status, at: datetime) -> None:
    """A late report of a step that was skipped adds its time, and changes nothing else."""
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
