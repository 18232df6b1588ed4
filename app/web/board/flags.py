"""One entry under Needs attention."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Action:
    """A request to the API that deals with a flag. Dispatchers get it as a button."""

    label: str
    # Relative to the operation, such as "reviews/7/resolve".
    path: str
    body: Mapping[str, Any] = field(default_factory=dict)
    method: str = "POST"
    # What the page says afterwards.
    done: str | None = None


@dataclass(slots=True)
class Flag:
    # A code for programs, such as "no_response".
    reason: str
    # One short sentence. The board adds the name of the incident or patient beside it.
    text: str
    incident_id: int | None = None
    patient_id: int | None = None
    unit_id: int | None = None
    assignment_id: int | None = None
    # A life may depend on it: it comes first, makes a sound and shows in the tab's title.
    grave: bool = False
    action: Action | None = None
    # A second sentence, such as what would help.
    detail: str = ""
    # Since when it has been so. The page keeps counting, so the text need not.
    since: datetime | None = None
    # Its words may hold patient details, so roles that may not see those do not get it.
    confidential: bool = False
    # The name of a Lucide icon.
    icon: str = "triangle-exclamation-point"
    tone: Literal["danger", "warn", "info"] = "danger"
    # Tells apart flags that have the same reason and ids.
    serial: int | None = None
    # Takes back the change that it is about.
    undo: Action | None = None
    # A second way to deal with it.
    other_action: Action | None = None

    @property
    def key(self) -> str:
        """The same for as long as the matter lasts, so that it sounds only once."""
        ids = (self.incident_id, self.patient_id, self.unit_id, self.assignment_id, self.serial)
        return "-".join([self.reason, *(str(each or 0) for each in ids)])
