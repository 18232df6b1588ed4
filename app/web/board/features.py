"""The map's content as JSON, for static/js/board/features.js."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from app.dispatch.models import WITH_PATIENT_ABOARD, Status
from app.geo.point import Point
from app.geo.travel import Mover
from app.web.board.items import BoardStop, Case, UnitRoute, Ward
from app.web.board.paths import Tracer
from app.web.board.state import BoardState

Feature = dict[str, Any]

# Records go out in batches by id, so that one new incident does not resend a thousand.
BATCH = 50
# With more stops than this, the map shows only each unit's next leg, and the selection.
MOST_STOPS_DRAWN = 200
MOST_LEGS_A_ROUTE = 30


class Leg(NamedTuple):
    visit: BoardStop
    # The key of the case or hospital that it leads to, and that place's number in the route.
    to: str
    number: int
    origin: Point | None
    destination: Point | None


def map_parts(board: BoardState, tracer: Tracer) -> dict[str, list[Feature]]:
    parts: dict[str, list[Feature]] = defaultdict(list)
    for case in (*board.incidents.values(), *board.patients.values()):
        if not case.is_withheld:
            parts[f"map {case.kind} {case.id // BATCH}"].append(_case(case))
    parts["map hospital"] = [_ward(ward) for ward in board.wards.values()]
    crews = board.crews.values()
    for crew in crews:
        parts[f"map unit {crew.unit.id // BATCH}"].append(_crew(board, crew, tracer))
    is_crowded = sum(len(crew.visits) for crew in crews) > MOST_STOPS_DRAWN
    for crew in crews:
        legs = islice(legs_of(board, crew), 1 if is_crowded else MOST_LEGS_A_ROUTE)
        for place, leg in enumerate(legs):
            style = "faint" if place and not leg.visit.job else None
            parts[f"map leg {crew.unit.id // BATCH}"].append(line(leg, tracer, style))
    return parts


def legs_of(board: BoardState, crew: UnitRoute) -> Iterator[Leg]:
    """The travel that lies ahead. A place is None where it is that of a withheld patient."""
    here: Point | None = crew.unit.place
    job = crew.current.job if crew.current else None
    if job and (journey := board.facts.journeys.get(job.id)):
        here = journey.origin
    for number, visit in enumerate(crew.visits, 1):
        case = visit.case
        there = None if case.is_withheld else Point(case.lat, case.lon)
        if visit.state not in WITH_PATIENT_ABOARD:
            yield Leg(visit, case.key, number, there if visit.has_arrived else here, there)
            here = there
        if visit.hospital:
            yield Leg(visit, f"hospital-{visit.hospital.id}", 0, here, visit.hospital.place)
            here = visit.hospital.place


def line(leg: Leg, tracer: Tracer, style: str | None = None) -> Feature:
    unit, steps = leg.visit.unit, []
    if leg.origin and leg.destination and leg.origin != leg.destination:
        steps = tracer.path(leg.origin, leg.destination, Mover(unit.speed_kmh, unit.air)).steps
    style = style or ("active" if leg.visit.job else "planned")
    return {"kind": "leg", "unit": f"unit-{unit.id}", "style": style, "steps": steps}


def _case(case: Case) -> Feature:
    return {
        "kind": case.kind,
        "key": case.key,
        "lat": case.lat,
        "lon": case.lon,
        "severity" if case.kind == "incident" else "triage": case.level,
        "title": case.name,
        "alert": case.misses_deadline or case.cannot_be_served or case.lacks_bed,
    }


def _ward(ward: Ward) -> Feature:
    hospital = ward.hospital
    return {
        "kind": "hospital",
        "key": ward.key,
        "lat": hospital.lat,
        "lon": hospital.lon,
        "title": hospital.name,
        "beds": ward.beds.free,
        "diverting": not hospital.is_receiving,
    }


def _crew(board: BoardState, crew: UnitRoute, tracer: Tracer) -> Feature:
    unit, sighting = crew.unit, board.facts.sightings.get(crew.unit.id)
    feature = {
        "kind": "unit",
        "key": crew.key,
        "lat": unit.lat,
        "lon": unit.lon,
        "name": unit.name,
        "title": f"{unit.name}: {crew.status.replace('_', ' ')}",
        "status": crew.status,
        "ambulance": unit.kind == "ambulance",
        "known_at": unit.position_at,
        "is_fix": sighting is not None and sighting.places(unit),
    }
    visit = crew.current
    journey = board.facts.journeys.get(visit.job.id) if visit and visit.job else None
    if not visit or not journey or not journey.since:
        return feature
    if visit.case.is_withheld and visit.state == Status.EN_ROUTE:
        return feature  # its way would point at the patient
    path = tracer.path(journey.origin, journey.destination, journey.mover)
    return feature | {"journey": {"since": journey.since, **path._asdict()}}
