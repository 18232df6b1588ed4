"""Patients who are trapped at a closed incident. Nobody will come to free them."""

from collections.abc import Iterable, Sequence

from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment, Review
from app.dispatch.reviews import raise_review, withdraw_where
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.patients.models import Patient, Triage
from app.patients.schemas import NewPatient
from app.patients.service import IS_OPEN, create_patients

REASON = "trapped_at_closed"


def report_patients(ctx: OperationContext, batch: Sequence[NewPatient]) -> list[Patient]:
    """As `patients.service.create_patients`, with a review for each who is trapped in vain."""
    patients = create_patients(ctx, batch)
    for patient in patients:
        _raise_if_stranded(ctx, patient)
    return patients


def review_trapped_at(ctx: OperationContext, incident: Incident) -> None:
    """After a dispatcher has closed or reopened it. If its needs were met, its people are free."""
    at_incident = Patient.incident_id == incident.id
    review_trapped(ctx, ctx.all(Patient, IS_OPEN, Patient.trapped.is_(True), at_incident))


def review_trapped(ctx: OperationContext, patients: Iterable[Patient]) -> None:
    for patient in patients:
        if not _raise_if_stranded(ctx, patient):
            withdraw_where(ctx, Review.reason == REASON, Review.patient_id == patient.id)


def _raise_if_stranded(ctx: OperationContext, patient: Patient) -> bool:
    is_waiting = patient.closed_at is None and patient.triage != Triage.BLACK
    if not (patient.trapped and patient.incident_id and is_waiting):
        return False
    incident = ctx.get(Incident, patient.incident_id)
    is_aboard = Assignment.patient_id == patient.id, Assignment.status.in_(WITH_PATIENT_ABOARD)
    if incident.is_open or ctx.all(Assignment, *is_aboard):
        return False
    message = (
        f"{patient.label} is trapped at {incident.title}, which is closed. "
        "Reopen the incident, or mark the patient as no longer trapped."
    )
    review = raise_review(ctx, REASON, message, about=patient, parameters={})
    review.incident_id = incident.id
    ctx.warn(REASON, message)
    return True
