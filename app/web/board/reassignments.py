"""The plan's advice to take a unit off lesser work, in words."""

from collections.abc import Iterator

from app.core.wording import duration
from app.planning.schemas import Reassignment
from app.web.board.flags import Action, Flag
from app.web.board.items import Case
from app.web.board.state import BoardState


def reassignment_flags(board: BoardState) -> Iterator[Flag]:
    """In the plan's order, which has the life that is most at risk first."""
    for advice in board.plan.reassignments:
        if (case := board.case_of(advice)) and advice in case.reassignments:
            yield reassignment_flag(board, case, advice)


def reassignment_flag(board: BoardState, case: Case, advice: Reassignment) -> Flag:
    crew = board.crews[advice.unit_id]
    otherwise = (
        ". Nobody else can go"
        if advice.minutes_otherwise is None
        else f", not {duration(advice.minutes_otherwise)}"
    )
    order = {"unit_id": advice.unit_id, "assignment_id": advice.assignment_id, **case.ids}
    if advice.hospital_id:
        order["hospital_id"] = advice.hospital_id
    return Flag(
        "reassignment",
        f"Reassign {crew.unit.name}: there in {duration(max(1, advice.minutes))}{otherwise}",
        case.incident_id,
        case.patient_id,
        advice.unit_id,
        grave=True,
        action=Action("Reassign", "plan/reassign", order),
        detail=_price(crew.visits[0].case, advice.delay_minutes),
        icon="arrow-right-left",
    )


def _price(left: Case, delay: float | None) -> str:
    if delay is None:
        return f"Nobody else can take over {left.name}."
    if delay < 1:
        return f"{left.name} waits no longer."
    return f"{left.name} waits {duration(delay)} longer."
