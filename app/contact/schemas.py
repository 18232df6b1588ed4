from typing import Annotated

from pydantic import Field

from app.core.schemas import Id, Input, Key, Line, Name, Output, Paragraph, Time
from app.dispatch.schemas import Confirmations
from app.incidents.schemas import Hazards, Severity


class Timed(Input):
    at: Time | None = Field(default=None, description="When it happened, for a late report")


class Acknowledgement(Timed):
    hazards: Hazards = Field(
        default=[], description="Those that the crew has seen. Left out, it stands for all of them"
    )


class Replacement(Confirmations):
    unit_id: Id = Field(description="The unit that goes instead")


class NewDeskMessage(Input):
    """Give one of `unit_id`, `incident_id` and `everyone`."""

    text: Annotated[Paragraph, Field(min_length=1)]
    unit_id: Id | None = None
    incident_id: Id | None = Field(default=None, description="To every crew that was sent there")
    everyone: bool = Field(default=False, description="To every crew in service")
    urgent: bool = Field(
        default=True, description="Also goes to alarm channels, and is flagged if it stays unread"
    )


class Delivery(Timed):
    unit_id: Id | None = Field(
        default=None, description="Left out, it stands for all that the account acts for"
    )


class Reading(Delivery):
    answer: Line = Field(default="", description="Put before the dispatcher, unless it is empty")


class ReceiptOut(Output):
    unit_id: int
    delivered_at: Time | None
    read_at: Time | None
    answer: str


class MessageOut(Output):
    id: int
    unit_id: int | None
    incident_id: int | None
    text: str
    urgent: bool
    sender: str
    sent_at: Time
    receipts: list[ReceiptOut] = Field(description="One for each crew that it was sent to")


class BackupRequest(Timed):
    need: Key = Field(description="The capability of which one more unit is needed")


class WorseReport(Timed):
    severity: Severity | None = Field(default=None, description="Never lowers the incident's")
    hazard: Name | None = Field(default=None, description="Added to the incident's hazards")
    text: Line = ""


class NewHazard(Input):
    hazard: Name


class EmergencyOut(Output):
    id: int
    unit_id: int
    raised_at: Time
    answered_at: Time | None
    answered_by: str | None
    ended_at: Time | None
