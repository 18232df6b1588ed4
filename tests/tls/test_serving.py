import socket
import ssl

import httpx
import pytest
from cryptography import x509

from app.tls.authority import fingerprint
from app.web import addresses
from tests.support.api import open_operation
from tests.support.databases import sqlite_only
from tests.support.service import ServerProcess


@sqlite_only
def test_one_port_serves_https_and_plain_http(settings, database):
    with ServerProcess(settings, "serve", "--no-worker", "--tls") as server:
        api, secure_url = open_operation(server.http, database), f"https://127.0.0.1:{server.port}"
        download = server.http.get("/trust/turnout.crt").content
        with pytest.raises(httpx.ConnectError, match="CERTIFICATE_VERIFY_FAILED"):
            httpx.get(secure_url, trust_env=False)

        trusting = ssl.create_default_context(cadata=download)
        with (
            socket.create_connection(("127.0.0.1", server.port)),  # says nothing, holds up nobody
            httpx.Client(base_url=secure_url, verify=trusting, trust_env=False) as secure,
        ):
            assert "Secure" in secure.get("/sign-in").headers["set-cookie"]

        shown = fingerprint(x509.load_der_x509_certificate(download))
        assert shown in server.log.read_text()
        assert shown.replace(":", " ") in server.http.get("/trust").text
        assert api.post("tablets", name="Post")["link"].startswith(secure_url)
    assert "Traceback" not in server.log.read_text()


@sqlite_only
def test_without_tls_there_is_nothing_to_install(http):
    assert {http.get(path).status_code for path in ("/trust", "/trust/turnout.crt")} == {404}


@sqlite_only
def test_codes_made_at_the_server_itself_hold_its_address_on_the_network(api, monkeypatch):
    monkeypatch.setattr(api.http.app.state, "certificate", object(), raising=False)
    monkeypatch.setattr(api.http.app.state, "is_on_network", True, raising=False)
    monkeypatch.setattr(addresses, "network_address", lambda: "192.168.1.20")
    tablet = api.request(
        "POST", "tablets", json={"name": "Post"}, headers={"Host": "localhost:8000"}
    )
    assert tablet.json()["link"].startswith("https://192.168.1.20:8000/sign-in/")
