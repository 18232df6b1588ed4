"""Who sent a request, and whether a browser really meant to."""

import hmac
from dataclasses import dataclass, replace

from fastapi import Request, Response

from app.accounts import credentials
from app.accounts.models import Purpose
from app.core.actor import Actor
from app.core.context import Context
from app.core.database import Database
from app.core.errors import Forbidden, NotSignedIn
from app.operations.service import enter
from app.web.runtime import certificate_of

SESSION_COOKIE = "turnout_session"
# A browser lets no plain page set a cookie by the name of a secure one. So where a server offers
# both HTTPS and plain HTTP, the latter's cookies have names that end like this.
PLAIN_SUFFIX = "_plain"
CSRF_HEADER = "X-CSRF-Token"
CSRF_FIELD = "csrf_token"
FORM_TYPES = ("application/x-www-form-urlencoded", "multipart/form-data")


@dataclass(frozen=True)
class Proof:
    purpose: Purpose
    secret: str


def proof_of(request: Request) -> Proof:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return Proof(Purpose.BEARER, token.strip())
    if session := cookie_of(request, SESSION_COOKIE):
        return Proof(Purpose.SESSION, session)
    raise NotSignedIn("Sign in, or send the header Authorization: Bearer TOKEN.")


def identify(database: Database, proof: Proof, slug: str | None = None) -> Actor:
    """Refuses an account that is limited to another operation than the one named."""
    with database.peek() as ctx:
        actor = holder_of(ctx, proof)
        if slug is not None and actor.operation_id is not None:
            enter(replace(ctx, actor=actor), slug)
        return actor


def holder_of(ctx: Context, proof: Proof) -> Actor:
    if actor := credentials.find_actor(ctx, proof.purpose, proof.secret):
        return actor
    what = "token" if proof.purpose == Purpose.BEARER else "session"
    raise NotSignedIn(f"This {what} is unknown, has expired or was revoked.")


def actor_of(request: Request) -> Actor:
    """Whom the route's rule admitted."""
    actor: Actor = request.state.actor
    return actor


def csrf_token(secret: str) -> str:
    """Derived from a cookie's secret, which another site can neither read nor guess."""
    return hmac.new(secret.encode(), b"csrf", "sha256").hexdigest() if secret else ""


async def require_csrf_token(request: Request, secret: str) -> None:
    sent = request.headers.get(CSRF_HEADER)
    if sent is None and request.headers.get("content-type", "").startswith(FORM_TYPES):
        sent = str((await request.form()).get(CSRF_FIELD, ""))
    if not sent or not hmac.compare_digest(sent.encode(), csrf_token(secret).encode()):
        raise Forbidden("The CSRF token is missing or outdated. Reload the page.", reason="csrf")


def cookie_of(request: Request, name: str) -> str:
    cookies = request.cookies
    if request.url.scheme == "https":
        return cookies.get(name) or cookies.get(name + PLAIN_SUFFIX, "")
    return cookies.get(name + PLAIN_SUFFIX) or cookies.get(name, "")


def delete_cookie(response: Response, name: str) -> None:
    response.delete_cookie(name)
    response.delete_cookie(name + PLAIN_SUFFIX)


def set_cookie(request: Request, response: Response, name: str, secret: str) -> None:
    lifetime = credentials.LIFETIMES[Purpose.SESSION]
    is_secure = request.url.scheme == "https"
    has_plain_name = certificate_of(request) or name + PLAIN_SUFFIX in request.cookies
    response.set_cookie(
        name + PLAIN_SUFFIX if has_plain_name and not is_secure else name,
        secret,
        max_age=int(lifetime.total_seconds()) if lifetime else None,
        httponly=True,
        samesite="lax",
        secure=is_secure,
    )
