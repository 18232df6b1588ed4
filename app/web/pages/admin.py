"""Accounts, catalogues and the state of the installation."""

from importlib.metadata import version
from typing import Any

from fastapi import Request, Response
from sqlalchemy import select

from app.accounts.models import Account
from app.call_types.models import CallType
from app.capabilities.service import catalogue
from app.core.actor import ADMINS, EVERYONE, Role
from app.core.context import Context
from app.doctor.report import examine
from app.hospitals.models import Hospital
from app.operations.models import Operation
from app.units.models import Unit
from app.web.rendering import render
from app.web.routing import RecordId, Router, allow
from app.web.runtime import runtime_of

router = Router()


@router.get("/admin/accounts")
@allow(ADMINS)
def accounts_page(ctx: Context, request: Request) -> Response:
    query = select(Account).filter_by(revoked_at=None).order_by(Account.name)
    accounts = ctx.session.scalars(query).all()
    return render(request, "admin/accounts.html", accounts=accounts, **_grant_choices(ctx))


@router.get("/admin/accounts/{account_id}")
@allow(ADMINS)
def account_page(ctx: Context, request: Request, account_id: RecordId) -> Response:
    account = ctx.get(Account, account_id)
    return render(request, "admin/account.html", account=account, **_grant_choices(ctx))


@router.get("/admin/capabilities")
@allow(ADMINS)
def capabilities_page(ctx: Context, request: Request) -> Response:
    return render(request, "admin/capabilities.html", capabilities=catalogue(ctx).values())


@router.get("/admin/call-types")
@allow(ADMINS)
def call_types_page(ctx: Context, request: Request) -> Response:
    query = select(CallType).order_by(CallType.retired, CallType.name)
    return render(
        request,
        "admin/call_types.html",
        call_types=ctx.session.scalars(query).all(),
        capability_names={key: each.name for key, each in catalogue(ctx).items()},
    )


@router.get("/admin/call-types/{call_type_id}")
@allow(ADMINS)
def call_type_page(ctx: Context, request: Request, call_type_id: RecordId) -> Response:
    return render(
        request,
        "admin/call_type.html",
        call_type=ctx.get(CallType, call_type_id),
        capability_names={key: each.name for key, each in catalogue(ctx).items()},
    )


@router.get("/admin/status")
@allow(ADMINS)
def status_page(request: Request) -> Response:
    database = runtime_of(request).database
    findings = examine(database.settings, lambda: database)
    return render(request, "admin/status.html", findings=findings, version=version("turnout"))


@router.get("/password")
@allow(EVERYONE)
def password_page(request: Request) -> Response:
    return render(request, "accounts/password.html")


def _grant_choices(ctx: Context) -> dict[str, Any]:
    def by_id(model: type[Unit | Hospital]) -> dict[int, Any]:
        rows = ctx.session.execute(select(model.id, model.name, model.operation_id))
        return {row.id: row for row in sorted(rows, key=lambda row: row.name)}

    operations = ctx.session.scalars(select(Operation).order_by(Operation.id.desc()))
    return {
        "roles": list(Role),
        "operations": {operation.id: operation for operation in operations},
        "units": by_id(Unit),
        "hospitals": by_id(Hospital),
    }
