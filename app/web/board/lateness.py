"""Waits that the plan knows to be too long, need by need, and what would shorten them."""

from collections.abc import Iterator
from typing import NamedTuple

from app.core.clock import minutes_between
from app.core.wording import duration, listed
from app.web.board.flags import Action, Flag
from app.web.board.items import BoardStop, Case
from app.web.board.lists import by_urgency
from app.web.board.state import BoardState


class LateHelp(NamedTuple):
    """Needs that wait for the same units. A patient's has no names."""

    needs: list[str]
    # The last to begin comes last.
    visits: tuple[BoardStop, ...]


def late_flags(board: BoardState, most_worded: int | None = None) -> Iterator[Flag]:
    """Beyond `most_worded` of each kind they say only "Late": a thousand texts take time."""
    for cases in (board.incidents, board.patients):
        late = by_urgency(case for case in cases.values() if case.will_be_late)
        worded = late[:most_worded]
        yield from filter(None, (late_flag(board, case) for case in worded))
        yield from map(_without_words, late[len(worded) :])


def late_flag(board: BoardState, case: Case) -> Flag | None:
    late = _late_help(board, case) if case.will_be_late else []
    if not late:
        return None
    flag = _without_words(case)
    waits = (f"{listed(each.needs) or 'ambulance'} after {_wait(each)}" for each in late)
    flag.text = f"Late: {'; '.join(waits)}"
    flag.detail, flag.action = _remedy(board, case, late)
    return flag


def _without_words(case: Case) -> Flag:
    is_life = case.is_life_at_risk
    return Flag(
        "late",
        "Late",
        case.incident_id,
        case.patient_id,
        # The advice to reassign is grave itself, and one matter should count once.
        grave=is_life and not case.reassignments,
        icon="hourglass",
        tone="danger" if is_life else "warn",
    )


def _late_help(board: BoardState, case: Case) -> list[LateHelp]:
    """A unit that comes late for one need is not blamed for another that is met in time."""
    if not isinstance(case.requires, dict):
        return [LateHelp([], (case.visits[0],))]
    facts, needs = board.facts, dict[tuple[BoardStop, ...], list[str]]()
    met = facts.needs_met.get(case.id)
    in_turn = sorted(case.visits, key=lambda visit: visit.start or facts.now)
    for key, count in case.requires.items():
        able = [visit for visit in in_turn if key in visit.unit.offers]
        wanted = max(0, count - met[key]) if met else count
        if late := tuple(visit for visit in able[:wanted] if visit.is_late):
            needs.setdefault(late, []).append(facts.capability_names.get(key, key).lower())
    return [LateHelp(names, visits) for visits, names in needs.items()]


def _wait(late: LateHelp) -> str:
    last = late.visits[-1]
    return duration(minutes_between(last.case.reported_at, last.start or last.case.reported_at))


def _remedy(board: BoardState, case: Case, late: list[LateHelp]) -> tuple[str, Action | None]:
    """A reassignment if one is advised, then a free unit that is not sent yet, then a request."""
    advised = [board.crews[each.unit_id].unit for each in case.reassignments]
    said = [f"Reassigning {listed([it.name for it in advised])} would help."] if advised else []
    names = board.facts.capability_names
    eased = {names.get(key, key).lower() for unit in advised for key in unit.offers}
    wishes, action = [], None
    for needs, visits in late:
        left = [need for need in needs if need not in eased]
        if advised and not left:
            continue
        for visit in visits:
            crew = board.crews[visit.unit.id]
            if action is None and crew.is_ready and crew.visits[0] is visit:
                said.append(f"{visit.unit.name} is free: send it now.")
                action = Action("Dispatch", "plan/dispatch", visit.ids)
        # No other unit would help where one is only waiting for the rest of its team.
        if wanted := [visit for visit in visits if not _waits_for_team(board, visit)]:
            wishes.append(_wish(len(wanted), left))
    if wishes:
        said.append(f"Ask for {', and '.join(wishes)}.")
    return " ".join(said), action


def _waits_for_team(board: BoardState, visit: BoardStop) -> bool:
    crew = board.crews[visit.unit.id]
    return bool(visit.waits_for) or (
        visit.case.is_team and crew.is_early and crew.visits[0] is visit
    )


def _wish(count: int, needs: list[str]) -> str:
    if not needs:
        return "another ambulance"
    return f"{'a unit' if count == 1 else f'{count} units'} for {listed(needs)}"
