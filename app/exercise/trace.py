"""Who went where and when in a replayed event. Times are minutes from its start."""

from datetime import datetime

from pydantic import Field

from app.core.clock import minutes_between
from app.core.schemas import Output
from app.dispatch.jobs import team_complete_at, work_at
from app.dispatch.models import Assignment, Status
from app.incidents.models import Incident
from app.operations.context import OperationContext


class Trip(Output):
    unit: str
    depart: float = Field(description="When its turnout time began")
    start: float | None = Field(description="When work began. Null if it never did")
    end: float
    done: bool = Field(description="False if it was given up, or could not be finished")


class Visit(Trip):
    incident: str


class PatientTrip(Trip):
    patient: str
    hospital: str | None


class Trace(Output):
    visits: list[Visit]
    patient_trips: list[PatientTrip]


def trace_of(ctx: OperationContext, origin: datetime) -> Trace:
    trace = Trace(visits=[], patient_trips=[])
    for job in ctx.all(Assignment):
        trip = dict(_trip(ctx, job, origin))
        if job.incident:
            trace.visits.append(Visit(**trip, incident=job.incident.title))
        elif job.patient:
            hospital = job.hospital.name if job.hospital else None
            trace.patient_trips.append(
                PatientTrip(**trip, patient=job.patient.tag, hospital=hospital)
            )
    return trace


def _trip(ctx: OperationContext, job: Assignment, origin: datetime) -> Trip:
    def minute(time: datetime) -> float:
        return round(minutes_between(origin, time), 3)

    start, end = _start_of_work(ctx, job), job.ended_at or ctx.now
    return Trip(
        unit=job.unit.name,
        depart=minute(job.time_of(Status.DISPATCHED) or job.created_at) + job.pack_up_minutes,
        start=minute(start) if start and start <= end else None,
        end=minute(end),
        done=job.status == Status.DONE,
    )


def _start_of_work(ctx: OperationContext, job: Assignment) -> datetime | None:
    ready_at = job.arrived_at
    if job.incident and job.incident.together:
        ready_at = team_complete_at(job.incident, work_at(ctx, job.incident), {})
    elif job.patient and job.patient.trapped and job.patient.incident_id:
        ready_at = ctx.get(Incident, job.patient.incident_id).closed_at
    return max(job.arrived_at, ready_at) if job.arrived_at and ready_at else None
