"""Units that were sent to work together, and whose partners will not be there."""

from collections.abc import Iterator
from datetime import timedelta

from app.core.wording import listed
from app.web.board.flags import Action, Flag
from app.web.board.items import BoardStop, Case
from app.web.board.state import BoardState
from app.web.formatting import clock_time

# The plan has a unit wait at most half of this, so a longer wait means that something went wrong.
LONG_WAIT = timedelta(minutes=10)


def team_flags(board: BoardState) -> Iterator[Flag]:
    for case in board.incidents.values():
        if case.is_team and (flag := team_flag(board, case)):
            yield flag


def team_flag(board: BoardState, case: Case) -> Flag | None:
    sent = [it for it in case.visits if it.job and not (it.is_queued or it.is_cut_off)]
    if not (case.is_team and sent):
        return None
    cause, action = _cause(board, case, sent)
    if not cause:
        return None
    names = listed([visit.unit.name for visit in sent])
    return Flag(
        "team_incomplete",
        f"{names} {'have no full' if sent[1:] else 'lacks its'} team",
        case.id,
        unit_id=sent[0].unit.id,
        grave=case.is_life_at_risk,
        action=action,
        detail=cause,
        icon="users",
    )


def _cause(board: BoardState, case: Case, sent: list[BoardStop]) -> tuple[str, Action | None]:
    facts = board.facts
    if cut_off := [visit.unit.name for visit in case.visits if visit.is_cut_off]:
        return f"No road leads there for {listed(cut_off)}.", None
    if case.unserved and case.cannot_be_served:
        needs = [facts.capability_names.get(key, key).lower() for key in case.unserved.missing]
        return f"Nobody can come for {listed(needs) or 'the rest'}.", None
    there_by = max([facts.now, *(visit.stop.arrive for visit in sent if visit.stop)])
    others = [visit for visit in case.visits if visit not in sent]
    is_waiting = any(visit.has_arrived for visit in sent)
    for visit in others:
        crew = board.crews[visit.unit.id]
        if is_waiting and crew.is_ready and crew.visits[0] is visit:
            send = Action("Dispatch", "plan/dispatch", visit.ids)
            return f"{visit.unit.name} has not been sent yet.", send
        if visit.stop and visit.stop.arrive > there_by + LONG_WAIT:
            when = clock_time(visit.stop.arrive, facts.operation.zone, facts.now)
            return f"{visit.unit.name} comes only at {when}.", None
    return "", None
