"""Which ambulances the rescue problem may use for a medical need, and at which incidents.

An ambulance makes its incident visits before it goes to any planned patient. So it is lent to an
incident only if that relieves more weight a minute than the patient whom it would serve next.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.dispatch.models import Status
from app.geo.point import Floats, Point, as_array, great_circle_km
from app.geo.travel import MINUTES_PER_KM, Travel
from app.planning.problem.commitments import CommittedUnit, crew_of
from app.planning.problem.situation import OpenIncident, Situation, WaitingPatient
from app.units.models import MEDICAL, UnitKind

GRAVEST_SEVERITY = 5
# Where a rescue unit could meet the need too, an incident must outweigh a patient this many times.
MARGIN_WITH_MEDICS = 2.0
# About how long a patient keeps an ambulance, for ranking those who are still trapped.
USUAL_TRIP_MINUTES = 30


class Loans(NamedTuple):
    # The ambulances that take part in the rescue problem. Some are only at an incident already.
    unit_ids: frozenset[int] = frozenset()
    # By incident id, those that may go there.
    allowed: Mapping[int, set[int]] = {}

    def applied_to(self, incident: OpenIncident) -> OpenIncident:
        """The incident with the other ambulances forbidden."""
        if not self.unit_ids or MEDICAL not in incident.needs:
            return incident
        barred = self.unit_ids - self.allowed.get(incident.id, set())
        forbidden = [*incident.overrides.forbidden_unit_ids, *barred]
        return incident._replace(
            overrides=incident.overrides._replace(forbidden_unit_ids=forbidden)
        )


class Visits(NamedTuple):
    """What the rescue plan has ambulances do before their patients."""

    # By incident id, the minutes until a team begins to which one has been sent.
    team_starts: Mapping[int, float] = {}
    # By unit id, where and in how many minutes its last planned visit ends.
    ends: Mapping[int, tuple[Point, float]] = {}

    def after(self, crew: CommittedUnit) -> CommittedUnit:
        if crew.unit.id not in self.ends:
            return crew
        place, free_in = self.ends[crew.unit.id]
        return replace(crew, place=place, free_in=free_in)


class _Claim(NamedTuple):
    """What an ambulance would do for its next patient."""

    weight_a_minute: float = 0
    is_red: bool = False


def lend_ambulances(situation: Situation, travel: Travel, weights: Mapping[int, float]) -> Loans:
    """`weights` are the incidents', by id."""
    ambulances = [unit for unit in situation.units if unit.kind == UnitKind.AMBULANCE]
    at_incidents = {it.id for it in ambulances if any(job.target.incident_id for job in it.jobs)}
    calls = [each for each in situation.incidents if MEDICAL in each.needs]
    if not (calls and ambulances):
        return Loans(frozenset(at_incidents))
    open_ids = weights.keys()
    # When one that is waiting for a trapped patient will be free depends on the rescue plan.
    free = [it for it in ambulances if all(job.trapped_in not in open_ids for job in it.jobs)]
    crews = [crew for unit in free if (crew := crew_of(situation, unit, travel, {})).is_available]
    lender = _Lender(situation, crews)
    allowed = {call.id: lender.allowed_at(call, weights[call.id]) for call in calls if crews}
    return Loans(frozenset(at_incidents.union(*allowed.values())), allowed)


class _Lender:
    """Its times are rough, by straight lines: they only rank the calls."""

    def __init__(self, situation: Situation, crews: list[CommittedUnit]) -> None:
        self._situation = situation
        self._ids = [crew.unit.id for crew in crews]
        self._places = as_array([crew.place for crew in crews])
        self._free_in = np.array([crew.free_in for crew in crews])
        self._minutes_a_km = np.array([crew.unit.mover.factor for crew in crews], dtype=float)
        self._minutes_a_km *= MINUTES_PER_KM * situation.terrain.detour_factor
        self._hospitals = [each for each in situation.hospitals.values() if each.is_receiving]
        self._medics = {
            unit.id
            for unit in situation.units
            if unit.kind == UnitKind.RESCUE and unit.in_service and MEDICAL in unit.capabilities
        }
        self._trapping = {patient.trapped_in for patient in situation.patients}
        self._claims = self._next_patients()

    def allowed_at(self, incident: OpenIncident, weight: float) -> set[int]:
        barred = {*incident.overrides.forbidden_unit_ids, *incident.met_by}
        lacking = incident.needs[MEDICAL] - len(self._medics - barred)
        worth = weight / np.maximum(self._drives_to(incident.place) + incident.work_minutes, 1)
        if incident.overrides.first:
            worth[:] = math.inf
        margin = 1 if lacking > 0 else MARGIN_WITH_MEDICS
        offers = [
            it for it in zip(self._claims, self._ids, worth, strict=True) if it[1] not in barred
        ]
        if not (incident.severity == GRAVEST_SEVERITY or incident.overrides.first):
            # However quick the job, it never keeps a red patient waiting.
            offers = [it for it in offers if not it[0].is_red]
        allowed = {key for claim, key, gain in offers if gain > margin * claim.weight_a_minute}
        if incident.together or incident.id in self._trapping:
            # Others cannot go on without it, so only a red patient comes first.
            spare = [key for claim, key, _ in sorted(offers) if not claim.is_red]
            allowed.update(spare[: max(0, lacking)])
        return allowed | set(incident.overrides.pinned_unit_ids).intersection(self._ids)

    def _next_patients(self) -> list[_Claim]:
        """The most urgent patients each claim the ambulance that would be there soonest."""
        weights, claims = self._situation.policy.triage_weights, [_Claim()] * len(self._ids)
        trapped_for = _rescue_times(self._situation)
        patients = sorted(
            self._situation.patients,
            key=lambda it: (
                not it.overrides.first,
                -weights[it.triage] / (USUAL_TRIP_MINUTES + trapped_for.get(it.trapped_in or 0, 0)),
            ),
        )
        unclaimed = np.ones(len(self._ids), dtype=bool)
        for patient in patients:
            if not unclaimed.any():
                break
            able = unclaimed & ~np.isin(self._ids, patient.overrides.forbidden_unit_ids)
            if pinned := patient.overrides.pinned_unit_ids:
                able &= np.isin(self._ids, pinned)
            if not able.any():
                continue
            arrivals = self._free_in + self._drives_to(patient.place)
            at = int(np.where(able, arrivals, math.inf).argmin())
            start = max(arrivals[at], trapped_for.get(patient.trapped_in or 0, 0))
            minutes = start - self._free_in[at] + self._from_arrival(patient, at)
            rate = (
                math.inf if patient.overrides.first else weights[patient.triage] / max(minutes, 1)
            )
            is_red = patient.triage == "red" and patient.trapped_in not in trapped_for
            claims[at], unclaimed[at] = _Claim(rate, is_red), False
        return claims

    def _drives_to(self, place: Point) -> Floats:
        km = great_circle_km(self._places, np.array(place))
        minutes: Floats = km * self._minutes_a_km + self._situation.policy.turnout_minutes
        return minutes

    def _from_arrival(self, patient: WaitingPatient, at: int) -> float:
        """Until the ambulance is free again."""
        if patient.triage == "green" or not self._hospitals:
            return patient.service_minutes
        km = great_circle_km(
            as_array([it.place for it in self._hospitals]), np.array(patient.place)
        )
        onward = km * self._minutes_a_km[at] + [it.handover_minutes for it in self._hospitals]
        return patient.service_minutes + float(onward.min())


def _rescue_times(situation: Situation) -> dict[int, float]:
    """By the id of each open incident, the least minutes of work that are left there."""
    left = {each.id: each.work_minutes if each.needs else 0.0 for each in situation.incidents}
    for job in (job for unit in situation.units for job in unit.jobs):
        if job.target.incident_id in left:
            spent = -situation.minutes_to(job.status_at) if job.status == Status.ON_SCENE else 0
            left[job.target.incident_id] = max(
                left[job.target.incident_id], job.work_minutes - spent
            )
    return left
