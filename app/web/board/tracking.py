"""Units whose fixes say something that their crews have not."""

from collections.abc import Iterator

from app.dispatch.models import Status
from app.geo.point import Point
from app.tracking.sightings import arrived_since, stopped_since
from app.web.board.flags import Action, Flag
from app.web.board.state import BoardState


def fixes_of(board: BoardState) -> set[Point]:
    return {unit.place for unit in board.facts.units if unit.id in board.facts.sightings}


def standing_units(board: BoardState) -> Iterator[Flag]:
    for job in board.facts.jobs:
        if (sighting := board.facts.sightings.get(job.unit_id)) is None:
            continue
        if since := arrived_since(job, sighting, board.facts.now):
            step = Status.AT_HOSPITAL if job.status == Status.TRANSPORTING else Status.ON_SCENE
            report = {"status": step.value, "at": since.isoformat()}
            reason, text, icon = "arrived", "seems to have arrived, but has not said so", "map-pin"
            action = Action(step.words.capitalize(), f"assignments/{job.id}/status", report)
        elif since := stopped_since(job, sighting):
            reason, text, icon, action = "stopped", "has stopped on its way", "octagon-pause", None
        else:
            continue
        yield Flag(
            reason,
            f"{job.unit.name} {text}",
            job.incident_id,
            job.patient_id,
            job.unit_id,
            job.id,
            action=action,
            since=since,
            icon=icon,
            tone="warn",
        )
