"""Publishing: what is current, what is kept, and what stays as it is."""

import random
from dataclasses import replace

import pytest
from pytest import approx

import solvers
from app.operations.service import enter
from app.planning.search.problem_files import problem_documents
from app.planning.store import publishing
from app.planning.store.backlog import due_operations
from app.planning.worker import kernels
from app.planning.worker.replan import replan as take_turn
from app.planning.worker.turn import Turn
from solvers.notes import pin_dropped
from tests.support.databases import sqlite_only
from tests.support.plans import ids, north, visits


@pytest.fixture
def work(api, database):
    """What a worker does, here and now."""
    solvers.warm_up()
    assert kernels.wait_if_compiled(120)

    def run():
        take_turn(database, api.get("")["id"])
        return api.get("plan")

    return run


def is_due(database):
    with database.read() as ctx:
        return bool(due_operations(ctx))


def test_a_plan_is_current_until_something_that_matters_changes(api, database, work):
    empty = api.get("plan")
    assert (empty["version"], empty["current"], empty["routes"]) == (0, False, [])
    engine, blaze = api.unit(), api.incident()
    plan = work()
    assert plan["current"] and not plan["searching"] and not is_due(database)
    api.patch(f"incidents/{blaze['id']}", title="Renamed")
    assert api.get("plan") == plan
    api.patch(f"units/{engine['id']}", speed_kmh=20)
    assert not api.get("plan")["current"] and is_due(database)
    assert work()["version"] > plan["version"]
    assert api.get(f"plans/{plan['version']}") == plan | {"current": False}


def test_a_late_result_never_replaces_a_newer_plan(api, database, replan):
    api.unit(), api.incident()
    with database.read() as ctx:
        slow = Turn.begin(database, enter(ctx, api.slug))
    api.incident()
    newer = replan()
    slow.finish(slow.first_draft("auto"), "auto")
    assert api.get("plan") == newer and not is_due(database)


def test_history_thins_out(api, replan, clock, monkeypatch):
    monkeypatch.setattr(publishing, "RECENT_VERSIONS", 3)
    monkeypatch.setattr(publishing, "PRUNE_EVERY", 5)
    for _ in range(10):
        replan()
        clock.advance(5)
    assert [each["version"] for each in api.items("plans")] == [10, 9, 8, 7, 4, 1]
    assert len(api.items("journal", kind="plan")) == 6
    api.get("plans/2", 404)


@sqlite_only
def test_time_passing_replans_but_leaves_the_routes_alone(api, database, work, clock):
    rng = random.Random(1)
    fleet = [api.unit(lat=47 + rng.random() / 9) for _ in range(3)]
    for _ in range(25):
        api.incident(lon=9 + rng.random() / 9, severity=rng.randint(1, 5))
    plan = work()
    assert plan["gain"] > 0 and plan["rescue"]["objective"] < plan["rescue"]["greedy_objective"]
    clock.advance(1)
    assert is_due(database) and api.get("plan")["current"]
    aged = work()
    api.post("plan", 202)
    for later in (aged, work()):
        assert later["made_at"] > plan["made_at"] and later["rescue"] == plan["rescue"]
        assert [visits(later, each) for each in fleet] == [visits(plan, each) for each in fleet]


@sqlite_only
def test_a_next_stop_changes_only_for_a_real_gain_and_the_plan_says_who_pays(api, replan):
    engine = api.unit(**north(0))
    first = api.incident(work_minutes=30)
    replan()
    second = api.incident(work_minutes=28)
    plan = replan()
    assert visits(plan, engine) == ids(first, second) and not plan["optimal"]
    assert plan["changes"]["next_stops"] == plan["changes"]["longer_waits"] == []

    api.patch(f"incidents/{second['id']}", work_minutes=10)
    changes = replan()["changes"]
    was, now = ({"incident_id": each["id"]} for each in (first, second))
    assert changes["next_stops"] == [{"unit_id": engine["id"], "was": was, "now": now}]
    assert changes["longer_waits"] == [was | {"minutes": 10}]

    api.send(engine, second)
    assert replan()["changes"]["next_stop_count"] == 0


@sqlite_only
def test_a_chosen_method_holds_until_the_next_change(api, work, clock):
    api.unit(), api.ambulance(), api.hospital(), api.patient()
    api.incident(severity=4, work_minutes=200), api.incident(work_minutes=5)
    assert api.post("plan", 422, method="magic")["errors"][0]["field"] == "method"
    assert not api.post("plan", 202, method="greedy")["current"]
    for _ in range(2):
        plan = work()
        assert plan["current"] and plan["method"] == "greedy" and plan["gain"] == 0
        clock.advance(1)
    api.post("plan", 202, method="sched", time_limit=0.2)
    plan = work()
    assert (plan["rescue"]["method"], plan["ambulance"]["method"]) == ("sched", "auto")
    api.incident()
    assert work()["method"] == "auto"


@sqlite_only
def test_a_method_that_cannot_honour_a_field_says_so(api, work, monkeypatch):
    solve = solvers.solve

    def refusing(problem, method, *more, **options):
        if method == "sched":
            raise solvers.Unsupported("sched cannot honour pinned")
        return replace(solve(problem, method, *more, **options), notes=[pin_dropped("i1", "u1")])

    monkeypatch.setattr(solvers, "solve", refusing)
    api.unit(), api.incident(), api.post("plan", method="sched")
    plan = work()
    assert plan["method"] == "auto" and "pin of incident 1 to Engine 1" in plan["notes"][1]
    refusal, pin = plan["note_details"]
    assert refusal["code"] == "method_refused"
    assert pin["parameters"] == {"unit_id": 1, "incident_id": 1}


@sqlite_only
def test_a_failing_search_leaves_a_stale_plan_and_is_tried_again(api, work, clock, monkeypatch):
    engine, _ = api.unit(), api.incident()
    good = work()
    with monkeypatch.context() as broken:
        broken.setattr("app.planning.worker.short_search.search", lambda *_: 1 / 0)
        late = api.incident()
        plan = work()
        assert plan["routes"] == good["routes"] and plan["stale"] and not plan["current"]
        assert "ZeroDivisionError" in plan["stale_cause"]
        clock.advance(0.1)
        plan = work()
        assert plan["stale"] and plan["method"] == "quick" and late["id"] in visits(plan, engine)
    clock.advance(0.1)
    assert not work()["stale"]


@sqlite_only
def test_amid_changes_the_problems_of_a_large_operation_take_turns(api, work, monkeypatch):
    api.unit(), api.ambulance(), api.hospital(), api.patient(), api.incident()
    begin = Turn.begin

    def begin_and_be_outdated(database, ctx):
        turn = begin(database, ctx)
        api.incident()
        return turn

    def methods(plan):
        return plan["rescue"]["method"], plan["ambulance"]["method"]

    monkeypatch.setattr("app.planning.worker.short_search.LARGE_STOPS", 2)
    with monkeypatch.context() as busy:
        busy.setattr(Turn, "begin", begin_and_be_outdated)
        turns = [methods(work()) for _ in range(3)]
    assert turns == [("auto", "quick"), ("quick", "auto"), ("auto", "quick")]
    assert methods(work()) == ("auto", "auto")


@sqlite_only
def test_while_kernels_compile_plans_do_without_them(api, work, clock, monkeypatch):
    medic, _, patient = api.ambulance(), api.hospital(), api.patient()
    with monkeypatch.context() as cold:
        cold.setattr(kernels, "_loaded", kernels.threading.Event())
        cold.setattr(solvers, "is_compiled", lambda: False)
        plan = work()
        assert plan["current"] and plan["method"] == "quick" and visits(plan, medic) == ids(patient)
        clock.advance(0.1)
        assert work() == plan
    clock.advance(0.1)
    plan = work()
    assert (plan["method"], plan["searching"], plan["notes"]) == ("auto", False, [])


@sqlite_only
def test_each_problem_is_searched_as_soon_as_its_own_kernels_are_there(api, work, monkeypatch):
    api.unit(), api.incident(), api.ambulance(), api.hospital(), api.patient()
    monkeypatch.setattr(kernels, "_loaded", kernels.threading.Event())
    monkeypatch.setattr(kernels, "_searches", {"response"})
    monkeypatch.setattr(solvers, "is_compiled", lambda: False)
    plan = work()
    assert (plan["rescue"]["method"], plan["ambulance"]["method"]) == ("auto", "quick")
    monkeypatch.setattr(kernels, "_in_rounds", {"ambulance"})
    api.patient()
    assert work()["ambulance"]["method"] == "auto"


@sqlite_only
def test_changes_that_nobody_plans_make_the_plan_stale(api, replan, clock):
    replan(), api.incident()
    assert not api.get("plan")["stale"]
    clock.advance(2)
    assert "worker" in api.get("plan")["stale_cause"]


@sqlite_only
def test_the_live_problems_can_be_solved_through_the_api(api, database, replan):
    api.unit(), api.incident(), api.ambulance(), api.hospital(beds=None), api.patient()
    plan = replan()
    with database.read() as ctx:
        documents = problem_documents(enter(ctx, api.slug))
    for kind, document in documents.items():
        solution = api.post("/solve?time_limit=0.1", 200, **document)
        assert solution["objective"] == approx(plan[kind]["objective"])

    def fault(query="", **changes):
        return api.post(f"/solve{query}", 422, **documents["rescue"] | changes)["errors"][0][
            "field"
        ]

    assert fault("?method=magic") == "method"
    assert fault("?time_limit=1e9") == fault("?time_limit=nan") == "time_limit"
    assert fault(travel={"direct": {"matrix": [[0, 1], [1]]}}) == "travel.direct.matrix[1]"
    assert api.request("POST", "/solve", content=b"\xff{").status_code == 422
