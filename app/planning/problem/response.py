"""Add the objective `response` to a posed rescue problem: its weights, and what is under way."""

from collections.abc import Sequence

from app.geo.point import Point
from app.geo.travel import TravelTimes
from app.planning.names import target_name, unit_name
from app.planning.problem import teams
from app.planning.problem.commitments import CommittedUnit, FixedStop
from app.planning.problem.cover import Cover
from app.planning.problem.lending import GRAVEST_SEVERITY
from app.planning.problem.posing import LATENESS_FACTOR, Document
from app.planning.problem.situation import OpenIncident, Situation
from app.planning.schemas import Target

# By severity, as multiples of its weight: what a minute costs while no help has begun, and while
# the work is not finished. A high start weight alone spreads units thinly over grave calls.
START_FACTORS = {5: 1.25, 4: 0.15}
FINISH_FACTORS = {5: 1.5, 4: 1.5}
# The start weight that those who are trapped there add, as a multiple of their own weight.
TRAPPED_START_FACTORS = {5: 4.0}
# What the wait so far adds to it, for each half of the overdue limit that has passed.
WAIT_FACTORS = (0, 0.5, 0.8)
# Grave calls gain only as much by waiting as this severity, or 4 would soon pass a life.
WAIT_LEVELS = {4: "2", 5: "2"}


def add_response(
    situation: Situation,
    document: Document,
    crews: list[CommittedUnit],
    points: Sequence[Point],
    times: TravelTimes,
) -> None:
    records = {record["id"]: record for record in document["incidents"]}
    vehicles = {record["id"]: record for record in document["units"]}
    sent = teams.sent_to(crews)
    for incident in situation.incidents:
        if record := records.get(target_name(Target(incident.id))):
            record |= _weights(situation, incident, record["severity"]) | _terms(incident, sent)
            for crew, stop in sent.get(incident.id, ()) if "together" in record else ():
                _add_waiting(document, record, vehicles.get(unit_name(crew.unit.id)), crew, stop)
    if records and vehicles and situation.recent_calls:
        _add_cover(situation, document, points, times)
    heaviest = max(
        (it["severity"] + it.get("start_weight", 0) for it in records.values()), default=0
    )
    penalty = max(document["lateness_penalty"], LATENESS_FACTOR * heaviest)
    document.update(objective="response", lateness_penalty=penalty)


def _weights(situation: Situation, incident: OpenIncident, weight: float) -> Document:
    """`weight` is that of its severity and of those who are trapped there."""
    own = situation.policy.severity_weights[str(incident.severity)]
    start = own * START_FACTORS.get(incident.severity, 0) + _for_waiting(situation, incident)
    start += (weight - own) * TRAPPED_START_FACTORS.get(incident.severity, 0)
    finish = weight * FINISH_FACTORS.get(incident.severity, 1)
    return {"severity": finish} | ({"start_weight": start} if start else {})


def _terms(incident: OpenIncident, sent: teams.Sent) -> Document:
    if teams.is_team(incident, sent):
        return {"together": True}
    terms: Document = {}
    if stops := [stop for _, stop in sent.get(incident.id, ()) if not stop.leg.cut_off]:
        terms["helped_at"] = max(0, min(stop.start for stop in stops))
        terms["busy_until"] = max(stop.finish for stop in stops)
    if incident.met_by and teams.has_finished_visit(incident, sent):
        terms["helped_at"] = 0
    return terms


def _for_waiting(situation: Situation, incident: OpenIncident) -> float:
    weights, level = situation.policy.severity_weights, str(incident.severity)
    limit = situation.policy.overdue_minutes.get(level)
    if not (limit and incident.reported_at):
        return 0
    # In steps, so that the passing of time seldom makes it a new problem.
    halves = int(max(0, -situation.minutes_to(incident.reported_at)) / limit * 2)
    factor = WAIT_FACTORS[min(halves, len(WAIT_FACTORS) - 1)]
    return min(weights[level], weights[WAIT_LEVELS.get(incident.severity, level)]) * factor


def _add_waiting(
    document: Document,
    team: Document,
    vehicle: Document | None,
    crew: CommittedUnit,
    stop: FixedStop,
) -> None:
    """A unit that has been sent to a team cannot go on until the plan completes that team."""
    if vehicle is None or stop is not crew.stops[-1]:
        # Off duty, or with more jobs queued, it cannot be planned on from here. A stand-in waits
        # for it, and the team comes first, so that no partner waits for this unit elsewhere.
        if not document["units"]:
            return
        team["first"] = team.get("first", False) or vehicle is not None
        profile = document["units"][0]["profile"]
        vehicle = {"id": f"{team['id']}-{unit_name(crew.unit.id)}", "capabilities": []}
        vehicle.update(location=team["location"], profile=profile)
        document["units"].append(vehicle)
    vehicle.update(waits_at=team["id"], available_at=max(0, stop.leg.arrive))
    vehicle.setdefault("work", {})[team["id"]] = max(0, stop.finish - max(0, stop.start))


def _add_cover(
    situation: Situation, document: Document, points: Sequence[Point], times: TravelTimes
) -> None:
    """A life is never kept waiting to spare a unit's first stop."""
    vehicles, incidents = document["units"], document["incidents"]
    cover = Cover(situation, vehicles, points)
    for vehicle, rent in zip(vehicles, cover.rents.tolist(), strict=True):
        if rent:
            vehicle["rent"] = rent
    severities = {target_name(Target(it.id)): it.severity for it in situation.incidents}
    grave = {name for name, severity in severities.items() if severity in START_FACTORS}
    is_priced = [severities[each["id"]] != GRAVEST_SEVERITY for each in incidents]
    document["first_stop_costs"] = cover.first_stop_costs(incidents, times, grave) * is_priced
