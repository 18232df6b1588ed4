"""What the difference between two plans means for those who wait."""

from statistics import fmean
from typing import Literal, NamedTuple

from pydantic import Field

from app.core.schemas import Output
from app.planning.names import is_hospital, target_of
from app.planning.schemas import Target
from app.planning.search.drafts import DraftPlan
from app.planning.search.joining import join
from app.planning.search.timetable import crews_of, unserved_of
from app.units.models import MEDICAL

LEVELS = ("5", "4", "3", "2", "1", "red", "yellow", "green")


class Timing(NamedTuple):
    """Minutes from now until the first unit arrives, and until the work or the handover ends."""

    arrive: float
    finish: float
    last_arrive: float = 0  # of the last unit, or at the hospital
    arrivals: tuple[float, ...] = ()  # of each unit, in order


class Times(Output):
    """Minutes from now."""

    mean_arrival: float = Field(description="Until the first unit is there")
    mean_finish: float = Field(description="Until the work ends, or the patient is handed over")
    last_finish: float

    @classmethod
    def of(cls, timings: list[Timing]) -> "Times":
        return cls(
            mean_arrival=round(fmean(each.arrive for each in timings), 2),
            mean_finish=round(fmean(each.finish for each in timings), 2),
            last_finish=round(max(each.finish for each in timings), 2),
        )


class Waits(Output):
    by: Literal["severity", "triage"]
    level: str
    count: int
    before: Times
    after: Times


class Counts(Output):
    unserved: int = Field(description="Needs and patients that nobody is planned for")
    over_capacity: int = Field(description="Waiting patients for whom no bed is left")
    deadlines_missed: int


class Effect(Output):
    """Times cover those who get the same help in both plans. The counts tell of the rest."""

    minutes_saved: float = Field(description="Summed over incidents and patients, until finished")
    weighted_minutes_saved: float = Field(description="Each times its weight today")
    waits: list[Waits]
    counts_before: Counts
    counts_after: Counts


def effect_of(before: DraftPlan, after: DraftPlan) -> Effect:
    pairs, levels = comparable(before, after), levels_of(before)
    policy = before.situation.policy
    weights = policy.severity_weights | policy.triage_weights
    saved = {target: old.finish - new.finish for target, (old, new) in pairs.items()}
    groups = {level: [pairs[key] for key in pairs if levels[key] == level] for level in LEVELS}
    return Effect(
        minutes_saved=round(sum(saved.values()), 1),
        weighted_minutes_saved=round(sum(weights[levels[key]] * saved[key] for key in saved), 1),
        waits=[
            Waits(
                by="severity" if level.isdigit() else "triage",
                level=level,
                count=len(group),
                before=Times.of([old for old, _ in group]),
                after=Times.of([new for _, new in group]),
            )
            for level, group in groups.items()
            if group
        ],
        counts_before=counts_of(before),
        counts_after=counts_of(after),
    )


def comparable(before: DraftPlan, after: DraftPlan) -> dict[Target, tuple[Timing, Timing]]:
    old, new = timings_of(before), timings_of(after)
    lacked, lacks = _lacking(before), _lacking(after)
    return {
        key: (old[key], new[key]) for key in old if key in new and lacked.get(key) == lacks.get(key)
    }


def timings_of(draft: DraftPlan) -> dict[Target, Timing]:
    """For open incidents, and for patients who have no ambulance yet."""
    fixed = (stop for crew in crews_of(draft.situation, draft.rescue) for stop in crew.stops)
    at_incidents = (stop for stop in fixed if stop.job.target.incident_id)
    visits = [(stop.job.target, max(0, stop.start), stop.finish) for stop in at_incidents]
    for answer in draft.answers:
        for route in answer.evaluation.visits.values():
            for visit in route:
                target = visits[-1][0] if is_hospital(visit.id) else target_of(visit.id)
                ready_at = answer.posed.stops[visit.id].get("ready_at", 0)
                team_start = answer.evaluation.team_starts.get(visit.id, 0)
                visits.append((target, max(visit.arrive, ready_at, team_start), visit.finish))
    timings: dict[Target, Timing] = {}
    for target, arrive, finish in visits:
        known = timings.get(target, Timing(arrive, finish))
        timings[target] = Timing(
            min(known.arrive, arrive),
            max(known.finish, finish),
            max(known.last_arrive, arrive),
            tuple(sorted((*known.arrivals, arrive))),
        )
    return timings


def levels_of(draft: DraftPlan) -> dict[Target, str]:
    levels = {Target(each.id): str(each.severity) for each in draft.situation.incidents}
    return levels | {Target(patient_id=each.id): each.triage for each in draft.situation.patients}


def counts_of(draft: DraftPlan) -> Counts:
    timings, situation = timings_of(draft), draft.situation
    return Counts(
        unserved=sum(_lacking(draft).values()),
        over_capacity=len(draft.ambulance.evaluation.over_capacity),
        deadlines_missed=sum(
            timing.finish > situation.minutes_to(each.deadline)
            for each in situation.incidents
            if each.deadline and (timing := timings.get(Target(each.id)))
        ),
    )


def _lacking(draft: DraftPlan) -> dict[Target, int]:
    unserved = [each for answer in draft.answers for each in unserved_of(answer)]
    if any(MEDICAL in each.missing for each in unserved):
        unserved = join(draft, {}).unserved
    return {each.target: sum(each.missing.values()) or 1 for each in unserved}
