"""Everything here is sent to a receiver on loopback that the test itself runs."""

import base64
import hmac
import socket
import threading
from datetime import datetime
from ipaddress import ip_network

import pytest
from sqlalchemy import delete

from app.exchange.webhooks import outbox, targets, transport
from app.exchange.webhooks.courier import Courier
from app.journal.models import Entry
from tests.support.api import eventually
from tests.support.databases import NOON, sqlite_only
from tests.support.receiver import receiving


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server


@pytest.fixture
def hook(api, receiver):
    return api.post("/webhooks", name="CAD", url=receiver.url)


@pytest.fixture
def drain(database, hook):
    """A new courier each time, as after a restart."""
    return lambda: Courier(database, resolve=None).drain(hook["id"])


def log(api, hook):
    return api.items(f"/webhooks/{hook['id']}/deliveries")[::-1]


def test_events_arrive_signed_in_order_and_once(api, receiver, hook, drain):
    titles = [f"Fire{number}" for number in range(outbox.BATCH_SIZE + 2)]
    for title in titles:
        api.incident(title=title)
    assert api.get(f"/webhooks/{hook['id']}")["pending"] == len(titles)
    drain()
    drain()

    assert receiver.summaries == titles
    first = receiver.requests[0]
    assert receiver.events[0]["type"] == "incident.created"
    assert receiver.events[0]["operation"] == "flood"
    signed = f"{first.headers['webhook-id']}.{int(NOON.timestamp())}.".encode() + first.body
    key = base64.b64decode(hook["secret"].removeprefix("whsec_"))
    expected = base64.b64encode(hmac.digest(key, signed, "sha256")).decode()
    assert first.headers["webhook-signature"] == f"v1,{expected}"
    assert {delivery["state"] for delivery in log(api, hook)} == {"delivered"}


def test_a_busy_receiver_is_waited_for_ever_longer(api, receiver, hook, drain, clock):
    receiver.statuses = [503] * 10
    api.incident(title="First")
    api.incident(title="Second")
    waits = []
    for attempt in range(1, 11):
        drain()
        drain()
        assert receiver.summaries == ["First"] * attempt
        state = api.get(f"/webhooks/{hook['id']}")
        retry_at = datetime.fromisoformat(state["next_attempt_at"])
        waits.append((retry_at - clock.time).seconds)
        clock.time = retry_at
    assert waits == [2, 4, 8, 16, 32, 64, 128, 256, 300, 300]
    assert (state["pending"], state["error"]) == (2, "The receiver answered 503")

    drain()
    assert receiver.summaries[-2:] == ["First", "Second"]
    assert len({request.headers["webhook-id"] for request in receiver.requests}) == 2


@sqlite_only
def test_a_rejected_event_is_set_aside_and_can_be_sent_again(api, receiver, hook, drain, clock):
    receiver.statuses = [400] * outbox.MOST_REFUSALS
    api.incident(title="Poison")
    api.incident(title="Sound")
    for _ in range(outbox.MOST_REFUSALS):
        drain()
        clock.advance(5)
    failed, delivered = log(api, hook)
    assert (failed["state"], delivered["state"]) == ("failed", "delivered")

    api.post(f"/webhooks/{hook['id']}/deliveries/{failed['id']}/retry", 202)
    drain()
    assert receiver.summaries[-2:] == ["Sound", "Poison"]


def test_one_process_sends_at_a_time_until_its_claim_lapses(
    api, receiver, hook, drain, database, clock
):
    api.incident()
    with database.write() as ctx:
        abandoned = outbox.claim(ctx, hook["id"])
    drain()
    assert not receiver.requests

    clock.advance(1)
    drain()
    with database.write() as ctx:
        outbox.record(ctx, abandoned, [transport.Outcome(NOON, error="too late to count")])
    assert [(each["state"], each["attempt_count"]) for each in log(api, hook)] == [("delivered", 1)]


@sqlite_only
def test_two_couriers_in_the_background_send_each_event_once(api, receiver, hook, database):
    titles = [f"Fire{number}" for number in range(20)]
    with Courier(database, resolve=None).running(), Courier(database, resolve=None).running():
        for title in titles:
            api.incident(title=title)
        eventually(lambda: api.get(f"/webhooks/{hook['id']}")["pending"] == 0)
    assert receiver.summaries == titles


@sqlite_only
def test_patient_details_need_the_admins_choice(api, receiver, hook, drain):
    api.patient(tag="T-77")
    drain()
    api.patch(f"/webhooks/{hook['id']}", patient_details=True)
    api.patient(tag="T-78")
    drain()
    withheld, told = (request.body for request in receiver.requests)
    assert b"T-77" not in withheld
    assert b'"red"' not in withheld
    assert b"T-78" in told


@sqlite_only
def test_only_wanted_kinds_of_real_operations_are_sent(api, receiver, hook, drain):
    api.patch(f"/webhooks/{hook['id']}", kinds=["incident"], paused=True)
    api.unit()
    api.incident(title="Real")
    api.post("/operations", slug="drill", name="Drill", exercise=True)
    api.slug = "drill"
    api.incident(title="Pretend")
    drain()
    assert not receiver.requests

    api.patch(f"/webhooks/{hook['id']}", paused=False)
    drain()
    assert receiver.summaries == ["Real"]
    assert "exercise" in api.patch(f"/webhooks/{hook['id']}", 422, operation="drill")["detail"]
    assert "unknown kind" in api.patch(f"/webhooks/{hook['id']}", 422, kinds=["cat"])["detail"]


def test_an_entry_that_is_pruned_in_mid_flight_takes_its_delivery_along(api, hook, database):
    api.incident()
    with database.write() as ctx:
        batch = outbox.claim(ctx, hook["id"])
    with database.write() as ctx:
        ctx.session.execute(delete(Entry).filter_by(kind="incident"))
        outbox.record(ctx, batch, [transport.Outcome(NOON, 204)])
    assert log(api, hook) == []


@sqlite_only
def test_redirects_and_proxies_are_ignored(api, receiver, hook, drain, monkeypatch):
    monkeypatch.setenv("http_proxy", receiver.url)
    monkeypatch.setenv("no_proxy", "")
    receiver.usual = 307
    api.post(f"/webhooks/{hook['id']}/test", 202)
    drain()
    # A proxy would have been asked for the whole URL.
    assert [request.path for request in receiver.requests] == ["/hook"]
    assert "redirects are not followed" in log(api, hook)[0]["attempts"][0]["error"]


def test_the_address_that_was_checked_is_the_one_connected_to(receiver):
    answers = [["127.0.0.1"]]
    url = f"http://localhost:{receiver.server_port}/hook"
    assert transport.post(url, {}, b"{}", NOON, lambda name: answers.pop()).status == 204
    assert not answers
    assert receiver.requests[0].headers["Host"] == f"localhost:{receiver.server_port}"


@sqlite_only
def test_a_refused_address_gets_nothing(api, receiver, monkeypatch):
    """Loopback stands in for link-local, so that a broken guard would reach only our receiver."""
    monkeypatch.setitem(targets.REFUSED_NETWORKS, ip_network("127.0.0.0/8"), "out of bounds")
    url = f"http://localhost:{receiver.server_port}/hook"
    assert "out of bounds" in transport.post(url, {}, b"", NOON, lambda name: ["127.0.0.1"]).error
    assert not receiver.requests
    for refused in (url, receiver.url):
        assert "out of bounds" in api.post("/webhooks", 422, name="CAD", url=refused)["detail"]


def test_an_answer_that_trickles_is_cut_off(monkeypatch):
    def trickle():
        with listener.accept()[0] as stream, pytest.raises(ConnectionError):
            while True:
                stream.sendall(b"H")
                threading.Event().wait(0.02)

    monkeypatch.setattr(transport, "ANSWER_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        sender = threading.Thread(target=trickle)
        sender.start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        assert transport.post(url, {}, b"", NOON, None).error
        sender.join()


@sqlite_only
def test_webhooks_are_for_admins_and_their_secret_is_shown_once(api, receiver, hook):
    api.acting_as("dispatcher").post("/webhooks", 403, name="CAD", url=receiver.url)
    api.acting_as("admin", operation="flood").get("/webhooks", 403)
    assert "secret" not in api.items("/webhooks")[0]
    assert api.post(f"/webhooks/{hook['id']}/secret")["secret"] not in (None, hook["secret"])
    api.post(f"/webhooks/{hook['id']}/test")
    api.expecting(204, "DELETE", f"/webhooks/{hook['id']}")
    assert api.items("/webhooks") == []
