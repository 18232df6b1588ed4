import bz2
import gzip

import mapbox_vector_tile
import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from app.geo.bundle import TILES
from app.geo.errors import MapError
from app.geo.tiles.archive import Archive
from app.geo.tiles.encode import EXTENT
from app.geo.tiles.features import to_world
from tests.geo.sketch import Sketch, at, river_town

XML = river_town().xml()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(XML.encode()),
        bz2.compress(XML.encode()),
        XML.encode("utf-8-sig"),
        XML.replace("UTF-8", "UTF-16").encode("utf-16"),
        river_town().xml(sign=-1).encode(),
        river_town().xml(ways_first=True).encode(),
    ],
    ids=["gzip", "bzip2", "bom", "utf-16", "unsaved in an editor", "ways before nodes"],
)
def test_every_form_of_a_file_gives_the_same_map(imported, content):
    bundle = imported(content)
    assert (bundle.manifest.road_km, bundle.manifest.junctions) == (10, 6)
    assert bundle.places.search("mühl")[0].name == "Mühlenstraße"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"name,lat,lon\n", "not an OpenStreetMap extract"),
        (XML.replace("UTF-8", "windows-1252").encode("cp1252"), "save it as UTF-8"),
        (b"PK\x03\x04", "ZIP"),
        (b"<html><body>404</body></html>", "damaged"),
        (XML[:-200].encode(), "damaged"),
        (b"\0\0\0\x0d\n\tOSMHeader\x18\x7f", "damaged"),
        (Sketch().node((0, 0), place="town").xml().encode(), "no connected roads"),
        (Sketch().way((0, 0), (9, 9), highway="path").xml().encode(), "no connected roads"),
        (Sketch().road((0, 0), (9, 9), oneway="yes").xml().encode(), "no connected roads"),
    ],
    ids=range(10),
)
def test_unusable_files_are_refused_with_the_cause(imported, content, cause):
    with pytest.raises(MapError, match=cause):
        imported(content)


def test_a_way_is_not_joined_across_a_node_that_was_clipped_away(imported):
    clipped = "\n".join(row for row in XML.splitlines() if '<node id="2"' not in row)
    assert imported(clipped.encode()).manifest.road_km == 7


def drawn_at(bundle, point, layer):
    """The properties of what an independent decoder finds at a point of the base map."""
    world = to_world(np.array([at(*point)[::-1]]))[0] * 2**14
    data = gzip.decompress(Archive(bundle.folder / TILES).tile(14, *map(int, world)))
    layers = mapbox_vector_tile.decode(data, default_options={"y_coord_down": True})
    spot = shapely.Point(world % 1 * EXTENT)
    features = layers.get(layer, {"features": []})["features"]
    return [each["properties"] for each in features if shape(each["geometry"]).distance(spot) < 3]


def test_the_base_map_has_streets_buildings_and_names_in_their_places(imported):
    sketch = river_town()
    for x in (100, 200):
        sketch.way((x, 50), (x + 30, 50), (x + 30, 80), (x, 80), (x, 50), building="yes")
    bundle = imported(sketch)
    assert [road["name"] for road in drawn_at(bundle, (2800, 0), "roads")] == ["South Bank"]
    assert drawn_at(bundle, (0, 500), "roads")[0]["is_bridge"]
    assert [len(drawn_at(bundle, (x, 65), "buildings")) for x in (115, 165, 215)] == [1, 0, 1]
    assert drawn_at(bundle, (1500, 500), "places")[0]["name"] == "Zweibrücken"


def test_the_sea_lies_to_the_right_of_a_coast_that_ends_early(imported):
    bundle = imported(
        river_town().way((2000, 2900), (2100, 2000), (2900, 1900), natural="coastline")
    )
    assert drawn_at(bundle, (1500, 2000), "water") == [{"kind": "ocean"}]
    assert drawn_at(bundle, (2600, 2600), "water") == []


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("MUHLENSTRASSE", "Mühlenstraße"),
        ("muehlenstr. zweibrucken", "Mühlenstraße"),
        ("hill", "Hill Road"),
        ("12 hill rd", "Hill Road 12"),
        ("12 Hill Road, Zweibrücken, Nowhere 99", "Hill Road 12"),
        ("hill road 77", "Hill Road"),
        ("muhlen & hill", "Hill Road & Mühlenstraße"),
        ("hill road and mühlenstraße", "Hill Road & Mühlenstraße"),
        ("saint luke", "St Luke"),
        ('"fire* (sta', "Fire station"),
    ],
)
def test_places_are_found_as_people_type_them(imported, typed, name):
    assert imported(river_town()).places.search(typed)[0].name == name


def test_of_two_streets_with_one_name_the_nearer_comes_first(imported):
    sketch = river_town().road((3000, 0), (3000, -3000), name="Hill Road")
    places = imported(sketch).places
    for north in (-1500, 2000):
        found = places.search("hill road", near=at(2000, north))[0]
        assert found.point.lat == pytest.approx(at(0, north).lat)
    assert places.search("nowhere") == places.search("") == places.search("--") == []
