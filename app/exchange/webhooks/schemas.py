from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from app.core.schemas import Distinct, Input, Key, Name, Output, Printable, Time, omitted
from app.exchange.webhooks.models import DeliveryState
from app.exchange.webhooks.targets import parse_target


def _allowed(url: str) -> str:
    parse_target(url)
    return url


Url = Annotated[str, StringConstraints(max_length=2000), Printable, AfterValidator(_allowed)]


class WebhookChange(Input):
    name: Name = omitted()
    url: Url = omitted()
    operation: Key | None = Field(
        default=None, description="A slug. Null follows all real operations"
    )
    kinds: Annotated[list[Key], Field(max_length=32), Distinct] = Field(
        default=[], description="Kinds of journal entry. Empty is all of them but `plan`"
    )
    patient_details: bool = Field(default=False, description="Otherwise they are withheld")
    paused: bool = Field(default=False, description="Events wait until it is resumed")


class NewWebhook(WebhookChange):
    name: Name
    url: Url


class WebhookOut(Output):
    id: int
    name: str
    url: str
    operation: str | None
    kinds: list[str]
    patient_details: bool
    paused: bool
    created_at: Time
    pending: int = Field(description="Events in the outbox")
    failed: int = Field(description="Events that were given up on")
    error: str | None = Field(description="Why the oldest pending event has not been delivered")
    next_attempt_at: Time | None


class WebhookWithSecret(WebhookOut):
    secret: str | None = Field(description="Shown once: a replay of the request has null")


class Attempt(Output):
    at: Time
    status: int | None
    error: str | None


class DeliveryOut(Output):
    id: int
    message_id: str
    event: str
    entry_id: int | None
    state: DeliveryState
    created_at: Time
    attempt_count: int
    attempts: list[Attempt] = Field(description="The latest ten, oldest first")
