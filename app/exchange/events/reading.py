"""Read and check an event file."""

import json

from pydantic import ValidationError
from pydantic_core import from_json

from app.core.errors import Invalid
from app.core.schemas import describe
from app.exchange.events.schemas import Event

MOST_BYTES = 64 * 2**20


def read_event(content: bytes, name: str) -> Event:
    """`name` is the file's, for messages."""
    if len(content) > MOST_BYTES:
        raise Invalid(name, f"is over {MOST_BYTES // 2**20} MB")
    try:
        document = from_json(content.decode(json.detect_encoding(content)), allow_inf_nan=False)
    except ValueError as error:
        raise Invalid(name, f"is not JSON ({error})") from None
    if not isinstance(document, dict):
        raise Invalid(name, "must hold one JSON object, with units and incidents")
    try:
        return Event.model_validate(document)
    except ValidationError as invalid:
        fault = invalid.errors()[0]
        parts = (f"number {it + 1}" if isinstance(it, int) else it for it in fault["loc"])
        where = f"{', '.join(parts)}: " if fault["loc"] else ""
        raise Invalid(name, where + describe(fault)[1]) from None
