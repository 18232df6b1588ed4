"""Play the script: calls come in, units join, and roads close."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta

from sqlalchemy import func, select

from app.calls.intake import take_call
from app.calls.schemas import Call
from app.closures.schemas import NewClosure
from app.closures.service import create_closure
from app.core.actor import Actor
from app.core.errors import Refusal
from app.exercise.models import Cue, CueKind
from app.exercise.script import Happening
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.schemas import NewPatient
from app.patients.service import create_patients
from app.units.schemas import NewUnit
from app.units.service import create_unit

CONTROL = Actor.system("Exercise control")


def schedule(ctx: OperationContext, script: Iterable[Happening]) -> None:
    for minute, kind, details in script:
        due_at = ctx.now + timedelta(minutes=minute)
        ctx.session.add(
            Cue(operation_id=ctx.operation_id, due_at=due_at, kind=kind, details=details)
        )


def next_cue_at(ctx: OperationContext) -> datetime | None:
    return ctx.session.scalar(select(func.min(Cue.due_at)).filter_by(operation_id=ctx.operation_id))


def play_due(ctx: OperationContext) -> None:
    ctx = replace(ctx, actor=CONTROL)
    due = select(Cue).where(Cue.operation_id == ctx.operation_id, Cue.due_at <= ctx.now)
    for cue in ctx.session.scalars(due.order_by(Cue.due_at, Cue.id)).all():
        try:
            PLAYERS[cue.kind](ctx, cue)
        except Refusal as refusal:  # such as a tag that a trainee has used: the rest must go on
            summary = f"Part of a scripted {cue.kind} was left out: {refusal.detail}"
            journal.log(ctx, ctx.operation, "skipped", summary, confidential=True)
        ctx.session.delete(cue)


def _call(ctx: OperationContext, cue: Cue) -> None:
    deadline = _after(cue, cue.details["deadline_minutes"] or None)
    new = Call(**cue.details["incident"], reported_at=cue.due_at, deadline=deadline)
    incident = take_call(ctx, new)
    scene = {"lat": new.lat, "lon": new.lon, "incident_id": incident.id, "reported_at": cue.due_at}
    patients = [
        NewPatient(**patient, **scene, external_ref=f"{new.external_ref}-{number}")
        for number, patient in enumerate(cue.details["patients"], 1)
    ]
    if patients:
        create_patients(ctx, patients)


def _closure(ctx: OperationContext, cue: Cue) -> None:
    values = dict(cue.details)
    until = _after(cue, values.pop("minutes"))
    create_closure(ctx, NewClosure(**values, until=until))


def _unit(ctx: OperationContext, cue: Cue) -> None:
    shift_end = _after(cue, cue.details["shift_minutes"])
    create_unit(ctx, NewUnit(**cue.details["unit"], shift_end=shift_end))


def _patient(ctx: OperationContext, cue: Cue) -> None:
    incident_id = None
    if reference := cue.details["incident_ref"]:
        scene = ctx.select(Incident, Incident.external_ref == reference)
        incident_id = ctx.session.scalar(scene.with_only_columns(Incident.id))
    new = NewPatient(**cue.details["patient"], incident_id=incident_id, reported_at=cue.due_at)
    create_patients(ctx, [new])


def _after(cue: Cue, minutes: float | None) -> datetime | None:
    return None if minutes is None else cue.due_at + timedelta(minutes=minutes)


PLAYERS = {
    CueKind.CALL: _call,
    CueKind.CLOSURE: _closure,
    CueKind.UNIT: _unit,
    CueKind.PATIENT: _patient,
}
