"""One signed POST. `http.client` knows no proxies and follows no redirects, which is the point."""

import base64
import hmac
import secrets
import socket
import ssl
import threading
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException

from app.exchange.webhooks.targets import (
    RefusedTarget,
    Resolver,
    Target,
    parse_target,
    vetted_addresses,
)

SECRET_PREFIX = "whsec_"
CONNECT_SECONDS = 4
ANSWER_SECONDS = 10
# The receiver says "not now", rather than "not this".
BUSY = (
    HTTPStatus.REQUEST_TIMEOUT,
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)

tls = cache(ssl.create_default_context)


@dataclass(frozen=True)
class Outcome:
    at: datetime
    status: int | None = None
    error: str | None = None

    @property
    def is_refusal(self) -> bool:
        return self.error is not None and self.status not in (None, *BUSY)


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signed_headers(secret: str, message_id: str, body: bytes, at: datetime) -> dict[str, str]:
    """In the Standard Webhooks scheme, so that receivers can use a library."""
    key, timestamp = base64.b64decode(secret.removeprefix(SECRET_PREFIX)), int(at.timestamp())
    signature = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "Content-Type": "application/json",
        "User-Agent": "Turnout",
        "Webhook-Id": message_id,
        "Webhook-Timestamp": str(timestamp),
        "Webhook-Signature": f"v1,{base64.b64encode(signature).decode()}",
    }


def post(
    url: str, headers: dict[str, str], body: bytes, at: datetime, resolve: Resolver
) -> Outcome:
    try:
        target = parse_target(url)
        with closing(_connect(target, resolve)) as stream:
            status = _exchange(stream, target, headers, body)
    except RefusedTarget as refusal:
        return Outcome(at, error=str(refusal))
    except OSError as error:
        return Outcome(at, error=f"No answer: {error.strerror or error}")
    except HTTPException:
        return Outcome(at, error="The answer was not HTTP")
    if 200 <= status < 300:
        return Outcome(at, status)
    hint = ", and redirects are not followed" if 300 <= status < 400 else ""
    return Outcome(at, status, f"The receiver answered {status}{hint}")


def _connect(target: Target, resolve: Resolver) -> socket.socket:
    failure = OSError(f"{target.host} has no address")
    for address in vetted_addresses(target, resolve):
        try:
            stream = socket.create_connection((str(address), target.port), CONNECT_SECONDS)
        except OSError as error:
            failure = error
            continue
        stream.settimeout(ANSWER_SECONDS)
        if target.is_secure:
            return tls().wrap_socket(stream, server_hostname=target.host)
        return stream
    raise failure


def _exchange(stream: socket.socket, target: Target, headers: dict[str, str], body: bytes) -> int:
    """The answer's body is never read, so a webhook cannot be used to fetch anything."""
    connection = HTTPConnection(target.host, target.port)
    connection.default_port = 443 if target.is_secure else 80
    connection.sock = stream
    # The socket's own timeout starts afresh with every byte that trickles in.
    deadline = threading.Timer(ANSWER_SECONDS, _hang_up, [stream])
    deadline.start()
    try:
        connection.request("POST", target.path, body, headers)
        with connection.getresponse() as answer:
            return answer.status
    finally:
        deadline.cancel()


def _hang_up(stream: socket.socket) -> None:
    with suppress(OSError):
        stream.shutdown(socket.SHUT_RDWR)
