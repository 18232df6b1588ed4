from typing import Annotated, Any

from pydantic import Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails

from app.core.schemas import Id, Number
from app.incidents.schemas import IncidentFields
from app.patients.models import Triage


class Call(IncidentFields):
    """Needs `title`, `severity` and `requires`, or a `call_type`, which gives what is left out.

    Needs `lat` and `lon`, or an `address`, from which an `unverified` position is guessed.
    """

    casualties: dict[Triage, Annotated[int, Field(ge=0, le=100), Number]] = Field(
        default={}, description="How many patients of each triage are there in all"
    )
    same_as: Id | None = Field(
        default=None,
        description="The open incident that this call is about. It gives what is left out, takes "
        "the graver of each fact, and keeps this call as an incident merged into it",
    )

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, body: Any) -> Any:
        if not isinstance(body, dict):
            return body
        is_repeat = bool(body.get("same_as"))
        wanted = [] if is_repeat or body.get("call_type") else ["title", "severity", "requires"]
        if body.keys() & {"lat", "lon"} or not (is_repeat or str(body.get("address", "")).strip()):
            wanted += ["lat", "lon"]
        missing = [
            InitErrorDetails(type="missing", loc=(name,), input=body)
            for name in wanted
            if name not in body
        ]
        if missing:
            raise ValidationError.from_exception_data(cls.__name__, missing)
        return body
