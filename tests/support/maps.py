"""Puts the sketched river town into an installation."""

from app.maps.install import import_file
from tests.geo.sketch import at, river_town


def spot(east, north):
    return at(east, north)._asdict()


def town_file(folder, sketch=None):
    path = folder / "town.osm"
    path.write_text((sketch or river_town()).xml(), encoding="utf-8")
    return path


def install_town(database, sketch=None):
    return import_file(database, town_file(database.settings.data_dir.parent, sketch))
