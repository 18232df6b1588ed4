"""The after-action report. It can be read at any time, also while the operation goes on."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from app.after_action.cases import Case, harm_of, incident_cases, patient_cases, waits_of
from app.after_action.load import hospital_loads, workloads
from app.after_action.schemas import Backlog, Decisions, Report
from app.dispatch.models import Assignment, Status
from app.incidents.outcomes import count_outcomes
from app.operations.context import OperationContext

SEVERITIES = ("5", "4", "3", "2", "1")
TRIAGES = ("red", "yellow", "green")
BACKLOG_STEPS = 80


def report_on(ctx: OperationContext) -> Report:
    jobs = ctx.all(Assignment)
    incidents, patients = incident_cases(ctx, jobs), patient_cases(ctx, jobs)
    start, end = period_of(ctx, [*incidents, *patients])
    times = [start + (end - start) * (step / BACKLOG_STEPS) for step in range(BACKLOG_STEPS + 1)]
    return Report(
        start=start,
        end=end,
        harm=round(harm_of(ctx, incidents), 1),
        deadlines_missed=sum(
            (case.closed_at or ctx.now) > case.deadline for case in incidents if case.deadline
        ),
        by_severity={group: waits_of(ctx, incidents, group) for group in SEVERITIES},
        by_triage={group: waits_of(ctx, patients, group) for group in TRIAGES},
        units=workloads(ctx, jobs),
        hospitals=hospital_loads(ctx, jobs),
        decisions=_decisions(jobs),
        backlog=[
            Backlog(at=at, incidents=_open_at(incidents, at), patients=_open_at(patients, at))
            for at in dict.fromkeys(times)
        ],
        outcomes=count_outcomes(ctx),
    )


def period_of(ctx: OperationContext, cases: Sequence[Case]) -> tuple[datetime, datetime]:
    start = min((case.reported_at for case in cases), default=ctx.now)
    return start, max([start, *(case.closed_at or ctx.now for case in cases)])


def _open_at(cases: Sequence[Case], time: datetime) -> int:
    return sum(case.is_open_at(time) for case in cases)


def _decisions(jobs: Sequence[Assignment]) -> Decisions:
    followed = Counter(job.followed_plan for job in jobs)
    return Decisions(
        followed=followed[True],
        overruled=followed[False],
        without_plan=followed[None],
        recalled=sum(job.status == Status.RECALLED for job in jobs),
    )
