"""Which units could be taken off their work, how soon they would be there, and at what price."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.closures.journeys import Journey
from app.dispatch.models import Status
from app.geo.point import Floats, Point, as_array, great_circle_km
from app.geo.travel import MINUTES_PER_KM
from app.maps.service import travel_for
from app.planning.problem.rescue import incident_weights
from app.planning.problem.situation import Job, Situation, UnitState
from app.planning.reassignment.lives import TRANSPORT, Life, offers_of
from app.planning.schemas import Route, Target

# The gravest incident that a unit may be taken from.
MOST_SEVERITY_LEFT = 3
CAN_BE_LEFT = (Status.DISPATCHED, Status.EN_ROUTE, Status.ON_SCENE)
# For each need, the units nearest in a straight line whose way by road is worked out.
MOST_ROUTED = 3


class Option(NamedTuple):
    """A unit that could be there in so many minutes, by leaving a job or else once it is free."""

    minutes: float
    unit: UnitState
    leaves: Job | None = None


class Fleet:
    def __init__(
        self, situation: Situation, routes: Sequence[Route], lives: Collection[Target]
    ) -> None:
        self._situation, self._lives = situation, lives
        self._routes = {route.unit_id: route for route in routes}
        self._units = [
            unit
            for unit in situation.units
            if unit.id in self._routes and unit.in_service and not self._ends_shift(unit, 0)
        ]
        self._incidents = {each.id: each for each in situation.incidents}
        self._travel = travel_for(situation.terrain)
        self.movable = {unit.id: unit for unit in self._units if self._is_on_lesser_work(unit)}

    def taken_off_work(self, life: Life) -> list[Option]:
        units = [unit for unit in self.movable.values() if self._may_go(unit, life)]
        policy, options = self._situation.policy, []
        for unit in self._nearest(life, units, [unit.place for unit in units]):
            job = unit.jobs[0]
            origin = Journey(unit.place, unit.under_way_since, job.place, unit.mover).position(
                self._travel, self._situation.now
            )
            must_pack = job.status == Status.ON_SCENE and not life.is_at_scene_of(job)
            packing = policy.pack_up_minutes if must_pack else 0
            minutes = packing + self._minutes(unit, origin, life.place)
            if not self._ends_shift(unit, minutes + life.work_minutes * unit.pace):
                options.append(Option(minutes, unit, job))
        return options

    def when_free(self, life: Life) -> list[Option]:
        units = [unit for unit in self._units if self._may_go(unit, life)]
        planned = {call.route.unit_id for call in life.calls}
        soonest = self._nearest(life, units, [self._free_place(unit) for unit in units], wait=True)
        return [
            Option(self._free_in(it) + self._minutes(it, self._free_place(it), life.place), it)
            for it in units
            if it.id in planned or it in soonest
        ]

    def weight_of(self, target: Target) -> float:
        return self._weights.get(target, 0)

    def delay_of(self, option: Option, life: Life) -> float | None:
        """How much later the work left behind would end, by a rough count. None if never.

        It is done again in full, by whichever capable unit is first through with graver work.
        """
        unit, job = option.unit, option.leaves
        assert job
        if life.is_at_scene_of(job):
            return 0
        incident = self._incidents.get(job.target.incident_id or 0)
        needs = set(incident.met_by[unit.id]) if incident else {TRANSPORT}
        barred = incident.overrides.forbidden_unit_ids if incident else []
        weight, starts = self.weight_of(job.target), []
        for other in self._units:
            if other is unit:
                free_in = option.minutes + life.work_minutes * (unit.pace if incident else 1)
                starts.append((other, life.place, free_in))
            elif needs & offers_of(other) and other.id not in barred:
                starts.append((other, *self._after_graver_work(other, weight)))
        drives = self._rough_minutes([it[0] for it in starts], [it[1] for it in starts], job.place)
        ends = [
            (other, free_in + drive + job.work_minutes * (other.pace / unit.pace))
            for (other, _, free_in), drive in zip(starts, drives.tolist(), strict=True)
        ]
        end = min((end for other, end in ends if not self._ends_shift(other, end)), default=None)
        due = self._situation.minutes_to(self._routes[unit.id].stops[0].finish)
        return None if end is None else max(0, end - due)

    def _is_on_lesser_work(self, unit: UnitState) -> bool:
        """Never to and fro: a unit that has come back to a job is left to finish it."""
        job = unit.jobs[0] if unit.jobs else None
        if job is None or job.status not in CAN_BE_LEFT:
            return False
        if (unit.id, job.target) in self._situation.recalls or job.target in self._lives:
            return False
        incident = self._incidents.get(job.target.incident_id or 0)
        if incident is None:
            return job.triage == "green"
        is_ordered = incident.overrides.first or unit.id in incident.overrides.pinned_unit_ids
        is_lesser = incident.severity <= MOST_SEVERITY_LEFT
        return is_lesser and not (is_ordered or incident.together or incident.id in self._trapping)

    def _may_go(self, unit: UnitState, life: Life) -> bool:
        """A unit that is due at another life next stays with that one."""
        if (unit.id, life.target) in self._situation.recalls or not life.open_to(unit):
            return False
        stops = self._routes[unit.id].stops
        coming = (it.target for it in stops if it.state in ("planned", Status.QUEUED))
        following = next(coming, None)
        return following == life.target or following not in self._lives

    def _nearest(
        self, life: Life, units: list[UnitState], origins: list[Point], *, wait: bool = False
    ) -> list[UnitState]:
        minutes = self._rough_minutes(units, origins, life.place)
        if wait:
            minutes += [self._free_in(unit) for unit in units]
        ranked = [(units[at], life.open_to(units[at])) for at in np.argsort(minutes, kind="stable")]
        chosen: dict[int, UnitState] = {}
        for need in sorted({need for _, needs in ranked for need in needs}):
            able = [unit for unit, needs in ranked if need in needs]
            chosen |= {unit.id: unit for unit in able[: MOST_ROUTED + life.needs.get(need, 0)]}
        return list(chosen.values())

    def _minutes(self, unit: UnitState, origin: Point, goal: Point) -> float:
        route = self._travel.route(origin, goal, unit.mover)
        return self._situation.policy.turnout_minutes + (route.minutes if route else np.inf)

    def _rough_minutes(self, units: list[UnitState], origins: list[Point], goal: Point) -> Floats:
        km = great_circle_km(as_array(origins), np.array(goal))
        pace = np.array([unit.mover.factor for unit in units]) * MINUTES_PER_KM
        drive: Floats = km * pace * self._situation.terrain.detour_factor
        return drive + self._situation.policy.turnout_minutes

    def _free_in(self, unit: UnitState) -> float:
        return max(0, self._situation.minutes_to(self._routes[unit.id].free_at))

    def _free_place(self, unit: UnitState) -> Point:
        if not unit.jobs:
            return unit.place
        last = unit.jobs[-1]
        return self._situation.hospitals[last.hospital_id].place if last.hospital_id else last.place

    def _after_graver_work(self, unit: UnitState, weight: float) -> tuple[Point, float]:
        """Where and when the unit is through with its planned stops that weigh more than this."""
        for stop in reversed(self._routes[unit.id].stops):
            target = Target(None, stop.for_patient_id) if stop.hospital_id else stop.target
            if stop.is_planned and self.weight_of(target) > weight:
                hospital = self._situation.hospitals.get(stop.hospital_id or 0)
                place = hospital.place if hospital else self._places[target]
                return place, self._situation.minutes_to(stop.finish)
        return self._free_place(unit), self._free_in(unit)

    def _ends_shift(self, unit: UnitState, minutes: float) -> bool:
        return unit.shift_end is not None and self._situation.minutes_to(unit.shift_end) < minutes

    @cached_property
    def _trapping(self) -> set[int | None]:
        jobs = (job.trapped_in for unit in self._situation.units for job in unit.jobs)
        return {*jobs, *(patient.trapped_in for patient in self._situation.patients)}

    @cached_property
    def _places(self) -> Mapping[Target, Point]:
        places = {Target(each.id): each.place for each in self._situation.incidents}
        return places | {Target(None, each.id): each.place for each in self._situation.patients}

    @cached_property
    def _weights(self) -> Mapping[Target, float]:
        situation, triage = self._situation, self._situation.policy.triage_weights
        weights = {Target(key): weight for key, weight in incident_weights(situation).items()}
        weights |= {Target(None, each.id): triage[each.triage] for each in situation.patients}
        jobs = (job for unit in situation.units for job in unit.jobs)
        return weights | {job.target: triage[job.triage] for job in jobs if job.triage in triage}
