"""Builds a map bundle from an OpenStreetMap extract."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from app.geo.bundle import GROUND, PLACES, ROADS, TILES, TIMED_CLOSURES, Manifest
from app.geo.errors import MapError
from app.geo.gazetteer import search_entries
from app.geo.osm.extract import Extract, read_extract
from app.geo.places import write_places
from app.geo.point import Floats, Point
from app.geo.roads.build import NoRoads, build_graph
from app.geo.roads.graph import RoadGraph
from app.geo.roads.network import RoadNetwork
from app.geo.tiles.archive import write_archive
from app.geo.tiles.cut import Bounds, Cutter
from app.geo.tiles.features import Look
from app.geo.tiles.sea import sea
from app.geo.travel import Mover

Progress = Callable[[str, float], None]  # what is being done, and the share of all that is done

OSM_ATTRIBUTION = "© OpenStreetMap contributors"
STAGES = {
    "Reading the extract": (0.0, 0.45),
    "Building the road network": (0.45, 0.55),
    "Indexing places": (0.55, 0.65),
    "Drawing the base map": (0.65, 0.95),
    "Trying the roads": (0.95, 1.0),
}


def build_bundle(
    source: Path,
    folder: Path,
    progress: Progress = lambda stage, share: None,
    attribution: str = OSM_ATTRIBUTION,
) -> Manifest:
    """Fill an empty folder. Raises MapError if the file is broken or has no roads."""
    reading, building, indexing, drawing, trying = (
        partial(_report, progress, stage) for stage in STAGES
    )
    reading(0)
    extract = read_extract(source, reading)
    building(0)
    graph = _road_graph(extract)
    graph.save(folder / ROADS)
    indexing(0)
    places = search_entries(extract.places, graph, extract.borders)
    write_places(folder / PLACES, places)

    (south, west), (north, east) = graph.outline.min(axis=0), graph.outline.max(axis=0)
    bounds = float(west), float(south), float(east), float(north)
    ocean = sea(extract.coastlines, bounds)
    extract.surroundings.ground(ocean).save(folder / GROUND)
    (folder / TIMED_CLOSURES).write_text(json.dumps(extract.surroundings.timed_closures))
    for polygon in ocean:
        extract.features.add_shape(Look("water", 0, "ocean"), polygon)
    _draw(extract, folder / TILES, bounds, attribution, drawing)
    trying(0)
    _try_out(graph)
    road_km = round(float((graph.end - graph.start).sum()) / 1000, 1)
    manifest = Manifest(bounds, graph.junction_count, road_km, len(places), attribution)
    manifest.write(folder)
    trying(1)
    return manifest


def _report(progress: Progress, stage: str, share: float) -> None:
    start, end = STAGES[stage]
    progress(stage, start + share * (end - start))


def _road_graph(extract: Extract) -> RoadGraph:
    try:
        return build_graph(extract.ways, _outline(extract))
    except NoRoads:
        raise MapError("the extract has no connected roads that a vehicle can use") from None


def _outline(extract: Extract) -> Floats:
    """The hull of all roads and paths. A file's own bounds are often missing or far too wide."""
    lon_lat = extract.features.vertices_of("roads", but_not="rail")
    if len(lon_lat) < 2:
        raise NoRoads
    return np.asarray(shapely.get_coordinates(shapely.LineString(lon_lat).convex_hull))[:, ::-1]


def _draw(
    extract: Extract, path: Path, bounds: Bounds, attribution: str, report: Callable[[float], None]
) -> None:
    write_archive(path, Cutter(extract.features, bounds).tiles(report), bounds, attribution)


def _try_out(graph: RoadGraph) -> None:
    """For a large map this compiles the search now, so that no plan has to wait for it."""
    ends = [Point(*graph.vertices[at].tolist()) for at in (0, -1)]
    travel = RoadNetwork(graph).travel()
    travel.times(ends, [Mover()])
    travel.route(ends[0], ends[1], Mover())
