"""One event that was entered twice becomes one incident, and can become two again."""

from collections import Counter
from datetime import datetime
from typing import Any

from pydantic_core import to_jsonable_python

from app.core.errors import Conflict, Invalid
from app.dispatch.jobs import live_jobs_of, needs_left, work_at_incidents
from app.dispatch.models import Assignment, Status
from app.dispatch.progress import release
from app.dispatch.steps import close_if_met, open_again
from app.incidents.models import Incident, IncidentStatus
from app.incidents.schemas import MOST_HAZARDS
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient
from solvers.rescue.parsing import MOST_NEEDS

TIME_FIELDS = ("deadline", "reported_at")


def merge(ctx: OperationContext, duplicate: Incident, into_id: int) -> None:
    """The survivor takes the graver of each fact, and the duplicate's units and patients."""
    survivor = ctx.referenced(Incident, into_id, "into_id")
    if survivor is duplicate:
        raise Invalid("into_id", "an incident cannot be merged into itself")
    for incident in (duplicate, survivor):
        if not incident.is_open:
            raise Conflict("incident_closed", f"{incident.title} is {incident.status}.")

    combined = _graver_facts(duplicate, survivor)
    if len(combined["requires"]) > MOST_NEEDS:
        detail = f"One incident can need at most {MOST_NEEDS} capabilities."
        raise Conflict("limit_reached", detail)
    patients = ctx.all(Patient, Patient.incident_id == duplicate.id)
    jobs = ctx.all(
        Assignment,
        Assignment.incident_id == duplicate.id,
        Assignment.round == duplicate.round,
        Assignment.status != Status.RECALLED,
    )
    undo = {
        "fields": {name: [getattr(survivor, name), value] for name, value in combined.items()},
        "patient_ids": [patient.id for patient in patients],
        "assignment_ids": [job.id for job in jobs],
    }
    summary = f"{duplicate.title} merged into {survivor.title}"
    journal.change(ctx, survivor, combined, action="merged", summary=summary)
    ended = {"status": IncidentStatus.MERGED, "closed_at": ctx.now, "merged_into_id": survivor.id}
    ended["merge_undo"] = to_jsonable_python(undo)
    journal.change(ctx, duplicate, ended, action="merged", summary=summary)
    _hand_over(ctx, survivor, patients, jobs)
    _drop_second_visits(ctx, survivor)
    close_if_met(ctx, survivor, ctx.now)


def unmerge(ctx: OperationContext, duplicate: Incident) -> None:
    """What has been edited since the merge stays as edited."""
    if duplicate.merged_into_id is None or duplicate.merge_undo is None:
        raise Conflict("not_merged", f"{duplicate.title} is not merged into another incident.")
    survivor, undo = ctx.get(Incident, duplicate.merged_into_id), duplicate.merge_undo
    taken = ctx.all(
        Assignment, Assignment.id.in_(undo["assignment_ids"]), Assignment.incident_id == survivor.id
    )
    jobs = [job for job in taken if job.is_live or _was_there_by(job, duplicate.closed_at)]
    summary = f"{duplicate.title} is separate from {survivor.title} again"
    restored = {
        name: datetime.fromisoformat(before) if name in TIME_FIELDS and before else before
        for name, (before, after) in undo["fields"].items()
        if to_jsonable_python(getattr(survivor, name)) == after
    }
    journal.change(ctx, survivor, restored, action="unmerged", summary=summary)
    reopened = dict.fromkeys(("closed_at", "merged_into_id", "merge_undo"))
    values = reopened | {"status": IncidentStatus.OPEN}
    journal.change(ctx, duplicate, values, action="unmerged", summary=summary)
    patients = ctx.all(
        Patient, Patient.id.in_(undo["patient_ids"]), Patient.incident_id == survivor.id
    )
    _hand_over(ctx, duplicate, patients, jobs)
    if needs_left(survivor, work_at_incidents(ctx, Incident.id == survivor.id)[survivor.id]):
        open_again(ctx, survivor)
    for incident in (survivor, duplicate):
        close_if_met(ctx, incident, ctx.now)


def _was_there_by(job: Assignment, merged_at: datetime | None) -> bool:
    """Such work was done at the duplicate's place, and must not close the other incident."""
    arrived_at = job.time_of(Status.ON_SCENE) or job.time_of(Status.DONE)
    return bool(arrived_at and merged_at and arrived_at <= merged_at)


def _graver_facts(duplicate: Incident, survivor: Incident) -> dict[str, Any]:
    both = (survivor, duplicate)
    pinned = {*survivor.pinned_unit_ids, *duplicate.pinned_unit_ids}
    forbidden = {*survivor.forbidden_unit_ids, *duplicate.forbidden_unit_ids}
    return {
        "first": survivor.first or duplicate.first,
        "together": survivor.together or duplicate.together,
        "pinned_unit_ids": sorted(pinned - forbidden),
        "forbidden_unit_ids": sorted(forbidden),
        "hazards": list(dict.fromkeys(survivor.hazards + duplicate.hazards))[:MOST_HAZARDS],
        "severity": max(each.severity for each in both),
        "requires": dict(Counter(survivor.requires) | Counter(duplicate.requires)),
        "work_minutes": max(each.work_minutes for each in both),
        "deadline": min((each.deadline for each in both if each.deadline), default=None),
        "reported_at": min(each.reported_at for each in both),
        "description": "\n".join(filter(None, (each.description for each in both)))[:5000],
    }


def _hand_over(
    ctx: OperationContext, incident: Incident, patients: list[Patient], jobs: list[Assignment]
) -> None:
    for patient in patients:
        journal.change(ctx, patient, {"incident_id": incident.id})
    for job in jobs:
        values = {"incident_id": incident.id, "round": incident.round}
        journal.change(ctx, job, values, summary=f"{job.label} now counts for {incident.title}")
        job.incident = incident


def _drop_second_visits(ctx: OperationContext, incident: Incident) -> None:
    """A unit that was sent to both goes once."""
    jobs = live_jobs_of(ctx, Incident, incident.id)
    first_visits = {job.unit_id: job for job in reversed(jobs)}
    repeats = [job for job in jobs if first_visits[job.unit_id] is not job]
    release(ctx, repeats, "incidents merged", finished=False)
