"""What belongs to a selected record: its visits, its routes, and whom it could be paired with."""

from itertools import islice
from typing import Any, NamedTuple

from app.geo.point import Point, as_array, distance_km, great_circle_km
from app.patients.models import Patient
from app.units.models import MEDICAL, Unit
from app.web.board.features import MOST_LEGS_A_ROUTE, Leg, legs_of, line
from app.web.board.items import BoardStop, Case, UnitRoute, Ward
from app.web.board.lists import by_urgency
from app.web.board.paths import Tracer
from app.web.board.state import BoardState

TRACING_SECONDS = 0.25
MOST_VISITS = 50
MOST_NEIGHBOURS = 30


class Choice(NamedTuple):
    """A way to pair a unit and a case by hand."""

    crew: UnitRoute
    case: Case
    km: float
    is_suitable: bool


def subject_of(board: BoardState, kind: str, record_id: int) -> Case | UnitRoute | Ward | None:
    """None if the record has left the board."""
    if kind == "unit":
        return board.crews.get(record_id)
    if kind == "hospital":
        return board.wards.get(record_id)
    return board.cases(kind).get(record_id)


def highlights(board: BoardState, subject: Case | UnitRoute | Ward | None) -> dict[str, Any]:
    """For the map and the other panels: related keys, numbers for a unit's stops, and lines."""
    visits = subject.visits[:MOST_VISITS] if subject else []
    if isinstance(subject, UnitRoute):
        legs = list(islice(legs_of(board, subject), MOST_LEGS_A_ROUTE))
    else:
        legs = [leg for visit in visits for leg in _legs_for(board, visit, subject)]
    tracer = Tracer(board.facts.terrain, TRACING_SECONDS)
    numbered = legs if isinstance(subject, UnitRoute) else []
    related = {f"unit-{visit.unit.id}" for visit in visits} | {visit.case.key for visit in visits}
    return {
        "related": sorted(related | {leg.to for leg in legs}),
        "numbers": {leg.to: str(leg.number) for leg in numbered if leg.number},
        "lines": [line(leg, tracer) for leg in legs[:MOST_LEGS_A_ROUTE]],
    }


def choices_for(board: BoardState, subject: Case | UnitRoute) -> list[Choice]:
    """The most likely first: for a case the nearest free unit, for a unit the most urgent case."""
    if isinstance(subject, UnitRoute):
        return [_choice(subject, case) for case in by_urgency(_cases_for(board, subject.unit))]
    crews = [crew for crew in board.crews.values() if _can_be_sent(crew.unit, subject)]
    choices = [_choice(crew, subject) for crew in crews if crew.unit.is_usable]
    return sorted(choices, key=lambda choice: (choice.crew.status != "free", choice.km))


def neighbours(board: BoardState, around: Case | Patient) -> list[tuple[float, Case]]:
    """The nearest open incidents, with their distances in km."""
    others = [case for case in board.incidents.values() if case is not around]
    places = as_array([Point(case.lat, case.lon) for case in others])
    distances = great_circle_km(as_array([Point(around.lat, around.lon)]), places)
    return [(distances[at], others[at]) for at in distances.argsort()[:MOST_NEIGHBOURS]]


def likely_hospital(board: BoardState, case: Case) -> int | None:
    """The planned one, or the nearest that has a bed. None for a patient treated on the spot."""
    if case.kind != "patient" or case.level == "green":
        return None
    if case.visits and case.visits[0].hospital:
        return case.visits[0].hospital.id

    def drawbacks(ward: Ward) -> tuple[bool, bool, float]:
        km = distance_km(ward.hospital.place, Point(case.lat, case.lon))
        return ward.hospital.diverting, ward.beds.free == 0, km

    wards = [ward for ward in board.wards.values() if not ward.hospital.closed]
    return min(wards, key=drawbacks).hospital.id if wards else None


def _legs_for(board: BoardState, visit: BoardStop, subject: Case | Ward | None) -> list[Leg]:
    """To a case, the unit's whole way there. To a hospital, only the last stretch."""
    crew = board.crews[visit.unit.id]
    if isinstance(subject, Ward):
        return [leg for leg in legs_of(board, crew) if leg.visit is visit and not leg.number]
    return [leg for leg in legs_of(board, crew) if leg.visit in _up_to(crew, visit)]


def _up_to(crew: UnitRoute, visit: BoardStop) -> list[BoardStop]:
    return crew.visits[: crew.visits.index(visit) + 1]


def _cases_for(board: BoardState, unit: Unit) -> list[Case]:
    """For an ambulance the patients, or while none waits, the incidents with a medical need."""
    incidents = [case for case in board.incidents.values() if _can_be_sent(unit, case)]
    if unit.kind != "ambulance":
        return incidents
    patients = [case for case in board.patients.values() if case.level != "black"]
    return patients if not incidents or any(not it.is_in_hand for it in patients) else incidents


def _can_be_sent(unit: Unit, case: Case) -> bool:
    if case.kind == "patient":
        return unit.kind == "ambulance"
    return unit.kind != "ambulance" or MEDICAL in case.requires


def _choice(crew: UnitRoute, case: Case) -> Choice:
    km = distance_km(crew.unit.place, Point(case.lat, case.lon))
    return Choice(crew, case, km, _is_suitable(crew.unit, case))


def _is_suitable(unit: Unit, case: Case) -> bool:
    is_capable = case.kind == "patient" or any(key in unit.offers for key in case.requires)
    is_sent = any(visit.job and visit.unit is unit for visit in case.visits)
    return is_capable and not (is_sent or case.is_in_hand)
