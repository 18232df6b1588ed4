from fastapi import Request, Response
from sqlalchemy import select

from app.core.actor import ADMINS
from app.core.context import Context
from app.exchange.webhooks import service
from app.exchange.webhooks.models import DeliveryState, Webhook
from app.exchange.webhooks.schemas import (
    DeliveryOut,
    NewWebhook,
    WebhookChange,
    WebhookOut,
    WebhookWithSecret,
)
from app.exchange.webhooks.targets import look_up
from app.web import transactions
from app.web.paging import Page, Paging, each_as, given
from app.web.routing import RecordId, Router, allow

router = Router(prefix="/webhooks", tags=["Webhooks"])


@router.get("")
@allow(ADMINS)
def list_webhooks(ctx: Context, paging: Paging) -> Page[WebhookOut]:
    return paging.page(
        ctx, select(Webhook), lambda rows: [service.describe_webhook(ctx, row) for row in rows]
    )


@router.post("", status_code=201, response_model=WebhookWithSecret)
@allow(ADMINS)
def create_webhook(request: Request, new: NewWebhook) -> Response:
    """It gets the events from now on. Keep `secret`: it checks their signatures."""
    service.check_name(new.url, look_up)
    return transactions.write(
        request, lambda ctx: _with_secret(ctx, service.create_webhook(ctx, new)), ("secret",)
    )


@router.get("/{webhook_id}")
@allow(ADMINS)
def get_webhook(ctx: Context, webhook_id: RecordId) -> WebhookOut:
    return service.describe_webhook(ctx, ctx.get(Webhook, webhook_id))


@router.patch("/{webhook_id}", response_model=WebhookOut)
@allow(ADMINS)
def change_webhook(request: Request, webhook_id: RecordId, change: WebhookChange) -> Response:
    def apply(ctx: Context) -> WebhookOut:
        webhook = ctx.get(Webhook, webhook_id)
        service.update_webhook(ctx, webhook, change)
        return service.describe_webhook(ctx, webhook)

    if change.url:
        service.check_name(change.url, look_up)
    return transactions.write(request, apply)


@router.delete("/{webhook_id}", status_code=204)
@allow(ADMINS)
def delete_webhook(ctx: Context, webhook_id: RecordId) -> None:
    """With its outbox and its log."""
    service.delete_webhook(ctx, ctx.get(Webhook, webhook_id))


@router.post("/{webhook_id}/secret")
@allow(ADMINS, secrets=("secret",))
def replace_webhook_secret(ctx: Context, webhook_id: RecordId) -> WebhookWithSecret:
    webhook = ctx.get(Webhook, webhook_id)
    service.replace_secret(ctx, webhook)
    return _with_secret(ctx, webhook)


@router.post("/{webhook_id}/test", status_code=202)
@allow(ADMINS)
def send_test_event(ctx: Context, webhook_id: RecordId) -> DeliveryOut:
    return DeliveryOut.model_validate(service.send_test(ctx, ctx.get(Webhook, webhook_id)))


@router.get("/{webhook_id}/deliveries")
@allow(ADMINS)
def list_deliveries(
    ctx: Context, webhook_id: RecordId, paging: Paging, state: DeliveryState | None = None
) -> Page[DeliveryOut]:
    """Newest first."""
    query = service.deliveries(ctx.get(Webhook, webhook_id)).filter_by(**given(state=state))
    return paging.page(ctx, query, each_as(DeliveryOut), newest_first=True)


@router.post("/{webhook_id}/deliveries/{delivery_id}/retry", status_code=202)
@allow(ADMINS)
def retry_delivery(ctx: Context, webhook_id: RecordId, delivery_id: RecordId) -> DeliveryOut:
    delivery = service.send_again(ctx, ctx.get(Webhook, webhook_id), delivery_id)
    return DeliveryOut.model_validate(delivery)


def _with_secret(ctx: Context, webhook: Webhook) -> WebhookWithSecret:
    return WebhookWithSecret(**dict(service.describe_webhook(ctx, webhook)), secret=webhook.secret)
