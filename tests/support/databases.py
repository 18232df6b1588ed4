"""A fresh, migrated database for each test. A test that takes `database` runs on both kinds."""

import os
import shutil
from datetime import UTC, datetime

import pytest

from app.core.clock import ManualClock
from app.core.database import Database
from app.core.settings import Settings
from tests.support.postgres import running_postgres

NOON = datetime(2030, 6, 1, 12, tzinfo=UTC)

# For tests in which the kind of database makes no difference.
sqlite_only = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


@pytest.fixture(scope="session", autouse=True)
def _away_from_real_data(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("TURNOUT_")]:
            if name != "TURNOUT_CACHE_DIR":
                patch.delenv(name)
        patch.setenv("TURNOUT_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    settings = Settings(data_dir=tmp_path_factory.mktemp("template"))
    Database.open(settings).close()
    return settings.sqlite_path


@pytest.fixture(scope="session")
def postgres_template(postgres):
    name = postgres.create_database()
    Database.open(Settings(database_url=postgres.url(name))).close()
    return name


@pytest.fixture(params=["sqlite", "postgresql"])
def backend(request):
    return request.param


@pytest.fixture
def settings(request, backend, tmp_path):
    data_dir = tmp_path / "data"
    data_dir.mkdir()
    if backend == "sqlite":
        shutil.copy(request.getfixturevalue("sqlite_template"), data_dir)
        yield Settings(data_dir=data_dir)
        return
    postgres = request.getfixturevalue("postgres")
    name = postgres.create_database(request.getfixturevalue("postgres_template"))
    yield Settings(data_dir=data_dir, database_url=postgres.url(name))
    postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def clock():
    return ManualClock(NOON)


@pytest.fixture
def database(settings, clock):
    database = Database(settings, clock)
    yield database
    database.close()
