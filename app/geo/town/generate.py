"""Puts the town together."""

from pathlib import Path

import numpy as np
import shapely
from numpy.random import Generator
from shapely.affinity import rotate, translate

from app.geo.arrays import Shapes
from app.geo.plane import Plane
from app.geo.town import CENTRE, NAME, layout
from app.geo.town.buildings import addresses, buildings_in
from app.geo.town.osm_file import OsmFile
from app.geo.town.shapes import ragged, rounded
from app.geo.town.streets import (
    BANKS,
    TOWN,
    TRACKS,
    WATER,
    Street,
    faces,
    joined_up,
    main_streets,
    side_streets,
)

SEED = 7
HOSPITAL_BEDS = {
    "Wrenford General Hospital": 420,
    "St Anne's Hospital": 160,
    "Southbank Infirmary": 240,
}
SMALL_PARK_SHARE = 0.035


def write_town(path: Path) -> None:
    """Write the town, always the same, to an .osm or .osm.pbf file."""
    random, osm = np.random.default_rng(SEED), OsmFile(Plane(CENTRE))
    mains = main_streets()
    quarters = faces([street.line for street in mains])
    built_up = [quarter for quarter in quarters if not _add_green(osm, quarter)]
    planned = mains + side_streets(built_up, random)
    streets = joined_up(planned)
    for street in streets:
        _add_street(osm, street)

    land = shapely.union_all(built_up)
    blocks = faces([street.line for street in planned] + [TRACKS.exterior])
    blocks = [block for block in blocks if _is_building_land(block, land)]
    buildings = np.concatenate([_fill(osm, block, random) for block in blocks])
    for building, name, number in addresses(buildings, streets):
        osm.add(building, building="yes", addr__street=name, addr__housenumber=str(number))

    _add_landscape(osm, random)
    osm.add(shapely.Point(-60, 760), place="town", name=NAME)
    for name, position in layout.DISTRICTS.items():
        osm.add(shapely.Point(position), place="suburb", name=name)
    osm.write(path)


def _is_building_land(block: shapely.Polygon, land: shapely.Geometry) -> bool:
    inside = block.point_on_surface()
    return bool(land.contains(inside) and not TRACKS.contains(inside))


def _add_street(osm: OsmFile, street: Street) -> None:
    tags = {"highway": street.highway, "name": street.name}
    if street.highway != "residential":
        tags["maxspeed"] = "60" if street.highway == "primary" else "50"
    if street.name not in layout.BRIDGES or not street.line.intersects(layout.RIVER):
        osm.add(street.line, **tags)
        return
    span = layout.RIVER.buffer(85)
    osm.add(street.line.difference(span), **tags)
    decks = shapely.get_parts(shapely.line_merge(street.line.intersection(span)))
    for deck, name in zip(
        sorted(decks, key=lambda deck: deck.centroid.x), layout.BRIDGES[street.name], strict=True
    ):
        osm.add(deck, **tags | {"name": name, "bridge": "yes"})


def _add_green(osm: OsmFile, quarter: shapely.Polygon) -> bool:
    """Make the quarter a park or a wood, if the layout says so."""
    for name, key, value, position in layout.GREENS:
        if quarter.contains(shapely.Point(position)):
            osm.add(quarter.buffer(-8), **{key: value, "name": name})
            osm.add(rounded(quarter.buffer(-55), 60).boundary, highway="path")
            shore = ragged(quarter.centroid.buffer(170).exterior, 95, waves=(2, 3, 5))
            if value == "park":
                pond = translate(
                    rotate(shapely.Polygon(shore), position[0]), 0, -60
                ) & quarter.buffer(-110)
                osm.add(rounded(pond, 22), natural="water")
            return True
    return False


def _fill(osm: OsmFile, block: shapely.Polygon, random: Generator) -> Shapes:
    """Give the block its use, and return the ordinary buildings in it."""
    grounds, nothing = block.buffer(-8, join_style="mitre"), np.empty(0, dtype=object)
    for name, key, value, position in layout.LANDMARKS:
        if shapely.contains_xy(block, *position):
            beds = {"beds": str(HOSPITAL_BEDS[name])} if name in HOSPITAL_BEDS else {}
            site = max(shapely.get_parts(grounds), key=lambda part: part.area)
            osm.add(site, **{key: value, "name": name}, **beds)
            hall = site.buffer(-14, join_style="mitre").simplify(6)
            osm.add(hall.intersection(site.centroid.buffer(55, cap_style="square")), building="yes")
            return nothing
    if grounds.is_empty:
        return nothing
    if layout.INDUSTRY.contains(block.centroid):
        osm.add(grounds, landuse="industrial")
    elif random.random() < SMALL_PARK_SHARE or block.area < 3500:
        osm.add(grounds, leisure="park")
        return nothing
    return buildings_in(block, random)


def _add_landscape(osm: OsmFile, random: Generator) -> None:
    osm.add(WATER.simplify(1), natural="water", water="river")
    osm.add(layout.RIVER, waterway="river", name="River Wren")
    osm.add(layout.BROOK, waterway="stream", name="Marsh Brook")
    osm.add(layout.RAILWAY, railway="rail")
    osm.add(BANKS.buffer(-22).simplify(1), landuse="meadow")
    osm.add(TOWN, landuse="residential")
    _add_fields(osm, random)


def _add_fields(osm: OsmFile, random: Generator) -> None:
    """A patchwork that thins out with distance, so that the map has no visible edge."""
    seeds = np.indices((34, 38)).reshape(2, -1).T * (430, 300) + random.normal(0, 62, (34 * 38, 2))
    seeds = (seeds - seeds.mean(axis=0)) @ [[0.95, 0.3], [-0.3, 0.95]]
    lanes = shapely.union_all([road[2] for road in layout.MAIN_ROADS] + [layout.RAILWAY])
    taken = shapely.union_all([lanes.buffer(14), TOWN.buffer(10), BANKS]).simplify(3)
    shapely.prepare(taken)
    cells = shapely.voronoi_polygons(shapely.multipoints(seeds), ordered=True).geoms
    for cell, (x, y) in zip(cells, seeds, strict=True):
        if random.uniform(0.6, 1) < np.hypot(x / 6600, y / 5000) or taken.contains(cell):
            continue
        wooded = np.sin(x / 620 + 1) * np.sin(y / 540) + random.normal(0, 0.15) > 0.55
        use = "forest" if wooded else str(random.choice(["meadow", "farmland"], p=[0.35, 0.65]))
        field = cell.buffer(5 if wooded else -7, join_style="mitre")
        osm.add(field - taken if taken.intersects(field) else field, landuse=use)
