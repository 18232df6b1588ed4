"""Under writes, something breaks. Nothing acknowledged is lost, and planning resumes by itself."""

import shutil
import signal
import subprocess
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from app.core.database import Database
from app.core.settings import Settings
from tests.support.api import eventually, open_operation
from tests.support.databases import sqlite_only
from tests.support.requirements import unavailable
from tests.support.service import ServerProcess
from tests.support.writer import writing


def assert_nothing_lost(api, writer):
    titles = [incident["title"] for incident in api.items("incidents")]
    assert set(writer.acknowledged) <= set(titles)
    for _, response in writer.refusals:
        assert (response.status_code, "Retry-After" in response.headers) == (503, True)
        assert "database" in response.json()["detail"]

    # A client that got no clear yes sends again, with the same key.
    for title in writer.unanswered + [title for title, _ in writer.refusals]:
        writer.send(title)
    incidents = api.items("incidents")
    assert sorted(incident["title"] for incident in incidents) == sorted(writer.acknowledged)
    ids = {incident["id"] for incident in incidents}
    assert {entry["record_id"] for entry in api.items("journal", kind="incident")} == ids
    (route,) = api.current_plan()["routes"]
    assert {stop["incident_id"] for stop in route["stops"]} == ids


def solver_processes(server):
    children = psutil.Process(server.process.pid).children(recursive=True)
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_the_server_is_killed(server):
    server.api.unit()
    with writing(server.api) as writer:
        writer.wait_for_more()
        solvers = eventually(lambda: solver_processes(server))
        server.stop(signal.SIGKILL)
        eventually(lambda: writer.unanswered and all(map(has_ended, solvers)))
        server.start()
        writer.wait_for_more()
    assert_nothing_lost(server.api, writer)


@sqlite_only  # tests/planning/test_background.py kills a worker on PostgreSQL
def test_a_solver_is_killed_in_the_middle_of_a_search(server):
    api = server.api
    api.unit()
    with writing(api) as writer:
        writer.wait_for_more(20)
        eventually(lambda: api.get("plan")["searching"], 180)
        for process in solver_processes(server):
            process.kill()
        writer.wait_for_more()
    assert writer.refusals == writer.unanswered == []
    assert_nothing_lost(api, writer)


@pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
def test_the_database_crashes_and_comes_back(server, postgres):
    def readiness():
        return server.http.get("/readyz").status_code

    server.api.unit()
    with writing(server.api) as writer:
        writer.wait_for_more()
        postgres.stop()
        try:
            eventually(lambda: len(writer.refusals) >= 3)
            assert (readiness(), server.http.get("/healthz").status_code) == (503, 200)
        finally:
            postgres.start()
        writer.wait_for_more()
    assert readiness() == 200
    assert_nothing_lost(server.api, writer)


@pytest.fixture
def small_disk():
    """Below the temporary folder itself, because PostgreSQL's user must be able to reach it."""
    with TemporaryDirectory(prefix="turnout-disk-") as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=48m", "tmpfs", folder]
        if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
            unavailable("The right to mount a small disk")
        yield Path(folder)
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture
def cramped(request, backend, small_disk, tmp_path):
    """Settings for a database whose tables are on the small disk."""
    if backend == "sqlite":
        yield Settings(data_dir=tmp_path / "data", database_url=f"sqlite:///{small_disk}/t.db")
        return
    postgres = request.getfixturevalue("postgres")
    (tables := small_disk / "tables").mkdir()
    shutil.chown(tables, postgres.folder.owner())
    postgres.execute(f"CREATE TABLESPACE cramped LOCATION '{tables}'")
    postgres.execute("CREATE DATABASE cramped TABLESPACE cramped")
    yield Settings(data_dir=tmp_path / "data", database_url=postgres.url("cramped"))
    postgres.execute("DROP DATABASE cramped WITH (FORCE)")
    postgres.execute("DROP TABLESPACE cramped")


def test_the_disk_fills_up(cramped, small_disk):
    with closing(Database.open(cramped)) as database, ServerProcess(cramped) as server:
        api, filler = open_operation(server.http, database), small_disk / "filler"
        api.unit()
        with writing(api) as writer:
            writer.wait_for_more()
            with pytest.raises(OSError, match="No space"):
                filler.write_bytes(bytes(shutil.disk_usage(small_disk).total))
            eventually(lambda: len(writer.refusals) >= 3)
            assert len(api.items("incidents")) >= 5  # what is there can still be read
            filler.unlink()
            writer.wait_for_more()
        assert_nothing_lost(api, writer)
