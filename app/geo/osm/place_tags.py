"""The entries that an object gives to the place search."""

import re
from collections.abc import Iterator

import shapely

from app.geo.osm.road_tags import Tags
from app.geo.places import Place
from app.geo.point import Point
from app.geo.search.areas import Border

KIND_KEYS = (
    *("place", "amenity", "leisure", "tourism", "natural", "aeroway", "railway", "shop"),
    *("healthcare", "emergency", "office", "historic", "man_made", "landuse", "building"),
)
OTHER_NAME_KEYS = (
    *("name:en", "alt_name", "short_name", "old_name", "official_name", "loc_name", "name_1"),
    *("ref", "int_ref", "nat_ref"),
)
# What callers name by its kind is listed even without a name.
NAMELESS = {
    **{"hospital": "Hospital", "fire_station": "Fire station", "police": "Police station"},
    **{"place_of_worship": "Place of worship", "school": "School", "kindergarten": "Kindergarten"},
    **{"pharmacy": "Pharmacy", "townhall": "Town hall", "fuel": "Fuel station"},
    **{"post_office": "Post office", "grave_yard": "Cemetery"},
}
_LANGUAGE_NAME = re.compile(r"name:[a-z]{2,3}")
# A town has a name in every language of the world, but a street only in those that are spoken.
_MOST_LANGUAGES = 4
_NO_EMERGENCIES = ("clinic", "rehabilitation", "hospice", "psychiatry", "pharmacy", "dentist")


def other_names(tags: Tags) -> str:
    """With semicolons between, as within a tag."""
    languages = [key for key in tags if key.startswith("name:") and _LANGUAGE_NAME.fullmatch(key)]
    keys = [*OTHER_NAME_KEYS, *(languages if len(languages) <= _MOST_LANGUAGES else ())]
    names = (tags[key] for key in keys if key in tags and tags[key] != tags.get("name"))
    return ";".join(dict.fromkeys(names))


def places_of(tags: Tags, point: Point) -> Iterator[Place]:
    """For a node or an area: its name and its address, as far as it has them."""
    kind = _kind(tags)
    areas = tuple(tags[key] for key in ("addr:suburb", "addr:postcode") if key in tags)
    town = tags.get("addr:city", "")
    if kind and (name := tags.get("name") or NAMELESS.get(kind)):
        place = Place(name, kind, point, also=other_names(tags), town=town, areas=areas)
        yield _as_hospital(place, tags) if kind == "hospital" else place
    street = tags.get("addr:street") or tags.get("addr:place")
    if street and "addr:housenumber" in tags:
        for number in re.split("[,;]", tags["addr:housenumber"]):
            if number.strip():
                yield Place(f"{street} {number.strip()}", "address", point, town=town, areas=areas)


def border_of(tags: Tags, shape: shapely.Geometry) -> Border | None:
    level = tags.get("admin_level", "")
    if tags.get("boundary") == "administrative" and "name" in tags and level.isdecimal():
        return Border(tags["name"], int(level), shape)
    return None


def _as_hospital(place: Place, tags: Tags) -> Place:
    beds = tags.get("beds") or tags.get("capacity:beds", "")
    emergency = {"yes": True, "no": False}.get(tags.get("emergency", ""))
    specialities = tags.get("healthcare"), tags.get("healthcare:speciality")
    if emergency is None and any(each in _NO_EMERGENCIES for each in specialities):
        emergency = False
    count = int(beds) if beds.isdecimal() and len(beds) < 6 else None
    return place._replace(beds=count, emergency=emergency)


def _kind(tags: Tags) -> str | None:
    if tags.get("highway") in ("bus_stop", "motorway_junction", "pedestrian"):
        return tags["highway"]
    if tags.get("man_made") == "bridge":
        return None  # the road across it is listed
    key = next((key for key in KIND_KEYS if key in tags), None)
    return key and (key if tags[key] == "yes" or key in ("building", "shop") else tags[key])
