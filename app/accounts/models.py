from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import ForeignKey, Row
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.core.actor import Actor, Role
from app.core.models import Base, Record


class AccountKind(StrEnum):
    # Signs in with a password.
    USER = "user"
    # Sends a bearer token.
    TOKEN = "token"
    # Signs in with a link or its QR code.
    DEVICE = "device"


class Account(Record):
    __tablename__ = "accounts"
    noun = "account"
    affects_plan = False
    unjournalled_fields = frozenset({"password_hash"})

    kind: Mapped[AccountKind]
    name: Mapped[str]
    role: Mapped[Role]
    password_hash: Mapped[str | None]
    operation_id: Mapped[int | None] = mapped_column(ForeignKey("operations.id"))
    unit_ids: Mapped[list[int]]
    hospital_id: Mapped[int | None] = mapped_column(ForeignKey("hospitals.id"))
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]

    @property
    def label(self) -> str:
        return f"{self.kind.capitalize()} {self.name}"

    @property
    def actor(self) -> Actor:
        return actor_from(self)


def actor_from(account: Account | Row[*tuple[Any, ...]]) -> Actor:
    return Actor(
        account.name,
        account.role,
        account_id=account.id,
        operation_id=account.operation_id,
        unit_ids=frozenset(account.unit_ids),
        hospital_id=account.hospital_id,
        has_password=account.password_hash is not None,
    )


class Purpose(StrEnum):
    BEARER = "bearer"
    SESSION = "session"
    LINK = "link"
    # Creates the first admin, so it has no account.
    SETUP = "setup"


class Credential(Base):
    """A secret that we handed out. Only its hash is kept."""

    __tablename__ = "credentials"

    id: Mapped[int] = mapped_column(primary_key=True)
    purpose: Mapped[Purpose]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    account_id: Mapped[int | None] = mapped_column(ForeignKey("accounts.id"), index=True)
    created_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]

    account: Mapped[Account | None] = relationship(lazy="joined")


class FailedSignIn(Base):
    """Kept in the database, so that the limit holds across processes."""

    __tablename__ = "failed_sign_ins"

    id: Mapped[int] = mapped_column(primary_key=True)
    # Hashed, because people type passwords into the name box.
    name_hash: Mapped[str]
    address: Mapped[str]
    at: Mapped[datetime] = mapped_column(index=True)
