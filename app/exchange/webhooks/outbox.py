"""Events on their way out.

The journal entry is written with the change itself, and each webhook keeps its place in the
journal, so no crash can lose an event. It can repeat one: delivery is at least once.
"""

import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import timedelta

from pydantic_core import to_json, to_jsonable_python
from sqlalchemy import ColumnElement, Select, delete, or_, select

from app.core.context import Context
from app.exchange.webhooks.models import Attempted, Delivery, DeliveryState, Subscriber, Webhook
from app.exchange.webhooks.transport import Outcome
from app.journal.models import Entry
from app.journal.queries import latest_id
from app.journal.schemas import EntryOut
from app.operations.models import Operation

BATCH_SIZE = 50
# After this long a process that claimed a webhook is taken for dead.
CLAIM_LASTS = timedelta(seconds=40)
FIRST_WAIT = timedelta(seconds=2)
LONGEST_WAIT = timedelta(minutes=5)
# A receiver that is away is waited for. One that rejects an event must not block all later ones.
MOST_REFUSALS = 8
ATTEMPTS_KEPT = 10
LOG_KEPT_FOR = timedelta(days=30)
# How many unwanted entries are read over before it is worth a write to move past them.
MOST_SKIPPED = 1000

IS_PENDING = Delivery.state == DeliveryState.PENDING


@dataclass(frozen=True)
class Message:
    delivery_id: int
    message_id: str
    body: bytes


@dataclass(frozen=True)
class Batch:
    webhook_id: int
    claim: str
    url: str
    secret: str
    messages: list[Message]


def wanted_entries(webhook: Webhook) -> Select[int]:
    """Ids of the entries that are still to be put in the outbox."""
    query = select(Entry.id).join(Operation).where(Entry.id > webhook.cursor, ~Operation.exercise)
    if webhook.operation_id:
        query = query.where(Operation.id == webhook.operation_id)
    return query.where(Entry.kind.in_(webhook.kinds) if webhook.kinds else Entry.kind != "plan")


def pending(webhook: Webhook) -> Select[Delivery]:
    return select(Delivery).filter_by(webhook_id=webhook.id).where(IS_PENDING).order_by(Delivery.id)


def add(ctx: Context, webhook: Webhook, entry_id: int | None) -> Delivery:
    delivery = Delivery(
        webhook_id=webhook.id,
        entry_id=entry_id,
        message_id=f"msg_{secrets.token_hex(12)}",
        created_at=ctx.wall_time,
    )
    ctx.session.add(delivery)
    return delivery


def fill(ctx: Context, webhook: Webhook, most: int | None = None) -> None:
    entry_ids = ctx.session.scalars(wanted_entries(webhook).order_by(Entry.id).limit(most)).all()
    for entry_id in entry_ids:
        add(ctx, webhook, entry_id)
    webhook.cursor = entry_ids[-1] if len(entry_ids) == most else latest_id(ctx)


@contextmanager
def unannounced(ctx: Context) -> Iterator[None]:
    """Entries written inside are history, such as an imported journal, and go to no webhook."""
    webhooks = ctx.session.scalars(select(Webhook)).all()
    for webhook in webhooks:
        fill(ctx, webhook)
    yield
    for webhook in webhooks:
        webhook.cursor = latest_id(ctx)


def due(ctx: Context) -> list[int]:
    """Ids of the webhooks that have something to do now."""
    return [
        webhook.id
        for webhook in ctx.session.scalars(_ready(ctx))
        if ctx.session.scalar(select(pending(webhook).exists() | wanted_entries(webhook).exists()))
        or latest_id(ctx) - webhook.cursor > MOST_SKIPPED
    ]


def claim(ctx: Context, webhook_id: int) -> Batch | None:
    """Take a webhook's oldest events. One claim at a time is what keeps them in order."""
    webhook = ctx.session.scalar(_ready(ctx).filter_by(id=webhook_id))
    if webhook is None:
        return None
    fill(ctx, webhook, 10 * BATCH_SIZE)
    deliveries = ctx.session.scalars(pending(webhook).limit(BATCH_SIZE)).all()
    if not deliveries:
        return None
    token = take_claim(ctx, webhook)
    messages = [Message(each.id, each.message_id, _body(ctx, webhook, each)) for each in deliveries]
    return Batch(webhook.id, token, webhook.url, webhook.secret, messages)


def record(ctx: Context, batch: Batch, outcomes: Sequence[Outcome]) -> None:
    """Log the attempts, made at the batch's first messages, and give the claim back."""
    webhook = ctx.find(Webhook, batch.webhook_id)
    if webhook is None or webhook.claim != batch.claim:
        return
    webhook.claim = webhook.wait_until = None
    for message, outcome in zip(batch.messages, outcomes, strict=False):
        delivery = ctx.session.get(Delivery, message.delivery_id)
        if delivery is None:
            continue
        _note_attempt(delivery, outcome)
        if delivery.state == DeliveryState.PENDING:
            webhook.wait_until = ctx.wall_time + wait_after(delivery, LONGEST_WAIT)
    is_old = Delivery.created_at < ctx.wall_time - LOG_KEPT_FOR
    ctx.session.execute(delete(Delivery).where(is_old, ~IS_PENDING))


def may_send(ctx: Context, model: type[Subscriber]) -> ColumnElement[bool]:
    return or_(model.wait_until.is_(None), model.wait_until <= ctx.wall_time)


def take_claim(ctx: Context, subscriber: Subscriber) -> str:
    subscriber.claim = token = secrets.token_hex(8)
    subscriber.wait_until = ctx.wall_time + CLAIM_LASTS
    return token


def log_attempt(item: Attempted, outcome: Outcome) -> None:
    item.attempts = [*item.attempts, to_jsonable_python(asdict(outcome))][-ATTEMPTS_KEPT:]
    item.attempt_count += 1


def wait_after(item: Attempted, longest: timedelta) -> timedelta:
    """Until its next attempt: twice as long after each."""
    return min(FIRST_WAIT * (1 << min(item.attempt_count - 1, 16)), longest)


def _ready(ctx: Context) -> Select[Webhook]:
    return select(Webhook).where(~Webhook.paused, may_send(ctx, Webhook))


def _note_attempt(delivery: Delivery, outcome: Outcome) -> None:
    log_attempt(delivery, outcome)
    delivery.refusal_count += outcome.is_refusal
    if outcome.error is None:
        delivery.state = DeliveryState.DELIVERED
    elif delivery.refusal_count >= MOST_REFUSALS:
        delivery.state = DeliveryState.FAILED


def _body(ctx: Context, webhook: Webhook, delivery: Delivery) -> bytes:
    if delivery.entry is None:
        at = delivery.created_at.isoformat()
        return to_json({"type": "test", "timestamp": at, "operation": None, "data": {}})
    entry = EntryOut.model_validate(delivery.entry)
    entry = entry if webhook.patient_details else entry.redacted
    return to_json(
        {
            "type": f"{entry.kind}.{entry.action}",
            "timestamp": entry.at.isoformat(),
            "operation": ctx.session.get_one(Operation, entry.operation_id).slug,
            "data": entry,
        }
    )
