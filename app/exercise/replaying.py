"""Play an event file: its calls become an exercise's script, and its true times the crews'."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

from app.capabilities.schemas import NewCapability
from app.capabilities.service import catalogue, create_capability
from app.core.context import Context
from app.core.database import Database
from app.core.errors import Invalid
from app.exchange.events.schemas import Event
from app.exercise import cues
from app.exercise.models import CueKind, Exercise
from app.exercise.outcome import Outcome, outcome_of
from app.exercise.playthrough import Playthrough
from app.exercise.script import Happening
from app.exercise.simulation import simulator
from app.exercise.trace import Trace, trace_of
from app.exercise.truth import Known
from app.hospitals.service import create_hospitals
from app.maps import service as maps
from app.maps import store
from app.maps.models import Slot
from app.operations.context import OperationContext
from app.operations.schemas import NewOperation
from app.operations.service import create_operation

# A live operation re-plans and auto-dispatches as soon as something has happened.
REACTION_TIME = timedelta(seconds=1)


class Replay(NamedTuple):
    outcome: Outcome
    trace: Trace


def play_event(
    event: Event, method: str = "auto", *, reassign: bool = False, roads: Path | None = None
) -> Replay:
    """`roads` is the folder of the imported map, for an event that is played on it."""
    with simulator(with_demo_map=event.map == "demo") as machine, machine.database.trial():
        with machine.database.write() as outside:
            if roads:
                _borrow_map(outside, roads)
            ctx = _start(outside, event, reassign)
        known = _true_minutes(event)
        playthrough = Playthrough(
            machine.database, machine.clock, ctx.operation_id, method, known, REACTION_TIME
        )
        playthrough.play()
        with playthrough.inside() as inside:
            desk = playthrough.desk
            outcome = outcome_of(inside, desk.plans, desk.next_stop_changes, known)
            return Replay(outcome, trace_of(inside, ctx.now))


def imported_map(database: Database) -> Path:
    with database.read() as ctx:
        if found := maps.installed(ctx, Slot.IMPORTED):
            return store.folder_of(ctx, found)
    raise Invalid("map", "the event is on an imported map, and none is imported here")


def _borrow_map(ctx: Context, folder: Path) -> None:
    (store.cache_folder(ctx.settings) / folder.name).symlink_to(folder)
    maps.put(ctx, Slot.IMPORTED, "Imported map", {}, folder.name)


def _start(outside: Context, event: Event, reassign: bool) -> OperationContext:
    _check_size(outside, event)
    keys = {key for unit in event.units for key in unit.capabilities}
    keys |= {key for incident in event.incidents for key in incident.requires}
    for key in sorted(keys - catalogue(outside).keys()):
        create_capability(outside, NewCapability(key=key, name=key))
    new = NewOperation(
        **event.settings.given(),
        slug="event",
        name=event.name,
        exercise=True,
        map=event.map or "imported",
        auto_dispatch=True,
        auto_reassign=reassign,
    )
    ctx = create_operation(outside, new)
    create_hospitals(ctx, event.hospitals)
    exercise = Exercise(scenario="event", seed=0, estimate_error=0, started_at=ctx.now)
    exercise.operation_id = ctx.operation_id
    ctx.session.add(exercise)
    cues.schedule(ctx, _script(event))
    cues.play_due(ctx)
    return ctx


def _check_size(ctx: Context, event: Event) -> None:
    """An exercise leaves out what it has no room for. A replay must not."""
    for noun, count, limit in (
        ("units", len(event.units), ctx.settings.max_units),
        ("incidents", len(event.incidents), ctx.settings.max_open_incidents),
        ("patients", len(event.patients), ctx.settings.max_open_patients),
    ):
        if count > limit:
            raise Invalid(noun, f"an event can have at most {limit:,}")


def _script(event: Event) -> Iterator[Happening]:
    """What is due in the same moment is played in this order."""
    for unit in event.units:
        minutes = None if unit.until is None else unit.until - unit.at
        fields = unit.model_dump(mode="json", exclude={"at", "until"})
        yield Happening(unit.at, CueKind.UNIT, {"unit": fields, "shift_minutes": minutes})
    references = {each.title: f"i{number}" for number, each in enumerate(event.incidents)}
    for incident in event.incidents:
        minutes = None if incident.deadline is None else incident.deadline - incident.at
        fields = incident.model_dump(exclude={"at", "true_minutes", "deadline"})
        fields["external_ref"] = references[incident.title]
        call: dict[str, Any] = {"incident": fields, "deadline_minutes": minutes, "patients": []}
        yield Happening(incident.at, CueKind.CALL, call)
    for number, patient in enumerate(event.patients):
        fields = patient.model_dump(mode="json", exclude={"at", "true_minutes", "incident"})
        fields["external_ref"] = f"p{number}"
        details = {"patient": fields, "incident_ref": references.get(patient.incident or "")}
        yield Happening(patient.at, CueKind.PATIENT, details)
    for closure in event.closures:
        minutes = None if closure.until is None else closure.until - closure.at
        fields = closure.model_dump(exclude={"at", "until"})
        yield Happening(closure.at, CueKind.CLOSURE, fields | {"minutes": minutes})


def _true_minutes(event: Event) -> Known:
    times = {f"i{number}": each.true_minutes for number, each in enumerate(event.incidents)}
    times |= {f"p{number}": each.true_minutes for number, each in enumerate(event.patients)}
    return {reference: minutes for reference, minutes in times.items() if minutes is not None}
