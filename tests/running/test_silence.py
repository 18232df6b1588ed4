"""Processes freeze and connections hang or drop. Writes and planning resume, and nothing is harmed.

The silence that Turnout puts up with is shortened here, to keep the tests quick.
"""

import logging
import multiprocessing
import os
import signal
import threading
import time
from contextlib import closing

import pytest
from sqlalchemy import select, text

from app.closures.interrupted_journeys import reckon_positions
from app.core.database import Database
from app.core.errors import Unavailable
from app.core.pool import Pool, WorkerLost
from app.operations.models import Operation
from app.operations.schemas import NewOperation
from app.operations.service import create_operation
from app.planning.worker import presence
from app.planning.worker.jobs import JobQueue
from app.web import readiness
from tests.support.api import eventually
from tests.support.databases import sqlite_only
from tests.support.proxy import Proxy

postgresql_only = pytest.mark.parametrize("backend", ["postgresql"], indirect=True)


@pytest.fixture
def settings(settings):
    return settings.model_copy(update={"silence_seconds": 1})


@pytest.fixture
def proxied(settings, postgres):
    """A proxy, and the database as reached through it."""
    with closing(Proxy(postgres.port)) as proxy:
        url = settings.database_url.replace(f":{postgres.port}/", f":{proxy.port}/")
        with closing(Database(settings.model_copy(update={"database_url": url}))) as database:
            yield proxy, database


def add(ctx, slug):
    create_operation(ctx, NewOperation(slug=slug, name=slug))


def slugs(database):
    with database.read() as ctx:
        return sorted(ctx.session.scalars(select(Operation.slug)))


def write_and_freeze(database):
    with database.write() as ctx:
        add(ctx, "frozen")
        ctx.session.flush()
        (database.settings.data_dir / "frozen").touch()
        os.kill(os.getpid(), signal.SIGSTOP)


def be_refused_on_waking(settings):
    with pytest.raises(Unavailable):
        write_and_freeze(Database(settings))


@postgresql_only
def test_a_frozen_writer_loses_the_lock_and_saves_nothing_when_it_wakes(settings, database):
    writer = multiprocessing.get_context("spawn").Process(
        target=be_refused_on_waking, args=(settings,)
    )
    writer.start()
    try:
        eventually((settings.data_dir / "frozen").exists)
        with database.write() as ctx:
            add(ctx, "next")
        os.kill(writer.pid, signal.SIGCONT)
        writer.join(60)
        assert (writer.exitcode, slugs(database)) == (0, ["next"])
    finally:
        writer.kill()


@sqlite_only
def test_a_frozen_planner_is_killed_and_its_lock_with_it(database):
    with closing(Pool(database, 1)) as pool, pytest.raises(WorkerLost, match="froze"):
        pool.run(600, write_and_freeze)
    with database.write() as ctx:
        add(ctx, "next")
    assert slugs(database) == ["next"]


@postgresql_only
def test_a_slow_writer_and_a_slow_query_are_left_alone(settings, database):
    def write_next():
        with closing(Database(settings)) as other, other.write() as ctx:
            add(ctx, "next")

    with database.write() as ctx:
        waiting = threading.Thread(target=write_next)
        waiting.start()
        time.sleep(2)
        ctx.session.execute(text("SELECT pg_sleep(1.5)"))
        add(ctx, "slow")
    waiting.join()
    assert slugs(database) == ["next", "slow"]


@postgresql_only
def test_writes_resume_when_every_connection_hangs_in_the_middle_of_one(proxied):
    proxy, database = proxied
    assert slugs(database) == []
    with pytest.raises(Unavailable), database.write() as ctx:
        add(ctx, "lost")
        proxy.hang()
    with database.write() as ctx:
        add(ctx, "next")
    assert slugs(database) == ["next"]


@postgresql_only
@pytest.mark.parametrize("fault", ["finish drops", "finish hangs", "all hang"])
def test_planning_resumes_when_the_queue_loses_its_connection(proxied, fault):
    (proxy, database), turns = proxied, []

    def plan(_operation_id):
        if not turns and fault == "all hang":
            proxy.hang()
        turns.append(1)

    if fault != "all hang":
        proxy.trap(b"procrastinate_finish_job", drops=fault == "finish drops")
    queue = JobQueue(database.engine.url, plan, 1, silence=1)
    with queue.running():
        eventually(lambda: queue.offer([1]) or len(turns) >= 3)
    assert fault == "all hang" or proxy.sprung.is_set()


@postgresql_only
def test_a_url_may_have_spaces_and_its_password_is_never_logged(settings, caplog):
    url = settings.database_url.replace("turnout@", "turnout:zq7%20se%2Bcret@")
    url += "?options=-c%20work_mem%3D5MB&application_name=the%20centre"
    database, turns = Database(settings.model_copy(update={"database_url": url})), []
    queue = JobQueue(database.engine.url, turns.append, 1)
    with caplog.at_level(logging.WARNING), queue.running():
        eventually(lambda: queue.offer([1]) or turns)
        with closing(database), database.read() as ctx:
            assert presence.is_present(ctx)
    assert "zq7" not in caplog.text


def test_readiness_and_metrics_fail_while_the_centre_cannot_write_or_plan(
    api, http, database, clock, monkeypatch
):
    def state():
        metrics = http.get("/metrics", headers={"Authorization": f"Bearer {api.token}"}).text
        able = [f"turnout_can_{deed} 1.0" in metrics for deed in ("write", "plan")]
        asked = (http.get(path) for path in ("/readyz?planning=false", "/readyz"))
        assert [each.status_code == 200 for each in asked] == able
        return able

    monkeypatch.setattr(readiness, "FRESH_SECONDS", 0)
    assert (state(), http.head("/healthz").status_code) == ([True, True], 200)
    with database.write():
        assert http.get("/readyz").json()["detail"] == "The database takes no writes."
    http.app.state.runtime.readiness.expect_planning()
    clock.advance(0.5)
    assert state() == [True, False]
    assert api.items("attention")[0]["reason"] == "planning_stopped"


@sqlite_only
def test_a_recall_that_no_process_saw_still_moves_the_unit(api, database, clock):
    unit = api.unit(lat=47.2)
    job = api.report(api.send(unit, api.incident()), "en_route")
    clock.advance(10)
    api.report(job, "recalled")
    reckon_positions(database)
    assert 47.1 < api.get(f"units/{unit['id']}")["lat"] < 47.19
