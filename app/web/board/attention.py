"""What a dispatcher should look at. The board and `GET OP/attention` both list these flags."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from app.dispatch import doubts, trapped
from app.dispatch.reverting import can_be_undone
from app.dispatch.reviews import UNREACHED
from app.web.board.concerns import MOST_LISTED, case_flags
from app.web.board.crew_flags import emergency_flags, recall_flags, silence_flags, unread_flags
from app.web.board.flags import Action, Flag
from app.web.board.items import Case, UnitRoute
from app.web.board.lateness import late_flag, late_flags
from app.web.board.reassignments import reassignment_flag, reassignment_flags
from app.web.board.shift_flags import tired_crews, waiting_handovers
from app.web.board.state import BoardState
from app.web.board.teams import team_flag, team_flags
from app.web.board.tracking import standing_units

Source = Callable[[BoardState], Iterable[Flag]]

# Of a reason that no filter reaches.
MOST_LISTED_WITHOUT_FILTER = 20

GRAVE_REVIEWS = ("backup", "worse", trapped.REASON)

# The reasons that a queue's filter reaches, each with that filter and the words after a count.
FILTERED = {
    "no_bed": ("attention", "without a bed"),
    "cut_off": ("attention", "cut off from a unit"),
    "deadline": ("attention", "that will miss a deadline"),
    "no_capable_unit": ("attention", "with no capable unit"),
    "unreachable": ("attention", "that no road leads to"),
    "deadlock": ("attention", "whose units are waiting for each other"),
    "no_hospital": ("attention", "that no hospital can take"),
    "not_freed": ("attention", "trapped, with no rescue planned"),
    "unverified": ("attention", "with an unverified place"),
    "untriaged": ("attention", "not triaged"),
    "late": ("late", "that will be late"),
    "overdue": ("overdue", "overdue"),
}


class FlagGroup(NamedTuple):
    """Flags of one reason: the first few, and those that the board only counts."""

    listed: list[Flag]
    counted: list[Flag]
    # The queue and its filter that show them all, and the words after their count.
    kind: str | None = None
    show: str | None = None
    words: str = "like this"


def _reviews(board: BoardState) -> Iterator[Flag]:
    for review in board.reviews:
        flag = Flag(
            review.reason,
            review.message,
            unit_id=review.unit_id,
            assignment_id=review.assignment_id,
            action=Action("Dealt with", f"reviews/{review.id}/resolve"),
            since=review.at,
            confidential=True,
            icon="message-square-exclamation-point",
            serial=review.id,
            incident_id=review.incident_id,
            patient_id=review.patient_id,
            grave=review.reason in GRAVE_REVIEWS or doubts.ends_care(review),
            undo=Action("Undo", f"reviews/{review.id}/undo") if can_be_undone(review) else None,
        )
        if review.reason == UNREACHED:
            back = Action(
                "Back in service", f"units/{review.unit_id}", {"in_service": True}, "PATCH"
            )
            flag.action, flag.other_action, flag.icon = back, flag.action, "radio-off"
        yield flag


def _planning_stopped(board: BoardState) -> Iterator[Flag]:
    if board.plan.stale and not board.facts.operation.archived:
        detail = f"{board.plan.stale_cause} You can still dispatch by hand."
        yield Flag("planning_stopped", "The plan is out of date", grave=True, detail=detail)


def _backups_fail(board: BoardState) -> Iterator[Flag]:
    if board.facts.backups_fail:
        detail = "An admin finds the cause under Status."
        yield Flag("backup_failed", "Backups are failing", detail=detail, tone="warn")


def _plan_notes(board: BoardState) -> Iterator[Flag]:
    for serial, note in enumerate(board.plan.notes):
        yield Flag("plan_note", note, icon="info", tone="info", serial=serial)


# In the order in which they are listed, except that grave flags come before all others.
SOURCES: list[Source] = [
    emergency_flags,
    reassignment_flags,
    silence_flags,
    recall_flags,
    waiting_handovers,
    _planning_stopped,
    _reviews,
    standing_units,
    unread_flags,
    team_flags,
    case_flags,
    late_flags,
    tired_crews,
    _backups_fail,
    _plan_notes,
]


def flags_of(board: BoardState, *, brief: bool = False) -> list[Flag]:
    """`brief` leaves out the words and the offers of the flags that the board would only count."""
    briefer: dict[Source, Source] = {
        late_flags: partial(late_flags, most_worded=MOST_LISTED + len(board.plan.reassignments)),
        silence_flags: partial(silence_flags, most_offers=MOST_LISTED_WITHOUT_FILTER),
    }
    sources = [briefer.get(each, each) for each in SOURCES] if brief else SOURCES
    flags = (flag for source in sources for flag in source(board))
    allowed = (flag for flag in flags if board.sees_patients or not flag.confidential)
    return sorted(allowed, key=lambda flag: not flag.grave)


def advice_for(board: BoardState, case: Case) -> list[Flag]:
    """What its own sheet repeats: a reassignment, a broken team and a wait that is too long."""
    flags = [
        *(reassignment_flag(board, case, advice) for advice in case.reassignments),
        team_flag(board, case),
        late_flag(board, case),
    ]
    return [flag for flag in flags if flag]


def silences_of(board: BoardState, crew: UnitRoute) -> list[Flag]:
    """What a unit's sheet repeats, also of a crew that the board only counts."""
    flags = (*(silence_flags(board) if crew.current else ()), *recall_flags(board))
    return [flag for flag in flags if flag.unit_id == crew.unit.id]


def grouped(board: BoardState, flags: Iterable[Flag]) -> list[FlagGroup]:
    """A thousand overdue incidents must not bury the one other flag."""
    alike: dict[tuple[str, str | None], list[Flag]] = {}
    for flag in flags:
        case = board.case_of(flag) if flag.reason in FILTERED and not flag.assignment_id else None
        alike.setdefault((flag.reason, case.kind if case else None), []).append(flag)
    groups = []
    for (reason, kind), same in alike.items():
        if kind is None:
            most = MOST_LISTED_WITHOUT_FILTER
            groups.append(FlagGroup(same[:most], same[most:]))
        else:
            most = MOST_LISTED if kind == "incident" or board.sees_patients else 0
            groups.append(FlagGroup(same[:most], same[most:], kind, *FILTERED[reason]))
    return groups
