from types import SimpleNamespace

import pytest

from app.dispatch.jobs import active_job
from app.dispatch.orders import dispatch
from app.dispatch.schemas import NewAssignment
from app.exchange.alarms.courier import AlarmCourier
from app.exchange.alarms.status import alarms_health
from app.operations.service import enter
from tests.support.databases import sqlite_only
from tests.support.routes import text_of


@pytest.fixture
def engine(api, gateway):
    unit = api.unit()
    unit["channel"] = api.post("channels", 201, url=gateway.channel_url, unit_ids=[unit["id"]])
    return unit


def titles(gateway):
    return [event["title"] for event in gateway.events]


def failures(api):
    return [each["unit_id"] for each in api.items("attention") if each["reason"] == "alarm_failed"]


def row(api):
    return api.http.get(
        "/operations/flood/board/list/unit", headers={"Authorization": f"Bearer {api.token}"}
    ).json()["units"]


def test_orders_and_urgent_messages_reach_their_unit_alone(api, engine, gateway, deliver):
    private = {"description": "Mrs Private", "caller": "Mr Private", "callback": "555 0100"}
    fire = api.incident(address="Mill Street 4", hazards=["Gas cylinders"], **private)
    api.send(api.unit(name="Engine 2"), api.incident())
    first, queued = api.send(engine, fire), api.send(engine, api.incident(title="Shed fire"))
    deliver()
    assert gateway.events[0]["message"].splitlines() == [
        "#1 House fire",
        "Mill Street 4",
        "HAZARDS: Gas cylinders",
        "47.00000, 9.00000",
        "12:00",
        f"http://testserver/operations/flood/field?unit={engine['id']}",
    ]
    assert 'title="Alarm sent"' in row(api)

    for change in (
        lambda: api.report(first, "recalled"),
        lambda: api.post("messages", unit_id=engine["id"], text="Coffee", urgent=False),
        lambda: api.post("messages", everyone=True, text="Get out"),
        lambda: api.report(queued, "recalled"),
        lambda: api.post(f"assignments/{queued['id']}/undo"),
    ):
        change()
        deliver()
    said = [(each["title"], each["message"].splitlines()[0]) for each in gateway.events[1:]]
    assert said == [
        ("Reassigned: Engine 1", "Leave your job. New: #3 Shed fire"),
        ("Urgent message: Engine 1", "Get out"),
        ("Recall: Engine 1", "Stand down from: #3 Shed fire"),
        ("Dispatch: Engine 1", "#3 Shed fire"),
    ]


@sqlite_only
def test_a_new_hazard_is_alarmed_beside_an_unsent_dispatch(api, engine, gateway, deliver):
    job = api.send(engine, api.incident())
    api.post(f"incidents/{job['incident_id']}/hazards", hazard="Gas")
    deliver()
    assert titles(gateway) == ["Dispatch: Engine 1", "New hazard: Engine 1"]

    api.post(f"incidents/{job['incident_id']}/hazards", hazard="Dog")
    api.post(f"assignments/{job['id']}/acknowledge")
    deliver()
    assert len(titles(gateway)) == 2


def test_an_ambulance_learns_where_to_go_and_nothing_about_the_patient(api, gateway, deliver):
    api.post("channels", url=gateway.channel_url)
    patient = api.patient(tag="T-77", notes="Asthma", incident_id=api.incident()["id"])
    job = api.collect(api.ambulance(), patient, api.hospital())
    deliver()
    api.patch(f"assignments/{job['id']}", hospital_id=api.hospital(name="St Anne")["id"])
    deliver()
    sent, redirected = (event["message"].splitlines()[:-2] for event in gateway.events)
    assert sent == ["Patient at #1 House fire", "47.00000, 9.00000", "Take to General"]
    assert redirected == ["Take to St Anne"]


def test_a_failure_needs_attention_until_the_gateway_is_back(api, engine, gateway, deliver, clock):
    gateway.usual = 503
    api.send(engine, api.incident())
    for _ in range(2):
        deliver()
    assert (len(gateway.requests), failures(api)) == (1, [engine["id"]])
    assert 'title="Alarm failed"' in row(api)
    with api.database.read() as ctx:
        assert "503" in alarms_health(ctx).detail

    gateway.usual = 200
    clock.advance(0.5)
    for _ in range(2):
        deliver()
    assert (len(gateway.requests), failures(api)) == (2, [])
    with api.database.read() as ctx:
        assert alarms_health(ctx).is_well


@sqlite_only
@pytest.mark.parametrize("news", ["recalled", "acknowledged", "on_scene", "an hour passed"])
def test_an_outdated_alarm_is_never_sent(api, engine, gateway, deliver, clock, news):
    gateway.statuses = [503]
    job = api.send(engine, api.incident())
    deliver()
    clock.advance(60 if news == "an hour passed" else 1)
    if news == "acknowledged":
        api.post(f"assignments/{job['id']}/acknowledge")
    elif news != "an hour passed":
        api.report(job, news)
    deliver()
    assert titles(gateway)[1:] == (["Recall: Engine 1"] if news == "recalled" else [])
    assert bool(failures(api)) == (news == "an hour passed")


@sqlite_only
def test_an_exercise_is_silent_until_a_trainer_turns_it_on(api, gateway, deliver):
    api.slug = api.post("/operations", slug="drill", name="Drill", exercise=True)["slug"]
    channel = api.post("channels", url=gateway.channel_url)
    api.send(api.unit(), api.incident())
    deliver()
    api.send(api.unit(name="Engine 2"), api.incident())
    api.acting_as("dispatcher").patch("", exercise_alarms=True)
    api.send(api.unit(name="Engine 3"), api.incident())
    deliver()
    api.patch(f"channels/{channel['id']}", paused=True)
    api.send(api.unit(name="Engine 4"), api.incident())
    api.patch(f"channels/{channel['id']}", paused=False)
    deliver()
    assert titles(gateway) == ["EXERCISE Dispatch: Engine 3"]
    assert gateway.events[0]["message"].startswith("EXERCISE ")


@sqlite_only
def test_a_test_is_tried_once_and_the_url_is_shown_nowhere(http, api, engine, gateway, deliver):
    gateway.usual, path = 401, f"channels/{engine['channel']['id']}"
    api.post(f"{path}/test", 202)
    deliver()
    last = api.get(path)["last_alarm"]
    assert (titles(gateway), last["state"], failures(api)) == (["Test alarm"], "failed", [])

    headers = {"Authorization": f"Bearer {api.token}"}
    for page in (
        *map(api.url, ("channels", "journal", "exports/operation.turnout")),
        "/operations/flood/channels",
    ):
        shown = text_of(http.get(page, headers=headers))
        assert "JSON" in shown and "s3cretpath" not in shown, page
    api.expecting(204, "DELETE", path)
    api.send(engine, api.incident())
    deliver()
    assert len(gateway.requests) == 1


@sqlite_only
def test_a_message_to_everyone_is_sent_once_a_channel(api, gateway, deliver):
    api.post("channels", url=gateway.channel_url)
    for number in (1, 2):
        api.unit(name=f"Engine {number}")
    api.post("messages", everyone=True, text="Get out")
    deliver()
    assert titles(gateway) == ["Urgent message: Engine 1 and Engine 2"]
    assert [each["state"] for each in api.items("alarms")] == ["sent", "sent"]


@sqlite_only
def test_alarms_behind_a_gateway_that_hangs_need_attention_at_once(api, database, gateway, clock):
    api.post("channels", url=gateway.channel_url)
    units = [api.unit(name=f"Engine {number}") for number in (1, 2, 3)]
    for unit in units:
        api.send(unit, api.incident())
    sendings = []

    def hang(*text):
        sendings.append(text)
        clock.advance(0.25)
        return "No answer"

    courier = AlarmCourier(database, SimpleNamespace(start=lambda: None, send=hang))
    courier.drain(*courier.due())
    assert (len(sendings), failures(api)) == (1, [unit["id"] for unit in units])


@sqlite_only
def test_a_reassignment_and_its_undoing_are_one_alarm_each(api, engine, gateway, deliver):
    api.report(api.send(engine, api.incident()), "on_scene")
    deliver()
    order = NewAssignment(unit_id=engine["id"], incident_id=api.incident(title="Collapse")["id"])
    with api.database.write() as outer:
        ctx = enter(outer, api.slug)
        new = dispatch(ctx, order, replacing=active_job(ctx, engine["id"]))
    deliver()
    api.post(f"assignments/{new.id}/undo")
    deliver()
    assert [event["message"].splitlines()[0] for event in gateway.events] == [
        "Leave your job. New: #2 Collapse",
        "Leave your job. New: #1 House fire",
    ]
