"""How long work on scene and handovers really took."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from app.after_action.times.arrivals import LEAST_MINUTES
from app.after_action.times.schemas import DurationEstimate
from app.capabilities.service import catalogue
from app.core.clock import minutes_between
from app.dispatch.models import Assignment, Status
from app.operations.context import OperationContext
from app.patients.models import Triage, usual_service_minutes

LEAST_JOBS = 5
# A time above this multiple of the median is taken for a report that was forgotten.
FORGOTTEN_FACTOR = 6
# An estimate is offered if it differs from the setting by more than this share.
LEAST_CHANGE = 0.1


class Subject(NamedTuple):
    what: Literal["work", "service", "handover"]
    key: str
    name: str
    current_minutes: float


def estimate_durations(ctx: OperationContext, jobs: Iterable[Assignment]) -> list[DurationEstimate]:
    samples = defaultdict(list)
    for job in jobs:
        for subject, minutes in _durations(ctx, job):
            if minutes >= LEAST_MINUTES:
                samples[subject].append(minutes)
    order = sorted(
        samples, key=lambda it: (("work", "service", "handover").index(it.what), it.name)
    )
    return [_estimate(subject, samples[subject]) for subject in order]


def _durations(ctx: OperationContext, job: Assignment) -> Iterator[tuple[Subject, float]]:
    """Time on scene counts only where none of it was spent waiting for a team or a rescue."""
    operation = ctx.operation
    if job.incident and job.covers and not job.incident.together:
        known = catalogue(ctx)
        usual = {
            key: operation.usual_work_minutes.get(key, known[key].work_minutes)
            for key in job.incident.requires
        }
        # An incident is estimated by its longest need, so that is the one to learn about.
        key = max(job.covers, key=lambda key: usual.get(key, 0))
        if key in usual:
            minutes = _between(job, Status.ON_SCENE, Status.DONE) / job.unit.pace
            yield Subject("work", key, known[key].name, usual[key]), minutes
    if job.patient and not job.patient.trapped:
        triage = job.patient.triage.planned_as
        if triage.is_transported == bool(job.hospital) and triage != Triage.BLACK:
            usual_minutes = usual_service_minutes(operation, triage)
            leaving = Status.TRANSPORTING if job.hospital else Status.DONE
            subject = Subject("service", triage, triage.capitalize(), usual_minutes)
            yield subject, _between(job, Status.ON_SCENE, leaving)
    if hospital := job.hospital:
        subject = Subject("handover", str(hospital.id), hospital.name, hospital.handover_minutes)
        yield subject, _between(job, Status.AT_HOSPITAL, Status.DONE)


def _between(job: Assignment, first: Status, last: Status) -> float:
    """0 if either step was skipped."""
    start, end = job.time_of(first), job.time_of(last)
    return minutes_between(start, end) if start and end else 0


def _estimate(subject: Subject, sample: list[float]) -> DurationEstimate:
    times = np.array(sample)
    times = times[times <= FORGOTTEN_FACTOR * np.median(times)]
    mean = round(float(times.mean()), 1)
    lower, upper = np.percentile(times, [25, 75]).round(1).tolist()
    differs = abs(mean - subject.current_minutes) > LEAST_CHANGE * subject.current_minutes
    return DurationEstimate(
        **subject._asdict(),
        jobs=len(times),
        minutes=mean,
        lower_quartile=lower,
        upper_quartile=upper,
        offered=len(times) >= LEAST_JOBS and differs,
    )
