"""Real servers and workers: planning carries on, whatever dies."""

import os
import signal
import subprocess

import pytest
from sqlalchemy import text

from app.core.database import Database
from app.incidents.schemas import NewIncident
from app.incidents.service import create_incident, create_incidents
from app.operations.service import enter
from app.planning.store.backlog import PlanRequest, request_plan
from app.planning.store.plans import plan_status
from tests.support.api import TOWN, eventually, open_operation
from tests.support.databases import sqlite_only
from tests.support.plans import ids, visits
from tests.support.service import TURNOUT, ServerProcess, environment


def workers_of(parent):
    listing = subprocess.run(
        ["ps", "-A", "-ww", "-o", "pid=,ppid=,stat=,args="], capture_output=True
    )
    rows = (line.split(maxsplit=3) for line in listing.stdout.decode().splitlines())
    return [
        int(pid)
        for pid, ppid, state, command in rows
        if int(ppid) == parent and "spawn_main" in command and state[0] != "Z"
    ]


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] in (b"", b"Z")


def final_plan(api):
    return eventually(
        lambda: (it := api.get("plan"))["current"] and not it["searching"] and it, 240
    )


def begin_long_search(api):
    """A thousand descents over a long route take minutes. A plan shows that they have begun."""
    with api.database.write() as outer:
        ctx = enter(outer, api.slug)
        barn = NewIncident(**TOWN, title="Barn", severity=1, requires=["fire"])
        create_incidents(ctx, [barn] * 100)
        request_plan(ctx, PlanRequest(method="grasp:sched+3nsu", time_limit=120))
        version = plan_status(ctx).version
    eventually(lambda: api.get("plan")["version"] > version)
    assert api.get("plan")["searching"]


@sqlite_only
def test_a_server_plans_through_crashes_and_restarts(server):
    api = server.api
    engine, blaze = api.unit(), api.incident()
    plan = final_plan(api)
    assert visits(plan, engine) == ids(blaze) and plan["optimal"] and plan["method"] == "auto"

    # A change cuts a long search short.
    begin_long_search(api)
    grave = api.incident(severity=5)
    assert (
        visits(eventually(lambda: (it := api.get("plan"))["current"] and it, 60), engine)[0]
        == grave["id"]
    )
    final_plan(api)

    # A planner dies at work: the plan goes stale, and a new planner takes over.
    begin_long_search(api)
    for pid in workers_of(server.process.pid):
        os.kill(pid, signal.SIGKILL)
    assert not final_plan(api)["stale"]
    assert "stale" in [entry["action"] for entry in api.items("journal", kind="plan")]

    # Workers die with their parent, and what changes meanwhile is planned after the restart.
    workers = workers_of(server.process.pid)
    server.stop(signal.SIGKILL)
    eventually(lambda: all(map(has_ended, workers)))
    with api.database.write() as ctx:
        new = NewIncident(**TOWN, title="While down", severity=1, requires=["fire"])
        missed = create_incident(enter(ctx, api.slug), new)
    server.start()
    assert workers and missed.id in visits(api.current_plan(), engine)


@pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
def test_workers_share_postgresql(settings):
    database = Database(settings)
    workers = []

    def start_worker():
        workers.append(subprocess.Popen([TURNOUT, "worker"], env=environment(settings)))

    def jobs():
        with database.read() as ctx:
            return sorted(ctx.session.scalars(text("SELECT status FROM procrastinate_jobs")))

    try:
        with ServerProcess(settings, "serve", "--no-worker") as server:
            api = open_operation(server.http, database)
            engine, blaze = api.unit(), api.incident()
            assert api.get("plan")["version"] == 0
            start_worker()
            assert visits(final_plan(api), engine) == ids(blaze)

            begin_long_search(api)
            eventually(lambda: jobs() == ["doing", "todo"])
            workers[0].kill()
            start_worker()
            later = api.incident()
            assert later["id"] in visits(api.current_plan(), engine)

            with database.read() as ctx:
                others = "datname = current_database() AND pid <> pg_backend_pid()"
                cut = f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}"
                ctx.session.execute(text(cut))
            last = api.incident()
            assert last["id"] in visits(final_plan(api), engine)
            eventually(lambda: jobs() == [])
            workers[1].terminate()
            assert workers[1].wait(60) == 0
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()
        database.close()
