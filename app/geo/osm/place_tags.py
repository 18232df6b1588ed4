"""The entries that an object gives to the place search."""

from collections.abc import Iterator

from app.geo.osm.road_tags import Tags
from app.geo.places import Place
from app.geo.point import Point

KIND_KEYS = (
    *("place", "amenity", "leisure", "tourism", "natural", "aeroway", "railway", "shop"),
    *("healthcare", "emergency", "office", "historic", "man_made", "landuse", "building"),
)
OTHER_NAME_KEYS = ("name:en", "alt_name", "short_name", "old_name", "official_name", "ref")
NAMELESS = {"hospital": "Hospital", "fire_station": "Fire station"}


def other_names(tags: Tags) -> str:
    return " ".join(tags[key] for key in OTHER_NAME_KEYS if key in tags)


def places_of(tags: Tags, point: Point) -> Iterator[Place]:
    """For a node or an area: its name and its address, as far as it has them."""
    kind = _kind(tags)
    if kind and (name := tags.get("name") or NAMELESS.get(kind)):
        beds = tags.get("beds") or tags.get("capacity:beds", "")
        count = int(beds) if kind == "hospital" and beds.isdecimal() and len(beds) < 6 else None
        yield Place(name, kind, point, also=other_names(tags), beds=count)
    street = tags.get("addr:street") or tags.get("addr:place")
    if street and "addr:housenumber" in tags:
        also = f"{tags.get('addr:postcode', '')} {tags.get('addr:city', '')}"
        yield Place(f"{street} {tags['addr:housenumber']}", "address", point, also=also)


def _kind(tags: Tags) -> str | None:
    if tags.get("highway") in ("bus_stop", "motorway_junction", "pedestrian"):
        return tags["highway"]
    if tags.get("man_made") == "bridge":
        return None  # the road across it is listed
    key = next((key for key in KIND_KEYS if key in tags), None)
    return key and (key if tags[key] == "yes" or key in ("building", "shop") else tags[key])
