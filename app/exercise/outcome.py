"""How a simulated event went."""

from pydantic import Field

from app.after_action.schemas import Report, Spread, Waits
from app.core.clock import minutes_between
from app.core.schemas import Output


class Outcome(Output):
    """Times are minutes from the call, and means unless they say otherwise."""

    harm: float = Field(description="Severity weight times minutes to completion, summed")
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


def outcome_of(report: Report, plans: int, next_stop_changes: int) -> Outcome:
    incidents, patients = report.by_severity.values(), report.by_triage.values()
    return Outcome(
        harm=report.harm,
        incidents=sum(each.calls for each in incidents),
        patients=sum(each.calls for each in patients),
        unfinished=sum(each.open for each in (*incidents, *patients)),
        severity_5_wait=_mean(report.by_severity["5"].to_arrival),
        severity_5_completion=_mean(report.by_severity["5"].to_completion),
        red_wait=_mean(report.by_triage["red"].to_completion),
        longest_wait=max(each.to_arrival.longest for each in incidents if each.to_arrival),
        deadlines_missed=report.deadlines_missed,
        minutes=round(minutes_between(report.start, report.end), 1),
        plans=plans,
        next_stop_changes=next_stop_changes,
        by_severity=report.by_severity,
        by_triage=report.by_triage,
    )


def _mean(spread: Spread | None) -> float | None:
    return spread.mean if spread else None
