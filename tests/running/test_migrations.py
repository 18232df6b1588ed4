import subprocess
from contextlib import closing
from datetime import datetime

import pytest
import sqlalchemy as sa
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.core.database import Database
from app.core.engine import connect, database_url, for_writing
from app.core.migrations import alembic_config, known_revisions
from app.core.settings import Settings
from app.schema import is_ours, metadata
from tests.support.service import TURNOUT, environment, turnout

SAMPLES = {
    sa.Boolean: True,
    sa.Integer: 1,
    sa.Float: 1.5,
    sa.JSON: {"kept": ["é"]},
    sa.DateTime: datetime.fromisoformat("2030-06-01T12:00:00.123456"),
    sa.LargeBinary: b"\x00\xff",
    sa.String: "kept é",
}


@pytest.fixture
def blank(request, backend, tmp_path):
    """Settings for a database that has no tables yet."""
    if backend == "sqlite":
        return Settings(data_dir=tmp_path)
    postgres = request.getfixturevalue("postgres")
    return Settings(data_dir=tmp_path, database_url=postgres.url(postgres.create_database()))


def tables_in(connection):
    found = sa.MetaData()
    found.reflect(connection, only=lambda name, _: is_ours(name) and name != "alembic_version")
    return found.sorted_tables


def sample(column):
    return next(value for kind, value in SAMPLES.items() if isinstance(column.type, kind))


def contents(connection):
    tables = tables_in(connection)
    return {table.name: connection.execute(table.select()).mappings().all() for table in tables}


@pytest.mark.parametrize("revision", known_revisions()[:-1])
def test_an_upgrade_keeps_every_row(blank, revision):
    engine = connect(database_url(blank))
    with for_writing(engine).begin() as connection:
        command.upgrade(alembic_config(connection), revision)
        for table in tables_in(connection):
            if connection.execute(table.select()).first() is None:
                connection.execute(table.insert(), {each.name: sample(each) for each in table.c})
        before = contents(connection)

    Database.open(blank).close()

    with engine.connect() as connection:
        after = contents(connection)
    engine.dispose()
    for name, rows in before.items():
        assert [{key: row[key] for key in rows[0]} for row in after[name]] == rows
    if blank.database_url is None:
        saved = sa.create_engine(f"sqlite:///{blank.data_dir}/before-upgrade-from-{revision}.db")
        with saved.connect() as connection:
            assert contents(connection) == before
        saved.dispose()


def test_models_and_migrations_agree(database):
    options = {"include_name": is_ours}
    with database.engine.connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
        )


def test_a_newer_database_is_refused_and_left_alone(database, settings):
    with database.write() as ctx:
        ctx.session.execute(sa.text("UPDATE alembic_version SET version_num = '9999'"))

    refused = turnout(settings, "token", "create", "x", "--role", "admin")

    assert refused.returncode == 2
    assert "newer Turnout" in refused.stderr
    with database.engine.connect() as connection:
        assert contents(connection)["accounts"] == []


def test_processes_that_start_together_migrate_once(blank):
    start = [TURNOUT, "token", "create", "x", "--role", "admin"]
    processes = [subprocess.Popen(start, env=environment(blank)) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    with closing(Database(blank)) as database, database.engine.connect() as connection:
        rows = contents(connection)
    assert (len(rows["accounts"]), len(rows["capabilities"])) == (3, 8)
