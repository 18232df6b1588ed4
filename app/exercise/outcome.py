"""How a simulated event went."""

from pydantic import Field

from app.after_action.report import report_on
from app.after_action.schemas import Spread, Waits
from app.core.clock import minutes_between
from app.core.schemas import Output
from app.exercise.models import Exercise
from app.exercise.truth import Known, true_minutes
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.units.models import Unit


class Outcome(Output):
    """Times are minutes from the call, and means unless they say otherwise."""

    harm: float = Field(description="Severity weight times minutes to completion, summed")
    least_harm: float = Field(description="That of the work alone, which no plan can avoid")
    incidents: int
    patients: int
    unfinished: int = Field(description="Incidents and patients that could not be dealt with")
    severity_5_wait: float | None = Field(description="Until the first unit is there")
    severity_5_completion: float | None
    red_wait: float | None = Field(description="Until the handover at a hospital")
    longest_wait: float = Field(description="Of any incident, until the first unit is there")
    deadlines_missed: int
    minutes: float = Field(description="From the first call until the last is dealt with")
    plans: int
    next_stop_changes: int = Field(description="Times that a new plan moved a unit's next stop")
    by_severity: dict[str, Waits]
    by_triage: dict[str, Waits]


def outcome_of(
    ctx: OperationContext, plans: int, next_stop_changes: int, known: Known | None = None
) -> Outcome:
    report = report_on(ctx)
    incidents, patients = report.by_severity.values(), report.by_triage.values()
    return Outcome(
        harm=report.harm,
        least_harm=round(_least_harm(ctx, known or {}), 1),
        incidents=sum(each.calls for each in incidents),
        patients=sum(each.calls for each in patients),
        unfinished=sum(each.open for each in (*incidents, *patients)),
        severity_5_wait=_mean(report.by_severity["5"].to_arrival),
        severity_5_completion=_mean(report.by_severity["5"].to_completion),
        red_wait=_mean(report.by_triage["red"].to_completion),
        longest_wait=max((it.to_arrival.longest for it in incidents if it.to_arrival), default=0),
        deadlines_missed=report.deadlines_missed,
        minutes=round(minutes_between(report.start, report.end), 1),
        plans=plans,
        next_stop_changes=next_stop_changes,
        by_severity=report.by_severity,
        by_triage=report.by_triage,
    )


def _least_harm(ctx: OperationContext, known: Known) -> float:
    """As if the fastest capable units were at every incident the moment that it is reported."""
    exercise, units = ctx.session.get_one(Exercise, ctx.operation_id), ctx.all(Unit)
    harm = 0.0
    for incident in ctx.all(Incident):
        paces = (
            pace
            for need, count in incident.requires.items()
            for pace in sorted(unit.pace for unit in units if need in unit.offers)[:count]
        )
        work = true_minutes(exercise, incident, incident.work_minutes)
        minutes = known.get(incident.external_ref or "", work) * max(paces, default=0)
        harm += ctx.operation.severity_weights[str(incident.severity)] * minutes
    return harm


def _mean(spread: Spread | None) -> float | None:
    return spread.mean if spread else None
