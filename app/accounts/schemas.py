from typing import Annotated

from pydantic import Field, StringConstraints

from app.accounts.models import AccountKind
from app.core.actor import Role
from app.core.schemas import Id, Ids, Input, Key, Name, Output, Time, omitted

Password = Annotated[str, StringConstraints(min_length=10, max_length=200, strip_whitespace=False)]


class Grant(Input):
    """What an account may do."""

    role: Role = omitted()
    operation: Key | None = Field(default=None, description="A slug. Null gives all operations")
    unit_ids: Ids = Field(default=[], description="The units that a field account acts for")
    hospital_id: Id | None = Field(default=None, description="The one a hospital account acts for")


class NewAccount(Grant):
    name: Name
    role: Role


class NewUser(NewAccount):
    password: Password


class UserChange(Grant):
    password: Password = omitted()


class PasswordChange(Input):
    current: Annotated[str, StringConstraints(max_length=200, strip_whitespace=False)]
    password: Password


class AccountOut(Output):
    id: int
    kind: AccountKind
    name: str
    role: Role
    operation_id: int | None
    unit_ids: list[int]
    hospital_id: int | None
    created_at: Time
    revoked_at: Time | None
