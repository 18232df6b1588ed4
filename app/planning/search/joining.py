"""Join the two problems' routes into one for each unit. Ambulances can be in both."""

from collections import Counter
from typing import NamedTuple

from app.maps.service import travel_for
from app.planning.problem.rescue import incident_weights
from app.planning.problem.situation import OpenIncident
from app.planning.schemas import End, Route, Stop, Unserved
from app.planning.search.drafts import DraftPlan
from app.planning.search.timetable import last_call, routes_of, unserved_of
from app.units.models import MEDICAL

# Of the calls that wait until the patients have been served, this many are given a stop.
MOST_LATER_CALLS = 100


class Joined(NamedTuple):
    routes: list[Route]
    unserved: list[Unserved]


def join(draft: DraftPlan, ends: dict[int, End]) -> Joined:
    """An ambulance does its dispatched work, its incidents, its patients, and then lesser calls."""
    routes = {each.unit_id: each for each in routes_of(draft.situation, draft.rescue, {})}
    for route in routes_of(draft.situation, draft.ambulance, ends):
        lent = routes.get(route.unit_id)
        routes[route.unit_id] = _with_visits(route, lent) if lent else route
    unserved = _LaterCalls(draft, routes).add(unserved_of(draft.rescue))
    known = {each.target for each in unserved}
    unserved += [each for each in unserved_of(draft.ambulance) if each.target not in known]
    return Joined([routes[unit_id] for unit_id in sorted(routes)], unserved)


def _with_visits(route: Route, lent: Route) -> Route:
    visits = [stop for stop in lent.stops if stop.is_planned]
    sent = sum(not stop.is_planned for stop in route.stops)
    stops = [*route.stops[:sent], *visits, *route.stops[sent:]]
    return route.model_copy(update={"stops": stops, "free_at": lent.free_at}) if visits else route


class _LaterCalls:
    """Medical needs for which no ambulance was lent. They follow the patients, gravest first."""

    def __init__(self, draft: DraftPlan, routes: dict[int, Route]) -> None:
        self._situation, self._routes = draft.situation, routes
        crews = [crew for crew in draft.ambulance.posed.crews if crew.is_available]
        self._units = [crew.unit for crew in crews]
        self._free = {crew.unit.id: last_call(draft.ambulance, crew) for crew in crews}

    def add(self, unserved: list[Unserved]) -> list[Unserved]:
        """Add their stops to the routes, and return what is unserved after that."""
        waiting = [
            it for it in unserved if MEDICAL in it.missing and it.reason == "no_capable_unit"
        ]
        if not (waiting and self._units):
            return unserved
        incidents = {each.id: each for each in self._situation.incidents}
        weights = incident_weights(self._situation)
        waiting.sort(key=lambda each: -weights[each.incident_id or 0])
        left = {}
        for rank, each in enumerate(waiting):
            missing, reason = Counter(each.missing), each.reason
            while rank < MOST_LATER_CALLS and missing[MEDICAL]:
                if not self._add_stop(incidents[each.incident_id or 0]):
                    break
                missing[MEDICAL] -= 1
            if rank >= MOST_LATER_CALLS and missing.keys() == {MEDICAL}:
                reason = "backlog"
            left[each.target] = each.model_copy(
                update={"missing": dict(+missing), "reason": reason}
            )
        return [
            left.get(each.target, each)
            for each in unserved
            if each.target not in left or left[each.target].missing
        ]

    def _add_stop(self, incident: OpenIncident) -> bool:
        """For the ambulance that is free first and has a road there, if any has."""
        situation, travel = self._situation, travel_for(self._situation.terrain)
        barred = {*incident.overrides.forbidden_unit_ids, *incident.met_by}
        for unit in sorted(self._units, key=lambda unit: self._free[unit.id][1]):
            route, (place, free_in) = self._routes[unit.id], self._free[unit.id]
            if unit.id in barred or any(stop.incident_id == incident.id for stop in route.stops):
                continue
            if way := travel.route(place, incident.place, unit.mover):
                arrive = free_in + situation.policy.turnout_minutes + way.minutes
                work = incident.unit_minutes.get(str(unit.id), incident.work_minutes * unit.pace)
                finish = situation.time_in(arrive + work)
                stop = Stop(
                    incident_id=incident.id,
                    depart=situation.time_in(free_in),
                    arrive=situation.time_in(arrive),
                    start=situation.time_in(arrive),
                    finish=finish,
                    state="planned",
                    deadline_missed=bool(incident.deadline and finish > incident.deadline),
                    past_shift_end=bool(unit.shift_end and finish > unit.shift_end),
                    estimated_travel=way.estimated,
                )
                changes = {"stops": [*route.stops, stop], "end": None}
                self._routes[unit.id] = route.model_copy(update=changes)
                self._free[unit.id] = incident.place, arrive + work
                return True
        return False
