from pydantic import Field

from app.core.schemas import Input, Key, Minutes, Name, Output, omitted
from app.incidents.schemas import Needs, Severity


class CallTypeChange(Input):
    name: Name = omitted()
    severity: Severity = omitted()
    requires: Needs = omitted()
    together: bool = Field(default=False, description="Work begins only when all units are there")
    work_minutes: Minutes | None = Field(
        default=None, description="Null estimates it from the needs"
    )
    retired: bool = Field(default=False, description="The board no longer offers it")


class NewCallType(CallTypeChange):
    key: Key
    name: Name
    severity: Severity
    requires: Needs


class CallTypeOut(NewCallType, Output):
    id: int
