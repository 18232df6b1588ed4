"""The calls at which a life is at stake, and the help that a plan sends them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.dispatch.models import Status
from app.geo.point import Point
from app.planning.problem.lending import GRAVEST_SEVERITY
from app.planning.problem.rescue import incident_weights
from app.planning.problem.situation import (
    Job,
    OpenIncident,
    Situation,
    TargetOverrides,
    UnitState,
    WaitingPatient,
)
from app.planning.schemas import Route, Stop, Target
from app.units.models import UnitKind

# What a patient needs, in place of a capability. No capability's key has a space.
TRANSPORT = "an ambulance"
NO_OVERRIDES = TargetOverrides([], [], first=False)


class Call(NamedTuple):
    """A unit's stop in the plan."""

    route: Route
    stop: Stop


@dataclass(frozen=True)
class Life:
    target: Target
    place: Point
    weight: float
    # Those to which no unit has been sent.
    needs: dict[str, int]
    # By unit id, the needs that each unit has met or is meeting.
    met_by: dict[int, list[str]]
    overrides: TargetOverrides
    calls: list[Call]
    # Minutes from now until the plan first helps, or infinity.
    helped_in: float
    work_minutes: float
    together: bool = False
    hospital_id: int | None = None
    # Where a patient was found.
    incident_id: int | None = None

    def is_at_scene_of(self, job: Job) -> bool:
        """Then the unit need not pack up, and leaves no work behind: it takes the patient on."""
        is_here = self.incident_id is not None and job.target.incident_id == self.incident_id
        return is_here and job.status == Status.ON_SCENE

    def open_to(self, unit: UnitState) -> set[str]:
        """The needs that this unit would meet by going there now."""
        if any(job.target == self.target and job.status == Status.QUEUED for job in unit.jobs):
            return set(self.met_by.get(unit.id, [TRANSPORT]))
        is_barred = unit.id in self.overrides.forbidden_unit_ids or unit.id in self.met_by
        is_for_another = (
            self.overrides.pinned_unit_ids and unit.id not in self.overrides.pinned_unit_ids
        )
        if is_barred or is_for_another:
            return set()
        return offers_of(unit) & {*self.needs, *self._sent_from_afar(unit)}

    def _sent_from_afar(self, unit: UnitState) -> Iterator[str]:
        """The needs for which others were sent because this unit was busy, while none is there."""
        if unit.jobs and self.helped_in and not self.together:
            for route, stop in self.calls:
                if (stop.assignment_id or 0) > unit.jobs[0].id:
                    yield from self.met_by.get(route.unit_id, ())


def offers_of(unit: UnitState) -> set[str]:
    return {*unit.capabilities, *([TRANSPORT] if unit.kind == UnitKind.AMBULANCE else [])}


def calls_by_target(routes: Sequence[Route]) -> dict[Target, list[Call]]:
    calls = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            if not stop.hospital_id:
                calls[stop.target].append(Call(route, stop))
    return calls


def starts_in(situation: Situation, stop: Stop) -> float:
    return math.inf if stop.cut_off else max(0, situation.minutes_to(stop.start or stop.arrive))


def lives_of(situation: Situation, calls: Mapping[Target, list[Call]]) -> list[Life]:
    """Incidents of severity 5 or that trap a red patient, and red patients who can be collected."""
    weights = incident_weights(situation)
    reds = [patient for patient in situation.patients if patient.triage == "red"]
    jobs = [job for unit in situation.units for job in unit.jobs if job.triage == "red"]
    trapping = {each.trapped_in for each in reds} | {each.trapped_in for each in jobs}
    lives = [
        _of_incident(situation, each, weights[each.id], calls.get(Target(each.id), []))
        for each in situation.incidents
        if each.severity == GRAVEST_SEVERITY or each.id in trapping
    ]
    waiting = [each for each in reds if each.trapped_in not in weights]
    waiting += [
        WaitingPatient(
            job.target.patient_id or 0, job.place, "red", job.work_minutes, [], None, NO_OVERRIDES
        )
        for job in jobs
        if job.status == Status.QUEUED and job.trapped_in not in weights
    ]
    planned = ((each, calls.get(Target(None, each.id))) for each in waiting)
    return lives + [_of_patient(situation, each, found[0]) for each, found in planned if found]


def _of_incident(
    situation: Situation, incident: OpenIncident, weight: float, calls: list[Call]
) -> Life:
    starts = [starts_in(situation, call.stop) for call in calls]
    has_been_helped = bool(incident.met_by.keys() - {call.route.unit_id for call in calls})
    return Life(
        target=Target(incident.id),
        place=incident.place,
        weight=weight,
        needs=incident.needs,
        met_by=incident.met_by,
        overrides=incident.overrides,
        calls=calls,
        helped_in=0 if has_been_helped else min(starts, default=math.inf),
        work_minutes=incident.work_minutes,
        together=incident.together,
    )


def _of_patient(situation: Situation, patient: WaitingPatient, call: Call) -> Life:
    """The patient keeps the hospital that the plan has found."""
    hospital = call.route.hospital_stop(patient.id)
    return Life(
        target=Target(None, patient.id),
        place=patient.place,
        weight=situation.policy.triage_weights["red"],
        needs={TRANSPORT: 1} if call.stop.is_planned else {},
        met_by={},
        overrides=patient.overrides,
        calls=[call],
        helped_in=starts_in(situation, call.stop),
        work_minutes=((hospital or call.stop).finish - call.stop.arrive).total_seconds() / 60,
        hospital_id=hospital.hospital_id if hospital else None,
        incident_id=patient.incident_id,
    )
