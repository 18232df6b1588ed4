"""The waypoints of a GPX file."""

from xml.etree.ElementTree import Element

from app.core.wording import counted
from app.exchange.reading.limits import check_shape
from app.exchange.reading.markup import parse_xml, text_of
from app.exchange.reading.notices import Unreadable, note
from app.exchange.reading.table import Table, from_records

# GPX's elements, under headers that the import knows.
_HEADERS = {"name": "name", "desc": "description", "cmt": "comment", "type": "type", "time": "time"}


def read_gpx(text: str) -> Table:
    root = parse_xml(text)
    waypoints, ways = root.findall("wpt"), len(root.findall("trk")) + len(root.findall("rte"))
    if not waypoints:
        has = "only tracks or routes" if ways else "nothing"
        raise Unreadable(f"The GPX file has {has}. Only waypoints can become records.")
    check_shape(len(waypoints), 1)
    table = from_records([_record(each) for each in waypoints])
    if ways:
        table.notices.append(note(f"Read the waypoints, and left out {counted(ways, 'track')}."))
    return table


def _record(waypoint: Element) -> dict[str, str]:
    stated = {header: text_of(waypoint, tag) for tag, header in _HEADERS.items()}
    added = {each.tag: each.text or "" for each in waypoint.iterfind("extensions//*")}
    filled = {header: text for header, text in (added | stated).items() if text.strip()}
    return filled | {axis: waypoint.get(axis, "") for axis in ("lat", "lon")}
