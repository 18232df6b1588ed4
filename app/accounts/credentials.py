"""Issue and check bearer tokens, sessions and links."""

import hashlib
import secrets
from datetime import timedelta

from sqlalchemy import bindparam, delete, select

from app.accounts.models import Account, Credential, Purpose, actor_from
from app.core.actor import Actor
from app.core.context import Context

LIFETIMES = {
    Purpose.BEARER: None,
    # Longer than any operation's shift: nobody should be signed out in the middle of a call.
    Purpose.SESSION: timedelta(days=30),
    Purpose.LINK: timedelta(days=7),
    Purpose.SETUP: timedelta(days=1),
}
BY_HASH = select(Credential).where(
    Credential.secret_hash == bindparam("hash"),
    Credential.purpose == bindparam("purpose"),
    Credential.expires_at.is_(None) | (Credential.expires_at > bindparam("now")),
)
HOLDER = BY_HASH.join(Account).with_only_columns(Account.__table__)


def digest(secret: str) -> str:
    """A fast hash is enough: the secrets are random and too long to guess."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue(ctx: Context, purpose: Purpose, account: Account | None) -> str:
    ctx.session.execute(delete(Credential).where(Credential.expires_at < ctx.wall_time))
    secret = f"{purpose[0]}{secrets.token_urlsafe(32)}"  # never starts with a dash
    lifetime = LIFETIMES[purpose]
    ctx.session.add(
        Credential(
            purpose=purpose,
            secret_hash=digest(secret),
            account=account,
            created_at=ctx.wall_time,
            expires_at=ctx.wall_time + lifetime if lifetime else None,
        )
    )
    return secret


def find_credential(ctx: Context, purpose: Purpose, secret: str) -> Credential | None:
    """The credential, if it is still good."""
    values = {"hash": digest(secret), "purpose": purpose, "now": ctx.wall_time}
    return ctx.session.scalar(BY_HASH, values)


def find_holder(ctx: Context, purpose: Purpose, secret: str) -> Account | None:
    credential = find_credential(ctx, purpose, secret)
    return credential.account if credential else None


def find_actor(ctx: Context, purpose: Purpose, secret: str) -> Actor | None:
    """Every request runs this, so it loads no records."""
    holder = ctx.rows(HOLDER, hash=digest(secret), purpose=purpose, now=ctx.wall_time).first()
    return actor_from(holder) if holder else None


def withdraw_all(ctx: Context, account: Account) -> None:
    ctx.session.execute(delete(Credential).filter_by(account_id=account.id))
