"""Sign in and out, and create the first admin."""

import re
from dataclasses import replace
from datetime import timedelta
from functools import cache

from sqlalchemy import delete, select

from app.accounts import credentials
from app.accounts.models import Account, Credential, FailedSignIn, Purpose
from app.accounts.schemas import NewUser
from app.accounts.service import create_user, find_user, installation_admins, passwords
from app.core.actor import Role
from app.core.context import Context
from app.core.database import Database
from app.core.errors import NotSignedIn, TooManyRequests
from app.journal import service as journal

WINDOW = timedelta(minutes=5)
# Counted for a name at one address, so that a stranger cannot lock a dispatcher out...
TRIES_PER_NAME = 5
# ...and for the address, so that nobody can try one password on every name.
TRIES_PER_ADDRESS = 30
# A database refuses even to look for these.
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def sign_in(database: Database, name: str, password: str, address: str) -> str:
    """Return a session's secret. The slow hash runs between transactions, blocking nobody."""
    with database.write() as ctx:
        count_attempt(ctx, name, address)
        user = find_user(ctx, name.strip()) if not UNSTORABLE.search(name) else None
    checked_hash = (user and user.password_hash) or _decoy_hash()
    if passwords().verify(password, checked_hash) and user:
        with database.write() as ctx:
            user = ctx.get(Account, user.id)
            if user.password_hash == checked_hash and user.revoked_at is None:
                forget_failures(ctx, name)
                return start_session(ctx, user)
    raise NotSignedIn("The name or the password is wrong.")


def forget_failures(ctx: Context, name: str) -> None:
    ctx.session.execute(delete(FailedSignIn).filter_by(name_hash=_name_hash(name)))


def sign_in_by_link(ctx: Context, secret: str) -> str:
    account = credentials.find_holder(ctx, Purpose.LINK, secret)
    if account is None:
        raise NotSignedIn("This link has expired or was revoked. Ask for a new one.")
    return start_session(ctx, account)


def start_session(ctx: Context, account: Account) -> str:
    journal.log(
        replace(ctx, actor=account.actor), account, "signed_in", f"{account.name} signed in"
    )
    return credentials.issue(ctx, Purpose.SESSION, account)


def sign_out(ctx: Context, secret: str) -> None:
    session = credentials.find_credential(ctx, Purpose.SESSION, secret)
    if session and session.account:
        journal.log(ctx, session.account, "signed_out", f"{session.account.name} signed out")
        ctx.session.delete(session)


def invite_first_admin(ctx: Context) -> str | None:
    """The secret of a set-up link, if no admin can sign in yet."""
    if _has_admin(ctx):
        return None
    return credentials.issue(ctx, Purpose.SETUP, None)


def require_invitation(ctx: Context, secret: str) -> None:
    if _has_admin(ctx) or not credentials.find_credential(ctx, Purpose.SETUP, secret):
        raise NotSignedIn("This set-up link has been used or has expired.")


def create_first_admin(ctx: Context, secret: str, name: str, password: str) -> str:
    require_invitation(ctx, secret)
    admin = create_user(ctx, NewUser.parse(name=name, password=password, role=Role.ADMIN))
    ctx.session.execute(delete(Credential).filter_by(purpose=Purpose.SETUP))
    return start_session(ctx, admin)


def _has_admin(ctx: Context) -> bool:
    return ctx.session.scalar(installation_admins().limit(1)) is not None


def count_attempt(ctx: Context, name: str, address: str) -> None:
    """Every try counts as failed until it succeeds, so parallel tries cannot pass the limit."""
    ctx.session.execute(delete(FailedSignIn).where(FailedSignIn.at < ctx.wall_time - WINDOW))
    name_hash = _name_hash(name)
    earlier = ctx.session.scalars(select(FailedSignIn.name_hash).filter_by(address=address)).all()
    if earlier.count(name_hash) >= TRIES_PER_NAME or len(earlier) >= TRIES_PER_ADDRESS:
        detail = f"Too many failed tries. Wait {WINDOW.seconds // 60} minutes, then try again."
        raise TooManyRequests(detail, retry_after=WINDOW.seconds)
    ctx.session.add(FailedSignIn(name_hash=name_hash, address=address, at=ctx.wall_time))


def _name_hash(name: str) -> str:
    return credentials.digest(name.strip().lower())


@cache
def _decoy_hash() -> str:
    """Checked for an unknown name, which would otherwise be refused tellingly fast."""
    return passwords().hash("")
