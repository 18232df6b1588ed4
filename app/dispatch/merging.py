"""One event that was entered twice becomes one incident, and can become two again."""

from datetime import datetime
from typing import Any

from pydantic_core import to_jsonable_python
from sqlalchemy import func, select

from app.core.errors import Conflict, Invalid
from app.dispatch.hazards import new_among, warn_crews
from app.dispatch.jobs import live_jobs_of, needs_left, work_at
from app.dispatch.mismatches import ABOUT_NEEDS, review_jobs
from app.dispatch.models import Assignment, Status
from app.dispatch.progress import release
from app.dispatch.steps import close_if_met, open_again
from app.dispatch.trapped import review_trapped_at
from app.incidents.merge_rules import Facts, combine, facts_of, recorded_facts, with_edits
from app.incidents.models import Incident, IncidentStatus
from app.incidents.service import merge_chain
from app.journal import service as journal
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.patients.models import Patient
from solvers.rescue.parsing import MOST_NEEDS


def merge(ctx: OperationContext, duplicate: Incident, into_id: int) -> None:
    """The survivor takes the graver of each fact, and the duplicate's units and patients."""
    survivor = ctx.referenced(Incident, into_id, "into_id")
    if survivor is duplicate:
        raise Invalid("into_id", "an incident cannot be merged into itself")
    for incident in (duplicate, survivor):
        if not incident.is_open:
            raise Conflict("incident_closed", f"{incident.title} is {incident.status}.")

    combined = combine(facts_of(survivor), facts_of(duplicate))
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
        "fields": _paired(facts_of(survivor), combined),
        "patient_ids": [patient.id for patient in patients],
        "assignment_ids": [job.id for job in jobs],
    }
    for incident in (duplicate, survivor):
        warn_crews(ctx, incident, new_among(combined["hazards"], incident.hazards))
    summary = f"{duplicate.title} merged into {survivor.title}"
    journal.change(ctx, survivor, combined, action="merged", summary=summary)
    ended = {"status": IncidentStatus.MERGED, "closed_at": ctx.now, "merged_into_id": survivor.id}
    ended["merge_undo"] = undo
    journal.change(ctx, duplicate, ended, action="merged", summary=summary)
    _hand_over(ctx, survivor, patients, jobs)
    _drop_second_visits(ctx, survivor)
    close_if_met(ctx, survivor, ctx.now)
    review_jobs(ctx, live_jobs_of(ctx, Incident, survivor.id), ABOUT_NEEDS)


def unmerge(ctx: OperationContext, duplicate: Incident) -> None:
    """The others become what they would be without it. What people have edited stays as edited."""
    if duplicate.merged_into_id is None or duplicate.merge_undo is None:
        raise Conflict("not_merged", f"{duplicate.title} is not merged into another incident.")
    _, *hosts = merge_chain(ctx, duplicate)
    *between, survivor = hosts
    undo = duplicate.merge_undo
    taken = ctx.all(
        Assignment, Assignment.id.in_(undo["assignment_ids"]), Assignment.incident_id == survivor.id
    )
    jobs = [job for job in taken if job.is_live or _was_there_by(job, duplicate.closed_at)]
    patients = ctx.all(
        Patient, Patient.id.in_(undo["patient_ids"]), Patient.incident_id == survivor.id
    )
    summary = f"{duplicate.title} is separate from {survivor.title} again"
    for host in hosts:
        facts = _merge_afresh(ctx, host, without=duplicate)
        journal.change(ctx, host, facts, action="unmerged", summary=summary)
    for host in between:
        _disown(host, patients, jobs)
    reopened = dict.fromkeys(("closed_at", "merged_into_id", "merge_undo"))
    values = reopened | {"status": IncidentStatus.OPEN}
    journal.change(ctx, duplicate, values, action="unmerged", summary=summary)
    _hand_over(ctx, duplicate, patients, jobs)
    if needs_left(survivor, work_at(ctx, survivor)):
        open_again(ctx, survivor)
    for incident in (survivor, duplicate):
        close_if_met(ctx, incident, ctx.now)
        review_jobs(ctx, live_jobs_of(ctx, Incident, incident.id), ABOUT_NEEDS)
        if incident.is_open:
            review_trapped_at(ctx, incident)


def _merge_afresh(ctx: OperationContext, host: Incident, without: Incident) -> Facts:
    """Play the host's merges and the edits between them again, leaving one merge out.

    Returns the facts that result. Each remaining duplicate's record of its merge is rewritten to
    match, so that it can be taken out in turn.
    """
    duplicates = _duplicates_in_order(ctx, host)
    records = [recorded_facts(each) for each in duplicates]
    # A merge recorded by an earlier release names fewer fields.
    facts = facts_of(host)
    for before, _ in reversed(records):
        facts |= before
    last_seen = facts
    for duplicate, (before, after) in zip(duplicates, records, strict=True):
        facts, last_seen = with_edits(facts, last_seen, before), last_seen | after
        if duplicate is not without:
            ours = {name: facts[name] for name in before}
            merged = combine(ours, facts_of(duplicate))
            duplicate.merge_undo = {**(duplicate.merge_undo or {}), "fields": _paired(ours, merged)}
            facts |= merged
    return with_edits(facts, last_seen, facts_of(host))


def _duplicates_in_order(ctx: OperationContext, host: Incident) -> list[Incident]:
    """In the order of their merging, which the journal has even where the times are equal."""
    merging = select(func.max(Entry.id)).filter_by(kind=Incident.noun, action="merged")
    merged_as = merging.where(Entry.record_id == Incident.id).scalar_subquery()
    query = ctx.select(Incident, Incident.merged_into_id == host.id).order_by(merged_as)
    return [each for each in ctx.session.scalars(query) if each.merge_undo]


def _paired(before: Facts, after: Facts) -> Any:
    return to_jsonable_python({name: [before[name], after[name]] for name in after})


def _disown(host: Incident, patients: list[Patient], jobs: list[Assignment]) -> None:
    """These no longer go with the host, should that be taken out of its own merge."""
    undo = dict(host.merge_undo or {})
    for name, records in (("patient_ids", patients), ("assignment_ids", jobs)):
        undo[name] = sorted(set(undo[name]) - {each.id for each in records})
    host.merge_undo = undo


def _was_there_by(job: Assignment, merged_at: datetime | None) -> bool:
    """Such work was done at the duplicate's place, and must not close the other incident."""
    arrived_at = job.time_of(Status.ON_SCENE) or job.time_of(Status.DONE)
    return bool(arrived_at and merged_at and arrived_at <= merged_at)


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
