import socket
import ssl

import httpx
import pytest
from cryptography import x509

from app.tls.authority import fingerprint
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
