"""Create, change and revoke accounts."""

from functools import cache
from typing import Any

from pwdlib import PasswordHash
from sqlalchemy import Select, func, select

from app.accounts import credentials
from app.accounts.models import Account, AccountKind, Purpose
from app.accounts.schemas import Grant, NewAccount, NewUser, PasswordChange, UserChange
from app.core.actor import Role
from app.core.context import Context
from app.core.errors import Conflict, Invalid
from app.hospitals.models import Hospital
from app.journal import service as journal
from app.operations.models import Operation
from app.operations.service import find_operation
from app.units.models import Unit

passwords = cache(PasswordHash.recommended)


def active_users() -> Select[Account]:
    return select(Account).filter_by(kind=AccountKind.USER, revoked_at=None)


def installation_admins() -> Select[Account]:
    """The users who can manage accounts. An admin who is limited to one operation cannot."""
    return active_users().filter_by(role=Role.ADMIN, operation_id=None)


def find_user(ctx: Context, name: str) -> Account | None:
    return ctx.session.scalar(active_users().where(func.lower(Account.name) == func.lower(name)))


def create_user(ctx: Context, new: NewUser) -> Account:
    if find_user(ctx, new.name):
        raise Conflict("name_taken", f"There is already a user {new.name!r}.")
    return _create(ctx, AccountKind.USER, new, passwords().hash(new.password))


def create_token(ctx: Context, new: NewAccount) -> tuple[Account, str]:
    account = _create(ctx, AccountKind.TOKEN, new)
    return account, credentials.issue(ctx, Purpose.BEARER, account)


def create_device(ctx: Context, new: NewAccount) -> tuple[Account, str]:
    """An account that signs in by a link, and the link's secret."""
    account = _create(ctx, AccountKind.DEVICE, new)
    return account, credentials.issue(ctx, Purpose.LINK, account)


def update_account(ctx: Context, account: Account, change: UserChange) -> None:
    if account.revoked_at:
        raise Conflict("revoked", f"{account.label} has been revoked.")
    if given := change.model_dump(include=change.model_fields_set - {"password"}):
        operation = ctx.get(Operation, account.operation_id) if account.operation_id else None
        kept: dict[str, Any] = {"role": account.role, "operation": operation and operation.slug}
        if given.get("role", account.role) == account.role:
            kept |= {"unit_ids": account.unit_ids, "hospital_id": account.hospital_id}
        values = _resolve(ctx, Grant(**kept | given))
        if values["role"] != Role.ADMIN or values["operation_id"]:
            _keep_an_admin(ctx, account)
        journal.change(ctx, account, values)
    if change.password:
        set_password(ctx, account, change.password)


def change_own_password(ctx: Context, account: Account, change: PasswordChange) -> None:
    if not (account.password_hash and passwords().verify(change.current, account.password_hash)):
        raise Invalid("current", "is not your password")
    set_password(ctx, account, change.password)


def set_password(ctx: Context, account: Account, password: str) -> None:
    """Also signs the user out everywhere."""
    if account.kind != AccountKind.USER:
        raise Invalid("password", "only a user has one")
    values = {"password_hash": passwords().hash(password)}
    journal.change(ctx, account, values, summary=f"{account.label}: new password")
    credentials.withdraw_all(ctx, account)


def sign_out_everywhere(ctx: Context, account: Account) -> None:
    if account.kind != AccountKind.USER:
        raise Conflict("not_a_user", f"{account.label} cannot sign in again: revoke it instead.")
    credentials.withdraw_all(ctx, account)
    journal.log(ctx, account, "signed_out", f"{account.label} signed out everywhere")


def revoke_account(ctx: Context, account: Account) -> None:
    if account.revoked_at:
        return
    _keep_an_admin(ctx, account)
    credentials.withdraw_all(ctx, account)
    summary = f"{account.label} revoked"
    journal.change(ctx, account, {"revoked_at": ctx.wall_time}, action="revoked", summary=summary)


def _create(
    ctx: Context, kind: AccountKind, new: NewAccount, password_hash: str | None = None
) -> Account:
    account = Account(
        **_resolve(ctx, new),
        kind=kind,
        name=new.name,
        password_hash=password_hash,
        created_at=ctx.wall_time,
    )
    journal.add(ctx, account)
    return account


def _resolve(ctx: Context, grant: Grant) -> dict[str, Any]:
    """An account's columns. Its units or hospital tie it to their operation."""
    if grant.unit_ids and grant.role != Role.FIELD:
        raise Invalid("unit_ids", "only a field account acts for units")
    if grant.hospital_id and grant.role != Role.HOSPITAL:
        raise Invalid("hospital_id", "only a hospital account acts for a hospital")
    operation_ids = {_operation_of(ctx, Unit, each, "unit_ids") for each in grant.unit_ids}
    if grant.hospital_id:
        operation_ids.add(_operation_of(ctx, Hospital, grant.hospital_id, "hospital_id"))
    if grant.operation:
        operation = find_operation(ctx, grant.operation)
        if operation is None:
            raise Invalid("operation", f"there is no operation {grant.operation!r}")
        operation_ids.add(operation.id)
    if len(operation_ids) > 1:
        raise Invalid("operation", "the units or hospital must all belong to one operation")
    values = grant.model_dump(include={"role", "unit_ids", "hospital_id"})
    return values | {"operation_id": next(iter(operation_ids), None)}


def _operation_of(ctx: Context, model: type[Unit | Hospital], record_id: int, field: str) -> int:
    operation_id = ctx.session.scalar(select(model.operation_id).where(model.id == record_id))
    if operation_id is None:
        raise Invalid(field, f"there is no {model.noun} {record_id}")
    return operation_id


def _keep_an_admin(ctx: Context, leaving: Account) -> None:
    if ctx.session.scalars(installation_admins()).all() == [leaving]:
        detail = f"{leaving.name} is the only admin for all operations: add another first."
        raise Conflict("last_admin", detail)
