"""Pose the rescue problem: the needs that are still open, and the units as they come free."""

from collections.abc import Mapping

from app.geo.travel import Travel
from app.planning.names import target_name, unit_name
from app.planning.problem import posing
from app.planning.problem.lending import Loans, lend_ambulances
from app.planning.problem.posing import Document, Places, Posed
from app.planning.problem.response import add_response
from app.planning.problem.situation import Job, OpenIncident, Situation, UnitState, WaitingPatient
from app.planning.problem.teams import timed_crews
from app.planning.schemas import Target, Unserved
from app.units.models import UnitKind
from solvers import Note

# The severity at which the operation's change threshold is stated.
THRESHOLD_SEVERITY = "3"
TEAMS_NOT_PLANNED = Note(
    "teams_not_planned",
    "Units that are needed together are not planned to meet. "
    "That takes the rescue objective “response”, in Settings.",
)


def pose_rescue(situation: Situation, travel: Travel, loans: Loans | None = None) -> Posed:
    """`loans` are the ambulances that it may use, if not those that the situation can spare."""
    weights = incident_weights(situation)
    loans = loans or lend_ambulances(situation, travel, weights)
    units = (it for it in situation.units if it.kind == UnitKind.RESCUE or it.id in loans.unit_ids)
    crews = timed_crews(situation, units, travel)
    notes: list[str] = []
    ready = posing.available(crews, notes)
    fleet = {crew.unit.id: crew.unit for crew in ready}
    incidents, left_out = _most_urgent(situation, weights, fleet, notes)

    places = Places()
    incidents = [loans.applied_to(each) for each in incidents]
    records = [_incident(situation, each, weights[each.id], fleet, places) for each in incidents]
    stops = {record["id"]: record for record in records}
    vehicles: list[Document] = [
        posing.vehicle(situation, crew, places, posing.visitable(stops))
        | {"capabilities": crew.unit.capabilities, "pace": crew.unit.pace}
        for crew in ready
    ]
    by_name = {record["id"]: record for record in vehicles}
    _add_own_times(incidents, by_name)
    scale = situation.policy.severity_weights
    document = {
        "problem": "rescue",
        "incidents": records,
        "units": vehicles,
        "turnout": situation.policy.turnout_minutes,
        "change_threshold": situation.policy.change_threshold_minutes * scale[THRESHOLD_SEVERITY],
        "lateness_penalty": posing.LATENESS_FACTOR * max(*scale.values(), *weights.values()),
    }
    times = posing.add_travel(document, vehicles, ready, places, travel)
    if situation.policy.rescue_objective == "response":
        add_response(situation, document, crews, places.points, times)
    elif any(each.together for each in incidents):
        notes.append(TEAMS_NOT_PLANNED)
    return Posed(document, crews, by_name, stops, places.points, times, left_out, notes)


def incident_weights(situation: Situation) -> dict[int, float]:
    """Each incident's weight, by id. It includes its trapped patients, who wait for the rescue."""
    policy = situation.policy
    weights = {each.id: policy.severity_weights[str(each.severity)] for each in situation.incidents}
    jobs = (job for unit in situation.units for job in unit.jobs)
    patients: list[WaitingPatient | Job] = [*situation.patients, *jobs]
    for patient in patients:
        if patient.trapped_in in weights:
            weights[patient.trapped_in] += policy.triage_weights.get(patient.triage or "", 0)
    return weights


def _most_urgent(
    situation: Situation,
    weights: Mapping[int, float],
    fleet: Mapping[int, UnitState],
    notes: list[str],
) -> tuple[list[OpenIncident], list[Unserved]]:
    incidents = [incident for incident in situation.incidents if incident.needs]
    if len(incidents) <= posing.MOST_TARGETS:
        return incidents, []
    # What nobody can serve must not take the place of what somebody can.
    offered = {key for unit in fleet.values() for key in unit.capabilities}
    hopeless = {each.id for each in incidents if offered.isdisjoint(each.needs)}
    incidents.sort(
        key=lambda each: (
            each.id in hopeless,
            posing.precedence(each.overrides),
            each.deadline is None,
            -weights[each.id],
        )
    )
    notes.append(posing.backlog_note("incidents", len(incidents), posing.MOST_TARGETS))
    left_out = [
        Unserved(
            incident_id=each.id,
            reason="no_capable_unit" if each.id in hopeless else "backlog",
            missing=each.needs,
        )
        for each in incidents[posing.MOST_TARGETS :]
    ]
    return incidents[: posing.MOST_TARGETS], left_out


def _incident(
    situation: Situation,
    incident: OpenIncident,
    weight: float,
    fleet: Mapping[int, UnitState],
    places: Places,
) -> Document:
    record = {
        "id": target_name(Target(incident.id)),
        "location": places.number(incident.place),
        "severity": weight,
        "requires": incident.needs,
        "work": incident.work_minutes,
    }
    if incident.deadline:
        record["deadline"] = max(0, situation.minutes_to(incident.deadline))
    if not (incident.met_by or any(incident.overrides)):
        return record
    barred = {*incident.overrides.forbidden_unit_ids, *_counted_already(incident, fleet)}
    # A pin lapses when its unit has been, has left, or has nothing that is still needed.
    pinned = [
        unit_id
        for unit_id in incident.overrides.pinned_unit_ids
        if unit_id in fleet
        and unit_id not in barred
        and not incident.needs.keys().isdisjoint(fleet[unit_id].capabilities)
    ]
    return record | posing.overrides(
        pinned, sorted(barred & fleet.keys()), incident.overrides.first
    )


def _counted_already(incident: OpenIncident, fleet: Mapping[int, UnitState]) -> list[int]:
    """Units that a second visit would count twice for one need.

    Such a unit does come back for a need that was added after it left, if no other can meet it.
    """
    counted = []
    for unit_id, met in incident.met_by.items():
        if unit_id not in fleet or incident.needs.keys().isdisjoint(met):
            continue
        added = incident.needs.keys() & set(fleet[unit_id].capabilities) - set(met)
        others = (unit for unit in fleet.values() if unit.id != unit_id)
        if not added or added <= {key for unit in others for key in unit.capabilities}:
            counted.append(unit_id)
    return counted


def _add_own_times(incidents: list[OpenIncident], vehicles: Mapping[str, Document]) -> None:
    for incident in incidents:
        for unit_id, minutes in incident.unit_minutes.items():
            if record := vehicles.get(unit_name(int(unit_id))):
                record.setdefault("work", {})[target_name(Target(incident.id))] = minutes
