import pytest
from fastapi.testclient import TestClient

from app.field.tablets import loopback_warning
from tests.support.databases import sqlite_only


def scanned(api, code):
    """A browser that has opened the code's link."""
    browser = TestClient(api.http.app)
    browser.get(code["link"], follow_redirects=False)
    return browser


def test_a_code_signs_in_until_it_is_replaced_or_revoked(api):
    dispatcher = api.acting_as("dispatcher")
    first = dispatcher.post("tablets", 201, name="Engine 1", unit_ids=[api.unit()["id"]])
    path, field = f"tablets/{first['id']}", api.url("field")
    tablet = scanned(api, first)
    assert tablet.get(field).json()["units"][0]["name"] == "Engine 1"
    assert dispatcher.get(path)["signed_in_at"]

    second = dispatcher.post(f"{path}/code")
    assert scanned(api, first).get(field).status_code == 401
    assert tablet.get(field).status_code == scanned(api, second).get(field).status_code == 200

    dispatcher.post(f"{path}/revoke")
    assert tablet.get(field).status_code == scanned(api, second).get(field).status_code == 401
    dispatcher.post(f"{path}/code", 409)


@sqlite_only
def test_a_dispatcher_cannot_reach_other_accounts_this_way(api):
    api.sign_in_path("admin", operation="flood")
    admin = api.items("/accounts", kind="device")[0]
    api.post(f"tablets/{admin['id']}/code", 404)
    api.acting_as("field").post("tablets", 403, name="Mine")
    unit = api.unit()
    api.post("/operations", slug="other", name="Other")
    api.post("/operations/other/tablets", 422, name="Theirs", unit_ids=[unit["id"]])


@sqlite_only
def test_a_malformed_address_is_refused(api):
    for address in ("http://[1]", "http://[:::]:8000"):
        assert "address" in api.post("tablets", 422, name="Post", address=address)["detail"]


@pytest.mark.parametrize(
    ("host", "is_warned"),
    [
        *((host, True) for host in ("localhost", "127.0.1.1", "[::1]", "0.0.0.0", "a.localhost")),
        *((host, False) for host in ("192.168.1.20", "turnout.example", "localhost.example")),
    ],
)
def test_an_address_that_no_tablet_can_reach_is_warned_of(host, is_warned):
    assert bool(loopback_warning(f"http://{host}:8000")) == is_warned
