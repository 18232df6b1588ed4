"""Signing in and out. These forms work without scripts."""

import re
import secrets
from typing import Annotated, Any

from fastapi import Depends, Form, Request, Response
from fastapi.responses import RedirectResponse

from app.accounts import sign_in as service
from app.core.actor import EVERYONE
from app.core.context import Context
from app.core.errors import Invalid, NotSignedIn, Refusal, TooManyRequests
from app.web.identity import (
    PLAIN_SUFFIX,
    SESSION_COOKIE,
    cookie_of,
    csrf_token,
    delete_cookie,
    require_csrf_token,
    set_cookie,
)
from app.web.rendering import render
from app.web.routing import PUBLIC, Router, allow
from app.web.runtime import runtime_of

router = Router()

# Ties a form to the browser that loaded it, before there is a session to do that.
VISITOR_COOKIE = "turnout_visitor"
LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")

Text = Annotated[str, Form()]


async def _from_our_form(request: Request) -> None:
    await require_csrf_token(request, cookie_of(request, VISITOR_COOKIE))


@router.get("/sign-in")
@allow(PUBLIC)
def sign_in_page(request: Request, next: str = "/") -> Response:
    return _form(request, "accounts/sign_in.html", next=next)


@router.post("/sign-in", dependencies=[Depends(_from_our_form)])
@allow(PUBLIC)
def sign_in(request: Request, name: Text = "", password: Text = "", next: Text = "/") -> Response:
    address = request.client.host if request.client else ""
    try:
        session = service.sign_in(runtime_of(request).database, name, password, address)
    except (NotSignedIn, TooManyRequests) as refusal:
        return _form(request, "accounts/sign_in.html", refusal, name=name, next=next)
    return _signed_in(request, session, next)


@router.get("/sign-in/{secret}")
@allow(PUBLIC)
def sign_in_by_link(request: Request, secret: str, next: str = "/") -> Response:
    try:
        with runtime_of(request).database.write() as ctx:
            session = service.sign_in_by_link(ctx, secret)
    except NotSignedIn as refusal:
        return _form(request, "accounts/sign_in.html", refusal, next=next)
    return _signed_in(request, session, next)


@router.post("/sign-out")
@allow(EVERYONE)
def sign_out(ctx: Context, request: Request) -> Response:
    for name in (SESSION_COOKIE, SESSION_COOKIE + PLAIN_SUFFIX):
        if session := request.cookies.get(name):
            service.sign_out(ctx, session)
    response = RedirectResponse("/sign-in", 303)
    delete_cookie(response, SESSION_COOKIE)
    return response


@router.get("/setup/{secret}")
@allow(PUBLIC)
def setup_page(request: Request, secret: str) -> Response:
    try:
        with runtime_of(request).database.read() as ctx:
            service.require_invitation(ctx, secret)
    except NotSignedIn as refusal:
        return _form(request, "accounts/sign_in.html", refusal, next="/")
    return _form(request, "accounts/setup.html")


@router.post("/setup/{secret}", dependencies=[Depends(_from_our_form)])
@allow(PUBLIC)
def create_first_admin(
    request: Request, secret: str, name: Text = "", password: Text = ""
) -> Response:
    try:
        with runtime_of(request).database.write() as ctx:
            session = service.create_first_admin(ctx, secret, name, password)
    except Invalid as refusal:
        return _form(request, "accounts/setup.html", refusal, name=name)
    return _signed_in(request, session, "/")


def _form(
    request: Request, template: str, refusal: Refusal | None = None, name: str = "", **values: Any
) -> Response:
    visitor = cookie_of(request, VISITOR_COOKIE) or secrets.token_urlsafe(32)
    response = render(
        request,
        template,
        status_code=refusal.status if refusal else 200,
        csrf_token=csrf_token(visitor),
        error=refusal and refusal.detail,
        name=name,
        **values,
    )
    set_cookie(request, response, VISITOR_COOKIE, visitor)
    return response


def _signed_in(request: Request, session: str, target: str) -> Response:
    response = RedirectResponse(target if LOCAL_PATH.fullmatch(target) else "/", 303)
    set_cookie(request, response, SESSION_COOKIE, session)
    return response
