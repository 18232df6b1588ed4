"""Time the dispatched work at incidents whose units have to begin `together`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from app.geo.travel import Travel
from app.planning.problem.commitments import CommittedUnit, FixedStop, crew_of
from app.planning.problem.situation import OpenIncident, Situation, UnitState

Sent = dict[int, list[tuple[CommittedUnit, FixedStop]]]
"""By incident id, the units that have been sent there and have not finished."""


def timed_crews(
    situation: Situation, units: Iterable[UnitState], travel: Travel
) -> list[CommittedUnit]:
    """A team that still lacks a unit is taken to begin once those who were sent are there."""
    crews = [crew_of(situation, unit, travel, {}) for unit in units]
    sent = sent_to(crews)
    teams = (each for each in situation.incidents if each.id in sent and is_team(each, sent))
    starts = {team.id: _complete_at(team, sent) for team in teams}
    return retimed(situation, crews, travel, starts)


def retimed(
    situation: Situation, crews: list[CommittedUnit], travel: Travel, starts: Mapping[int, float]
) -> list[CommittedUnit]:
    """`starts` has the minutes until teams begin, by incident id. Other teams keep theirs."""

    def again(crew: CommittedUnit) -> CommittedUnit:
        if not any(job.target.incident_id in starts for job in crew.unit.jobs):
            return crew
        teams = (stop for stop in crew.stops if stop.team_start is not None)
        own = {stop.job.target.incident_id or 0: stop.start for stop in teams}
        return crew_of(situation, crew.unit, travel, {}, {**own, **starts})

    return [again(crew) for crew in crews] if starts else crews


def sent_to(crews: Iterable[CommittedUnit]) -> Sent:
    sent = defaultdict(list)
    for crew in crews:
        for stop in crew.stops:
            if stop.job.target.incident_id:
                sent[stop.job.target.incident_id].append((crew, stop))
    return dict(sent)


def is_team(incident: OpenIncident, sent: Sent) -> bool:
    """Once one of its units has finished, the others have nobody to wait for."""
    return incident.together and not has_finished_visit(incident, sent)


def has_finished_visit(incident: OpenIncident, sent: Sent) -> bool:
    return bool(incident.met_by.keys() - {crew.unit.id for crew, _ in sent.get(incident.id, ())})


def _complete_at(team: OpenIncident, sent: Sent) -> float:
    lacking, arrival = Counter(team.requires), 0.0
    for crew, stop in sorted(sent[team.id], key=lambda pair: pair[1].leg.arrive):
        lacking -= Counter(team.met_by.get(crew.unit.id, ()))
        arrival = stop.leg.arrive
        if not lacking:
            return arrival
    return max(0, arrival)
