"""Security headers on every response."""

import secrets

from starlette.types import ASGIApp, Message, Receive, Scope, Send

FIXED_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    # Tile servers ask who is calling; no path, and so no sign-in link, ever leaves.
    "Referrer-Policy": "strict-origin",
    "Cache-Control": "no-store",
}
ENCODED = {name.lower().encode(): value.encode() for name, value in FIXED_HEADERS.items()}


def content_security_policy(nonce: str, image_origins: list[str]) -> str:
    return "; ".join(
        [
            "default-src 'self'",
            f"script-src 'self' 'nonce-{nonce}'",
            f"style-src 'self' 'nonce-{nonce}'",
            " ".join(["img-src 'self' data:", *image_origins]),
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'self'",
            "frame-ancestors 'none'",
        ]
    )


class SecurityHeaders:
    """A page that shows online tiles appends their origin to `request.state.image_origins`."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state = scope.setdefault("state", {})
        if scope["type"] == "http":
            state.update(nonce=secrets.token_urlsafe(16), image_origins=[])

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = content_security_policy(state["nonce"], state["image_origins"])
                ours = {**ENCODED, b"content-security-policy": policy.encode("latin-1")}
                headers = list(message.get("headers", ()))
                given = {name for name, _ in headers}
                message["headers"] = headers + [it for it in ours.items() if it[0] not in given]
            await send(message)

        await self.app(scope, receive, send_with_headers)
