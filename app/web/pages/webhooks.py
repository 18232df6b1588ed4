from fastapi import Request, Response
from sqlalchemy import select

from app.core.actor import ADMINS
from app.core.context import Context
from app.exchange.webhooks import service
from app.exchange.webhooks.models import Delivery, DeliveryState, Webhook
from app.exchange.webhooks.schemas import DeliveryOut
from app.operations.models import Operation
from app.web.paging import given
from app.web.rendering import render
from app.web.routing import RecordId, Router, allow

router = Router(prefix="/admin/webhooks")

LOG_LINES = 100


@router.get("")
@allow(ADMINS)
def webhooks_page(ctx: Context, request: Request) -> Response:
    webhooks = ctx.session.scalars(select(Webhook).order_by(Webhook.id))
    return render(
        request,
        "webhooks/list.html",
        webhooks=[service.describe_webhook(ctx, each) for each in webhooks],
        real_operations=_real_operations(ctx),
        kinds=service.event_kinds(),
    )


@router.get("/{webhook_id}")
@allow(ADMINS)
def webhook_page(
    ctx: Context, request: Request, webhook_id: RecordId, state: DeliveryState | None = None
) -> Response:
    webhook = ctx.get(Webhook, webhook_id)
    # Of the pending ones, it is the oldest that holds up the rest.
    order = Delivery.id.asc() if state == DeliveryState.PENDING else Delivery.id.desc()
    query = service.deliveries(webhook).filter_by(**given(state=state)).order_by(order)
    log = ctx.session.scalars(query.limit(LOG_LINES))
    return render(
        request,
        "webhooks/one.html",
        webhook=service.describe_webhook(ctx, webhook),
        deliveries=[DeliveryOut.model_validate(each) for each in log],
        state=state,
        real_operations=_real_operations(ctx),
        kinds=service.event_kinds(),
    )


def _real_operations(ctx: Context) -> list[tuple[str, str]]:
    operations = ctx.session.scalars(select(Operation).filter_by(exercise=False))
    return [(each.slug, each.name) for each in operations]
