"""Move a unit that is recalled or redirected on its way to the point that it had reached."""

from datetime import datetime

from sqlalchemy import select

from app.closures.journeys import Journey, broken_off, journeys_of
from app.closures.service import terrain_of
from app.core.database import Database
from app.dispatch.models import Assignment, Status
from app.hospitals.models import Hospital
from app.journal.models import Entry
from app.journal.queries import latest_id
from app.journal.schemas import EntryOut
from app.maps.service import travel_for
from app.operations.models import Operation
from app.operations.service import enter
from app.units.models import Unit
from app.units.service import place_unit

REDIRECTED = "redirected"


def breaks_a_journey(entry: EntryOut) -> bool:
    return entry.kind == Assignment.noun and entry.action in (Status.RECALLED, REDIRECTED)


def reckon_positions(database: Database, after: int = 0) -> int:
    """Move each unit whose position is older than a break in its journey after this journal entry.

    Returns the entry to go on from next time.
    """
    breaks = (
        select(Entry)
        .filter_by(kind=Assignment.noun)
        .where(Entry.id > after, Entry.action.in_((Status.RECALLED, REDIRECTED)))
        .join(Assignment, Assignment.id == Entry.record_id)
        .join(Unit, Unit.id == Assignment.unit_id)
        .join(Operation, Operation.id == Entry.operation_id)
        .where(Unit.position_at < Entry.at, ~Operation.archived)
    )
    with database.read() as ctx:
        entries = list(map(EntryOut.model_validate, ctx.session.scalars(breaks.order_by(Entry.id))))
        newest = latest_id(ctx)
    for entry in entries:
        reckon_position(database, entry)
    return newest


def reckon_position(database: Database, entry: EntryOut) -> None:
    """Move the unit that this entry stopped, unless it has reported a position since.

    Any number of processes may call this.
    """
    assert entry.record_id
    if entry.action == REDIRECTED:
        _turn_redirected(database, entry.record_id, entry.changes["hospital_id"][0], entry.at)
    else:
        place_recalled_unit(database, entry.record_id)


def place_recalled_unit(database: Database, job_id: int) -> None:
    with database.read() as outer:
        job = outer.get(Assignment, job_id)
        journey = broken_off(enter(outer, job.operation_id), job)
    if journey:
        _place(database, job, journey, job.status_at, "recalled")


def _turn_redirected(database: Database, job_id: int, hospital_id: int, at: datetime) -> None:
    with database.read() as outer:
        job = outer.get(Assignment, job_id)
        if job.status != Status.TRANSPORTING or job.status_at >= at:
            return
        ctx = enter(outer, job.operation_id)
        former_goal = ctx.get(Hospital, hospital_id).place
        journey = journeys_of(ctx, [job])[job.id]._replace(destination=former_goal)
    _place(database, job, journey, at, REDIRECTED)


def _place(database: Database, seen: Assignment, journey: Journey, at: datetime, what: str) -> None:
    if journey.since is None or journey.since >= at:
        return
    with database.read() as outer:
        place = journey.position(travel_for(terrain_of(enter(outer, seen.operation_id))), at)
    with database.write() as outer:
        job = outer.get(Assignment, seen.id)
        if job.status == seen.status and job.unit.position_at < at:
            why = f"was {what} on its way, and its position is reckoned"
            place_unit(enter(outer, job.operation_id), job.unit, place, at, why)
