from functools import partial

from fastapi import Request, Response

from app.core.actor import ADMINS, DISPATCHERS
from app.core.context import Context
from app.core.schemas import Id
from app.exchange.alarms import service
from app.exchange.alarms.models import Alarm, Channel
from app.exchange.alarms.schemas import AlarmOut, ChannelChange, ChannelOut, NewChannel
from app.exchange.alarms.sender import shared_sender
from app.operations.context import OperationContext
from app.operations.service import enter
from app.web import transactions
from app.web.addresses import address_for_devices
from app.web.paging import Page, Paging, each_as, given
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=OPERATION, tags=["Alarms"])


@router.get("/channels")
@allow(ADMINS)
def list_channels(ctx: OperationContext, paging: Paging) -> Page[ChannelOut]:
    return paging.page(ctx, ctx.select(Channel), partial(service.describe_channels, ctx))


@router.post("/channels", status_code=201, response_model=ChannelOut)
@allow(ADMINS)
def create_channel(request: Request, slug: str, new: NewChannel) -> Response:
    """From now on, these units' dispatches, recalls and urgent messages are sent there."""
    name, address = shared_sender().service_of(new.url), address_for_devices(request)

    def create(outer: Context) -> ChannelOut:
        ctx = enter(outer, slug)
        return service.describe_channels(ctx, [service.create_channel(ctx, new, name, address)])[0]

    return transactions.write(request, create)


@router.get("/channels/{channel_id}")
@allow(ADMINS)
def get_channel(ctx: OperationContext, channel_id: RecordId) -> ChannelOut:
    return service.describe_channels(ctx, [ctx.get(Channel, channel_id)])[0]


@router.patch("/channels/{channel_id}", response_model=ChannelOut)
@allow(ADMINS)
def change_channel(
    request: Request, slug: str, channel_id: RecordId, change: ChannelChange
) -> Response:
    name = shared_sender().service_of(change.url) if change.url else None

    def apply(outer: Context) -> ChannelOut:
        ctx = enter(outer, slug)
        channel = ctx.get(Channel, channel_id)
        service.update_channel(ctx, channel, change, name)
        return service.describe_channels(ctx, [channel])[0]

    return transactions.write(request, apply)


@router.delete("/channels/{channel_id}", status_code=204)
@allow(ADMINS)
def delete_channel(ctx: OperationContext, channel_id: RecordId) -> None:
    """With its unsent alarms and its log."""
    service.delete_channel(ctx, ctx.get(Channel, channel_id))


@router.post("/channels/{channel_id}/test", status_code=202)
@allow(ADMINS)
def send_test_alarm(ctx: OperationContext, channel_id: RecordId) -> AlarmOut:
    """It is tried once. The channel's `last_alarm` then says how that went."""
    return AlarmOut.model_validate(service.send_test(ctx, ctx.get(Channel, channel_id)))


@router.get("/alarms")
@allow(DISPATCHERS)
def list_alarms(
    ctx: OperationContext, paging: Paging, unit_id: Id | None = None, channel_id: Id | None = None
) -> Page[AlarmOut]:
    """Newest first."""
    query = ctx.select(Alarm).filter_by(**given(unit_id=unit_id, channel_id=channel_id))
    return paging.page(ctx, query, each_as(AlarmOut), newest_first=True)
