"""The `token` and `user` commands."""

import secrets
import sys
from typing import Annotated

import typer

from app.commands.support import COMMAND_LINE, open_database
from app.core.actor import Role
from app.core.errors import NotFound

token = typer.Typer(no_args_is_help=True, help="Create, list and revoke API tokens.")
user = typer.Typer(no_args_is_help=True, help="Create users and reset lost passwords.")


RoleOption = Annotated[Role, typer.Option(show_default=False)]
OperationOption = Annotated[
    str | None, typer.Option(metavar="SLUG", help="Limit it to one operation.")
]
UnitOption = Annotated[
    list[int] | None, typer.Option(metavar="ID", help="A field account's unit; may be repeated.")
]
HospitalOption = Annotated[
    int | None, typer.Option(metavar="ID", help="A hospital account's hospital.")
]
PasswordOption = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password, rather than make one up.")
]


@token.command("create")
def create_token(
    name: str,
    role: RoleOption,
    operation: OperationOption = None,
    unit: UnitOption = None,
    hospital: HospitalOption = None,
) -> None:
    """Print a new API token."""
    from app.accounts import service
    from app.accounts.schemas import NewAccount

    new = NewAccount.parse(
        name=name, role=role, operation=operation, unit_ids=unit or [], hospital_id=hospital
    )
    with open_database().write(COMMAND_LINE) as ctx:
        account, secret = service.create_token(ctx, new)
    print(f"Token {account.id}, role {role}. It is shown only this once:", file=sys.stderr)
    print(secret)


@token.command("list")
def list_tokens() -> None:
    """List the tokens that are in force."""
    _list_accounts("token")


@token.command("revoke")
def revoke_token(token_id: Annotated[int, typer.Argument(metavar="ID", min=1, max=10**9)]) -> None:
    """Revoke a token, and end its open event streams."""
    from app.accounts.models import Account, AccountKind
    from app.accounts.service import revoke_account

    with open_database().write(COMMAND_LINE) as ctx:
        account = ctx.find(Account, token_id)
        if account is None or account.kind != AccountKind.TOKEN:
            raise NotFound(f"There is no token {token_id}. See `turnout token list`.")
        revoke_account(ctx, account)
    print(f"{account.label} is revoked.")


@user.command("create")
def create_user(
    name: str,
    role: RoleOption,
    operation: OperationOption = None,
    unit: UnitOption = None,
    hospital: HospitalOption = None,
    password_stdin: PasswordOption = False,
) -> None:
    """Create a user, and print the password."""
    from app.accounts import service
    from app.accounts.schemas import NewUser

    new = NewUser.parse(
        name=name,
        role=role,
        operation=operation,
        unit_ids=unit or [],
        hospital_id=hospital,
        password=_password(password_stdin),
    )
    with open_database().write(COMMAND_LINE) as ctx:
        service.create_user(ctx, new)
    _announce(new.name, None if password_stdin else new.password)


@user.command("reset")
def reset_password(name: str, password_stdin: PasswordOption = False) -> None:
    """Give a user a new password, and sign them out everywhere."""
    from app.accounts import service
    from app.accounts.schemas import UserChange
    from app.accounts.sign_in import forget_failures

    change = UserChange.parse(password=_password(password_stdin))
    with open_database().write(COMMAND_LINE) as ctx:
        account = service.find_user(ctx, name)
        if account is None:
            raise NotFound(f"There is no user {name!r}. See `turnout user list`.")
        service.update_account(ctx, account, change)
        forget_failures(ctx, name)
    _announce(account.name, None if password_stdin else change.password)


@user.command("list")
def list_users() -> None:
    """List the users who can sign in."""
    _list_accounts("user")


def _password(from_stdin: bool) -> str:
    return sys.stdin.readline().rstrip("\r\n") if from_stdin else secrets.token_urlsafe(12)


def _announce(name: str, password: str | None) -> None:
    print(f"{name} can now sign in{' with this password:' if password else '.'}", file=sys.stderr)
    if password:
        print(password)


def _list_accounts(kind: str) -> None:
    from sqlalchemy import select

    from app.accounts.models import Account

    query = select(Account).filter_by(kind=kind, revoked_at=None).order_by(Account.id)
    with open_database().read() as ctx:
        for account in ctx.session.scalars(query):
            print(f"{account.id:>4}  {account.role:<10}  {account.name}")
