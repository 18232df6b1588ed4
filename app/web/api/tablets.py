from fastapi import Request

from app.accounts.service import revoke_account
from app.core.actor import DISPATCHERS
from app.field import tablets
from app.field.tablets import NewCode, NewTablet, TabletOut, TabletWithCode
from app.operations.context import OperationContext
from app.web.addresses import address_for_devices
from app.web.paging import Page, Paging
from app.web.routing import OPERATION, RecordId, Router, allow

router = Router(prefix=f"{OPERATION}/tablets", tags=["Field"])

SECRETS = ("link", "qr")


def own_address(ctx: OperationContext, request: Request) -> str:
    return address_for_devices(request)


@router.get("")
@allow(DISPATCHERS)
def list_tablets(ctx: OperationContext, paging: Paging) -> Page[TabletOut]:
    return paging.page(
        ctx, tablets.tablets(ctx), lambda rows: [tablets.describe_tablet(ctx, row) for row in rows]
    )


@router.post("", status_code=201)
@allow(DISPATCHERS, secrets=SECRETS)
def create_tablet(ctx: OperationContext, request: Request, new: NewTablet) -> TabletWithCode:
    return tablets.create_tablet(ctx, new, new.address or own_address(ctx, request))


@router.get("/{tablet_id}")
@allow(DISPATCHERS)
def get_tablet(ctx: OperationContext, tablet_id: RecordId) -> TabletOut:
    return tablets.describe_tablet(ctx, tablets.get_tablet(ctx, tablet_id))


@router.post("/{tablet_id}/code")
@allow(DISPATCHERS, secrets=SECRETS)
def renew_tablet_code(
    ctx: OperationContext, request: Request, tablet_id: RecordId, new: NewCode | None = None
) -> TabletWithCode:
    """The old code stops working. Tablets that have used it stay signed in."""
    address = (new and new.address) or own_address(ctx, request)
    return tablets.renew_code(ctx, tablets.get_tablet(ctx, tablet_id), address)


@router.post("/{tablet_id}/revoke")
@allow(DISPATCHERS)
def revoke_tablet(ctx: OperationContext, tablet_id: RecordId) -> TabletOut:
    """For good. The tablet forgets what it kept when it next reaches the server."""
    tablet = tablets.get_tablet(ctx, tablet_id)
    revoke_account(ctx, tablet)
    return tablets.describe_tablet(ctx, tablet)
