"""Reading positions as people type them and as spreadsheets hold them."""

import re
import unicodedata
from typing import Literal

from mgrs import MGRS
from mgrs.core import MGRSError

from app.geo.notations import LINK, PLUS_CODE, degrees_in_link, is_short_code, plus_code_point
from app.geo.point import Point
from app.geo.projections import projection

Axis = Literal["lat", "lon"]

AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
LIMITS = {"lat": 90, "lon": 180}
HEMISPHERES = {"lat": "NS", "lon": "EW"}
LONGEST_TEXT = 200
_LONGEST_LINK = 2000

LOOKALIKES = str.maketrans("−–º˚′’‘´″”“", "--°°''''\"\"\"")
NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
ANGLE = re.compile(
    rf"(?P<before>[NSEW])? ?(?P<sign>[-+])? ?(?P<degrees>{NUMBER}(?:E[-+]\d+)?)"
    rf"(?:(?: ?[°:] ?| )(?P<minutes>{NUMBER})"
    rf"(?:(?: ?[':] ?| )(?P<seconds>{NUMBER})(?: ?\")?|(?: ?')?)|(?: ?°)?)"
    r" ?(?P<after>[NSEW])?"
)
_PLAIN_DEGREES = re.compile(r"-?[0-9]{1,3}\.[0-9]{1,20}")
WKT_POINT = re.compile(r"(?:SRID=4326;)?POINT ?Z? ?\( ?(\S+) ([^ )]+)(?: [^ )]+)? ?\)")
GRID_REFERENCE = re.compile(r"(\d{1,2}) ?([C-HJ-NP-X]) ?([A-Z]{2}) ?(\d+)(?: (\d+))?")
UTM = re.compile(
    r"(?:UTM ?)?(?:ZONE ?)?(\d{1,2}) ?([C-HJ-NP-X]),? (?:E:? ?)?0?(\d{6}(?:\.\d+)?) ?(?:M? ?E)?"
    r"[,;/]? ?(?<!\d)(?:N:? ?)?(\d{6,8}(?:\.\d+)?) ?(?:M? ?N)?"
)
BANDS = "CDEFGHJKLMNPQRSTUVWX"


class CoordinateError(ValueError):
    """The text is not a position. The message says why."""


class UnknownNotation(CoordinateError):
    """The text does not even look like coordinates; it may be the name of a place."""


def parse_degrees(text: str, axis: Axis) -> float:
    """One latitude or longitude: 47.14, "47,14", 47.14 N, 47°08.4' or 47°08'24"."""
    if _PLAIN_DEGREES.fullmatch(text) and abs(float(text)) <= LIMITS[axis]:
        return float(text)  # as nearly every cell of a large file is
    angle = ANGLE.fullmatch(_tidy(text).replace(",", "."))
    if not angle:
        raise UnknownNotation(f"{_quoted(text)} is not a {AXIS_NAMES[axis]} in degrees")
    return _degrees(angle, axis)


def parse_position(text: str, near: Point | None = None) -> Point:
    """A position in any usual notation.

    Latitude comes first, except in WKT and where hemisphere letters say otherwise. A short plus
    code, and a UTM position whose letter has two meanings, are taken to be `near` a point.
    """
    if LINK.match(text.strip()) and (point := _from_link(text[:_LONGEST_LINK])):
        return point
    tidy = _tidy(text)
    if code := PLUS_CODE.match(tidy):
        return _from_plus_code(code[0], near)
    if utm := UTM.fullmatch(tidy):
        return _from_utm(utm, near)
    if wkt := WKT_POINT.fullmatch(tidy):
        return Point(parse_degrees(wkt[2], "lat"), parse_degrees(wkt[1], "lon"))
    if reference := GRID_REFERENCE.fullmatch(tidy):
        return _from_grid(reference)
    first, second = _two_angles(tidy.removeprefix("GEO:").strip("()[] "), text)
    if _hemisphere(first) in ("E", "W") or _hemisphere(second) in ("N", "S"):
        first, second = second, first
    return Point(_degrees(first, "lat"), _degrees(second, "lon"))


def grid_reference(point: Point) -> str:
    """The MGRS reference of a point, to the metre."""
    compact: str = MGRS().toMGRS(point.lat, point.lon)
    return f"{compact[:-12]} {compact[-12:-10]} {compact[-10:-5]} {compact[-5:]}"


def _tidy(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise UnknownNotation(f"{_quoted(text)} is too long to be a position")
    text = text.translate(LOOKALIKES)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)  # full-width digits
    return " ".join(text.replace("''", '"').upper().split())


def _quoted(text: str) -> str:
    return repr(text.strip()[:60])


def _two_angles(tidy: str, text: str) -> tuple[re.Match[str], re.Match[str]]:
    """Try each place where the text could split, and keep the one with the most alike halves."""
    readings = []
    for gap in re.finditer(r" ?[,;/] ?| |(?<=[NSEW])(?=[\d.])|(?<=[\d°'\"])(?=[NSEW])", tidy):
        halves = tidy[: gap.start()], tidy[gap.end() :]
        first, second = (ANGLE.fullmatch(half.replace(",", ".")) for half in halves)
        if first and second and _well_formed(first) and _well_formed(second):
            readings.append((_unlikeness(first, second), first, second))
    readings.sort(key=lambda reading: reading[0])
    # "47,14" is more likely one number with a decimal comma than a position in whole degrees.
    if not readings or re.fullmatch(r"[-+]?\d+,\d{3,}", tidy):
        raise UnknownNotation(
            f"{_quoted(text)} is not a position: give a latitude and a longitude, "
            "as in 47.141, 9.521, or an MGRS reference"
        )
    if len(readings) > 1 and readings[0][0] == readings[1][0]:
        raise CoordinateError(
            f"{_quoted(text)} can be read in two ways: "
            "put a semicolon between latitude and longitude"
        )
    return readings[0][1], readings[0][2]


def _well_formed(angle: re.Match[str]) -> bool:
    """At most one hemisphere letter, and a fraction only in the last part."""
    parts = [part for part in angle.group("degrees", "minutes", "seconds") if part]
    return not (angle["before"] and angle["after"]) and "." not in "".join(parts[:-1])


def _unlikeness(first: re.Match[str], second: re.Match[str]) -> int:
    parts = ("before", "minutes", "seconds", "after")
    differing = sum(bool(first[part]) != bool(second[part]) for part in parts)
    return differing + (("." in first[0]) != ("." in second[0]))


def _hemisphere(angle: re.Match[str]) -> str | None:
    letter: str | None = angle["before"] or angle["after"]
    return letter


def _degrees(angle: re.Match[str], axis: Axis) -> float:
    name, shown, letter = AXIS_NAMES[axis], _quoted(angle[0]), _hemisphere(angle)
    if not _well_formed(angle):
        raise CoordinateError(f"{shown} is not a {name} in degrees")
    if letter and letter not in HEMISPHERES[axis]:
        raise CoordinateError(f"{shown}: a {name} is {' or '.join(HEMISPHERES[axis])}")
    if angle["sign"] == "-" and letter in ("N", "E"):
        raise CoordinateError(f"{shown} has a minus sign that contradicts its {letter}")
    minutes, seconds = float(angle["minutes"] or 0), float(angle["seconds"] or 0)
    if minutes >= 60 or seconds >= 60:
        raise CoordinateError(f"{shown}: minutes and seconds must be below 60")
    size = float(angle["degrees"]) + minutes / 60 + seconds / 3600
    if size > LIMITS[axis]:
        raise CoordinateError(f"{name} {shown} is not between -{LIMITS[axis]} and {LIMITS[axis]}")
    return -size if angle["sign"] == "-" or letter in ("S", "W") else size


def _from_grid(reference: re.Match[str]) -> Point:
    """The centre of the square that an MGRS or USNG reference names."""
    zone, band, square, easting, northing = reference.groups()
    if northing is None:
        easting, northing = easting[: len(easting) // 2], easting[len(easting) // 2 :]
    if len(easting) != len(northing) or len(easting) > 5:
        raise CoordinateError(
            f"{_quoted(reference[0])}: easting and northing need equally many digits, up to five"
        )
    digits = "".join((part + "5000")[:5] for part in (easting, northing))
    try:
        lat, lon = MGRS().toLatLon(f"{zone:0>2}{band}{square}{digits}")
    except (MGRSError, RuntimeWarning) as error:
        raise CoordinateError(f"{_quoted(reference[0])} names no square of the grid") from error
    point = Point(lat, lon)
    _check_band(point, band, reference[0])
    return point


def _from_link(link: str) -> Point | None:
    if degrees := degrees_in_link(link):
        return Point(parse_degrees(degrees[0], "lat"), parse_degrees(degrees[1], "lon"))
    if (code := PLUS_CODE.search(link.replace("%2B", "+"))) and not is_short_code(code[0]):
        return _from_plus_code(code[0], None)
    if link.strip().lower().startswith("geo:"):
        return None  # whole degrees, which are read as any other pair
    raise CoordinateError(
        "this link holds no position: open it, and copy the coordinates or the full address bar"
    )


def _from_plus_code(code: str, near: Point | None) -> Point:
    if is_short_code(code) and near is None:
        raise CoordinateError(f"{_quoted(code)} is a short plus code: give the full one")
    point = plus_code_point(code, near)
    if abs(point.lat) > 90 or abs(point.lon) > 180:
        raise CoordinateError(f"{_quoted(code)} is not a plus code of any place")
    return point


def _from_utm(utm: re.Match[str], near: Point | None) -> Point:
    """The letter is a latitude band, but N and S are also written for the hemispheres."""
    zone, letter, easting, northing = int(utm[1]), utm[2], float(utm[3]), float(utm[4])
    if not 1 <= zone <= 60:
        raise CoordinateError(f"{_quoted(utm[0])}: a UTM zone is from 1 to 60")
    north, south = (_utm_point(code + zone, easting, northing) for code in (32600, 32700))
    in_band = north if letter >= "N" else south
    points = [in_band] if in_band and _is_in_band(in_band, letter) else []
    if of_hemisphere := {"N": north, "S": south}.get(letter):
        points.append(of_hemisphere)
    if not points:
        raise CoordinateError(f"{_quoted(utm[0])} is not in zone {zone} and band {letter}")
    if near:
        return min(points, key=lambda point: abs(point.lat - near.lat))
    if len(set(points)) > 1:
        raise CoordinateError(
            f"{_quoted(utm[0])}: S is a band north of the equator, but also stands for south. "
            "Write N for north, or a southern band's letter"
        )
    return points[0]


def _utm_point(epsg: int, easting: float, northing: float) -> Point | None:
    return projection(f"EPSG:{epsg}").point(easting, northing)


def _is_in_band(point: Point, band: str) -> bool:
    south = -80 + 8 * BANDS.index(band)
    return south - 0.1 <= point.lat <= south + (12.1 if band == "X" else 8.1)


def _check_band(point: Point, band: str, reference: str) -> None:
    """A mistyped square letter lands hundreds of kilometres outside the latitude band."""
    if not _is_in_band(point, band):
        raise CoordinateError(f"{_quoted(reference)}: that square is not in band {band}")
