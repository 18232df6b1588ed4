"""Waits that the plan knows to be too long, need by need, and what would shorten them."""

from collections.abc import Iterator
from typing import NamedTuple

from app.core.clock import minutes_between
from app.core.wording import duration, listed
from app.web.board.flags import Action, Flag
from app.web.board.items import BoardStop, Case
from app.web.board.lists import by_urgency
from app.web.board.state import BoardState


class LateNeed(NamedTuple):
    # Such as "fire", or "ambulance" for a patient.
    name: str
    # The units for it that come too late, the last one last.
    visits: list[BoardStop]


def late_flags(board: BoardState) -> Iterator[Flag]:
    cases = (*board.incidents.values(), *board.patients.values())
    for case in by_urgency(case for case in cases if case.will_be_late):
        if needs := late_needs(board, case):
            yield late_flag(board, case, needs)


def late_needs(board: BoardState, case: Case) -> list[LateNeed]:
    """A unit that comes late for one need is not blamed for another that is met in time."""
    if case.kind == "patient":
        return [LateNeed("ambulance", case.visits[:1])] if case.will_be_late else []
    assert isinstance(case.requires, dict)
    needs, met = [], board.facts.needs_met.get(case.id, {})
    for key, count in case.requires.items():
        able = [visit for visit in case.visits if key in visit.unit.capabilities]
        able.sort(key=lambda visit: visit.start or board.facts.now)
        if late := [visit for visit in able[: max(0, count - met.get(key, 0))] if visit.is_late]:
            needs.append(LateNeed(board.facts.capability_names.get(key, key).lower(), late))
    return needs


def late_flag(board: BoardState, case: Case, needs: list[LateNeed]) -> Flag:
    waits = ", ".join(f"{need.name} after {_wait(case, need.visits[-1])}" for need in needs)
    flag = Flag("late", f"Late: {waits}", case.incident_id, case.patient_id, icon="hourglass")
    flag.tone = "danger" if case.is_grave else "warn"
    # The advice to reassign is grave itself, and one matter should count once.
    flag.grave = case.is_grave and not case.reassignments
    flag.detail, flag.action = _remedy(board, case, needs)
    return flag


def _wait(case: Case, visit: BoardStop) -> str:
    return duration(minutes_between(case.reported_at, visit.start or case.reported_at))


def _remedy(board: BoardState, case: Case, needs: list[LateNeed]) -> tuple[str, Action | None]:
    if case.reassignments:
        names = [board.crews[each.unit_id].unit.name for each in case.reassignments]
        return f"Reassigning {listed(names)} would help.", None
    wishes, free = [], None
    for need in needs:
        behind = [it for it in need.visits if board.crews[it.unit.id].visits[0] is not it]
        noun = need.name if case.kind == "patient" else f"{need.name} unit"
        if behind:
            wishes.append(f"{len(behind)} more {noun}{'s' if len(behind) > 1 else ''}")
        elif ready := [it for it in need.visits if board.crews[it.unit.id].is_ready]:
            free = ready[0]
        else:
            wishes.append(f"another {noun}")
    wish = f"Ask for {listed(wishes)}." if wishes else ""
    if free is None:
        return wish, None
    send = Action("Dispatch", "plan/dispatch", free.ids)
    return f"{free.unit.name} is free: send it now. {wish or 'Or ask for a nearer one.'}", send
