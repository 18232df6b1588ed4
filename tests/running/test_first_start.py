"""What an admin meets when the database or the data folder is not as it should be."""

import stat
from contextlib import closing

import psycopg
import pytest

from app.commands.support import read_settings, warn_if_read_only
from app.core.database import Database
from app.core.errors import Refusal
from app.core.migrations import copy_sqlite
from app.core.settings import Settings


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_postgresql_database_that_is_not_unicode_is_refused(postgres, tmp_path, encoding):
    name = postgres.create_database(f"template0 ENCODING '{encoding}' LOCALE 'C'")
    with pytest.raises(Refusal, match=f"encoding is {encoding}"):
        Database.open(Settings(data_dir=tmp_path, database_url=postgres.url(name)))


def test_a_postgresql_user_who_may_not_create_tables_is_told_so(postgres, tmp_path):
    name = postgres.create_database()
    postgres.execute(f"CREATE USER guest_{name}")
    with psycopg.connect(postgres.url(name)) as connection:
        connection.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # the default since 15
    url = postgres.url(name).replace("turnout@", f"guest_{name}@")
    with pytest.raises(Refusal, match=r"permission denied.*the user who owns it"):
        Database.open(Settings(data_dir=tmp_path, database_url=url))


def test_the_database_is_private_in_a_folder_that_everybody_may_read(tmp_path):
    tmp_path.chmod(0o755)
    settings = Settings(data_dir=tmp_path)
    with closing(Database.open(settings)):
        copy_sqlite(str(settings.sqlite_path), tmp_path / "before-upgrade.db")
        assert {stat.S_IMODE(file.stat().st_mode) for file in tmp_path.glob("*.db*")} == {0o600}


def test_a_read_only_data_folder_is_named(tmp_path, monkeypatch, capsys):
    warn_if_read_only(Settings(data_dir=tmp_path))
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("os.access", lambda *_: False)  # permissions do not bind root
    warn_if_read_only(Settings(data_dir=tmp_path))
    assert f"Cannot write to {tmp_path}" in capsys.readouterr().err


def test_an_sqlite_address_without_a_file_is_refused(tmp_path):
    with pytest.raises(Refusal, match="must name a file"):
        Database.open(Settings(data_dir=tmp_path, database_url="sqlite://"))


def test_a_public_address_without_a_scheme_is_named(monkeypatch, capsys):
    for address, is_doubted in [("https://turnout.test", False), ("turnout.test", True)]:
        monkeypatch.setenv("TURNOUT_PUBLIC_URL", address)
        assert read_settings().public_url == address
        assert ("lacks http://" in capsys.readouterr().err) == is_doubted
