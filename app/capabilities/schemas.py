from pydantic import Field

from app.core.schemas import Input, Key, Minutes, Name, Output, omitted


class CapabilityChange(Input):
    name: Name = omitted()
    work_minutes: Minutes = Field(30, description="The usual time on scene, for new incidents")


class NewCapability(CapabilityChange):
    key: Key
    name: Name


class CapabilityOut(NewCapability, Output):
    id: int
