"""Where ambulances go when they have finished (Talarico et al. 2015, section 3.5)."""

from typing import NamedTuple

import numpy as np

from app.geo.point import Point
from app.geo.travel import Travel
from app.maps.service import travel_for
from app.planning.names import id_of
from app.planning.problem.commitments import CommittedUnit
from app.planning.problem.posing import Places
from app.planning.problem.situation import Situation
from app.planning.schemas import End
from app.planning.search.answers import Answer
from app.planning.search.timetable import last_call
from solvers.ambulance import assign_ends


class Station(NamedTuple):
    name: str
    place: Point
    wanted: int = 1
    hospital_id: int | None = None


def ends_of(situation: Situation, answer: Answer) -> dict[int, End]:
    """Each ambulance's end location, by unit id.

    One that is cut off or not needed there has none.
    """
    crews = [crew for crew in answer.posed.crews if crew.is_available]
    travel = travel_for(situation.terrain)
    if situation.policy.ambulance_end == "home":
        stations: list[Station | None] = [Station("Home", crew.unit.home) for crew in crews]
    else:
        stations = _shared_out(situation, answer, crews, travel)
    ends = {}
    for crew, station in zip(crews, stations, strict=True):
        place, free_in = last_call(answer, crew)
        if station and (route := travel.route(place, station.place, crew.unit.mover)):
            ends[crew.unit.id] = End(
                **station.place._asdict(),
                name=station.name,
                hospital_id=station.hospital_id,
                arrive=situation.time_in(free_in + route.minutes),
            )
    return ends


def _shared_out(
    situation: Situation, answer: Answer, crews: list[CommittedUnit], travel: Travel
) -> list[Station | None]:
    stations = _stations(situation, answer)
    if not (stations and crews):
        return [None] * len(crews)
    places = Places()
    origins = [places.number(last_call(answer, crew)[0]) for crew in crews]
    goals = [places.number(station.place) for station in stations]
    times = travel.times(places.points, [crew.unit.mover for crew in crews])
    rows = zip(origins, times.profiles, strict=True)
    minutes = np.array([times.matrices[name][at, goals] * factor for at, (name, factor) in rows])
    if situation.policy.ambulance_end == "even":
        counts = [-(-len(crews) // len(stations))] * len(stations)
    else:
        counts = [station.wanted for station in stations]
    chosen = assign_ends(minutes, "stations", counts=counts)
    return [None if at is None else stations[at] for at in chosen]


def _stations(situation: Situation, answer: Answer) -> list[Station]:
    """The staging points or, where the operation has none, the hospitals."""
    if points := situation.policy.staging_points:
        return [Station(it["name"], Point(it["lat"], it["lon"]), it["count"]) for it in points]
    hospitals = (situation.hospitals[id_of(it["id"])] for it in answer.posed.document["hospitals"])
    return [Station(each.name, each.place, hospital_id=each.id) for each in hospitals]
