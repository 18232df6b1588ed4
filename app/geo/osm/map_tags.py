"""What the base map shows of an object. Layers and kinds are those of Protomaps' base maps."""

from app.geo.osm.road_tags import Tags, is_bridge, is_tunnel
from app.geo.tiles.features import Look

# Zooms are those of the tiles. A browser shows each tile one zoom level further in.
ROADS = {
    "motorway": ("highway", 4),
    "trunk": ("major_road", 6),
    "primary": ("major_road", 7),
    "secondary": ("major_road", 9),
    "tertiary": ("major_road", 10),
    "unclassified": ("minor_road", 11),
    "residential": ("minor_road", 11),
    "road": ("minor_road", 12),
    "busway": ("minor_road", 12),
    "living_street": ("minor_road", 12),
    "pedestrian": ("minor_road", 13),
    "service": ("minor_road", 13),
    "track": ("path", 12),
    "path": ("path", 13),
    "cycleway": ("path", 13),
    "footway": ("path", 14),
    "bridleway": ("path", 14),
    "steps": ("path", 14),
}
WATERWAYS = {"river": 8, "canal": 11, "stream": 12}
SETTLEMENTS = {"city": 4, "town": 7, "village": 10, "hamlet": 12}
DISTRICTS = {"borough": 11, "suburb": 11, "quarter": 12, "neighbourhood": 12, "locality": 13}
GROUND = {
    "leisure": {"park", "garden", "pitch", "playground", "golf_course", "stadium"},
    "amenity": {"hospital", "school", "university", "college"},
    "natural": {"wood", "scrub", "grassland", "wetland", "beach", "glacier"},
    "aeroway": {"aerodrome"},
    "landuse": {
        *("forest", "grass", "meadow", "recreation_ground", "cemetery", "allotments"),
        *("farmland", "orchard", "vineyard"),
        *("residential", "commercial", "industrial", "railway"),
    },
}
LABELLED = {
    "natural": {"peak": 11, "water": 12},
    "leisure": {"park": 13, "stadium": 13},
    "railway": {"station": 13},
    "amenity": {"university": 13, "hospital": 14, "school": 14, "townhall": 14, "marketplace": 14},
}


def line_look(tags: Tags) -> Look | None:
    name = tags.get("name", "")
    detail = tags.get("highway", "").removesuffix("_link")
    level = "is_bridge" if is_bridge(tags) else "is_tunnel" if is_tunnel(tags) else ""
    if detail in ROADS and tags.get("area") != "yes":
        kind, zoom = ROADS[detail]
        zoom = max(zoom, 11) if tags["highway"].endswith("_link") else zoom
        return Look("roads", zoom, kind, detail, name, level)
    if tags.get("railway") in ("rail", "light_rail", "narrow_gauge"):
        return Look("roads", 13 if "service" in tags else 9, "rail", flag=level)
    if (waterway := tags.get("waterway", "")) in WATERWAYS and level != "is_tunnel":
        return Look("water", WATERWAYS[waterway], waterway, name=name)
    return None


def area_look(tags: Tags) -> Look | None:
    if tags.get("building", "no") != "no":
        return Look("buildings", 13, "building")
    if (
        tags.get("natural") == "water"
        or tags.get("waterway") in ("riverbank", "dock")
        or tags.get("landuse") in ("reservoir", "basin")
    ):
        return Look("water", 4, "water")
    for key, kinds in GROUND.items():
        if tags.get(key) in kinds:
            return Look("landuse", 7, tags[key])
    return None


def label_look(tags: Tags) -> Look | None:
    """The label for a node, or for the middle of an area."""
    if name := tags.get("name"):
        if (place := tags.get("place", "")) in SETTLEMENTS:
            return Look("places", SETTLEMENTS[place], "locality", place, name)
        if place in DISTRICTS:
            return Look("places", DISTRICTS[place], "neighbourhood", place, name)
        for key, zooms in LABELLED.items():
            if tags.get(key) in zooms and tags.get("water") != "river":
                return Look("pois", zooms[tags[key]], tags[key], name=name)
    if number := tags.get("addr:housenumber"):
        return Look("buildings", 14, "address", name=number)
    return None
