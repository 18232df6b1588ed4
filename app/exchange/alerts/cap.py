"""Read CAP 1.1 and 1.2. Real feeds break the schema, so only what is needed is insisted on."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Element

from shapely.geometry.base import BaseGeometry

from app.exchange.alerts import areas
from app.exchange.importing.times import parse_time
from app.exchange.reading.decoding import decode
from app.exchange.reading.kml import without_html
from app.exchange.reading.markup import parse_xml, text_of
from app.exchange.reading.notices import Undecided, Unreadable, quoted
from app.exchange.reading.table import tidy

STATUSES = ("actual", "exercise", "system", "test", "draft")
MESSAGE_TYPES = ("alert", "update", "cancel", "ack", "error")
SEVERITIES = ("unknown", "minor", "moderate", "severe", "extreme")
MOST_REFERENCES = 500
OFFSET = re.compile(r"(Z|UTC|GMT|[+-]\d\d:?\d\d|:\d\d[+-]\d\d)$", re.IGNORECASE)


@dataclass(frozen=True)
class Message:
    # The fields of an Alert.
    values: dict[str, Any]
    # What had to be passed over.
    warnings: list[str]


def read_cap(data: bytes) -> Message:
    try:
        text, notices = decode(data)
    except Undecided as undecided:
        raise Unreadable("The alert is not UTF-8, and declares no other encoding.") from undecided
    alert = _only_alert(parse_xml(text))
    warnings = [notice.message for notice in notices]
    infos = alert.findall("info")
    values = _envelope(alert, warnings) | _content(alert, infos, warnings) | _area(infos, warnings)
    if values["message_type"] in ("update", "cancel") and not values["references"]:
        warnings.append("It names no earlier message to act on.")
    return Message(values, warnings)


def _only_alert(root: Element) -> Element:
    """It may come wrapped, as in EDXL or an Atom entry."""
    alerts = list(root.iter("alert"))
    if not alerts:
        raise Unreadable(f"This is not a CAP alert: its root element is {quoted(root.tag)}.")
    if len(alerts) > 1:
        raise Unreadable(f"This holds {len(alerts)} alerts. Send them one at a time.")
    return alerts[0]


def _envelope(alert: Element, warnings: list[str]) -> dict[str, Any]:
    identifier, sent = _line(alert, "identifier"), _time(alert, "sent", warnings)
    if not identifier:
        raise Unreadable("The alert has no <identifier>.")
    if sent is None:
        found = quoted(text_of(alert, "sent"))
        raise Unreadable(f"<sent> must be a time such as 2026-03-04T14:30:00+01:00, not {found}.")
    return {
        "identifier": identifier,
        "sender": _line(alert, "sender"),
        "sent_at": sent,
        # Neither is ever assumed: a test taken for real, or a cancellation for a warning, is harm.
        "status": _one_of(alert, "status", STATUSES),
        "message_type": _one_of(alert, "msgType", MESSAGE_TYPES),
        "references": _references(alert),
    }


def _references(alert: Element) -> list[dict[str, str]]:
    """Each should be "sender,identifier,sent"; some feeds give only the identifier."""
    text = " ".join(tidy(each.text or "") for each in alert.iterfind("references"))
    entries = ",".join(part.strip() for part in text.split(",")).split()[-MOST_REFERENCES:]
    references, sender = [], _line(alert, "sender")
    for parts in (entry.strip(",").split(",") for entry in entries):
        if len(parts) == 1:
            parts = [sender, *parts]
        # A list with commas in place of spaces has several triples in one entry.
        pairs = zip(parts[::3], parts[1::3], strict=False)
        references += [{"sender": one[:500], "identifier": other[:500]} for one, other in pairs]
    return references[-MOST_REFERENCES:]


def _content(alert: Element, infos: list[Element], warnings: list[str]) -> dict[str, Any]:
    """The words of the gravest block: in English if there is a choice, or else the first."""
    info = max(infos, key=_precedence, default=Element("info"))
    event = _line(info, "event", 200)
    expiries = [_time(each, "expires", warnings) for each in infos]
    categories = (tidy(each.text or "").lower()[:50] for each in alert.iterfind("info/category"))
    return {
        "headline": _line(info, "headline", 200) or event or _line(alert, "identifier", 200),
        "event": event,
        "description": _paragraph(info, "description") or _paragraph(alert, "note"),
        "instruction": _paragraph(info, "instruction"),
        "sender_name": _line(info, "sendername") or _line(alert, "sender"),
        "language": _line(info, "language", 50) or "en-US",
        "categories": list(dict.fromkeys(filter(None, categories)))[:20],
        "severity": _severity(info),
        "urgency": _line(info, "urgency", 50).lower() or "unknown",
        "certainty": _line(info, "certainty", 50).lower() or "unknown",
        "all_clear": bool(infos) and all(map(_is_all_clear, infos)),
        "onset_at": _time(info, "onset", warnings) or _time(info, "effective", warnings),
        "expires_at": max(filter(None, expiries)) if expiries and all(expiries) else None,
    }


def _precedence(info: Element) -> tuple[bool, int, bool]:
    is_english = (text_of(info, "language") or "en").lower().startswith("en")
    return not _is_all_clear(info), SEVERITIES.index(_severity(info)), is_english


def _severity(info: Element) -> str:
    severity = text_of(info, "severity").lower()
    return severity if severity in SEVERITIES else "unknown"


def _is_all_clear(info: Element) -> bool:
    return any(
        tidy(each.text or "").lower() == "allclear" for each in info.iterfind("responsetype")
    )


def _area(infos: list[Element], warnings: list[str]) -> dict[str, Any]:
    """Of every block that still warns. Translations repeat their shapes, which count once."""
    infos = [info for info in infos if not _is_all_clear(info)] or infos
    polygons, circles = _texts(infos, ".//polygon"), _texts(infos, ".//circle")
    areas.require_few_corners(polygons, len(circles))
    shapes = _shapes(polygons, circles, warnings)
    language = text_of(max(infos, key=_precedence), "language") if infos else ""
    spoken = [info for info in infos if text_of(info, "language") == language]
    names = "; ".join(_texts(spoken, "area/areadesc"))[:2000]
    if not shapes:
        return {"area": names, "geometry": None, "lat": None, "lon": None}
    geometry, point = areas.united(shapes)
    if len(circles) == 1 and not polygons:
        point = areas.centre_of(circles[0])
    return {"area": names, "geometry": geometry, "lat": point.lat, "lon": point.lon}


def _shapes(polygons: list[str], circles: list[str], warnings: list[str]) -> list[BaseGeometry]:
    is_tangled = areas.is_tangled(polygons)
    polygon = areas.outline if is_tangled else areas.polygon
    shapes = []
    for noun, texts, read in (("polygon", polygons, polygon), ("circle", circles, areas.circle)):
        for text in texts:
            try:
                shapes.append(read(text))
            except ValueError as error:
                warnings.append(f"Left out the {noun} {quoted(text)}, which {error}.")
    if is_tangled and shapes:
        warnings.append(
            "Its polygons cross too often to be mended. One outline is drawn round all."
        )
        return [areas.around(shapes)]
    return shapes


def _texts(parents: list[Element], path: str) -> list[str]:
    found = (tidy(each.text or "") for parent in parents for each in parent.iterfind(path))
    return list(dict.fromkeys(" ".join(text.split()) for text in found if text))


def _line(parent: Element, tag: str, longest: int = 500) -> str:
    return " ".join(text_of(parent, tag).split())[:longest]


def _paragraph(parent: Element, tag: str) -> str:
    return tidy(without_html(text_of(parent, tag)))[:5000]


def _one_of(alert: Element, tag: str, allowed: tuple[str, ...]) -> str:
    value = text_of(alert, tag.lower())
    if value.lower() not in allowed:
        listed = ", ".join(word.capitalize() for word in allowed)
        raise Unreadable(f"<{tag}> must be one of {listed}, not {quoted(value)}.")
    return value.lower()


def _time(parent: Element, tag: str, warnings: list[str]) -> datetime | None:
    text = text_of(parent, tag)
    if not text:
        return None
    try:
        if not re.match(r"\d{4}", text):
            raise ValueError("does not begin with its year")
        time = parse_time(text, UTC, None)
    except ValueError as error:
        warnings.append(f"Left out <{tag}> {quoted(text)}, which {error}.")
        return None
    if not OFFSET.search(text):
        warnings.append(f"<{tag}> {quoted(text)} has no offset, and was taken as UTC.")
    return time
