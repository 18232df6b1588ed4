"""Messages from the desk, and what each crew makes of them."""

from sqlalchemy import Select

from app.contact.check_ins import note_contact
from app.contact.models import Message, Receipt
from app.contact.schemas import Delivery, MessageOut, NewDeskMessage, Reading
from app.core.errors import Conflict, Invalid
from app.dispatch.jobs import IS_ACTIVE, live_jobs_of
from app.dispatch.models import Assignment
from app.dispatch.reviews import raise_review
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.patients.models import Patient
from app.units.models import Unit

QUOTED_LETTERS = 60


def send_to_crews(ctx: OperationContext, new: NewDeskMessage) -> Message:
    """Its journal entry is `message` `created`, with `text`, `urgent` and `unit_ids`."""
    unit_ids, addressee = _recipients(ctx, new)
    message = Message(
        **new.model_dump(exclude={"everyone"}),
        operation_id=ctx.operation_id,
        sender=ctx.actor.name,
        sent_at=ctx.now,
        receipts=[Receipt(operation_id=ctx.operation_id, unit_id=each) for each in unit_ids],
    )
    ctx.session.add(message)
    ctx.session.flush()
    facts = new.model_dump(exclude={"everyone"}, exclude_none=True) | {"unit_ids": unit_ids}
    changes = {name: (None, value) for name, value in facts.items()}
    journal.log(ctx, message, "created", f"To {addressee}: {new.text}", changes=changes)
    return message


def mark_delivered(ctx: OperationContext, message: Message, delivery: Delivery) -> None:
    """The message is on the crew's tablet, though nobody may have looked at it."""
    receipt, unit = _receipt(ctx, message, delivery.unit_id)
    if receipt.delivered_at is None:
        at = max(ctx.past(delivery.at, "at"), message.sent_at)
        summary = f"A message reached the tablet of {unit.name}"
        values = {"delivered_at": at}
        journal.change(ctx, receipt, values, action="delivered", summary=summary, at=at)


def mark_read(ctx: OperationContext, message: Message, reading: Reading) -> None:
    """A dispatcher may do this for a crew that got the message by radio."""
    receipt, unit = _receipt(ctx, message, reading.unit_id)
    at = max(ctx.past(reading.at, "at"), message.sent_at)
    note_contact(unit, at)
    values = {
        "delivered_at": receipt.delivered_at or at,
        "read_at": receipt.read_at or at,
        "answer": reading.answer or receipt.answer,
    }
    summary = f"{unit.name} has read “{quoted(message)}”"
    changed = journal.change(ctx, receipt, values, action="read", summary=summary, at=at)
    if "answer" in changed and not ctx.actor.is_dispatcher:
        said = f"{unit.name} answers “{quoted(message)}”: {reading.answer}"
        raise_review(ctx, "field_message", said, at=at).unit_id = unit.id


def visible_messages(ctx: OperationContext, unit_id: int | None = None) -> Select[Message]:
    """A field account sees only what was sent to its own units."""
    query = ctx.select(Message)
    if unit_id:
        ctx.actor.require_unit(unit_id)
        return query.where(Message.receipts.any(Receipt.unit_id == unit_id))
    if ctx.actor.is_dispatcher:
        return query
    return query.where(Message.receipts.any(Receipt.unit_id.in_(ctx.actor.unit_ids)))


def describe_message(ctx: OperationContext, message: Message) -> MessageOut:
    """Without other crews' answers, for a field account."""
    view = MessageOut.model_validate(message)
    if not ctx.actor.is_dispatcher:
        view.receipts = [each for each in view.receipts if each.unit_id in ctx.actor.unit_ids]
    return view


def quoted(message: Message) -> str:
    """Enough of its text to tell which message is meant."""
    text = " ".join(message.text.split())
    return text if len(text) <= QUOTED_LETTERS else f"{text[: QUOTED_LETTERS - 1]}…"


def _recipients(ctx: OperationContext, new: NewDeskMessage) -> tuple[list[int], str]:
    """The units' ids, and who they are in words."""
    if [bool(new.unit_id), bool(new.incident_id), new.everyone].count(True) != 1:
        raise Invalid("unit_id", "give one of unit_id, incident_id and everyone")
    if new.unit_id:
        return [new.unit_id], ctx.referenced(Unit, new.unit_id, "unit_id").name
    if new.incident_id:
        incident = ctx.referenced(Incident, new.incident_id, "incident_id")
        for_its_patients = Assignment.patient.has(Patient.incident_id == incident.id)
        jobs = live_jobs_of(ctx, Incident, incident.id)
        jobs += ctx.all(Assignment, IS_ACTIVE, for_its_patients)
        if not jobs:
            raise Conflict("no_crews", f"No crew has been sent to {incident.title}.")
        return sorted({job.unit_id for job in jobs}), f"the crews of {incident.title}"
    # A crew that took itself out of service may still be at an incident.
    unit_ids = {unit.id for unit in ctx.all(Unit, Unit.in_service, ~Unit.retired)}
    unit_ids |= {job.unit_id for job in ctx.all(Assignment, IS_ACTIVE)}
    if not unit_ids:
        raise Conflict("no_crews", "No crew is in service.")
    return sorted(unit_ids), "all crews"


def _receipt(ctx: OperationContext, message: Message, unit_id: int) -> tuple[Receipt, Unit]:
    ctx.actor.require_unit(unit_id)
    unit = ctx.referenced(Unit, unit_id, "unit_id")
    receipt = next((each for each in message.receipts if each.unit_id == unit_id), None)
    if receipt is None:
        raise Invalid("unit_id", f"this message was not sent to {unit.name}")
    return receipt, unit
