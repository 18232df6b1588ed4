"""Tablets: accounts that sign in by a QR code, which a dispatcher may issue and revoke."""

from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

import segno
from pydantic import AfterValidator, Field, StringConstraints
from sqlalchemy import Select, delete, func, select

from app.accounts import credentials
from app.accounts.models import Account, AccountKind, Credential, Purpose
from app.accounts.schemas import AccountOut, NewAccount
from app.accounts.service import create_device
from app.core.actor import Role
from app.core.errors import Conflict, Invalid, NotFound
from app.core.schemas import Id, Ids, Input, Name, Time
from app.journal import service as journal
from app.operations.context import OperationContext


def _well_formed(address: str) -> str:
    try:
        urlsplit(address)
    except ValueError:
        raise ValueError("must have an IPv6 address between its brackets") from None
    return address


Address = Annotated[
    str,
    StringConstraints(
        pattern=r"^https?://([A-Za-z0-9._-]+|\[[0-9A-Fa-f:]+\])(:[0-9]{1,5})?/?$", max_length=200
    ),
    AfterValidator(_well_formed),
]


class NewCode(Input):
    address: Address | None = Field(
        default=None,
        description="Where the tablet reaches Turnout. By default TURNOUT_PUBLIC_URL, or else "
        "the address of this request",
    )


class NewTablet(NewCode):
    """For one unit (a crew), for several or none (a command post), or for a hospital."""

    name: Name
    unit_ids: Ids = Field(default=[])
    hospital_id: Id | None = None


class TabletOut(AccountOut):
    signed_in_at: Time | None = Field(description="When its code was last used, if still in force")


class TabletWithCode(TabletOut):
    link: str | None = Field(description="Shown once, like `qr`: a replay of the request has null")
    qr: str | None = Field(description="The link as an SVG image in a data URL")
    expires_at: Time = Field(description="Until when the code signs tablets in")
    warning: str | None


def tablets(ctx: OperationContext) -> Select[Account]:
    query = select(Account).filter_by(kind=AccountKind.DEVICE, operation_id=ctx.operation_id)
    return query.where(Account.role.in_([Role.FIELD, Role.HOSPITAL]))


def get_tablet(ctx: OperationContext, tablet_id: int) -> Account:
    if tablet := ctx.session.scalar(tablets(ctx).filter_by(id=tablet_id)):
        return tablet
    raise NotFound(f"There is no tablet {tablet_id}.")


def describe_tablet(ctx: OperationContext, tablet: Account) -> TabletOut:
    sessions = select(func.max(Credential.created_at))
    latest = ctx.session.scalar(sessions.filter_by(account_id=tablet.id, purpose=Purpose.SESSION))
    return TabletOut(**dict(AccountOut.model_validate(tablet)), signed_in_at=latest)


def create_tablet(ctx: OperationContext, new: NewTablet, address: str) -> TabletWithCode:
    if new.hospital_id and new.unit_ids:
        raise Invalid("hospital_id", "a tablet is for units or for a hospital, not for both")
    account = NewAccount(
        **new.model_dump(exclude={"address"}),
        role=Role.HOSPITAL if new.hospital_id else Role.FIELD,
        operation=ctx.operation.slug,
    )
    return _with_code(ctx, *create_device(ctx, account), address)


def renew_code(ctx: OperationContext, tablet: Account, address: str) -> TabletWithCode:
    """The old code stops working. Tablets that have used it stay signed in."""
    if tablet.revoked_at:
        raise Conflict("revoked", f"{tablet.label} has been revoked.")
    ctx.session.execute(delete(Credential).filter_by(account_id=tablet.id, purpose=Purpose.LINK))
    journal.log(ctx, tablet, "new_code", f"{tablet.label}: new sign-in code")
    return _with_code(ctx, tablet, credentials.issue(ctx, Purpose.LINK, tablet), address)


def loopback_warning(address: str) -> str | None:
    host = urlsplit(address).hostname or ""
    try:
        is_local = ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        is_local = host.removesuffix(".").rpartition(".")[2] == "localhost"
    if not is_local:
        return None
    return (
        f"A tablet cannot reach {host}: that address means the device itself. Start Turnout with "
        "--host 0.0.0.0, and give this computer's address on the network, such as "
        "http://192.168.1.20:8000. TURNOUT_PUBLIC_URL sets it for good."
    )


def qr_code(link: str) -> str:
    """An SVG image in a data URL."""
    return segno.make_qr(link, error="m").svg_data_uri(light="#fff", omitsize=True)


def _with_code(ctx: OperationContext, tablet: Account, secret: str, address: str) -> TabletWithCode:
    link = f"{address.rstrip('/')}/sign-in/{secret}"
    code = credentials.find_credential(ctx, Purpose.LINK, secret)
    assert code is not None
    return TabletWithCode(
        **dict(describe_tablet(ctx, tablet)),
        link=link,
        qr=qr_code(link),
        expires_at=code.expires_at,
        warning=loopback_warning(address),
    )
