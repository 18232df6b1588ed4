"""Who is acting, and for whom they may act."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from app.core.errors import Forbidden


class Role(StrEnum):
    ADMIN = "admin"
    DISPATCHER = "dispatcher"
    FIELD = "field"
    HOSPITAL = "hospital"
    VIEWER = "viewer"


ADMINS = frozenset({Role.ADMIN})
DISPATCHERS = ADMINS | {Role.DISPATCHER}
RESPONDERS = DISPATCHERS | {Role.FIELD}
EVERYONE = frozenset(Role)


@dataclass(frozen=True)
class Actor:
    name: str
    role: Role
    account_id: int | None = None
    # None gives access to every operation.
    operation_id: int | None = None
    unit_ids: frozenset[int] = frozenset()
    hospital_id: int | None = None
    has_password: bool = False

    @classmethod
    def system(cls, name: str = "Turnout") -> "Actor":
        return cls(name, Role.ADMIN)

    @property
    def is_dispatcher(self) -> bool:
        return self.role in DISPATCHERS

    @property
    def is_installation_admin(self) -> bool:
        return self.role == Role.ADMIN and self.operation_id is None

    @property
    def sees_patients(self) -> bool:
        return self.role in RESPONDERS

    def require_dispatcher(self, deed: str) -> None:
        if not self.is_dispatcher:
            raise Forbidden(f"Only a dispatcher can {deed}.")

    def require_unit(self, unit_id: int) -> None:
        if not self.is_dispatcher and unit_id not in self.unit_ids:
            raise Forbidden(f"This account does not act for unit {unit_id}.")

    def require_hospital(self, hospital_id: int) -> None:
        if not self.is_dispatcher and hospital_id != self.hospital_id:
            raise Forbidden(f"This account does not act for hospital {hospital_id}.")

    def limit_fields(self, changed: Iterable[str], allowed: Iterable[str]) -> None:
        """Anyone but a dispatcher may change only the allowed fields."""
        if beyond := sorted(set(changed) - set(allowed)):
            self.require_dispatcher(f"set {', '.join(beyond)}")
