"""Work out where and when each unit will be free, after the jobs that it has been given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from app.dispatch.models import WITH_PATIENT_ABOARD, Status
from app.geo.point import Point
from app.geo.travel import StraightLines, Travel
from app.planning.problem.situation import HospitalState, Job, Situation, UnitState

# Real jobs differ widely from their estimates, and one that is still going is likely a long one.
# So work that has begun always has this share of its estimate left, or of its time so far.
ESTIMATE_SHARE, ELAPSED_SHARE = 0.5, 0.35
LEAST_OVERRUN_MINUTES = 5.0
# When work that has overrun may end at the soonest, as a share of its estimate.
OVERRUN_SHARE = 0.2


class Leg(NamedTuple):
    """A drive, in minutes from now. `depart` and `arrive` may lie in the past."""

    depart: float
    arrive: float
    estimated: bool = False
    cut_off: bool = False


class FixedStop(NamedTuple):
    job: Job
    hospital: HospitalState | None
    leg: Leg
    finish: float
    overrun: bool = False
    ready_at: float = 0
    team_start: float | None = None
    # By the estimate alone, which is what an ambulance for the trapped should be in time for.
    due: float = 0

    @property
    def start(self) -> float:
        """When work begins, which may lie in the past."""
        waits_until = self.ready_at or self.team_start
        return max(self.leg.arrive, waits_until) if waits_until is not None else self.leg.arrive


@dataclass(frozen=True)
class CommittedUnit:
    """A unit with the timetable of its dispatched work."""

    unit: UnitState
    stops: list[FixedStop]
    place: Point
    free_in: float
    # Whether it can be given more stops.
    is_available: bool


def crew_of(
    situation: Situation,
    unit: UnitState,
    travel: Travel,
    freed: Mapping[int, float],
    team_starts: Mapping[int, float] | None = None,
) -> CommittedUnit:
    """Time a unit's dispatched jobs.

    `freed` has, by incident id, the minutes until its trapped patients can be collected, and
    `team_starts` those until its team begins.
    """
    shift = _Shift(situation, unit, travel)
    for job in unit.jobs:
        if job.status not in WITH_PATIENT_ABOARD:
            team_start = (team_starts or {}).get(job.target.incident_id or 0)
            shift.work(job, freed.get(job.trapped_in or 0, 0), team_start)
        if job.hospital_id:
            shift.hand_over(job, situation.hospitals[job.hospital_id])
    if unit.rest_until:
        shift.clock = max(shift.clock, situation.minutes_to(unit.rest_until))
    on_duty = unit.in_service and (unit.shift_end is None or unit.shift_end > situation.now)
    is_stuck = any(stop.leg.cut_off for stop in shift.stops)
    return CommittedUnit(unit, shift.stops, shift.place, shift.clock, on_duty and not is_stuck)


class _Shift:
    """Follows one unit through its jobs."""

    def __init__(self, situation: Situation, unit: UnitState, travel: Travel) -> None:
        self._situation, self._unit, self._travel = situation, unit, travel
        self.stops: list[FixedStop] = []
        self.place = unit.place
        self.clock = unit.arrives_in

    def work(self, job: Job, ready_at: float, team_start: float | None) -> None:
        leg = self._leg(job, job.place, self._turnout(job), is_there=job.status == Status.ON_SCENE)
        stop = FixedStop(job, None, leg, 0, ready_at=ready_at, team_start=team_start)
        revised = self._situation.minutes_to(job.expected_finish) if job.expected_finish else None
        # An estimate that ran out before the crew got there says nothing about the work.
        if revised is not None and revised < leg.arrive:
            revised = None
        self._add(stop, job.place, job.work_minutes, revised)

    def hand_over(self, job: Job, hospital: HospitalState) -> None:
        leg = self._leg(job, hospital.place, 0, is_there=job.status == Status.AT_HOSPITAL)
        self._add(FixedStop(job, hospital, leg, 0), hospital.place, hospital.handover_minutes)

    def _add(
        self, stop: FixedStop, place: Point, estimate: float, revised: float | None = None
    ) -> None:
        """`revised` is when the crew says that it will finish, which is believed until then."""
        finish = due = stop.start + estimate if revised is None else revised
        rest = max(ESTIMATE_SHARE * estimate, ELAPSED_SHARE * -stop.start) if estimate else 0
        if overrun := bool(due < 0 and estimate):
            finish = max(rest, LEAST_OVERRUN_MINUTES)
            due = max(OVERRUN_SHARE * estimate, LEAST_OVERRUN_MINUTES)
        elif revised is None or due < 0:
            finish = max(due, rest)
        self.stops.append(stop._replace(finish=finish, overrun=overrun, due=max(0, due)))
        self.place, self.clock = place, finish

    def _turnout(self, job: Job) -> float:
        """The minutes that the crew has yet to stand before it sets off."""
        usual = self._situation.policy.turnout_minutes
        if job.status == Status.DISPATCHED:
            return max(0, self._situation.minutes_to(job.status_at) + job.pack_up_minutes + usual)
        return usual if job.status == Status.QUEUED else 0

    def _leg(self, job: Job, goal: Point, turnout: float, *, is_there: bool) -> Leg:
        if is_there:
            since = self._situation.minutes_to(job.status_at)
            return Leg(since, since)
        depart = self.clock
        if self._unit.under_way_since and not self.stops:
            depart = self._situation.minutes_to(self._unit.under_way_since)
        road = self._travel.route(self.place, goal, self._unit.mover)
        route = road or StraightLines().route(self.place, goal, self._unit.mover)
        arrive = max(0, depart + turnout + route.minutes)
        return Leg(depart, arrive, route.estimated, cut_off=road is None)
