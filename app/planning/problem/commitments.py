"""Work out where and when each unit will be free, after the jobs that it has been given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from app.dispatch.models import WITH_PATIENT_ABOARD, Status
from app.geo.point import Point
from app.geo.travel import StraightLines, Travel
from app.planning.problem.situation import HospitalState, Job, Situation, UnitState

# Work that has overrun is not taken to end this instant, or its unit would look free for ever.
OVERRUN_SHARE = 0.2
LEAST_OVERRUN_MINUTES = 5.0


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
    situation: Situation, unit: UnitState, travel: Travel, freed: Mapping[int, float]
) -> CommittedUnit:
    """Time a unit's dispatched jobs.

    `freed` has, by incident id, the minutes until its trapped patients can be collected.
    """
    shift = _Shift(situation, unit, travel)
    for job in unit.jobs:
        if job.status not in WITH_PATIENT_ABOARD:
            shift.work(job, freed.get(job.trapped_in or 0, 0))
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

    def work(self, job: Job, ready_at: float) -> None:
        leg = self._leg(job, job.place, self._turnout(job), is_there=job.status == Status.ON_SCENE)
        due = (max(leg.arrive, ready_at) if ready_at else leg.arrive) + job.work_minutes
        if job.expected_finish:
            revised = self._situation.minutes_to(job.expected_finish)
            # An estimate that ran out before the crew got there says nothing about the work.
            due = revised if revised >= leg.arrive else due
        self._add(FixedStop(job, None, leg, due, ready_at=ready_at), job.place, job.work_minutes)

    def hand_over(self, job: Job, hospital: HospitalState) -> None:
        leg = self._leg(job, hospital.place, 0, is_there=job.status == Status.AT_HOSPITAL)
        stop = FixedStop(job, hospital, leg, leg.arrive + hospital.handover_minutes)
        self._add(stop, hospital.place, hospital.handover_minutes)

    def _add(self, stop: FixedStop, place: Point, estimate: float) -> None:
        if stop.finish < 0:
            allowance = max(LEAST_OVERRUN_MINUTES, OVERRUN_SHARE * estimate)
            stop = stop._replace(finish=allowance if estimate else 0, overrun=bool(estimate))
        self.stops.append(stop)
        self.place, self.clock = place, stop.finish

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
