"""`turnout doctor` and the status page, and the rolling backups that they report on."""

import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest
from typer.testing import CliRunner

from app.backup import restore
from app.cli import cli
from app.core.database import Database
from app.core.migrations import copy_sqlite
from app.core.rolling_backups import back_up_if_due, backup_folder
from app.core.settings import Settings
from app.doctor.report import examine
from app.planning.worker import presence
from tests.support.databases import sqlite_only
from tests.support.postgres import free_port


def states(database):
    findings = examine(database.settings, lambda: database)
    return {part: finding.state for part, finding in findings.items()}


def backups(database):
    return sorted(backup_folder(database.settings).iterdir())


def test_a_missing_planner_and_a_clock_put_back_are_faults(api, database, clock):
    found = states(database)
    assert [found[part] for part in ("Database", "Planner", "Clock")] == ["well", "fault", "well"]
    clock.advance(-90)
    assert states(database)["Clock"] == "fault"
    page = api.http.get("/admin/status", headers={"Authorization": f"Bearer {api.token}"})
    assert "1 h 30 behind" in page.text


@sqlite_only
def test_a_planner_that_is_there_but_does_not_plan_is_a_fault(api, database, clock):
    presence.announce(database)
    assert states(database)["Planner"] == "well"
    clock.advance(1)
    assert states(database)["Planner"] == "fault"


def test_the_doctor_reports_a_database_that_is_down_without_its_password(monkeypatch):
    monkeypatch.setenv("TURNOUT_DATABASE_URL", f"postgresql://u:zq7@127.0.0.1:{free_port()}/db")
    result = CliRunner().invoke(cli, ["doctor"])
    assert result.exit_code == 1
    assert result.output.startswith("FAULT  Database") and "GB are free" in result.output
    assert "zq7" not in result.output


@sqlite_only
def test_backups_follow_changes_and_restore(api, database, clock, tmp_path):
    assert states(database)["Backup"] == "warning"
    back_up_if_due(database)
    api.incident(title="Barn")
    back_up_if_due(database)
    assert (len(backups(database)), states(database)["Backup"]) == (1, "well")
    for _ in range(2):
        clock.advance(11)
        back_up_if_due(database)
    assert len(backups(database)) == 2

    with closing(Database.open(Settings(data_dir=tmp_path / "other"))) as other:
        restore(other, backups(database)[-1])
    with closing(sqlite3.connect(tmp_path / "other" / "turnout.db")) as copy:
        assert copy.execute("SELECT title FROM incidents").fetchall() == [("Barn",)]


@sqlite_only
def test_old_backups_thin_out_and_other_files_stay(api, database, clock):
    back_up_if_due(database)
    (first,) = backups(database)
    stem = first.name.rsplit("-", 2)[0]
    for step in range(1, 10 * 72):
        time = clock.now() - timedelta(minutes=20 * step)
        first.with_name(f"{stem}-{time:%Y%m%d-%H%M%SZ}.db").touch()
    others = [
        first.with_name(name) for name in (f"{stem}-keep.db", "turnout-x-20200101-000000Z.db")
    ]
    for file in others:
        file.touch()
    api.incident()
    clock.advance(10)
    back_up_if_due(database)
    # The six newest, the first of 22 more hours, and the first of six more days.
    assert len(backups(database)) == 6 + 22 + 6 + len(others)
    assert all(file.exists() for file in others)


@sqlite_only
@pytest.mark.parametrize("fault", ["unplugged", "damaged"])
def test_a_backup_that_fails_is_said_and_tried_again(api, database, tmp_path, monkeypatch, fault):
    def copy_badly(source, target):
        copy_sqlite(source, target)
        with target.open("r+b") as file:
            file.seek(target.stat().st_size // 2)
            file.write(b"\xff" * 20_000)

    database.settings.backup_dir = tmp_path / "stick" / "turnout"
    with monkeypatch.context() as patch:
        if fault == "damaged":
            (tmp_path / "stick").mkdir()
            patch.setattr("app.core.rolling_backups.copy_sqlite", copy_badly)
        back_up_if_due(database)
    assert not list(tmp_path.glob("stick/turnout/*"))
    assert states(database)["Backup"] == "fault"
    assert "backup_failed" in [flag["reason"] for flag in api.items("attention")]

    (tmp_path / "stick").mkdir(exist_ok=True)
    back_up_if_due(database)
    assert (len(backups(database)), states(database)["Backup"]) == (1, "well")
