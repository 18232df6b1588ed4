"""Positions that arrive as plus codes or as links to a map. Nothing here uses the network."""

import re
from urllib.parse import unquote_plus

from app.geo.point import Point, wrap_longitude

_DIGITS = "23456789CFGHJMPQRVWX"
PLUS_CODE = re.compile(rf"(?:[{_DIGITS}]{{2}}){{2,4}}\+[{_DIGITS}]{{2,7}}\b", re.IGNORECASE)
_FULL_PREFIX = 8

LINK = re.compile(r"https?://\S|geo:|www\.\S|\S+\.[a-z]{2,3}/\S|\S*@-?\d+\.\d+,", re.IGNORECASE)
_LAT, _LON = r"(?P<lat>[-+]?\d{1,2}\.\d+)", r"(?P<lon>[-+]?\d{1,3}\.\d+)"
# A link may hold both a pin and the middle of the view, and the pin is what was meant.
_IN_LINKS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf".*!3d{_LAT}!4d{_LON}",
        rf"[?&]mlat={_LAT}&mlon={_LON}",
        rf"yandex\..*[?&](?:pt|whatshere\[point\])={_LON},{_LAT}",
        rf"yandex\..*[?&]ll={_LON},{_LAT}",
        rf"[?&](?:q|query|daddr|destination|coordinate|to|pin)=(?:loc:|ll\.)? ?{_LAT}, *{_LON}",
        rf"/(?:place|search|dir/[^/]*)/{_LAT}, *{_LON}",
        rf"[?&](?:ll|sll|center|cp|map)={_LAT}[,~] *{_LON}",
        rf"[?&#]lat(?:itude)?={_LAT}&(?:lon|lng|longitude)={_LON}",
        rf"(?:@|geo:){_LAT}, *{_LON}",
        rf"#(?:map=)?[\d.]+/{_LAT}/{_LON}",
    )
]


def degrees_in_link(link: str) -> tuple[str, str] | None:
    """The latitude and the longitude, as they are written."""
    text = unquote_plus(link)
    found = next((found for pattern in _IN_LINKS if (found := pattern.search(text))), None)
    return (found["lat"], found["lon"]) if found else None


def is_short_code(code: str) -> bool:
    """Such a code leaves out its region, and is written with a locality's name instead."""
    return code.index("+") < _FULL_PREFIX


def plus_code_point(code: str, near: Point | None = None) -> Point:
    """The middle of the code's cell. For a short code, that of the cell nearest to a point."""
    left_out = (_FULL_PREFIX - code.index("+")) // 2
    values = [_DIGITS.index(letter) for letter in code.upper().replace("+", "")]
    pairs = 5 - left_out
    lat = lon = 0.0
    height = width = span = 400 / 20**left_out
    for north, east in zip(values[: 2 * pairs : 2], values[1 : 2 * pairs : 2], strict=True):
        height = width = height / 20
        lat, lon = lat + north * height, lon + east * width
    for value in values[2 * pairs :]:  # each further letter picks from 5 rows of 4 columns
        height, width = height / 5, width / 4
        lat, lon = lat + value // 4 * height, lon + value % 4 * width
    lat, lon = lat + height / 2 - 90, lon + width / 2 - 180
    if left_out and near:
        lat += round((near.lat - lat) / span) * span
        lon = wrap_longitude(lon + round((near.lon - lon) / span) * span)
    return Point(lat, lon)
