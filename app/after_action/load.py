"""How much each unit and each hospital had to do."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from app.after_action.schemas import HospitalLoad, Workload
from app.core.clock import minutes_between
from app.dispatch.models import Assignment, Status
from app.hospitals.models import Hospital
from app.operations.context import OperationContext
from app.units.models import Unit

TRAVELLING = (Status.DISPATCHED, Status.EN_ROUTE, Status.TRANSPORTING)
WORKING = (Status.ON_SCENE, Status.AT_HOSPITAL)


def workloads(ctx: OperationContext, jobs: Sequence[Assignment]) -> list[Workload]:
    minutes: defaultdict[tuple[int, str], float] = defaultdict(float)
    for job in jobs:
        times = [datetime.fromisoformat(step["at"]) for step in job.steps]
        for step, start, end in zip(job.steps, times, [*times[1:], ctx.now], strict=True):
            minutes[job.unit_id, step["status"]] += max(0, minutes_between(start, end))
    done = Counter(job.unit_id for job in jobs if job.status == Status.DONE)
    return [
        Workload(
            unit_id=unit.id,
            name=unit.name,
            kind=unit.kind,
            jobs=done[unit.id],
            travel_minutes=round(sum(minutes[unit.id, status] for status in TRAVELLING), 1),
            work_minutes=round(sum(minutes[unit.id, status] for status in WORKING), 1),
        )
        for unit in ctx.all(Unit)
    ]


def hospital_loads(ctx: OperationContext, jobs: Sequence[Assignment]) -> list[HospitalLoad]:
    arrived = defaultdict(list)
    for job in jobs:
        if job.has_arrived:
            arrived[job.hospital_id].append(job)
    return [
        HospitalLoad(
            hospital_id=hospital.id,
            name=hospital.name,
            patients=len(arrived[hospital.id]),
            over_capacity=sum(job.overflow for job in arrived[hospital.id]),
            busiest_hour=_most_in_an_hour(arrived[hospital.id]),
        )
        for hospital in ctx.all(Hospital)
    ]


def _most_in_an_hour(jobs: Sequence[Assignment]) -> int:
    times = sorted(job.time_of(Status.AT_HOSPITAL) or job.status_at for job in jobs)
    ends = (bisect_left(times, time + timedelta(hours=1)) for time in times)
    return max((end - start for start, end in enumerate(ends)), default=0)
