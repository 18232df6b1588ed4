from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field

from app.core.actor import Actor
from app.core.schemas import Id, Input, Output, Paragraph, Time


class NewNote(Input):
    text: Annotated[Paragraph, Field(min_length=1)]
    kind: Literal["operation", "incident", "unit", "hospital", "patient"] = "operation"
    record_id: Id | None = None
    at: Time | None = Field(None, description="When it happened, if that was not now")


class EntryOut(Output):
    id: int
    operation_id: int | None
    at: Time
    entered_at: Time
    actor: str
    kind: str
    record_id: int | None
    action: str
    summary: str
    changes: dict[str, Any] = Field(description="`{field: [old, new]}`")
    replans: bool
    confidential: bool
    struck_by: str | None

    @cached_property
    def as_json(self) -> str:
        """Made once, however many pages are open."""
        return self.model_dump_json()

    @cached_property
    def redacted(self) -> "EntryOut":
        """The entry for those who may not see patient details."""
        if not self.confidential:
            return self
        summary = f"{self.kind.capitalize()} entry (details withheld)"
        withheld = {"summary": summary, "changes": {}, "action": "withheld"}
        return EntryOut(**self.model_dump() | withheld)

    def seen_by(self, actor: Actor) -> "EntryOut":
        return self if actor.sees_patients else self.redacted
