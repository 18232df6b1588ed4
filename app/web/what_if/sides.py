"""Two plans side by side: as maps, and as a table of the units whose routes differ."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.service import IS_OPEN as INCIDENT_IS_OPEN
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.patients.service import IS_OPEN as PATIENT_IS_OPEN
from app.planning.questions.suppositions import CloseRoad, LoseHospital
from app.planning.questions.what_if import Comparison, Supposed
from app.planning.schemas import PlanBody, Route, Stop
from app.units.models import Unit, UnitKind

# With more routes than this, a map shows only each unit's next legs.
MOST_WHOLE_ROUTES, NEXT_LEGS = 30, 2

Place = Incident | Patient | Hospital | Supposed


class Call(NamedTuple):
    stop: Stop
    place: Place


class Difference(NamedTuple):
    unit_id: int
    name: str
    before: list[Call]
    after: list[Call]


@dataclass(frozen=True)
class Sides:
    comparison: Comparison
    names: dict[int, str]
    incidents: dict[int, Incident]
    patients: dict[int, Patient]
    hospitals: dict[int, Hospital | Supposed]

    @classmethod
    def of(cls, ctx: OperationContext, comparison: Comparison) -> "Sides":
        units: list[Unit | Supposed] = [*ctx.all(Unit), *comparison.added_units]
        hospitals: list[Hospital | Supposed] = [*ctx.all(Hospital), *comparison.added_hospitals]
        return cls(
            comparison,
            {unit.id: unit.name for unit in units},
            {each.id: each for each in ctx.all(Incident, INCIDENT_IS_OPEN)},
            {each.id: each for each in ctx.all(Patient, PATIENT_IS_OPEN)},
            {each.id: each for each in hospitals},
        )

    @cached_property
    def differences(self) -> list[Difference]:
        """Added units first."""
        plans = self.comparison.before, self.comparison.after
        before, after = ({it.unit_id: self._calls(it) for it in plan.routes} for plan in plans)
        rows = (
            Difference(key, self.names[key], _planned(before.get(key, [])), _planned(calls))
            for key, calls in after.items()
        )
        return [row for row in rows if _places(row.before) != _places(row.after)]

    def pictures(self) -> dict[str, Any]:
        """For static/js/map/scene.js."""
        changes = self.comparison.changes
        lost = {each.hospital_id for each in changes if isinstance(each, LoseHospital)}
        added = {each.id for each in self.comparison.added_hospitals}
        closed = [each.geometry for each in changes if isinstance(each, CloseRoad)]
        return {
            "before": self._picture(self.comparison.before, without=added),
            "after": self._picture(self.comparison.after, without=lost),
            "closed": [geometry.model_dump() for geometry in closed if geometry],
        }

    def _picture(self, plan: PlanBody, without: set[int]) -> dict[str, Any]:
        looks: list[tuple[Any, dict[str, Any]]] = [
            *(
                (it, {"kind": "incident", "severity": it.severity})
                for it in self.incidents.values()
            ),
            *((it, {"kind": "patient", "triage": it.triage}) for it in self.patients.values()),
            *(
                (it, {"kind": "hospital", "beds": "", "selected": it.id < 0})
                for it in self.hospitals.values()
                if it.id not in without
            ),
        ]
        symbols = [look | {"lat": it.lat, "lon": it.lon, "title": it.label} for it, look in looks]
        changed = {row.unit_id for row in self.differences}
        legs = None if len(plan.routes) <= MOST_WHOLE_ROUTES else NEXT_LEGS
        lines = [
            {
                "path": [
                    [it.lat, it.lon] for it in (route.start, *_places(self._calls(route))[:legs])
                ],
                "style": "planned" if route.unit_id in changed else "faint",
                "selected": route.unit_id in changed,
            }
            for route in plan.routes
            if route.stops
        ]
        return {"symbols": symbols + [self._unit(route) for route in plan.routes], "lines": lines}

    def _unit(self, route: Route) -> dict[str, Any]:
        name, is_busy = (
            self.names[route.unit_id],
            bool(route.stops and route.stops[0].assignment_id),
        )
        return {
            **route.start.model_dump(),
            "kind": "unit",
            "name": name,
            "title": name,
            "ambulance": route.kind == UnitKind.AMBULANCE,
            "status": route.stops[0].state if is_busy else "free",
            "selected": route.unit_id < 0,
        }

    def _calls(self, route: Route) -> list[Call]:
        """Leaves out what has been closed since the question was asked."""
        return [Call(stop, place) for stop in route.stops if (place := self._place(stop))]

    def _place(self, stop: Stop) -> Place | None:
        if stop.hospital_id:
            return self.hospitals.get(stop.hospital_id)
        return self.incidents.get(stop.incident_id or 0) or self.patients.get(stop.patient_id or 0)


def _planned(calls: list[Call]) -> list[Call]:
    return [call for call in calls if call.stop.is_planned]


def _places(calls: list[Call]) -> list[Place]:
    return [call.place for call in calls]
