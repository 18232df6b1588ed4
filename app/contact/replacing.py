"""Send another unit in place of one that does not answer."""

from app.contact.schemas import Replacement
from app.core.errors import Conflict, Invalid
from app.dispatch.jobs import active_job, live_jobs_of
from app.dispatch.models import Assignment
from app.dispatch.orders import dispatch
from app.dispatch.progress import release
from app.dispatch.reviews import UNREACHED, raise_review
from app.dispatch.schemas import NewAssignment
from app.journal import service as journal
from app.operations.context import OperationContext
from app.units.models import Unit


def replace_unit(ctx: OperationContext, job: Assignment, order: Replacement) -> Assignment:
    """The silent unit goes out of service, or the plan would give it the next job at once."""
    silent, other = job.unit, ctx.referenced(Unit, order.unit_id, "unit_id")
    if other is silent:
        raise Invalid("unit_id", "name another unit than the one that does not answer")
    if not job.is_unanswered:
        state = "acknowledged" if job.is_live and job.acknowledged_at else job.status.words
        raise Conflict("moved_on", f"{job.label} is now {state}. Nothing was changed.")
    if active_job(ctx, other.id):
        raise Conflict("unit_busy", f"{other.name} has a job by now. Nothing was changed.")
    release(ctx, live_jobs_of(ctx, Unit, silent.id), "no answer", finished=False)
    summary = f"{silent.name} is out of service: it does not answer"
    journal.change(ctx, silent, {"in_service": False}, summary=summary)
    # Nobody knows how the crew is, so it must not drop out of sight.
    message = f"{silent.name} did not answer, and is out of service"
    raise_review(ctx, UNREACHED, message, about=silent, parameters={})
    same_job = NewAssignment(
        unit_id=other.id,
        incident_id=job.incident_id,
        patient_id=job.patient_id,
        hospital_id=job.hospital_id,
        overflow=order.overflow or job.overflow,
        override=order.override,
    )
    return dispatch(ctx, same_job)
