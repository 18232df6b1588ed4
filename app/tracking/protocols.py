"""What trackers send: the OsmAnd protocol in its three forms, and OwnTracks' JSON.

| Sender | Form | Time | Accuracy |
|---|---|---|---|
| OsmAnd | a query | milliseconds | `hdop`, which it fills with metres |
| Traccar Client | a query or a form | seconds | `accuracy` |
| Traccar Client | JSON with `device_id` and `location` | ISO 8601 | `coords.accuracy` |
| OwnTracks | JSON with `_type` | `tst`, in seconds | `acc` |
"""

import json
import math
from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from app.core.errors import Invalid
from app.geo.point import Point
from app.tracking.fixes import Fix

Values = Mapping[str, Any]

# As seconds this would be in the year 5138, and as milliseconds in 1973.
LEAST_MILLISECONDS = 1e11
NOTHING = (None, "", "null")


class Report(NamedTuple):
    key: str
    fix: Fix | None
    is_owntracks: bool = False


def read_report(query: str, body: bytes, authorization: str = "") -> Report:
    """`fix` is None for a message that is not about the position, such as OwnTracks' waypoints."""
    values: dict[str, Any] = dict(parse_qsl(query))
    text = body.decode("utf-8-sig", errors="replace").strip()
    # By the content, since trackers are careless with Content-Type.
    values |= _json(text) if text.startswith(("{", "[")) else dict(parse_qsl(text))
    named = _first(values, "id", "deviceid", "device_id")
    # OwnTracks has no field for a key, but sends a password. Its own `id` is a message's.
    if "_type" in values:
        key = dict(parse_qsl(query)).get("id") or _password(authorization)
        return Report(key, _owntracks(values), is_owntracks=True)
    key = str(named) if named else _password(authorization)
    if isinstance(location := values.get("location"), dict):
        return Report(key, _traccar_json(location))
    return Report(key, _osmand(values))


def _osmand(values: Values) -> Fix:
    lat, lon = values.get("lat"), values.get("lon")
    if isinstance(pair := values.get("location"), str):
        lat, _, lon = pair.partition(",")
    is_valid = str(values.get("valid", "true")).lower() in ("true", "1")
    return Fix(
        _place(lat, lon) if is_valid else None,
        _time(values.get("timestamp")),
        _accuracy(_first(values, "accuracy", "hdop")),
    )


def _traccar_json(location: Values) -> Fix:
    coords = location["coords"] if isinstance(location.get("coords"), dict) else {}
    place = _place(coords.get("latitude"), coords.get("longitude"))
    return Fix(place, _time(location.get("timestamp")), _accuracy(coords.get("accuracy")))


def _owntracks(values: Values) -> Fix | None:
    if values["_type"] == "encrypted":
        raise Invalid("_type", "is encrypted. Clear the encryption key in OwnTracks, and use HTTPS")
    if values["_type"] != "location":
        return None
    place = _place(values.get("lat"), values.get("lon"))
    return Fix(place, _time(values.get("tst")), _accuracy(values.get("acc")))


def _json(text: str) -> Values:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        raise Invalid("body", "is not JSON") from None
    if not isinstance(document, dict):
        raise Invalid("body", "must be one JSON object")
    return document


def _password(authorization: str) -> str:
    scheme, _, encoded = authorization.partition(" ")
    with suppress(ValueError):
        if scheme.lower() == "basic":
            return b64decode(encoded).decode().partition(":")[2]
    return ""


def _first(values: Values, *names: str) -> Any:
    return next((values[name] for name in names if values.get(name) not in NOTHING), None)


def _place(lat: Any, lon: Any) -> Point | None:
    north, east = _number(lat, "lat"), _number(lon, "lon")
    return None if north is None or east is None else Point(north, east)


def _accuracy(value: Any) -> float | None:
    """Devices that do not know send 0 or -1."""
    metres = _number(value, "accuracy")
    return metres if metres and metres > 0 else None


def _number(value: Any, name: str) -> float | None:
    if value in NOTHING:
        return None
    try:
        number = float(str(value))
    except ValueError:
        raise Invalid(name, "must be a number, with a point before its decimals") from None
    return None if math.isnan(number) else number


def _time(value: Any) -> datetime | None:
    """A time without an offset is taken as UTC, which is what GPS gives."""
    if value in NOTHING:
        return None
    with suppress(ValueError, OverflowError, OSError):
        number = float(str(value))
        return datetime.fromtimestamp(number / 1000 if number > LEAST_MILLISECONDS else number, UTC)
    # The + of an offset becomes a space in a query that does not escape it.
    for text in (str(value), "+".join(str(value).rsplit(" ", 1))):
        with suppress(ValueError, OverflowError):
            time = datetime.fromisoformat(text)
            return time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC)
    raise Invalid("timestamp", "must be seconds or milliseconds since 1970, or ISO 8601")
