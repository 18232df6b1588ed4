from fastapi import Depends, Request
from pydantic import Field
from sqlalchemy import select

from app.accounts import service, sign_in
from app.accounts.models import Account, AccountKind
from app.accounts.schemas import AccountOut, NewAccount, NewUser, PasswordChange, UserChange
from app.core.actor import ADMINS, EVERYONE
from app.core.context import Context
from app.web.identity import actor_of
from app.web.paging import Page, Paging, each_as, given
from app.web.routing import RecordId, Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Accounts"])


class CreatedToken(AccountOut):
    token: str | None = Field(description="Shown once: a replay of the request has null")


@router.get("/me")
@allow(EVERYONE)
def get_own_account(ctx: Context) -> AccountOut:
    return AccountOut.model_validate(ctx.get(Account, ctx.actor.account_id or 0))


def _count_try(request: Request) -> None:
    """In a transaction of its own, which a wrong password does not roll back."""
    with runtime_of(request).database.write() as ctx:
        address = request.client.host if request.client else ""
        sign_in.count_attempt(ctx, actor_of(request).name, address)


@router.post("/me/password", status_code=204, dependencies=[Depends(_count_try)])
@allow(EVERYONE)
def change_own_password(ctx: Context, change: PasswordChange) -> None:
    """For users. It ends all their sessions. A wrong password counts as a failed sign-in."""
    service.change_own_password(ctx, ctx.get(Account, ctx.actor.account_id or 0), change)
    sign_in.forget_failures(ctx, ctx.actor.name)


@router.get("/accounts")
@allow(ADMINS)
def list_accounts(
    ctx: Context, paging: Paging, kind: AccountKind | None = None
) -> Page[AccountOut]:
    """Users, tokens and tablets."""
    return paging.page(ctx, select(Account).filter_by(**given(kind=kind)), each_as(AccountOut))


@router.post("/users", status_code=201)
@allow(ADMINS)
def create_user(ctx: Context, new: NewUser) -> AccountOut:
    return AccountOut.model_validate(service.create_user(ctx, new))


@router.post("/tokens", status_code=201)
@allow(ADMINS, secrets=("token",))
def create_token(ctx: Context, new: NewAccount) -> CreatedToken:
    account, token = service.create_token(ctx, new)
    return CreatedToken(**dict(AccountOut.model_validate(account)), token=token)


@router.get("/accounts/{account_id}")
@allow(ADMINS)
def get_account(ctx: Context, account_id: RecordId) -> AccountOut:
    return AccountOut.model_validate(ctx.get(Account, account_id))


@router.patch("/accounts/{account_id}")
@allow(ADMINS)
def change_account(ctx: Context, account_id: RecordId, change: UserChange) -> AccountOut:
    """A new password also signs the user out everywhere."""
    account = ctx.get(Account, account_id)
    service.update_account(ctx, account, change)
    return AccountOut.model_validate(account)


@router.post("/accounts/{account_id}/sign-out")
@allow(ADMINS)
def sign_out_account(ctx: Context, account_id: RecordId) -> AccountOut:
    """End all of a user's sessions."""
    account = ctx.get(Account, account_id)
    service.sign_out_everywhere(ctx, account)
    return AccountOut.model_validate(account)


@router.post("/accounts/{account_id}/revoke")
@allow(ADMINS)
def revoke_account(ctx: Context, account_id: RecordId) -> AccountOut:
    """For good. Its sessions, links and open event streams end at once."""
    account = ctx.get(Account, account_id)
    service.revoke_account(ctx, account)
    return AccountOut.model_validate(account)
