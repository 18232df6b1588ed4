"""Both problems together. Rescue comes first, because trapped patients wait for it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from app.maps.service import travel_for
from app.planning.names import id_of, unit_name
from app.planning.problem.ambulance import pose_ambulance
from app.planning.problem.lending import Visits
from app.planning.problem.rescue import pose_rescue
from app.planning.problem.situation import Situation
from app.planning.search.answers import Answer, Effort, quick_answer, search
from app.planning.search.timetable import crews_of, last_call
from app.units.models import UnitKind


@dataclass(frozen=True)
class DraftPlan:
    situation: Situation
    rescue: Answer
    ambulance: Answer

    @property
    def answers(self) -> tuple[Answer, Answer]:
        return self.rescue, self.ambulance

    @property
    def routes(self) -> dict[str, list[str]]:
        routes = self.rescue.routes
        return routes | {it: routes.get(it, []) + own for it, own in self.ambulance.routes.items()}

    def with_rescue(self, rescue: Answer) -> "DraftPlan":
        """Replace the rescue answer. If that changes anything for ambulances, re-plan them."""
        if rescue.routes == self.rescue.routes:
            return replace(self, rescue=rescue)
        given = for_ambulances(self.situation, rescue)
        if given == for_ambulances(self.situation, self.rescue):
            return replace(self, rescue=rescue)
        posed = pose_ambulance(self.situation, travel_for(self.situation.terrain), *given)
        return DraftPlan(self.situation, rescue, quick_answer(posed, self.ambulance.routes))

    def map(self, change: Callable[[Answer], Answer]) -> "DraftPlan":
        draft = self.with_rescue(change(self.rescue))
        return replace(draft, ambulance=change(draft.ambulance))


def quick_draft(situation: Situation, routes: dict[str, list[str]] | None = None) -> DraftPlan:
    """Plan both problems without search, from these routes or else from the last plan."""
    travel, routes = travel_for(situation.terrain), routes or situation.last_routes
    rescue = quick_answer(pose_rescue(situation, travel), routes)
    ambulance = quick_answer(
        pose_ambulance(situation, travel, *for_ambulances(situation, rescue)), routes
    )
    return DraftPlan(situation, rescue, ambulance)


def searched(
    draft: DraftPlan,
    effort: Effort,
    on_improve: Callable[[Callable[[], DraftPlan]], object] | None = None,
) -> DraftPlan:
    """Search both problems, each with `effort`.

    `on_improve` is called at each improvement, with a function that builds the better draft.
    """

    def better_rescue(answer: Answer) -> None:
        if on_improve:
            on_improve(lambda: draft.with_rescue(answer))

    def better_ambulance(answer: Answer) -> None:
        if on_improve:
            on_improve(lambda: replace(draft, ambulance=answer))

    draft = draft.with_rescue(search(draft.rescue, effort, on_improve and better_rescue))
    ambulance = search(draft.ambulance, effort, on_improve and better_ambulance)
    return replace(draft, ambulance=ambulance)


def for_ambulances(situation: Situation, rescue: Answer) -> tuple[dict[int, float], Visits]:
    """All that the ambulance problem takes from the rescue plan."""
    lent = [it for it in crews_of(situation, rescue) if it.unit.kind == UnitKind.AMBULANCE]
    stops = (stop for crew in lent for stop in crew.stops if stop.team_start is not None)
    visits = Visits(
        {stop.job.target.incident_id or 0: stop.start for stop in stops},
        {
            it.unit.id: last_call(rescue, it)
            for it in lent
            if rescue.routes.get(unit_name(it.unit.id))
        },
    )
    return freed_times(situation, rescue), visits


def freed_times(situation: Situation, rescue: Answer) -> dict[int, float]:
    """For each open incident that traps somebody, the minutes until its last visit ends."""
    trapping = {patient.trapped_in for patient in situation.patients}
    trapping |= {job.trapped_in for unit in situation.units for job in unit.jobs}
    ends: dict[int | None, float] = {}
    fixed = (stop for crew in crews_of(situation, rescue) for stop in crew.stops)
    visits = [(stop.job.target.incident_id, stop.due) for stop in fixed]
    visits += [(id_of(name), finish) for name, finish in rescue.completions]
    for incident_id, finish in visits:
        ends[incident_id] = max(ends.get(incident_id, 0), finish)
    open_ids = (incident.id for incident in situation.incidents)
    return {each: ends.get(each, math.inf) for each in open_ids if each in trapping}
