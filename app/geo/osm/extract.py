"""Reads an extract once, collecting its roads, its map features and its places."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import osmium
import shapely
from osmium.osm import Area, Node, Way

from app.geo.errors import MapError
from app.geo.osm.map_tags import GROUND, area_look, label_look, line_look
from app.geo.osm.place_tags import KIND_KEYS, border_of, other_names, places_of
from app.geo.osm.road_tags import (
    LAID_ACROSS,
    Tags,
    blocks_vehicles,
    is_bridge,
    is_ford,
    is_tunnel,
    road_of,
)
from app.geo.osm.source import open_source, tidied
from app.geo.osm.surroundings import Surroundings
from app.geo.places import Place
from app.geo.point import Point
from app.geo.roads.build import Ways
from app.geo.search.areas import Border
from app.geo.tiles.features import Features

AREA_KEYS = (*GROUND, *KIND_KEYS, "waterway", "addr:housenumber", "boundary")
BYTES_PER_OBJECT = 60  # only to pace the progress bar

Nodes = list[tuple[int, float, float]]


class Extract:
    def __init__(self) -> None:
        self.ways = Ways()
        self.features = Features()
        self.places: list[Place] = []
        self.coastlines: list[shapely.LineString] = []
        self.borders: list[Border] = []
        self.surroundings = Surroundings()
        self.untidy = False
        self._openings: set[int] = set()
        self._wkb = osmium.geom.WKBFactory()

    def add(self, each: object) -> None:
        if isinstance(each, Way):
            self._add_way(each)
        elif isinstance(each, Area):
            self._add_area(each)
        elif isinstance(each, Node) and each.location.valid():
            self._add_node(each)

    def _add_node(self, node: Node) -> None:
        tags, point = _tags(node), Point(node.location.lat, node.location.lon)
        if blocks_vehicles(tags):
            self.ways.barriers.add(node.id)
        elif "barrier" in tags:
            self._openings.add(node.id)
        elif is_ford(tags):
            self.ways.fords.add(node.id)
        self.surroundings.add_node(tags, point)
        self._add_point(tags, point)

    def _add_point(self, tags: Tags, point: Point) -> None:
        self.places.extend(places_of(tags, point))
        if look := label_look(tags):
            self.features.add_point(look, point)

    def _add_area(self, area: Area) -> None:
        tags = _tags(area)
        try:
            shape = shapely.from_wkb(self._wkb.create_multipolygon(area))
        except RuntimeError:  # the edge of the extract cut it open
            return
        if look := area_look(tags):
            self.features.add_shape(look, shape)
            self.surroundings.add_area(tags, shape, is_water=look.layer == "water")
        if border := border_of(tags, shape):
            self.borders.append(border)
        elif "name" in tags or "addr:housenumber" in tags or "amenity" in tags:
            lon, lat = shapely.get_coordinates(shapely.point_on_surface(shape))[0].tolist()
            self._add_point(tags, Point(lat, lon))

    def _add_way(self, way: Way) -> None:
        if way.tags.get("barrier") in LAID_ACROSS and blocks_vehicles(_tags(way)):
            self.ways.barriers |= {node.ref for node in way.nodes} - self._openings
        if not any(key in way.tags for key in ("highway", "railway", "waterway", "natural")):
            return
        tags = _tags(way)
        road, look = road_of(tags), line_look(tags)
        for nodes in self._located_runs(way):
            if road:
                self.ways.add(road, nodes)
                if is_ford(tags):
                    self.ways.fords.add(nodes[len(nodes) // 2][0])
            self.surroundings.add_way(tags, road, nodes)
            if look:
                self.features.add_line(look, nodes)
            if tags.get("natural") == "coastline":
                self.coastlines.append(shapely.LineString([(lon, lat) for _, lat, lon in nodes]))
            if "highway" in tags:
                self.places.extend(_street_places(tags, nodes))

    def _located_runs(self, way: Way) -> Iterator[Nodes]:
        """A way that leaves the extract and returns must not be joined across the gap."""
        run: Nodes = []
        for node in way.nodes:
            location = node.location
            if location.valid():
                run.append((node.ref, location.lat, location.lon))
                continue
            self.untidy |= node.ref < 0
            if len(run) > 1:
                yield run
            run = []
        if len(run) > 1:
            yield run


def _tags(each: Node | Way | Area) -> Tags:
    # Iterating to the end costs osmium an exception, which takes longer than all the rest.
    tags = iter(each.tags)
    return dict(next(tags) for _ in range(len(each.tags)))


def _street_places(tags: Tags, nodes: Nodes) -> Iterator[Place]:
    one, other = nodes[(len(nodes) - 1) // 2], nodes[len(nodes) // 2]
    middle = Point(round((one[1] + other[1]) / 2, 7), round((one[2] + other[2]) / 2, 7))
    name = tags.get("name") or tags.get("ref")
    crossing = "bridge" if is_bridge(tags) else "tunnel" if is_tunnel(tags) else None
    if crossing and (own_name := tags.get(f"{crossing}:name") or name):
        yield Place(own_name, crossing, middle)
    if name and not crossing:
        yield Place(name, "street", middle, also=other_names(tags))


def read_extract(path: Path, progress: Callable[[float], None]) -> Extract:
    source = open_source(path)
    expected = path.stat().st_size / BYTES_PER_OBJECT

    def counted(objects: int) -> None:
        progress(objects / (objects + expected / 2))

    try:
        extract = _read_if_tidy(source, counted)
        if extract is None:
            with tempfile.TemporaryDirectory() as folder:
                extract = _read(tidied(source, Path(folder)), counted)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if "unknown encoding" in str(error):
            raise MapError("its text encoding cannot be read; save it as UTF-8") from error
        raise MapError(f"the file is damaged or incomplete ({error})") from error
    return extract


def _read_if_tidy(source: osmium.io.File, counted: Callable[[int], None]) -> Extract | None:
    try:
        extract = _read(source, counted)
    except RuntimeError as error:
        if "order" in str(error) or "twice" in str(error):
            return None
        raise
    return extract if extract.ways.roads and not extract.untidy else None


def _read(source: osmium.io.File, counted: Callable[[int], None]) -> Extract:
    extract = Extract()
    objects = (
        osmium.FileProcessor(source)
        .with_areas(osmium.filter.KeyFilter(*AREA_KEYS))
        .with_filter(osmium.filter.KeyFilter(*AREA_KEYS, "highway", "barrier", "ford"))
    )
    for count, each in enumerate(objects):
        extract.add(each)
        if count % 2000 == 0:
            counted(count)
    return extract
