import shutil
import stat
from contextlib import closing

import pytest

from app.backup import back_up, restore
from app.core.database import Database
from app.core.errors import Conflict, Invalid
from app.core.settings import Settings
from app.main import create_runtime
from app.schema import metadata
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess, turnout
from tests.support.situations import fill_operation
from tests.support.writer import writing


def everything(database):
    with database.engine.connect() as connection:
        return {
            table.name: connection.execute(table.select().order_by(*table.primary_key)).all()
            for table in metadata.sorted_tables
        }


@pytest.fixture(params=["into sqlite", "into postgresql"])
def elsewhere(request, tmp_path):
    url = None
    if request.param == "into postgresql":
        postgres = request.getfixturevalue("postgres")
        url = postgres.url(postgres.create_database())
    with closing(Database.open(Settings(data_dir=tmp_path / "new", database_url=url))) as database:
        yield database


def test_everything_comes_back_and_work_goes_on(api, database, elsewhere, shared_app, tmp_path):
    fill_operation(api)
    back_up(database, file := tmp_path / "backup.db")
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    restore(elsewhere, file)

    assert everything(elsewhere) == everything(database)
    known = {incident["id"] for incident in api.items("incidents")}
    shared_app.state.runtime = create_runtime(elsewhere)
    assert api.incident()["id"] > max(known)


def test_a_backup_while_serving_has_all_that_was_acknowledged_before(
    web_server, settings, tmp_path
):
    file, fresh = tmp_path / "backup.db", Settings(data_dir=tmp_path / "fresh")
    with writing(web_server.api) as writer:
        writer.wait_for_more()
        promised = set(writer.acknowledged)
        assert turnout(settings, "backup", file).returncode == 0
    assert writer.refusals == []

    assert turnout(fresh, "restore", file).returncode == 0
    with closing(Database(fresh)) as database:
        rows = everything(database)
    assert promised <= {row.title for row in rows["incidents"]}
    journalled = {row.record_id for row in rows["journal"] if row.kind == "incident"}
    assert journalled == {row.id for row in rows["incidents"]}


def test_existing_data_is_replaced_only_on_request_and_kept_aside(api, database, tmp_path):
    back_up(database, file := tmp_path / "backup.db")
    api.incident()
    with pytest.raises(Conflict, match="--replace"):
        restore(database, file)

    saved = restore(database, file, replace=True)
    assert api.items("incidents") == []
    restore(database, saved, replace=True)
    assert len(api.items("incidents")) == 1


@sqlite_only
def test_the_files_of_a_killed_server_restore_with_their_last_writes(api, database, tmp_path):
    api.incident()
    (rescued := tmp_path / "rescued").mkdir()
    for file in database.settings.data_dir.glob("turnout.db*"):
        shutil.copy(file, rescued)

    with closing(Database.open(Settings(data_dir=tmp_path / "fresh"))) as fresh:
        restore(fresh, rescued / "turnout.db")
        assert everything(fresh) == everything(database)


@sqlite_only
def test_a_damaged_backup_changes_nothing(api, database, tmp_path):
    back_up(database, file := tmp_path / "backup.db")
    whole, before = file.read_bytes(), everything(database)
    for damaged in (b"", b"not a database" * 99, whole[: len(whole) // 2]):
        file.write_bytes(damaged)
        with pytest.raises(Invalid, match="not an intact Turnout backup"):
            restore(database, file, replace=True)
    assert everything(database) == before


@sqlite_only
def test_a_backup_with_the_wrong_settings_spares_the_last_good_one(api, database, tmp_path):
    back_up(database, file := tmp_path / "backup.db")
    good = file.read_bytes()

    refused = turnout(Settings(data_dir=tmp_path / "mistyped"), "backup", file)

    assert refused.returncode == 2
    assert "mistyped/turnout.db is empty" in refused.stderr
    assert file.read_bytes() == good


def test_once_turnout_has_stopped_one_file_holds_everything(tmp_path):
    settings = Settings(data_dir=tmp_path / "alone")
    assert turnout(settings, "token", "create", "x", "--role", "admin").returncode == 0
    assert list(settings.data_dir.glob("turnout.db*")) == [settings.sqlite_path]
    with ServerProcess(settings, "serve", "--no-worker"):
        pass
    assert list(settings.data_dir.glob("turnout.db*")) == [settings.sqlite_path]
