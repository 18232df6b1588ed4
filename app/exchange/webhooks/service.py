"""What an admin does with webhooks."""

from contextlib import suppress
from typing import Any

from sqlalchemy import Select, delete, func, select

from app.core.context import Context
from app.core.errors import Conflict, Invalid, NotFound
from app.core.models import Base, OperationRecord
from app.exchange.webhooks import outbox
from app.exchange.webhooks.models import Delivery, DeliveryState, Webhook
from app.exchange.webhooks.schemas import NewWebhook, WebhookChange, WebhookOut
from app.exchange.webhooks.targets import RefusedTarget, Resolver, parse_target, vetted_addresses
from app.exchange.webhooks.transport import new_secret
from app.journal import service as journal
from app.journal.queries import latest_id
from app.operations.models import Operation
from app.operations.service import find_operation


def event_kinds() -> list[str]:
    models = (mapper.class_ for mapper in Base.registry.mappers)
    nouns = {model.noun for model in models if issubclass(model, OperationRecord)}
    return sorted(nouns | {"operation", "account", "map"})


def check_name(url: str, resolve: Resolver) -> None:
    """Tell the admin now what every delivery would. A name that is unknown today may be fine."""
    try:
        with suppress(OSError):
            vetted_addresses(parse_target(url), resolve)
    except RefusedTarget as refusal:
        raise Invalid("url", str(refusal)) from None


def create_webhook(ctx: Context, new: NewWebhook) -> Webhook:
    values = _columns(ctx, new.model_dump())
    webhook = Webhook(
        **values, secret=new_secret(), cursor=latest_id(ctx), created_at=ctx.wall_time
    )
    journal.add(ctx, webhook)
    return webhook


def update_webhook(ctx: Context, webhook: Webhook, change: WebhookChange) -> None:
    outbox.fill(ctx, webhook)  # a new filter applies from now on
    if journal.change(ctx, webhook, _columns(ctx, change.given())):
        _stop_waiting(webhook)


def replace_secret(ctx: Context, webhook: Webhook) -> None:
    journal.change(ctx, webhook, {"secret": new_secret()}, summary=f"{webhook.label}: new secret")


def delete_webhook(ctx: Context, webhook: Webhook) -> None:
    journal.log(ctx, webhook, "deleted", f"{webhook.label} deleted")
    ctx.session.execute(delete(Delivery).filter_by(webhook_id=webhook.id))
    ctx.session.delete(webhook)


def send_test(ctx: Context, webhook: Webhook) -> Delivery:
    outbox.fill(ctx, webhook)
    delivery = outbox.add(ctx, webhook, None)
    _stop_waiting(webhook)
    ctx.session.flush()
    return delivery


def send_again(ctx: Context, webhook: Webhook, delivery_id: int) -> Delivery:
    """A failed event goes back into the outbox. A pending one is tried without further wait."""
    delivery = ctx.session.scalar(deliveries(webhook).filter_by(id=delivery_id))
    if delivery is None:
        raise NotFound(f"{webhook.label} has no delivery {delivery_id}.")
    if delivery.state == DeliveryState.DELIVERED:
        raise Conflict("delivered", f"Delivery {delivery_id} has already arrived.")
    delivery.state, delivery.refusal_count = DeliveryState.PENDING, 0
    _stop_waiting(webhook)
    return delivery


def deliveries(webhook: Webhook) -> Select[Delivery]:
    return select(Delivery).filter_by(webhook_id=webhook.id)


def describe_webhook(ctx: Context, webhook: Webhook) -> WebhookOut:
    oldest = ctx.session.scalar(outbox.pending(webhook).limit(1))
    error = oldest.attempts[-1]["error"] if oldest and oldest.attempts else None
    derived = {
        "operation": webhook.operation_id and ctx.get(Operation, webhook.operation_id).slug,
        "pending": _count(ctx, outbox.pending(webhook), outbox.wanted_entries(webhook)),
        "failed": _count(ctx, deliveries(webhook).filter_by(state=DeliveryState.FAILED)),
        "error": error,
        "next_attempt_at": None if webhook.claim or webhook.paused else webhook.wait_until,
    }
    own = {name: getattr(webhook, name) for name in WebhookOut.model_fields.keys() - derived.keys()}
    return WebhookOut.model_validate(own | derived)


def _count(ctx: Context, *queries: Select[Any]) -> int:
    counts = (select(func.count()).select_from(query.subquery()) for query in queries)
    return sum(ctx.session.scalar(count) or 0 for count in counts)


def _stop_waiting(webhook: Webhook) -> None:
    if webhook.claim is None:
        webhook.wait_until = None


def _columns(ctx: Context, values: dict[str, Any]) -> dict[str, Any]:
    if unknown := set(values.get("kinds", ())) - set(event_kinds()):
        known = ", ".join(event_kinds())
        raise Invalid("kinds", f"unknown kind {min(unknown)!r}; known are {known}")
    if "operation" in values:
        slug = values.pop("operation")
        values["operation_id"] = slug and _real_operation(ctx, slug).id
    return values


def _real_operation(ctx: Context, slug: str) -> Operation:
    operation = find_operation(ctx, slug)
    if operation is None:
        raise Invalid("operation", f"there is no operation {slug!r}")
    if operation.exercise:
        raise Invalid("operation", f"{slug} is an exercise, and exercises never send webhooks")
    return operation
