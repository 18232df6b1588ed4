"""Join the records, the dispatched jobs and the plan.

The plan may be a moment behind. Jobs are the truth, so planned stops that have been dispatched or
closed since are left out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from app.dispatch.models import WITH_PATIENT_ABOARD, Assignment
from app.patients.models import Triage
from app.planning.dispatching import may_leave_at
from app.planning.schemas import Concern, Route, Stop
from app.units.models import Unit
from app.web.board.facts import Facts
from app.web.board.flags import Flag
from app.web.board.items import BoardStop, Case, UnitRoute, Ward


class BoardState:
    """Without `sees_patients` it holds no patient details, so no template can give one away."""

    def __init__(self, facts: Facts, *, sees_patients: bool) -> None:
        self.facts = facts
        self.plan = facts.plan
        self.sees_patients = sees_patients
        self.reviews = facts.reviews if sees_patients else []
        self.triage_counts = Counter(row.triage for row in facts.patients)
        self.incidents = {row.id: _incident(row) for row in facts.incidents}
        self.patients = {
            row.id: _patient(row) if sees_patients else _withheld_patient(row.id, facts.now)
            for row in facts.patients
        }
        self.wards = {each.id: Ward(each, facts.beds[each.id]) for each in facts.hospitals}
        self._taken = {job.patient_id for job in facts.jobs if job.patient_id}
        self.crews = {crew.unit.id: crew for crew in self._crews()}
        self.units_out_of_service = [unit for unit in facts.units if not unit.is_usable]
        self._link_visits()
        for entry in self.plan.unserved:
            if (case := self.case_of(entry)) and entry.patient_id not in self._taken:
                case.unserved = entry
        self._flag_lateness()
        self._link_cases()
        self._link_reassignments()

    def cases(self, kind: str) -> dict[int, Case]:
        return self.incidents if kind == "incident" else self.patients

    def case_of(self, concern: Concern | Assignment | Flag) -> Case | None:
        if concern.incident_id:
            return self.incidents.get(concern.incident_id)
        return self.patients.get(concern.patient_id or 0)

    def _crews(self) -> Iterator[UnitRoute]:
        routes = {route.unit_id: route for route in self.plan.routes}
        jobs = defaultdict(list)
        for job in self.facts.jobs:
            jobs[job.unit_id].append(job)
        for unit in self.facts.units:
            route = routes.get(unit.id)
            visits = list(self._visits(unit, jobs[unit.id], route))
            stop = visits[0].stop if visits and not visits[0].job else None
            is_held = stop is not None and bool(stop.ready_at or stop.start > stop.arrive)
            is_early = bool(stop and is_held and may_leave_at(stop) > self.facts.now)
            crew = UnitRoute(unit, visits, route.end if route else None, is_early)
            crew.rests_until = unit.rest_ends(self.facts.now)
            if crew.current or not unit.has_had_a_break(self.facts.now):
                crew.working_since = unit.working_since
            yield crew

    def _visits(
        self, unit: Unit, jobs: list[Assignment], route: Route | None
    ) -> Iterator[BoardStop]:
        stops: dict[Case, Stop] = {}
        handovers: dict[int | None, Stop] = {}
        for stop in route.stops if route else ():
            if stop.hospital_id:
                handovers[stop.for_patient_id] = stop
            elif case := self.case_of(stop):
                stops[case] = stop
        for job in jobs:
            if case := self.case_of(job):
                handover = handovers.get(job.patient_id)
                yield BoardStop(unit, case, job, stops.pop(case, None), job.hospital, handover)
        for case, stop in stops.items() if unit.is_usable else ():
            if stop.is_planned and stop.patient_id not in self._taken:
                handover = handovers.get(stop.patient_id)
                ward = self.wards.get(handover.hospital_id or 0) if handover else None
                yield BoardStop(unit, case, None, stop, ward.hospital if ward else None, handover)

    def _link_visits(self) -> None:
        now = self.facts.now
        visits = [visit for crew in self.crews.values() for visit in crew.visits]
        visits.sort(key=lambda each: (each.job is None, each.stop.arrive if each.stop else now))
        for visit in visits:
            visit.case.visits.append(visit)
            if visit.stop and visit.stop.deadline_missed:
                visit.case.misses_deadline = True
            if visit.is_late and _could_be_helped(visit):
                visit.case.will_be_late = True
            if visit.hospital:
                self.wards[visit.hospital.id].visits.append(visit)

    def _link_cases(self) -> None:
        for incident_id in self.facts.needs_met:
            self.incidents[incident_id].is_team = False
        for row in self.facts.patients if self.sees_patients else ():
            self.patients[row.id].site = self.incidents.get(row.incident_id)

    def _link_reassignments(self) -> None:
        """Advice lapses when its unit has moved on, or when nothing is left to send."""
        for advice in self.plan.reassignments:
            case, crew = self.case_of(advice), self.crews.get(advice.unit_id)
            job = crew.current.job if crew and crew.current else None
            is_same_job = job is not None and job.id == advice.assignment_id
            can_leave = is_same_job and job and job.status not in WITH_PATIENT_ABOARD
            if case and can_leave and not case.is_in_hand:
                case.reassignments.append(advice)

    def _flag_lateness(self) -> None:
        now, limits = self.facts.now, self.facts.operation.overdue_minutes
        overdue_before = {level: now - timedelta(minutes=wait) for level, wait in limits.items()}
        overdue_before[Triage.UNTRIAGED] = overdue_before[Triage.RED]
        for case in (*self.incidents.values(), *self.patients.values()):
            before = overdue_before.get(str(case.level))
            case.is_overdue = bool(before and case.reported_at < before and not case.is_reached)
            if case.deadline and (case.deadline < now or case.cannot_be_served):
                case.misses_deadline = True


def _could_be_helped(visit: BoardStop) -> bool:
    """For lesser work, a unit on its way is enough. A trapped patient waits for the rescue."""
    is_on_its_way = visit.job is not None and not visit.is_queued
    if visit.case.is_withheld or visit.is_cut_off or (visit.stop and visit.stop.ready_at):
        return False
    return visit.case.is_life_at_risk or not is_on_its_way


def _incident(row: Any) -> Case:
    case = _case("incident", row, label=row.title, level=row.severity, remark=row.address)
    case.number, case.deadline, case.is_unverified = row.number, row.deadline, row.unverified
    case.is_team = row.together
    return case


def _patient(row: Any) -> Case:
    case = _case("patient", row, label=f"Patient {row.tag}", level=row.triage, remark=row.notes)
    case.trapped = row.trapped
    return case


def _case(kind: str, row: Any, *, label: str, level: int | str, remark: str) -> Case:
    return Case(
        kind,
        row.id,
        label,
        level,
        remark,
        lat=row.lat,
        lon=row.lon,
        reported_at=row.reported_at,
        created_at=row.created_at,
        requires=row.requires,
        pinned_unit_ids=row.pinned_unit_ids,
        first=row.first,
    )


def _withheld_patient(patient_id: int, now: datetime) -> Case:
    return Case(
        "patient",
        patient_id,
        "A patient",
        level=None,
        remark="",
        lat=0.0,
        lon=0.0,
        reported_at=now,
        created_at=now,
        requires=[],
        pinned_unit_ids=[],
        first=False,
    )
