"""Bounds on what a request may send."""

import re

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.types import Message

from app.core.errors import Invalid

MEGABYTE = 1024 * 1024
MAX_NESTING = 32

JSON_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
NOT_A_BRACKET = bytes(set(range(256)) - set(b"[]{}"))


class BodyTooLarge(HTTPException):
    """FastAPI lets only an HTTPException through while it reads a body."""

    def __init__(self, limit: int) -> None:
        super().__init__(413, f"The request is over this route's limit of {limit / MEGABYTE:g} MB.")


def with_body_limit(request: Request, limit: int) -> Request:
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise BodyTooLarge(limit)
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise BodyTooLarge(limit)
        return message

    return Request(request.scope, receive)


def require_shallow(body: bytes) -> None:
    """Refuse deeply nested JSON before a parser recurses into it."""
    depth = 0
    for bracket in JSON_STRING.sub(b"", body).translate(None, NOT_A_BRACKET):
        depth += 1 if bracket in b"[{" else -1
        if depth > MAX_NESTING:
            raise Invalid("body", f"is nested more than {MAX_NESTING} levels deep")
