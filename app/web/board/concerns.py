"""What can be wrong with an incident or a patient, as flags."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from app.core.wording import listed
from app.planning.schemas import Unserved
from app.web.board.flags import Flag
from app.web.board.items import Case
from app.web.board.lists import by_urgency
from app.web.board.state import BoardState
from app.web.formatting import clock_time

# Of each kind. The rest are counted, and the queues' filters reach them.
MOST_LISTED = 3

REASONS = {
    "no_capable_unit": "No capable unit",
    "unreachable": "No road leads there",
    "deadlock": "Its units are waiting for each other elsewhere",
    "no_hospital": "No hospital can take them",
    "no_bed": "No bed",
    "not_freed": "Trapped, and no rescue is planned",
    "backlog": "Planned once the more urgent are done",
}


class Concern(NamedTuple):
    name: str
    applies: Callable[[Case], bool]


class Matter(NamedTuple):
    """The cases of one queue that have the same trouble."""

    name: str
    kind: str
    total: int
    listed: list[Case]


CONCERNS = [
    Concern("no_bed", lambda case: case.lacks_bed),
    Concern("cut_off", lambda case: case.is_cut_off),
    Concern("deadline", lambda case: case.misses_deadline),
    Concern("unserved", lambda case: case.cannot_be_served),
    Concern("unverified", lambda case: case.is_unverified and not case.is_reached),
    Concern("untriaged", lambda case: case.level == "untriaged"),
    Concern("overdue", lambda case: case.is_overdue and not case.will_be_late),
]


def case_flags(board: BoardState) -> Iterator[Flag]:
    cases = [*board.incidents.values(), *board.patients.values()]
    flagged = by_urgency(case for case in cases if case.needs_attention)
    for concern in CONCERNS:
        for case in filter(concern.applies, flagged):
            yield _flag(board, concern.name, case)


def matters(board: BoardState) -> Iterator[Matter]:
    """The same troubles as `case_flags`, counted by queue."""
    for concern in CONCERNS:
        for kind in ("incident", "patient"):
            if cases := by_urgency(filter(concern.applies, board.cases(kind).values())):
                first = [case for case in cases[:MOST_LISTED] if not case.is_withheld]
                yield Matter(concern.name, kind, len(cases), first)


def why_unserved(board: BoardState, case: Case) -> str:
    if case.unserved is None:
        return ""
    names = board.facts.capability_names
    missing = ", ".join(
        names.get(key, key).lower() + (f" ×{count}" if count > 1 else "")
        for key, count in case.unserved.missing.items()
    )
    reason = REASONS.get(case.unserved.reason, case.unserved.reason)
    return f"{reason}: needs {missing}" if missing and case.cannot_be_served else reason


def _able_but_out_of_service(board: BoardState, unserved: Unserved) -> str:
    if unserved.reason != "no_capable_unit":
        return ""
    able = [
        unit.name
        for unit in board.units_out_of_service
        if not unserved.missing.keys().isdisjoint(unit.offers)
    ]
    return f"Able, but out of service: {listed(able[:MOST_LISTED])}." if able else ""


def _flag(board: BoardState, concern: str, case: Case) -> Flag:
    flag = Flag(concern, "", case.incident_id, case.patient_id)
    match concern:
        case "no_bed":
            flag.text, flag.icon = "Over capacity", "bed-single"
        case "cut_off":
            flag.text, flag.icon, flag.grave = (
                "Its unit is cut off",
                "route-off",
                case.is_life_at_risk,
            )
        case "deadline" if case.deadline:
            now, zone = board.facts.now, board.facts.operation.zone
            verb = "Missed" if case.deadline < now else "Will miss"
            flag.text = f"{verb} its deadline of {clock_time(case.deadline, zone, now)}"
            flag.icon = "alarm-clock"
        case "unserved" if case.unserved:
            flag.reason, flag.text = case.unserved.reason, why_unserved(board, case)
            flag.icon, flag.grave = "route-off", case.is_life_at_risk
            flag.detail = _able_but_out_of_service(board, case.unserved)
        case "unverified":
            flag.text, flag.icon, flag.tone = "Place unverified", "map-pin-search", "warn"
        case "untriaged":
            flag.text, flag.icon = "Not triaged, planned as red", "circle-question-mark"
            flag.tone = "warn"
        case "overdue":
            flag.text, flag.icon, flag.tone = "Still waiting", "hourglass", "warn"
            flag.since = case.reported_at
    return flag
