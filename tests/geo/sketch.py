"""Small maps for tests, drawn in metres east and north of one point."""

from xml.sax.saxutils import quoteattr

import numpy as np

from app.geo.plane import Plane
from app.geo.point import Point

PLANE = Plane(Point(47.0, 9.0))


def at(east, north):
    return Point(*PLANE.lift(np.array([east, north], dtype=float)).tolist())


def line(*points):
    return {"type": "LineString", "coordinates": [[*at(*point)[::-1]] for point in points]}


def box(west, south, east, north):
    ring = line((west, south), (east, south), (east, north), (west, north), (west, south))
    return {"type": "Polygon", "coordinates": [ring["coordinates"]]}


def _tags(tags):
    pairs = ((key.replace("__", ":"), quoteattr(value)) for key, value in tags.items())
    return "".join(f'<tag k="{key}" v={value}/>' for key, value in pairs)


class Sketch:
    """Ways share a node where they share a point. In a tag's key, `__` stands for `:`."""

    def __init__(self):
        self.nodes, self.ways = {}, []

    def node(self, point, **tags):
        self.nodes.setdefault(point, {}).update(tags)
        return self

    def way(self, *points, **tags):
        for point in points:
            self.node(point)
        self.ways.append((points, tags))
        return self

    def road(self, *points, **tags):
        """At 40 km/h unless tagged otherwise: a kilometre takes a minute and a half."""
        return self.way(*points, **{"highway": "tertiary"} | tags)

    def xml(self, sign=1, ways_first=False):
        ids = {point: sign * number for number, point in enumerate(self.nodes, 1)}
        nodes = [
            f'<node id="{ids[point]}" lat="{at(*point).lat:.7f}" lon="{at(*point).lon:.7f}">'
            f"{_tags(tags)}</node>"
            for point, tags in self.nodes.items()
        ]
        ways = [
            f'<way id="{sign * number}">'
            + "".join(f'<nd ref="{ids[point]}"/>' for point in points)
            + f"{_tags(tags)}</way>"
            for number, (points, tags) in enumerate(self.ways, 1)
        ]
        body = "\n".join(ways + nodes if ways_first else nodes + ways)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>\n'


def river_town():
    """Two banks, 1 km apart, joined by a bridge at each end."""
    return (
        Sketch()
        .road((0, 0), (1000, 0), (3000, 0), name="South Bank")
        .road((0, 1000), (1000, 1000), (3000, 1000), name="Mühlenstraße")
        .road((0, 0), (0, 1000), name="West Bridge", bridge="yes")
        .road((3000, 0), (3000, 1000), name="East Bridge", bridge="yes")
        .road((1000, 1000), (1000, 3000), name="Hill Road")
        .node((500, 30), amenity="hospital", name="St Luke", beds="120")
        .node((2500, 970), amenity="fire_station")
        .node((1500, 500), place="village", name="Zweibrücken")
        .node((1020, 2000), addr__street="Hill Road", addr__housenumber="12")
    )
