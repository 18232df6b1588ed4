from typing import Annotated

from pydantic import Field, StringConstraints

from app.core.schemas import Ids, Input, Name, Output, Printable, Time, omitted
from app.exchange.alarms.models import AlarmKind, AlarmState
from app.exchange.webhooks.schemas import Attempt

Url = Annotated[str, StringConstraints(min_length=1, max_length=2000), Printable]


class ChannelChange(Input):
    url: Url = omitted()
    name: Name = omitted()
    unit_ids: Ids = Field(default=[], description="Empty is every unit, also those added later")
    paused: bool = Field(default=False, description="Nothing is sent, and nothing kept for later")


class NewChannel(ChannelChange):
    """`url` is an Apprise URL, and is never shown again. `name` defaults to its service's."""

    url: Url


class AlarmOut(Output):
    id: int
    channel_id: int
    unit_id: int | None
    kind: AlarmKind
    state: AlarmState
    created_at: Time
    attempt_count: int
    attempts: list[Attempt] = Field(description="The latest ten, oldest first")


class ChannelOut(Output):
    id: int
    name: str
    service: str
    unit_ids: list[int]
    paused: bool
    created_at: Time
    last_alarm: AlarmOut | None = Field(default=None, description="The newest that was attempted")
