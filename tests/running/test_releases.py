"""What a release stored opens whole. Add files for each release, and never change them.

0.1.0.db.gz is a backup, and 0.1.0.json is what that release's API answered about it. The folder
a62521b has one operation as that commit stored it in each form, with its answers. The SQL is from
`pg_dump --data-only`, and the backup was made from PostgreSQL.
"""

import gzip
import json
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from alembic import command
from fastapi.testclient import TestClient

from app.backup import restore
from app.closures import warnings
from app.core.database import Database
from app.core.engine import connect, database_url, for_writing
from app.core.migrations import alembic_config
from app.core.settings import Settings
from app.main import create_runtime
from app.operations.service import enter
from app.planning.worker.replan import plan_now
from tests.support.api import Api

RELEASES = Path(__file__).with_name("releases")


def assert_contains(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_contains(now[name], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_contains(*pair)
    else:
        assert now == then


@pytest.mark.parametrize("release", ["0.1.0"])
def test_the_api_says_of_old_data_what_it_said_then(http, database, tmp_path, release):
    backup = tmp_path / "backup.db"
    backup.write_bytes(gzip.decompress((RELEASES / f"{release}.db.gz").read_bytes()))
    answers = json.loads((RELEASES / f"{release}.json").read_text())

    restore(database, backup)

    api = Api(http, database)
    assert len(answers) > 10
    for path, then in answers.items():
        assert_contains(api.get(path), then)
    api.report(answers["assignments"]["items"][0], "done")


def released(name):
    return gzip.decompress((RELEASES / "a62521b" / name).read_bytes())


def assert_whole_and_usable(api, clock, without=()):
    clock.advance(5)
    for path, then in json.loads(released("answers.json.gz"))["answers"].items():
        if path not in without:
            assert_contains(api.get(path, **{"limit": 1000} if "items" in then else {}), then)
    assert (api.get("")["rescue_objective"], api.get("")["turnout_minutes"]) == ("visits", 0)

    # Merges and reviews that were stored then can be taken back now.
    ids = {each["title"]: each["id"] for each in api.items("incidents")}
    api.post(f"incidents/{ids['Größe X']}/unmerge")
    survivor = api.get(f"incidents/{ids['Z']}")
    assert (survivor["severity"], survivor["deadline"]) == (2, None)
    assert survivor["requires"] == {"fire": 1, "police": 1}
    api.patch("hospitals/1", diverting=False)
    with api.database.write() as outer:
        ctx = enter(outer, api.slug)
        warnings.record(ctx, warnings.Reckoning(1, 0, 1, ctx.now, []))
    assert [each["reason"] for each in api.items("reviews")] == ["recalled", "field_message"]
    assert api.incident()["number"] == len(ids) + 1
    assert plan_now(api.database, 1, "greedy").current


def with_old_token(http, database):
    api = Api.__new__(Api)
    api.http, api.database, api.slug = http, database, "flood"
    api.token = json.loads(released("answers.json.gz"))["token"]
    return api


@pytest.fixture
def old_settings(request, backend, tmp_path):
    """Of a database as a62521b left it."""
    if backend == "sqlite":
        (tmp_path / "turnout.db").write_bytes(released("sqlite.db.gz"))
        return Settings(data_dir=tmp_path)
    postgres = request.getfixturevalue("postgres")
    settings = Settings(data_dir=tmp_path, database_url=postgres.url(postgres.create_database()))
    engine = connect(database_url(settings))
    with for_writing(engine).begin() as connection:
        command.upgrade(alembic_config(connection), "0010")
    engine.dispose()
    with psycopg.connect(settings.database_url) as connection:
        connection.execute("DELETE FROM capabilities")
        connection.execute(released("postgresql.sql.gz"))
    return settings


def test_a_released_database_opens_whole(old_settings, shared_app, clock):
    with closing(Database.open(old_settings, clock)) as database:
        shared_app.state.runtime = create_runtime(database)
        assert_whole_and_usable(with_old_token(TestClient(shared_app), database), clock)


def test_a_released_backup_opens_whole(http, database, clock, tmp_path):
    (tmp_path / "backup.db").write_bytes(released("backup.db.gz"))
    restore(database, tmp_path / "backup.db")
    assert_whole_and_usable(with_old_token(http, database), clock)


def test_a_released_operation_file_opens_whole(http, database, clock):
    api, file = Api(http, database), released("operation.turnout")
    api.expecting(201, "POST", "/operation-imports", files={"file": ("old.turnout", file)})

    # The journal has new ids, and the import calls for a new plan.
    then = json.loads(released("answers.json.gz"))["answers"]
    summaries = [each["summary"] for each in then["journal"]["items"]]
    assert [each["summary"] for each in api.items("journal")][: len(summaries)] == summaries
    assert_contains(api.get("plan")["routes"], then["plan"]["routes"])
    assert_whole_and_usable(api, clock, without=("journal", "plan", "plans"))
