from collections.abc import Sequence
from datetime import datetime
from typing import Any

from app.core.errors import Conflict, Invalid
from app.incidents.models import Incident
from app.incidents.service import merge_chain
from app.journal import service as journal
from app.operations.context import OperationContext
from app.operations.places import require_real_place, require_unused_refs
from app.patients.models import Patient, PatientStatus, Triage
from app.patients.schemas import NewPatient, PatientChange
from app.units.models import UnitKind
from app.units.schemas import Overrides
from app.units.service import check_overrides

IS_OPEN = Patient.status.in_([PatientStatus.WAITING, PatientStatus.ASSIGNED])
REPORTABLE_FIELDS = PatientChange.model_fields.keys() - {*Overrides.model_fields, "status"}


def require_room_for_patients(ctx: OperationContext, count: int) -> None:
    ctx.require_room(Patient, IS_OPEN, adding=count, limit=ctx.settings.max_open_patients)


def create_patients(ctx: OperationContext, batch: Sequence[NewPatient]) -> list[Patient]:
    require_room_for_patients(ctx, len(batch))
    require_unused_refs(ctx, Patient, [new.external_ref for new in batch])
    require_unused_tags(ctx, [new.tag for new in batch if new.tag])
    patients = [_build(ctx, new) for new in batch]
    ctx.session.add_all(patients)
    ctx.session.flush()
    for patient in patients:
        patient.tag = patient.tag or f"#{patient.id}"
        patient.incident_id = _survivor_id(ctx, patient, patient.incident_id)
        summary = f"{patient.label} reported, {patient.triage}"
        journal.log_creation(ctx, patient, summary=summary, at=patient.reported_at)
    return patients


def create_patient(ctx: OperationContext, new: NewPatient) -> Patient:
    return create_patients(ctx, [new])[0]


def edit_patient(ctx: OperationContext, patient: Patient, change: PatientChange) -> set[str]:
    """Only the record: `dispatch.updates.update_patient` also sees to the patient's ambulance."""
    ctx.actor.limit_fields(change.model_fields_set, REPORTABLE_FIELDS)
    values = change.model_dump(include=change.model_fields_set - {"status", "triage", "triaged_at"})
    if change.external_ref != patient.external_ref:
        require_unused_refs(ctx, Patient, [change.external_ref])
    if change.tag and change.tag != patient.tag:
        require_unused_tags(ctx, [change.tag])
    if change.incident_id:
        values["incident_id"] = _survivor_id(ctx, patient, change.incident_id)
    require_real_place(values, patient)
    if "reported_at" in values:
        values["reported_at"] = ctx.past(change.reported_at, "reported_at")
    changed = journal.change(ctx, patient, values)
    _check(ctx, patient)
    if change.triage and (change.triage != patient.triage or change.triaged_at):
        changed |= _retriage(ctx, patient, change.triage, ctx.past(change.triaged_at, "triaged_at"))
    return changed


def _survivor_id(ctx: OperationContext, patient: Patient, incident_id: int | None) -> int | None:
    """A patient at an incident that was merged away joins the survivor, until an unmerge."""
    if incident_id is None:
        return None
    *duplicates, survivor = merge_chain(ctx, ctx.referenced(Incident, incident_id, "incident_id"))
    for duplicate in duplicates:
        if undo := duplicate.merge_undo:
            duplicate.merge_undo = undo | {"patient_ids": [*undo["patient_ids"], patient.id]}
    return survivor.id


def _retriage(ctx: OperationContext, patient: Patient, triage: Triage, at: datetime) -> set[str]:
    """The latest assessment counts, which need not be the last to reach us."""
    first, *later = [*patient.triage_history, _triage_step(ctx, triage, at)]
    history = [first, *sorted(later, key=lambda step: datetime.fromisoformat(step["at"]))]
    values = {"triage": Triage(history[-1]["triage"]), "triage_history": history}
    summary = f"{patient.label} triaged {triage}"
    return journal.change(ctx, patient, values, action="triaged", summary=summary, at=at)


def _triage_step(ctx: OperationContext, triage: Triage, at: datetime) -> dict[str, Any]:
    return {"triage": triage.value, "at": at.isoformat(), "by": ctx.actor.name}


def _build(ctx: OperationContext, new: NewPatient) -> Patient:
    ctx.actor.limit_fields(new.model_fields_set, REPORTABLE_FIELDS)
    if new.incident_id:
        ctx.referenced(Incident, new.incident_id, "incident_id")
    require_real_place(new.given())
    at = ctx.past(new.reported_at, "reported_at")
    patient = Patient(
        **new.model_dump() | {"tag": new.tag or "", "reported_at": at},
        operation_id=ctx.operation_id,
        triage_history=[_triage_step(ctx, new.triage, at)],
        created_at=ctx.now,
    )
    _check(ctx, patient)
    return patient


def _check(ctx: OperationContext, patient: Patient) -> None:
    if patient.trapped and patient.incident_id is None:
        raise Invalid("incident_id", "a trapped patient needs the incident that will free them")
    if len(patient.pinned_unit_ids) > 1:
        raise Invalid("pinned_unit_ids", "a patient can be pinned to only one ambulance")
    check_overrides(ctx, UnitKind.AMBULANCE, patient.pinned_unit_ids, patient.forbidden_unit_ids)


def require_unused_tags(ctx: OperationContext, tags: Sequence[str]) -> None:
    if not tags:
        return
    query = ctx.select(Patient, Patient.status != PatientStatus.CLOSED)
    used = set(ctx.session.scalars(query.with_only_columns(Patient.tag)))
    for tag in tags:
        if tag in used:
            raise Conflict("tag_taken", f"tag: another patient already has {tag!r}.")
        used.add(tag)
