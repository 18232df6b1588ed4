"""What a way's tags mean for an emergency vehicle."""

import re
from collections.abc import Mapping

from app.geo.roads.build import Road

Tags = Mapping[str, str]

# Junctions, bends and traffic hold the average below the limit: 50 km/h gives the default 40.
SHARE_OF_LIMIT = 0.8

# For each class: the limit assumed where none is tagged, and the most that a tag can raise it to.
LIMITS_KMH = {
    "motorway": (120, 140),
    "motorway_link": (65, 100),
    "trunk": (90, 130),
    "trunk_link": (55, 90),
    "primary": (60, 110),
    "primary_link": (45, 80),
    "secondary": (55, 100),
    "secondary_link": (45, 70),
    "tertiary": (50, 90),
    "tertiary_link": (40, 60),
    "busway": (50, 80),
    "unclassified": (40, 70),
    "residential": (35, 60),
    "road": (30, 60),
    "service": (20, 30),
    "living_street": (15, 20),
    "track": (15, 30),
    "pedestrian": (10, 10),
}
ONLY_IF_ALLOWED = {"footway", "path", "cycleway", "bridleway"}
PATH_LIMIT_KMH = 10
UNPAVED_LIMIT_KMH = 35
UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "sand", "mud"}
TOO_ROUGH = {"grade4", "grade5", "horrible", "very_horrible", "impassable"}

KMH_PER_UNIT = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}
NAMED_LIMITS_KMH = {
    "walk": 7,
    "living_street": 10,
    "urban": 50,
    "rural": 90,
    "nsl_single": 97,
    "nsl_dual": 113,
    "trunk": 100,
    "motorway": 120,
    "none": 140,
}

MOST_SPECIFIC_FIRST = ("motorcar", "motor_vehicle", "vehicle", "access")
ALLOWED = {"yes", "designated", "official", "permissive", "destination", "private"}
# A sump buster is not among these, as ambulances and fire engines clear it.
SOLID_BARRIERS = {
    *("block", "bollard", "bus_trap", "debris", "jersey_barrier", "log", "planter", "tank_trap"),
    *("cable_barrier", "city_wall", "ditch", "fence", "guard_rail", "handrail", "hedge", "wall"),
    *("retaining_wall", "cycle_barrier", "motorcycle_barrier", "kissing_gate", "wicket_gate"),
    *("stile", "horse_stile", "turnstile", "full-height_turnstile", "tyres", "rock"),
}
# Drawn as a line, these lie across the road. A fence that touches one mostly has a gap there.
LAID_ACROSS = {"block", "debris", "jersey_barrier", "log", "planter"}
NOT_FOR_WHEELS = ("stepping_stones", "boat")  # values of `ford`


def road_of(tags: Tags) -> Road | None:
    """How a way can be driven, or None if it cannot."""
    highway = tags.get("highway", "")
    if not _drivable(highway, tags):
        return None
    forward, backward = _directions(highway, tags)
    return Road(
        forward_kmh=_speed(highway, tags, "forward") if forward else 0,
        backward_kmh=_speed(highway, tags, "backward") if backward else 0,
        fenced=highway.startswith("motorway") or is_bridge(tags) or is_tunnel(tags),
        name=tags.get("name") or tags.get("ref", ""),
    )


def is_bridge(tags: Tags) -> bool:
    return tags.get("bridge", "no") != "no"


def is_tunnel(tags: Tags) -> bool:
    return tags.get("tunnel", "no") not in ("no", "building_passage")


def is_ford(tags: Tags) -> bool:
    return tags.get("ford", "no") != "no" or tags.get("highway") == "ford"


def closing_tag(tags: Tags) -> str:
    """The conditional restriction that applies to an emergency vehicle, or an empty text."""
    for mode in ("emergency", *MOST_SPECIFIC_FIRST):
        if conditional := tags.get(f"{mode}:conditional"):
            return conditional
        if mode in tags:  # a plain tag outranks the conditions of a less specific mode
            break
    return ""


def blocks_vehicles(tags: Tags) -> bool:
    """Whether a node stops even an emergency vehicle. Crews open gates and removable bollards."""
    if tags.get("ford") in NOT_FOR_WHEELS:
        return True
    if "emergency" in tags and "barrier" in tags:
        return tags["emergency"] == "no"
    opens = tags.get("bollard") in ("removable", "rising", "foldable", "flexible")
    return tags.get("barrier") in SOLID_BARRIERS and not opens and _access(tags) not in ALLOWED


def limit_kmh(text: str) -> float | None:
    """A `maxspeed` value: 50, 30 mph, DE:urban or RO:zone30. Of several, the first."""
    value = text.split(";")[0].split(":")[-1].strip().lower()
    number = re.fullmatch(r"(?:zone)?(\d{1,3}(?:\.\d+)?) ?([a-z/]*)", value)
    if number and number[2] in KMH_PER_UNIT:
        return float(number[1]) * KMH_PER_UNIT[number[2]] or None
    return NAMED_LIMITS_KMH.get(value)


def _access(tags: Tags) -> str | None:
    return next((tags[key] for key in MOST_SPECIFIC_FIRST if key in tags), None)


def _drivable(highway: str, tags: Tags) -> bool:
    if tags.get("area") == "yes" or not (highway in LIMITS_KMH or highway in ONLY_IF_ALLOWED):
        return False
    if tags.get("emergency") == "no" or tags.get("ford") in NOT_FOR_WHEELS:
        return False
    if tags.get("emergency") in ALLOWED or tags.get("service") == "emergency_access":
        return True
    if tags.get("tracktype") in TOO_ROUGH or tags.get("smoothness") in TOO_ROUGH:
        return False
    if highway in ONLY_IF_ALLOWED:
        return tags.get("motorcar", tags.get("motor_vehicle")) in ALLOWED
    # Private, farm and delivery roads are open in an emergency, and so is any road for buses.
    return _access(tags) != "no" or tags.get("psv", tags.get("bus")) in ALLOWED


def _directions(highway: str, tags: Tags) -> tuple[bool, bool]:
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    keys = [f"oneway:{mode}" for mode in ("emergency", *MOST_SPECIFIC_FIRST[:-1])] + ["oneway"]
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    if oneway == "reversible":  # changes with the time of day, so cannot be counted on
        return False, False
    forward = oneway not in ("-1", "reverse") and not _is_barred(tags, "forward")
    return forward, oneway not in ("yes", "true", "1") and not _is_barred(tags, "backward")


def _is_barred(tags: Tags, direction: str) -> bool:
    if tags.get("emergency") in ALLOWED or tags.get("oneway:emergency") == "no":
        return False
    keys = (f"{mode}:{direction}" for mode in MOST_SPECIFIC_FIRST)
    return next((tags[key] for key in keys if key in tags), None) == "no"


def _speed(highway: str, tags: Tags, direction: str) -> float:
    assumed, highest = LIMITS_KMH.get(highway, (PATH_LIMIT_KMH, PATH_LIMIT_KMH))
    if tags.get("surface") in UNPAVED:
        highest = min(highest, UNPAVED_LIMIT_KMH)
    tagged = tags.get(f"maxspeed:{direction}") or tags.get("maxspeed")
    return min((limit_kmh(tagged) if tagged else None) or assumed, highest) * SHARE_OF_LIMIT
