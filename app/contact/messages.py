"""Messages from the desk, and what each crew makes of them."""

from collections import defaultdict
from typing import NamedTuple

from sqlalchemy import Select
from sqlalchemy.orm import lazyload

from app.contact.models import Message, Receipt
from app.contact.schemas import Delivery, MessageOut, NewDeskMessage, Reading
from app.contact.silence import response_time
from app.core.errors import Conflict, Invalid
from app.dispatch.hazards import is_for
from app.dispatch.jobs import IS_ACTIVE, live_jobs
from app.dispatch.models import Assignment
from app.dispatch.reviews import raise_review
from app.incidents.models import Incident
from app.journal import service as journal
from app.operations.context import OperationContext
from app.units.models import Unit

QUOTED_LETTERS = 60


class Unread(NamedTuple):
    message: Message
    unit_ids: list[int]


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
    at = max(ctx.past(delivery.at, "at"), message.sent_at)
    for receipt in _receipts(ctx, message, delivery.unit_id):
        values = {"delivered_at": receipt.delivered_at or at}
        summary = f"A message reached the tablet of {receipt.unit.name}"
        journal.change(ctx, receipt, values, action="delivered", summary=summary, at=at)


def mark_read(ctx: OperationContext, message: Message, reading: Reading) -> None:
    """A dispatcher may do this for crews that were told by radio."""
    at = max(ctx.past(reading.at, "at"), message.sent_at)
    receipts, answering = _receipts(ctx, message, reading.unit_id), []
    for receipt in receipts:
        values = {"read_at": receipt.read_at or at, "answer": reading.answer or receipt.answer}
        summary = f"{receipt.unit.name} was told “{quoted(message)}”"
        if not ctx.actor.is_dispatcher:
            receipt.unit.note_contact(at)
            values["delivered_at"] = receipt.delivered_at or at
            summary = f"{receipt.unit.name} has read “{quoted(message)}”"
        if "answer" in journal.change(ctx, receipt, values, action="read", summary=summary, at=at):
            answering.append(receipt.unit)
    if answering and not ctx.actor.is_dispatcher:
        unit = answering[0] if len(answering) == 1 else None
        sender = unit.name if unit else ctx.actor.name
        said = f"{sender} answers “{reading.answer}” to “{quoted(message)}”"
        facts = {"sender": sender, "text": reading.answer, "message_id": message.id}
        raise_review(ctx, "field_message", said, at=at, about=unit, parameters=facts)


def unread_messages(ctx: OperationContext) -> list[Unread]:
    """The urgent ones that some crew has left unread for longer than it may."""
    is_late = Message.urgent & (Message.sent_at <= ctx.now - response_time(ctx.operation))
    query = ctx.select(Receipt, Receipt.read_at.is_(None), is_late).join(Message)
    # A message to all has a receipt for every unit, so they are read as plain rows.
    unit_ids = defaultdict(list)
    rows = ctx.rows(
        query.with_only_columns(Receipt.message_id, Receipt.unit_id).order_by(Receipt.id)
    )
    for message_id, unit_id in rows:
        unit_ids[message_id].append(unit_id)
    if not unit_ids:
        return []
    messages = ctx.select(Message, Message.id.in_(unit_ids)).options(lazyload(Message.receipts))
    return [
        Unread(it, unit_ids[it.id]) for it in ctx.session.scalars(messages.order_by(Message.id))
    ]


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
        jobs = live_jobs(ctx, is_for([incident.id]))
        if not jobs:
            raise Conflict("no_crews", f"No crew has been sent to {incident.title}.")
        return sorted({job.unit_id for job in jobs}), f"the crews of {incident.title}"
    # A crew that took itself out of service may still be at an incident.
    unit_ids = {unit.id for unit in ctx.all(Unit, Unit.in_service & ~Unit.retired)}
    unit_ids |= {job.unit_id for job in ctx.all(Assignment, IS_ACTIVE)}
    if not unit_ids:
        raise Conflict("no_crews", "No crew is in service.")
    return sorted(unit_ids), "all crews"


def _receipts(ctx: OperationContext, message: Message, unit_id: int | None) -> list[Receipt]:
    """That of this unit, or those of all that the account acts for."""
    actor = ctx.actor
    if unit_id:
        actor.require_unit(unit_id)
        found = [each for each in message.receipts if each.unit_id == unit_id]
    else:
        found = [
            it for it in message.receipts if actor.is_dispatcher or it.unit_id in actor.unit_ids
        ]
    if not found:
        whom = f"unit {unit_id}" if unit_id else "a unit of this account"
        raise Invalid("unit_id", f"this message was not sent to {whom}")
    return found
