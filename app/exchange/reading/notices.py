"""What an import tells its user, and what it asks."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from app.core.errors import Refusal


class Choice(BaseModel):
    label: str
    options: dict[str, Any] = Field(description="Merge these into the options to choose it")


class Notice(BaseModel):
    """A note says what was settled and a warning what to check. A question stops the import."""

    level: Literal["note", "warning", "question"]
    message: str
    field: str | None = Field(default=None, description="The field that it is about")
    choices: list[Choice] = []


class Unreadable(Refusal):
    status = 422
    title = "Unreadable file"


class Undecided(Exception):
    """The work cannot go on until the user has answered."""

    def __init__(self, message: str, *choices: Choice, field: str | None = None) -> None:
        super().__init__(message)
        self.question = Notice(
            level="question", message=message, field=field, choices=list(choices)
        )


def choice(label: str, **options: Any) -> Choice:
    return Choice(label=label, options=options)


def note(message: str, *choices: Choice, field: str | None = None) -> Notice:
    return Notice(level="note", message=message, field=field, choices=list(choices))


def warning(message: str, *choices: Choice, field: str | None = None) -> Notice:
    return Notice(level="warning", message=message, field=field, choices=list(choices))


def quoted(text: str) -> str:
    line = " ".join(text.split())
    return f'"{line[:60]}…"' if len(line) > 60 else f'"{line}"'
