"""The map through time, read from the journal."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from sqlalchemy import select

from app.after_action.cases import incident_cases, patient_cases
from app.after_action.report import period_of
from app.after_action.schemas import Replay, Track
from app.dispatch.models import ACTIVE, Status
from app.journal.models import Entry
from app.operations.context import OperationContext

SHOWN_FIELDS = {
    "incident": {"lat", "lon", "title", "severity", "status"},
    "patient": {"lat", "lon", "tag", "triage", "status"},
    "unit": {"lat", "lon", "name", "kind", "in_service", "retired"},
    "hospital": {"lat", "lon", "name", "closed"},
    "closure": {"name", "geometry", "speed_factor", "active"},
}
# A unit that reports its position every few seconds is thinned out to this many over the period.
MOST_POSITIONS = 300

Frame = dict[str, Any]


def replay_of(ctx: OperationContext) -> Replay:
    """A unit's track also has the `status` of its job, or `free`. Only some roles get patients."""
    start, end = period_of(ctx, [*incident_cases(ctx, []), *patient_cases(ctx, [])])
    tracks = []
    for (kind, record_id), frames in _frames(ctx).items():
        # A report may be dated before the record was entered, but the record still comes first.
        first, *later = frames
        later.sort(key=lambda frame: frame["at"])
        first["at"] = min([first["at"], *(frame["at"] for frame in later[:1])])
        if kind in ("unit", "hospital"):
            first["at"] = start if first["at"] <= _opened_at(ctx, start) else first["at"]
        tracks.append(Track(kind=kind, id=record_id, frames=_thinned([first, *later], start, end)))
    return Replay(start=start, end=end, tracks=tracks)


def _opened_at(ctx: OperationContext, start: datetime) -> datetime:
    """What an operation began with was there for the calls that it began with."""
    return max(start, ctx.operation.created_at)


def _frames(ctx: OperationContext) -> dict[tuple[Any, int], list[Frame]]:
    kinds = {*SHOWN_FIELDS, "assignment"} - (set() if ctx.actor.sees_patients else {"patient"})
    entries = select(Entry.kind, Entry.record_id, Entry.at, Entry.changes).order_by(Entry.id)
    entries = entries.where(Entry.operation_id == ctx.operation_id, Entry.kind.in_(kinds))
    frames = defaultdict(list)
    unit_of_job: dict[int, int] = {}
    for kind, record_id, at, changes in ctx.session.execute(entries):
        if kind == "assignment":
            if "unit_id" in changes:
                unit_of_job[record_id] = changes["unit_id"][1]
            kind, record_id, values = "unit", unit_of_job[record_id], _unit_status(changes)
        else:
            values = {name: changes[name][1] for name in changes.keys() & SHOWN_FIELDS[kind]}
        if values:
            frames[kind, record_id].append({"at": at, **values})
    return frames


def _unit_status(changes: dict[str, Any]) -> Frame:
    was, status = changes.get("status", (None, None))
    if status in ACTIVE:
        return {"status": status}
    return {"status": "free"} if was in ACTIVE and status != Status.QUEUED else {}


def _thinned(frames: list[Frame], start: datetime, end: datetime) -> list[Frame]:
    """Bare positions that follow each other closely are folded into one."""
    gap = (end - start) / MOST_POSITIONS
    kept: list[Frame] = []
    for frame in frames:
        recent = [*kept[-2:], frame]
        is_run = len(recent) == 3 and all(each.keys() <= {"at", "lat", "lon"} for each in recent)
        if is_run and frame["at"] - recent[0]["at"] < gap:
            kept[-1] |= frame
        else:
            kept.append(frame)
    return kept
