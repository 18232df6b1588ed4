import pytest

from app.core.database import Database
from app.core.settings import Settings
from app.exercise.region import Region
from app.geo import town
from app.maps.install import install_demo_map
from app.maps.models import Slot
from app.maps.service import installed
from app.maps.store import folder_of
from app.maps.terrain import open_bundle


@pytest.fixture(scope="session")
def wrenford(tmp_path_factory):
    database = Database.open(Settings(data_dir=tmp_path_factory.mktemp("town")))
    install_demo_map(database)
    with database.read() as ctx:
        bundle = open_bundle(folder_of(ctx, installed(ctx, Slot.DEMO)))
    database.close()
    return Region(bundle, town.CENTRE)
