"""The map through time, read from the journal."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from sqlalchemy import select

from app.after_action.cases import incident_cases, patient_cases
from app.after_action.changes import SHOWN_FIELDS, Follower
from app.after_action.report import period_of
from app.after_action.schemas import Replay
from app.journal.models import Entry
from app.operations.context import OperationContext
from app.tracking.trail import trail_points

# A unit that reports its position every few seconds is thinned out to this many over the period.
MOST_POSITIONS = 300

Frame = dict[str, Any]


def replay_of(ctx: OperationContext) -> Replay:
    """A unit's track also has the `status` of its job, or `free`. Only some roles get patients."""
    start, end = period_of(ctx, [*incident_cases(ctx, []), *patient_cases(ctx, [])])
    tracks = []
    for (kind, record_id), (first, *later) in _frames(ctx).items():
        # What an operation opened with was there for the calls that it opened with.
        if kind in ("unit", "hospital") and first["at"] <= ctx.operation.created_at:
            first["at"] = min(first["at"], start)
        # A late report takes its place in time, but cannot precede the record itself.
        later.sort(key=lambda frame: frame["at"])
        first["at"] = min(frame["at"] for frame in (first, *later))
        frames = _thinned([first, *later], (end - start) / MOST_POSITIONS)
        tracks.append({"kind": kind, "id": record_id, "frames": frames})
    return Replay(start=start, end=end, tracks=tracks)


def _frames(ctx: OperationContext) -> dict[tuple[str, int], list[Frame]]:
    kinds = {*SHOWN_FIELDS, "assignment"} - (set() if ctx.actor.sees_patients else {"patient"})
    entries = select(Entry.kind, Entry.record_id, Entry.at, Entry.changes).order_by(Entry.id)
    entries = entries.where(Entry.operation_id == ctx.operation_id, Entry.kind.in_(kinds))
    frames, follower = defaultdict(list), Follower()
    for kind, record_id, at, changes in ctx.session.execute(entries):
        new = {name: value for name, (_, value) in changes.items()}
        for shown_kind, shown_id, values in follower.follow(kind, record_id or 0, new):
            frames[shown_kind, shown_id].append({"at": at, **values})
    for unit_id, at, lat, lon in trail_points(ctx):
        if ("unit", unit_id) in frames:
            frames["unit", unit_id].append({"at": at, "lat": lat, "lon": lon})
    return frames


def _thinned(frames: list[Frame], gap: timedelta) -> list[Frame]:
    """Bare positions that follow each other closely are folded into one."""
    kept: list[Frame] = []
    for frame in frames:
        recent = [*kept[-2:], frame]
        is_run = len(recent) == 3 and all(each.keys() <= {"at", "lat", "lon"} for each in recent)
        if is_run and frame["at"] - recent[0]["at"] < gap:
            kept[-1] |= frame
        else:
            kept.append(frame)
    return kept
