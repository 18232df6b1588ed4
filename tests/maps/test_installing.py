import pickle
import shutil

import pytest
from pmtiles.tile import Compression, TileType
from pmtiles.writer import write
from sqlalchemy import select

from app.closures.service import terrain_of
from app.core.errors import Invalid
from app.geo.travel import Mover
from app.journal.queries import latest_change_id
from app.maps import store
from app.maps.install import import_file
from app.maps.models import MapChunk
from app.maps.service import travel_for
from app.operations.service import enter
from tests.geo.sketch import at, river_town
from tests.support.api import eventually
from tests.support.databases import sqlite_only
from tests.support.maps import install_town, town_file
from tests.support.service import turnout


def minutes_across(api):
    with api.database.read() as ctx:
        terrain = pickle.loads(pickle.dumps(terrain_of(enter(ctx, api.slug))))
    return round(travel_for(terrain).route(at(1000, 0), at(1000, 1000), Mover()).minutes, 1)


def change_id(api):
    with api.database.read() as ctx:
        return latest_change_id(enter(ctx, api.slug))


def test_a_map_is_installed_replaced_and_removed_and_plans_follow(api, database):
    changes = [change_id(api)]
    assert minutes_across(api) == pytest.approx(1.95, abs=0.06)
    install_town(database)
    changes.append(change_id(api))
    assert minutes_across(api) == 4.5
    newer = install_town(database, river_town().road((1000, 0), (1000, 1000)))
    changes.append(change_id(api))
    assert minutes_across(api) == 1.5
    with database.read() as ctx:
        assert set(ctx.session.scalars(select(MapChunk.key))) == {newer.key}

    api.expecting(204, "DELETE", "/maps/imported")
    assert api.get("map") == {"name": None, "bounds": None, "basemap": None}
    assert len({*changes, change_id(api)}) == 4


def test_another_machine_gets_the_map_from_the_database(api, database, monkeypatch):
    monkeypatch.setattr(store, "CHUNK_BYTES", 9000)
    folder = store.cache_folder(database.settings) / install_town(database).key
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    shutil.rmtree(folder.parent)
    assert minutes_across(api) == 4.5
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == files


@sqlite_only
def test_a_broken_file_leaves_the_old_map(api, database, tmp_path):
    install_town(database)
    for content in (river_town().xml()[:900].encode(), b"PMTiles\x03 cut short"):
        (tmp_path / "new.osm").write_bytes(content)
        with pytest.raises(Invalid, match=r"new\.osm: .*damaged"):
            import_file(database, tmp_path / "new.osm")
    assert (api.get("map")["name"], minutes_across(api)) == ("town.osm", 4.5)
    assert len(list(store.cache_folder(database.settings).iterdir())) == 1


@sqlite_only
def test_the_command_imports_adds_facilities_and_refuses(api, settings, tmp_path):
    done = turnout(settings, "map", "import", town_file(tmp_path), "--add-to", api.slug)
    assert "10 km of road" in done.stdout
    assert [each["name"] for each in api.items("hospitals")] == ["St Luke"]
    refused = turnout(settings, "map", "import", tmp_path / "missing.pbf")
    assert refused.returncode == 2 and "missing.pbf: No such file" in refused.stderr


@sqlite_only
def test_the_command_does_not_double_a_hospital_that_was_entered(api, settings, tmp_path):
    api.hospital(name="ST LUKE", beds=3)
    done = turnout(settings, "map", "import", town_file(tmp_path), "--add-to", api.slug)
    assert "hospitals 0, units 1" in done.stdout and "these names: St Luke" in done.stdout
    assert [each["beds"] for each in api.items("hospitals")] == [3]


@sqlite_only
def test_an_upload_reports_why_it_failed(api):
    files = {"file": ("C:\\maps\\notes.osm", b"not a map")}
    job = api.expecting(202, "POST", "/maps/imports", files=files)
    assert api.expecting(409, "POST", "/maps/imports", files=files)["reason"] == "import_running"
    path = f"/maps/imports/{job['id']}"
    eventually(lambda: api.get(path)["state"] == "failed")
    assert api.get(path)["message"].startswith("notes.osm: not an OpenStreetMap extract")


@sqlite_only
def test_other_base_maps_change_the_picture_but_not_the_roads(api, database, tmp_path):
    install_town(database)
    own = api.get("map")["basemap"]
    tile = api.request("GET", own["url"].removeprefix("/api/v1").format(z=14, x=8601, y=5762))
    assert own["attribution"] == "© OpenStreetMap contributors" and b"South Bank" in tile.content

    with write(tmp_path / "aerial.pmtiles") as writer:
        writer.write_tile(0, b"an image")
        header = {"tile_type": TileType.PNG, "tile_compression": Compression.NONE}
        writer.finalize(header, {"attribution": "<a href='x'>&copy; Survey</a>"})
    import_file(database, tmp_path / "aerial.pmtiles")
    aerial = api.get("map")["basemap"]
    tile = api.request("GET", aerial["url"].removeprefix("/api/v1").format(z=0, x=0, y=0))
    assert (aerial["kind"], aerial["attribution"]) == ("raster", "© Survey")
    assert aerial["beneath"] == own
    assert (tile.content, tile.headers["content-type"]) == (b"an image", "image/png")
    assert minutes_across(api) == 4.5


@sqlite_only
def test_pages_may_load_outside_images_only_while_online_tiles_are_on(api, http):
    def images_allowed():
        headers = {"Authorization": f"Bearer {api.token}"}
        page = http.get(f"/operations/{api.slug}/roads", headers=headers)
        return page.headers["content-security-policy"].split("img-src ")[1].split(";")[0]

    assert images_allowed() == "'self' data:"
    for url in ("https://a.test; script-src */{z}/{x}/{y}", "https://a.test/tile.png"):
        api.expecting(422, "PUT", "/maps/online", json={"url": url})
    api.expecting(200, "PUT", "/maps/online", json={"url": "https://{s}.a.test/{z}/{x}/{y}.png"})
    assert images_allowed() == "'self' data: https://*.a.test"
    api.expecting(204, "DELETE", "/maps/online")
    assert images_allowed() == "'self' data:"
