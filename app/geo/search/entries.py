"""What the search index holds."""

from typing import NamedTuple

from app.geo.point import Point

SETTLEMENTS = ("city", "town", "village", "hamlet", "borough", "suburb", "quarter", "neighbourhood")
# Of entries that fit equally well, the lower rank comes first.
RANKS = {**dict.fromkeys(SETTLEMENTS, 0), "hospital": 1, "street": 2, "address": 5, "junction": 6}
RANKS |= {"bridge": 3, "tunnel": 3, "bus_stop": 4}
OTHER_RANK = 3


class Place(NamedTuple):
    """`kind` is street, junction, address, bridge, tunnel, or OpenStreetMap's word for it."""

    name: str
    kind: str
    point: Point
    locality: str = ""
    beds: int | None = None
    also: str = ""  # its other names and road numbers, with semicolons between
    town: str = ""  # the municipality, within which a street's name is used once
    areas: tuple[str, ...] = ()  # further localities that it lies in, and its postcode
    emergency: bool | None = None  # whether a hospital takes emergencies; None if not stated


def rank_of(kind: str) -> int:
    return RANKS.get(kind, OTHER_RANK)
