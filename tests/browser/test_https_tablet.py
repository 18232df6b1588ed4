"""A tablet that has installed Turnout's authority, with no certificate error ignored."""

import os
import shutil
import subprocess

import pytest
from playwright.sync_api import Error, expect

from tests.support.api import eventually, open_operation
from tests.support.browser import FLAGS, LAN_HOST, PATIENCE_MS, TABLET, cut_off, find_chromium
from tests.support.databases import sqlite_only
from tests.support.requirements import unavailable
from tests.support.service import ServerProcess
from tests.support.tablet import over_lan, step


def install(authority, home):
    """Into the store that Chromium reads on Linux."""
    store = home / ".pki/nssdb"
    store.mkdir(parents=True)
    certutil = [shutil.which("certutil") or unavailable("certutil"), "-d", f"sql:{store}"]
    subprocess.run([*certutil, "-N", "--empty-password"], check=True)
    subprocess.run([*certutil, "-A", "-n", "Turnout", "-t", "C,,"], input=authority, check=True)


@pytest.fixture
def secure_server(settings):
    variables = {"TURNOUT_PUBLIC_URL": f"https://{LAN_HOST}"}
    with ServerProcess(settings, "serve", "--no-worker", "--tls", **variables) as server:
        yield server


@pytest.fixture
def tablet(chromium, secure_server, tmp_path):
    install(secure_server.http.get("/trust/turnout.crt").content, tmp_path)
    variables = os.environ | {"HOME": str(tmp_path)}
    with chromium.browser_type.launch(
        executable_path=find_chromium(), args=FLAGS, env=variables
    ) as browser:
        here = {"latitude": 47.012, "longitude": 9.0, "accuracy": 6}
        context = browser.new_context(
            viewport=TABLET, geolocation=here, permissions=["geolocation"]
        )
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()


@sqlite_only
def test_it_reports_a_drive_and_reloads_offline(chromium, secure_server, tablet, database):
    api, plain = open_operation(secure_server.http, database), over_lan(secure_server.url)
    secure, unit = plain.replace("http", "https"), api.unit()
    api.send(unit, api.incident())
    with chromium.new_page() as stranger, pytest.raises(Error, match="CERT_AUTHORITY_INVALID"):
        stranger.goto(secure)

    tablet.goto(secure + api.sign_in_path("field", operation="flood", unit_ids=[unit["id"]]))
    tablet.locator("#news fieldset button").last.click()
    step(tablet, "En route")
    switch = tablet.get_by_role("switch")

    def drive_to(lat):
        tablet.context.set_geolocation({"latitude": lat, "longitude": 9.0, "accuracy": 6})
        eventually(lambda: api.get(f"units/{unit['id']}")["lat"] == lat)

    for lat in (47.011, 47.010):
        drive_to(lat)
    expect(switch).to_have_text("Sharing position")
    switch.click()

    expect(tablet.locator("html")).to_have_attribute("data-offline", "ready")
    cut_off(tablet)
    tablet.reload()
    expect(tablet.locator("#panel")).to_contain_text("House fire")
    expect(switch).to_have_text("Share position")
    expect(switch).not_to_be_checked()

    # The secure cookie does not keep the same browser from signing in over plain HTTP.
    tablet.context.set_offline(False)
    tablet.goto(plain + api.sign_in_path("dispatcher"))
    tablet.goto(f"{plain}/operations/flood/tablets")
    expect(tablet.locator("#trust")).to_contain_text("/trust")
