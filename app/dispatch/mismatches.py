"""Jobs that no longer fit the records around them.

Dispatched work stays as it is. The dispatcher gets a review when a change makes it a bad fit, and
the review is withdrawn when it fits again or the job ends.
"""

from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

from sqlalchemy import bindparam

from app.dispatch.jobs import needs_covered, needs_left, work_at
from app.dispatch.models import Assignment, Review, Status
from app.dispatch.reviews import IS_PENDING, raise_review, withdraw
from app.incidents.models import Incident
from app.operations.context import OperationContext, listing
from app.patients.models import Patient, Triage

ABOUT_NEEDS = ("not_needed",)
ABOUT_HOSPITAL = ("hospital_unavailable", "no_speciality")
REASONS = ("out_of_service", "retriaged", *ABOUT_HOSPITAL, *ABOUT_NEEDS)
# Raised elsewhere, and of no concern once the job has ended.
ABOUT_THE_WAY = ("route_affected", "route_cut_off")

_PENDING_OF_JOBS = listing(
    Review, IS_PENDING, Review.assignment_id.in_(bindparam("job_ids", expanding=True))
)


class Mismatch(NamedTuple):
    reason: str
    message: str
    parameters: dict[str, Any]


def review_jobs(
    ctx: OperationContext, jobs: Iterable[Assignment], raising: Collection[str] = ()
) -> None:
    """Withdraw the reviews of these jobs that are no longer true, and raise those that now are.

    `raising` has the reasons that the change at hand can have caused. So a review that somebody
    has dealt with does not come back with an unrelated change.
    """
    by_id = {job.id: job for job in jobs}
    pending = ctx.few(Review, _PENDING_OF_JOBS, job_ids=list(by_id)) if by_id else []
    for job in by_id.values():
        reviews = [review for review in pending if review.assignment_id == job.id]
        found = list(_mismatches(ctx, job)) if job.is_live and (reviews or raising) else []
        for review in reviews:
            if not _still_holds(review, job, found):
                withdraw(ctx, review)
        for reason, message, parameters in found:
            if reason in raising:
                raise_review(ctx, reason, message, job, parameters=parameters)
                if ctx.actor.is_dispatcher:
                    ctx.warn(reason, message)


def _still_holds(review: Review, job: Assignment, found: list[Mismatch]) -> bool:
    if review.reason not in REASONS:
        return job.is_live or review.reason not in ABOUT_THE_WAY
    # A review stored by 0.1.0 has no parameters.
    return any(
        each.reason == review.reason and review.parameters in (each.parameters, {})
        for each in found
    )


def _mismatches(ctx: OperationContext, job: Assignment) -> Iterator[Mismatch]:
    if not job.unit.is_usable:
        message = f"{job.unit.name} went out of service, but still has {job.target.label}."
        yield Mismatch("out_of_service", message, {})
    if job.incident and job.status.rank < Status.ON_SCENE.rank:
        yield from _of_incident(ctx, job, job.incident)
    if job.patient and not job.has_arrived:
        yield from _of_patient(job, job.patient)


def _of_incident(ctx: OperationContext, job: Assignment, incident: Incident) -> Iterator[Mismatch]:
    """Of two units sent for one need, the later is the spare one, unless it was reassigned."""
    if job.unit_id in incident.pinned_unit_ids:
        return
    ahead = [
        other
        for other in work_at(ctx, incident)
        if _precedence(other) < _precedence(job) or other.status.rank >= Status.ON_SCENE.rank
    ]
    if not needs_covered(job):
        message = f"{job.unit.name} is sent to {incident.title}, but has nothing that it needs."
        yield Mismatch("not_needed", message, {"capable": False})
    elif needs_left(incident, ahead) == needs_left(incident, [*ahead, job]):
        message = f"{job.unit.name} is sent to {incident.title}, where others meet its needs."
        yield Mismatch("not_needed", message, {"capable": True})


def _precedence(job: Assignment) -> tuple[bool, int]:
    return job.replaced_assignment_id is None, job.id


def _of_patient(job: Assignment, patient: Patient) -> Iterator[Mismatch]:
    unit, hospital = job.unit.name, job.hospital
    now, triage = f"{patient.label} is now {patient.triage}", {"triage": patient.triage.value}
    if patient.triage == Triage.BLACK:
        yield Mismatch("retriaged", f"{now}, and {unit} is still assigned.", triage)
    elif patient.triage.is_transported and hospital is None:
        yield Mismatch("retriaged", f"{now}, and {unit} has no hospital to go to.", triage)
    if hospital is None:
        return
    if not hospital.is_receiving:
        state = "closed" if hospital.closed else "diverting"
        message = f"{hospital.name} is {state}, but {unit} is to take {patient.label} there."
        facts = {"hospital_id": hospital.id, "state": state}
        yield Mismatch("hospital_unavailable", message, facts)
    if lacking := sorted(set(patient.requires) - set(hospital.specialities)):
        message = f"{patient.label} now needs {', '.join(lacking)}, which {hospital.name} lacks."
        yield Mismatch("no_speciality", message, {"hospital_id": hospital.id, "lacking": lacking})
