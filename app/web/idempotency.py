"""`Idempotency-Key`: a repeated request gets the first one's answer, and changes nothing.

The answer is stored in the transaction of the change itself, so there is never one without the
other, whatever crashes.
"""

import hmac
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from fastapi import Request, Response
from sqlalchemy import ForeignKey, bindparam, delete, insert, select
from sqlalchemy.orm import Mapped, mapped_column

from app.accounts.credentials import digest
from app.core.context import Context
from app.core.errors import Invalid
from app.core.models import Base

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
# A tablet may be out of reach for days with a tap whose answer it never got.
KEPT_FOR = timedelta(days=7)


class StoredAnswer(Base):
    __tablename__ = "stored_answers"

    account_id: Mapped[int] = mapped_column(ForeignKey("accounts.id"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    status: Mapped[int]
    headers: Mapped[dict[str, Any]]
    body: Mapped[bytes]
    created_at: Mapped[datetime] = mapped_column(index=True)
    # For erasure. Empty outside any operation, and None if it was stored before we kept this.
    operation_slug: Mapped[str | None]


# Built once and run as plain rows, because every write has both while the others wait.
STORE = insert(StoredAnswer)
LOOK_UP = select(StoredAnswer.__table__).filter_by(
    account_id=bindparam("account_id"), key=bindparam("key")
)


@dataclass(frozen=True)
class Attempt:
    key: str
    fingerprint: str
    operation_slug: str = ""

    @classmethod
    async def of(cls, request: Request) -> "Attempt | None":
        key = request.headers.get(HEADER)
        if not key:
            return None
        if len(key) > MAX_KEY_LENGTH or not key.isprintable():
            raise Invalid(HEADER, f"must be at most {MAX_KEY_LENGTH} printable characters")
        body = await request.body()
        # Each sending of the same upload has a boundary of its own.
        if boundary := request.headers.get("content-type", "").partition("boundary=")[2]:
            body = body.replace(boundary.encode("latin-1"), b"")
        target = f"{request.method} {request.url.path}?{request.url.query}\n"
        # Keyed, because a body may hold a password and the key itself is stored only as a hash.
        fingerprint = hmac.new(key.encode(), target.encode() + body, "sha256").hexdigest()
        return cls(digest(key), fingerprint, request.path_params.get("slug", ""))

    def earlier_answer(self, ctx: Context) -> Response | None:
        stored = ctx.rows(LOOK_UP, account_id=ctx.actor.account_id, key=self.key).first()
        if stored is None:
            return None
        if stored.fingerprint != self.fingerprint:
            raise Invalid(HEADER, "was already used for a different request")
        headers = stored.headers | {"Idempotent-Replayed": "true"}
        return Response(stored.body, stored.status, headers)

    def store(self, ctx: Context, answer: Response) -> None:
        if self.key.startswith("00"):  # a hash, so one request in 256 tidies up
            expired = StoredAnswer.created_at < ctx.wall_time - KEPT_FOR
            ctx.session.execute(delete(StoredAnswer).where(expired))
        ctx.rows(
            STORE,
            account_id=ctx.actor.account_id,
            key=self.key,
            fingerprint=self.fingerprint,
            status=answer.status_code,
            headers=dict(answer.headers),
            body=bytes(answer.body),
            created_at=ctx.wall_time,
            operation_slug=self.operation_slug,
        )
