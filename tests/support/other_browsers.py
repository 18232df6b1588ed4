"""WebKit and Firefox as Debian builds them, which Playwright cannot drive.

Both take the commands of the WebDriver standard: WebKit from its driver over HTTP, and Firefox on
a socket of its own (Marionette). Whatever they would send to another host goes to a proxy on
loopback, which passes nothing on and fails the test.
"""

import base64
import json
import os
import shutil
import signal
import socket
import socketserver
import subprocess
import threading
from contextlib import contextmanager, suppress

import httpx

from tests.support.api import eventually
from tests.support.postgres import free_port
from tests.support.requirements import unavailable

FIND = """return [...document.querySelectorAll(arguments[0])].find(
  (node) => node.textContent.includes(arguments[1]) && node.getClientRects().length
    && !node.matches(":disabled") && getComputedStyle(node).visibility === "visible")"""
# WebDriver's codes for a command that did nothing, and may work a moment later.
OUT_OF_REACH = ("element not interactable", "element click intercepted", "stale element reference")
QUIET_FIREFOX = {
    "app.normandy.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.provider.mozilla.updateURL": "",
    "browser.startup.page": 0,
    "browser.topsites.contile.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.getAddons.cache.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disablePrefetch": True,
    "network.proxy.allow_bypass": False,
    "network.proxy.failover_direct": False,
    "network.trr.mode": 5,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.server": "",
}


class Browser:
    """One window. `command(name, **values)` sends a WebDriver command."""

    def __init__(self, command):
        self.command = command

    def goto(self, url):
        self.command("Navigate", url=url)

    def run(self, script, *arguments):
        return self.command("ExecuteScript", script=script, args=arguments)

    def find(self, selector, text=""):
        """Waits for an element that is shown and enabled, and returns its id."""
        (element,) = eventually(lambda: self.run(FIND, selector, text)).values()
        return element

    def click(self, selector, text=""):
        self._once_reachable("ElementClick", selector, text)

    def type(self, selector, text):
        self._once_reachable("ElementSendKeys", selector, "", text=text)

    def _once_reachable(self, name, selector, label, **values):
        """A dialog that is closing may still cover the element, or an update may replace it."""

        def attempt():
            element = self.find(selector, label)
            try:
                self.command(name, id=element, **values)
            except AssertionError as refusal:
                if not any(code in str(refusal) for code in OUT_OF_REACH):
                    raise
                return False
            return True

        eventually(attempt)

    def resize(self, width, height):
        self.command("SetWindowRect", width=width, height=height)

    def screenshot(self):
        return base64.b64decode(self.command("TakeScreenshot", full=False))


@contextmanager
def webkit(folder):
    paths = {
        "Navigate": "POST url",
        "ExecuteScript": "POST execute/sync",
        "ElementClick": "POST element/{id}/click",
        "ElementSendKeys": "POST element/{id}/value",
        "SetWindowRect": "POST window/rect",
        "TakeScreenshot": "GET screenshot",
    }
    driver, port = _program("WebKitWebDriver"), free_port()
    http = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False)

    def send(method, path, body):
        response = http.request(method, path, json=body if method == "POST" else None)
        assert response.is_success, response.text
        return response.json()["value"]

    def command(name, **values):
        method, path = paths[name].format(**values).split()
        return send(method, f"/session/{session}/{path}", values)

    with _dead_end() as proxy, _display(folder) as display, http:
        outside = {"http_proxy": f"http://127.0.0.1:{proxy}", "no_proxy": "127.0.0.1"}
        outside["https_proxy"] = outside["http_proxy"]
        # Without a graphics card, compositing would take most of the test's time.
        more = {"DISPLAY": display, "WEBKIT_DISABLE_COMPOSITING_MODE": "1", **outside}
        with _running([driver, f"--port={port}"], folder, more):
            eventually(lambda: _connect(port)).close()
            session = send("POST", "/session", {"capabilities": {}})["sessionId"]
            yield Browser(command)


@contextmanager
def firefox(folder):
    program, port = _program("firefox-esr", "firefox"), free_port()

    def receive():
        length = b"".join(iter(lambda: stream.read(1) or b":", b":"))
        return json.loads(stream.read(int(length)))

    def command(name, **values):
        message = json.dumps([0, 1, f"WebDriver:{name}", values]).encode()
        line.sendall(b"%d:%s" % (len(message), message))
        _, _, error, result = receive()
        assert not error, error
        return result and result.get("value")

    with _dead_end() as proxy:
        preferences = QUIET_FIREFOX | {"marionette.port": port, "network.proxy.type": 1}
        for name in ("network.proxy.http", "network.proxy.ssl"):
            preferences |= {name: "127.0.0.1", f"{name}_port": proxy}
        lines = (f"user_pref({json.dumps(list(each))[1:-1]});\n" for each in preferences.items())
        (folder / "user.js").write_text("".join(lines))
        arguments = [program, "--headless", "--marionette", "--no-remote", "--profile", folder]
        # Firefox heeds the preference for its settings server only with this variable.
        with (
            _running(arguments, folder, {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}),
            eventually(lambda: _connect(port), 120) as line,
            line.makefile("rb") as stream,
        ):
            receive()
            command("NewSession")
            yield Browser(command)


def _program(*names):
    return next(filter(None, map(shutil.which, names)), None) or unavailable(names[0])


def _connect(port):
    with suppress(ConnectionRefusedError):
        return socket.create_connection(("127.0.0.1", port), timeout=120)


@contextmanager
def _running(arguments, folder, variables, **options):
    env = {"PATH": os.environ["PATH"], "HOME": str(folder), "LANG": "C.UTF-8", **variables}
    with (
        (folder / "output.log").open("a") as log,
        subprocess.Popen(
            arguments, env=env, stderr=log, start_new_session=True, **{"stdout": log} | options
        ) as process,
    ):
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGTERM)


@contextmanager
def _display(folder):
    """WebKit has no headless mode."""
    arguments = [_program("Xvfb"), "-displayfd", "1", "-screen", "0", "1920x1200x24"]
    with _running([*arguments, "-nolisten", "tcp"], folder, {}, stdout=subprocess.PIPE) as server:
        yield f":{int(server.stdout.readline())}"


@contextmanager
def _dead_end():
    """Yields the port of the proxy."""
    requests = []

    class Note(socketserver.StreamRequestHandler):
        def handle(self):
            requests.append(self.rfile.readline())

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Note) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
    assert not any(requests), requests
