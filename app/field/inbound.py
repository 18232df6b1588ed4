"""Who is coming to a hospital, and when."""

from datetime import UTC, datetime

from app.dispatch.jobs import live_jobs
from app.dispatch.models import Assignment, Status
from app.field.crews import arrival
from app.field.schemas import Inbound, InboundPatient
from app.hospitals.models import Hospital
from app.operations.context import OperationContext
from app.planning.store.plans import latest_plan

UNKNOWN = datetime.max.replace(tzinfo=UTC)


def inbound(ctx: OperationContext, hospital: Hospital) -> Inbound:
    """Details only of dispatched patients: the plan may yet take the others elsewhere."""
    if not ctx.actor.sees_patients:
        ctx.actor.require_hospital(hospital.id)
    routes = latest_plan(ctx).routes
    stops = [stop for route in routes for stop in route.stops if stop.hospital_id == hospital.id]
    expected = {stop.assignment_id: arrival(stop) for stop in stops}
    patients = [
        InboundPatient(
            assignment_id=job.id,
            patient_id=job.patient.id,
            tag=job.patient.tag,
            triage=job.patient.triage,
            requires=job.patient.requires,
            notes=job.patient.notes,
            unit_name=job.unit.name,
            status=job.status,
            arrive=job.time_of(Status.AT_HOSPITAL) or expected.get(job.id),
            overflow=job.overflow,
        )
        for job in live_jobs(ctx, Assignment.hospital_id == hospital.id)
        if job.patient
    ]
    sent = {patient.patient_id for patient in patients}
    return Inbound(
        items=sorted(patients, key=lambda patient: patient.arrive or UNKNOWN),
        planned=sum(stop.is_planned and stop.for_patient_id not in sent for stop in stops),
    )
