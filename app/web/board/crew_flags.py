"""Crews in danger, crews that are silent, and warnings and messages that have not been heard."""

from collections.abc import Iterator
from datetime import timedelta

from app.contact.messages import quoted
from app.contact.silence import LEAST_OVERDUE_ON_THE_ROAD as LEAST_OVERDUE
from app.contact.silence import Estimate, Reason, last_heard, response_time, silence_of
from app.core.wording import counted, duration
from app.dispatch.hazards import AT_RISK
from app.dispatch.models import Assignment, Status
from app.geo.travel import Mover
from app.web.board.flags import Action, Flag
from app.web.board.items import BoardStop
from app.web.board.paths import NO_PATH, Tracer
from app.web.board.stand_ins import StandIns
from app.web.board.state import BoardState
from app.web.board.tracking import fixes_of

TRACING_SECONDS = 0.03
# From this severity up, or for a red patient, a crew that does not answer is a grave matter.
GRAVE_URGENCY = 4
MOST_NAMED = 5

SILENCES = {
    Reason.NO_RESPONSE: "has not answered",
    Reason.NO_CHECK_IN: "has not checked in",
    Reason.NOT_MOVING: "has not set off",
    Reason.OVERDUE_ARRIVAL: "is overdue on the road",
    Reason.OVERDUE_ON_SCENE: "is overdue on scene",
}


def emergency_flags(board: BoardState) -> Iterator[Flag]:
    for emergency in board.facts.emergencies:
        name, path = emergency.unit.name, f"emergencies/{emergency.id}"
        flag = Flag("emergency", f"Emergency: {name} is in danger", unit_id=emergency.unit_id)
        flag.grave, flag.since, flag.icon = True, emergency.raised_at, "siren"
        if emergency.answered_at:
            flag.detail = f"{emergency.answered_by} is dealing with it."
            flag.action = Action("Crew is safe", f"{path}/end", done=f"{name} is safe")
        else:
            flag.action = Action("Answer", f"{path}/answer")
        yield flag


def silence_flags(board: BoardState, most_offers: int | None = None) -> Iterator[Flag]:
    """Only the gravest `most_offers` of those that do not answer get a stand-in."""
    operation, now = board.facts.operation, board.facts.now
    tracer = Tracer(board.facts.terrain, TRACING_SECONDS, fixes_of(board))
    stand_ins = StandIns(board, tracer, most_offers)
    visits = [crew.current for crew in board.crews.values() if crew.current]
    for visit in sorted(visits, key=lambda visit: -visit.case.urgency):
        job = visit.job
        assert job
        if silence := silence_of(operation, job, _estimate(board, visit, job, tracer), now):
            flag = _about(job, silence.reason.value, SILENCES[silence.reason])
            flag.since = silence.since
            if silence.reason == Reason.NO_RESPONSE:
                flag.grave = visit.case.urgency >= GRAVE_URGENCY
                _offer_stand_in(flag, visit, job, stand_ins)
            else:
                flag.grave = silence.reason == Reason.NO_CHECK_IN
                flag.tone = "danger" if flag.grave else "warn"
                flag.action = Action("Heard by radio", f"units/{job.unit_id}/check-in")
            yield flag
        is_warned = job.warned_at and job.status in AT_RISK and not job.is_unanswered
        if is_warned and job.warned_at and now >= job.warned_at + response_time(operation):
            flag = _about(job, "hazard_unheard", "has not acknowledged a new hazard")
            flag.since, flag.grave = job.warned_at, True
            flag.action = Action("Told by radio", f"assignments/{job.id}/acknowledge")
            yield flag


def recall_flags(board: BoardState) -> Iterator[Flag]:
    """A crew with another job is asked to answer that."""
    for job in board.facts.unheard_recalls:
        crew = board.crews.get(job.unit_id)
        if crew and not crew.current:
            flag = _about(job, "recall_unheard", "has not acknowledged its recall")
            flag.since, flag.tone = job.ended_at, "warn"
            flag.action = Action("Told by radio", f"assignments/{job.id}/acknowledge")
            yield flag


def unread_flags(board: BoardState) -> Iterator[Flag]:
    """One for each urgent message, however many crews have not read it."""
    for message, unread in board.facts.unread_messages:
        names = [board.crews[each].unit.name for each in unread if each in board.crews]
        if not names:
            continue
        who = f"{names[0]} has" if len(names) == 1 else f"{counted(len(names), 'crew')} have"
        more = ", …" if len(names) > MOST_NAMED else ""
        listed = f" Unread by {', '.join(names[:MOST_NAMED])}{more}" if len(names) > 1 else ""
        yield Flag(
            "message_unread",
            f"{who} not read a message",
            unit_id=unread[0] if len(unread) == 1 else None,
            action=Action("Told by radio", f"messages/{message.id}/read"),
            detail=f"“{quoted(message)}”{listed}",
            since=message.sent_at,
            confidential=True,
            icon="mail-exclamation-point",
            tone="warn",
            serial=message.id,
        )


def _about(job: Assignment, reason: str, predicate: str) -> Flag:
    ids = job.incident_id, job.patient_id, job.unit_id, job.id
    return Flag(reason, f"{job.unit.name} {predicate}", *ids, icon="radio-off")


def _offer_stand_in(flag: Flag, visit: BoardStop, job: Assignment, stand_ins: StandIns) -> None:
    by_radio = Action("Heard by radio", f"assignments/{job.id}/acknowledge")
    # The minutes to get to a patient would tell a viewer where the patient is.
    if visit.case.is_withheld or stand_ins.has_stopped:
        flag.action = by_radio
        return
    stand_in = stand_ins.best_for(visit, job.target.place)
    if stand_in is None:
        flag.detail, flag.action = "No other unit is free for it.", by_radio
        return
    other = stand_in.crew.unit
    flag.detail = (
        f"{other.name} is free, {duration(max(1, stand_in.minutes))} away. "
        f"Sending it takes {job.unit.name} out of service."
    )
    flag.other_action = by_radio
    flag.action = Action(
        f"Send {other.name} instead",
        f"assignments/{job.id}/replace",
        {"unit_id": other.id},
        done=f"{other.name} is sent. {job.unit.name} is out of service until you put it back.",
    )


def _estimate(
    board: BoardState, visit: BoardStop, job: Assignment, tracer: Tracer
) -> Estimate | None:
    """As it was first made. The plan's own times move on for as long as a crew says nothing."""
    if board.facts.now < last_heard(job.unit) + LEAST_OVERDUE:
        return None  # nothing can be overdue yet, which saves tracing the journey
    if job.status == Status.ON_SCENE:
        return _estimate_of_work(visit, job)
    journey = board.facts.journeys.get(job.id)
    if journey is None or journey.since is None:
        return None
    mover = Mover(job.unit.speed_kmh, job.unit.air)
    path = tracer.path(journey.origin, journey.destination, mover)
    end = journey.since + timedelta(minutes=path.minutes)
    return None if path is NO_PATH else Estimate(journey.since, end)


def _estimate_of_work(visit: BoardStop, job: Assignment) -> Estimate | None:
    # Work may begin after the arrival, when the rest of a team has come.
    start = max(job.status_at, (visit.stop and visit.stop.start) or job.status_at)
    if job.expected_finish and job.expected_finish > job.status_at:
        return Estimate(job.status_at, job.expected_finish)
    if job.incident:
        minutes = job.incident.minutes_for(job.unit_id, job.unit.pace)
    elif job.patient and not job.patient.trapped:
        minutes = job.patient.minutes_on_scene
    else:
        return None  # an ambulance waits for as long as the rescue takes
    return Estimate(start, start + timedelta(minutes=minutes))
