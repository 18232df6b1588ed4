"""From a solution in minutes to routes in clock times, dispatched work first."""

import math
from itertools import pairwise

from app.geo.point import Point
from app.maps.service import travel_for
from app.planning.names import id_of, is_hospital, target_of, unit_name
from app.planning.problem.commitments import CommittedUnit, FixedStop
from app.planning.problem.situation import Situation
from app.planning.problem.teams import retimed
from app.planning.schemas import End, Position, Route, Stop, Unserved
from app.planning.search.answers import Answer
from solvers import Visit

# Lateness of less than a second is rounding.
SLACK_MINUTES = 1 / 60
# The longest that a unit is planned to stand on scene until its team is complete.
TEAM_WAIT_MINUTES = 5


def routes_of(situation: Situation, answer: Answer, ends: dict[int, End]) -> list[Route]:
    return [
        Route(
            unit_id=crew.unit.id,
            kind=crew.unit.kind,
            start=Position(**crew.unit.place._asdict()),
            free_at=situation.time_in(crew.free_in),
            stops=[
                *(_dispatched(situation, crew, stop) for stop in crew.stops),
                *_planned(situation, answer, crew),
            ],
            end=ends.get(crew.unit.id),
        )
        for crew in crews_of(situation, answer)
    ]


def crews_of(situation: Situation, answer: Answer) -> list[CommittedUnit]:
    """The units' dispatched work, now that the plan says when their teams will be complete."""
    starts = {id_of(name): start for name, start in answer.evaluation.team_starts.items()}
    return retimed(situation, answer.posed.crews, travel_for(situation.terrain), starts)


def unserved_of(answer: Answer) -> list[Unserved]:
    found = [
        Unserved(
            **target_of(each["id"])._asdict(),
            reason=each["reason"],
            missing=each.get("missing", {}),
        )
        for each in answer.evaluation.unserved
    ]
    found += answer.posed.left_out
    # The job stays its unit's until a dispatcher recalls it, but nobody is getting there.
    stuck = {it.job.target for crew in answer.posed.crews for it in crew.stops if it.leg.cut_off}
    stuck -= {each.target for each in found}
    return found + [Unserved(**each._asdict(), reason="unreachable") for each in sorted(stuck)]


def last_call(answer: Answer, crew: CommittedUnit) -> tuple[Point, float]:
    """Where and when the unit will have done everything."""
    if visits := _once_free(answer, crew):
        return answer.posed.points[answer.posed.stops[visits[-1].id]["location"]], visits[-1].finish
    return crew.place, crew.free_in


def _dispatched(situation: Situation, crew: CommittedUnit, stop: FixedStop) -> Stop:
    job, hospital = stop.job, stop.hospital
    finish = situation.time_in(stop.finish)
    return Stop(
        incident_id=job.target.incident_id,
        patient_id=None if hospital else job.target.patient_id,
        hospital_id=hospital.id if hospital else None,
        for_patient_id=job.target.patient_id if hospital else None,
        depart=situation.time_in(stop.leg.depart),
        arrive=situation.time_in(stop.leg.arrive),
        start=situation.time_in(stop.start),
        finish=finish,
        state=job.status,
        assignment_id=job.id,
        ready_at=situation.time_in(stop.ready_at) if stop.ready_at else None,
        overrun=stop.overrun,
        cut_off=stop.leg.cut_off,
        late=not hospital and situation.is_late(job.target, situation.time_in(stop.start)),
        deadline_missed=job.deadline is not None and finish > job.deadline,
        past_shift_end=crew.unit.shift_end is not None and finish > crew.unit.shift_end,
        over_capacity=hospital is not None and job.over_capacity,
        beds_unknown=hospital is not None and hospital.beds_free is None,
        estimated_travel=stop.leg.estimated,
    )


def _planned(situation: Situation, answer: Answer, crew: CommittedUnit) -> list[Stop]:
    name = unit_name(crew.unit.id)
    if name not in answer.posed.vehicles:
        return []
    start = Visit(name, crew.free_in, crew.free_in)
    visits = [start, *_once_free(answer, crew)]
    return [_stop(situation, answer, crew, *leg) for leg in pairwise(visits)]


def _once_free(answer: Answer, crew: CommittedUnit) -> list[Visit]:
    """The unit's planned visits, put off if its dispatched work ends later than the solver took.

    That happens when it waits for a team, and has further jobs queued or a rest to finish.
    """
    name, posed = unit_name(crew.unit.id), answer.posed
    visits = list(answer.evaluation.visits.get(name, ()))
    if not (visits and any(stop.team_start is not None for stop in crew.stops)):
        return visits
    vehicle, first = posed.vehicles[name], posed.stops[visits[0].id]
    matrix = posed.document["travel"][vehicle["profile"]]["matrix"]
    drive = float(matrix[vehicle["location"], first["location"]]) * vehicle["travel_factor"]
    delay = crew.free_in + posed.document.get("turnout", 0) + drive - visits[0].arrive
    for at, visit in enumerate(visits):
        if delay <= SLACK_MINUTES:
            break
        arrive = visit.arrive + delay
        # Time that it would have spent waiting for a team makes up for some of the delay.
        delay -= max(0, answer.evaluation.team_starts.get(visit.id, 0) - visit.arrive)
        visits[at] = Visit(visit.id, arrive, visit.finish + max(0, delay))
    return visits


def _stop(
    situation: Situation, answer: Answer, crew: CommittedUnit, last: Visit, visit: Visit
) -> Stop:
    posed = answer.posed
    record, vehicle = posed.stops[visit.id], posed.vehicles[unit_name(crew.unit.id)]
    origin = posed.stops.get(last.id, vehicle)["location"]
    off_map = posed.times.estimated[origin] or posed.times.estimated[record["location"]]
    # A unit sets off in time to meet a trapped patient or its team, and no sooner.
    ready_at = record.get("ready_at", 0)
    start = max(visit.arrive, ready_at, answer.evaluation.team_starts.get(visit.id, 0))
    arrive = max(visit.arrive, ready_at, start - TEAM_WAIT_MINUTES)
    finished = visit.finish - SLACK_MINUTES
    if is_hospital(visit.id):
        subject = {
            "hospital_id": id_of(visit.id),
            "for_patient_id": id_of(last.id),
            "over_capacity": last.id in answer.evaluation.over_capacity,
            "beds_unknown": record["capacity"] is None,
        }
    else:
        target = target_of(visit.id)
        subject = {**target._asdict(), "late": situation.is_late(target, situation.time_in(start))}
    return Stop(
        **subject,
        depart=situation.time_in(last.finish + arrive - visit.arrive),
        arrive=situation.time_in(arrive),
        start=situation.time_in(start),
        finish=situation.time_in(visit.finish),
        state="planned",
        ready_at=situation.time_in(ready_at) if ready_at else None,
        deadline_missed=finished > record.get("deadline", math.inf),
        past_shift_end=finished > vehicle.get("available_until", math.inf),
        estimated_travel=bool(off_map) and not crew.unit.mover.air,
    )
