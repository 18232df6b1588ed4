"""The service, in this process (`api`) or as a real server (`server`)."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
from fastapi.testclient import TestClient

from app.core.database import Database
from app.core.settings import Settings
from app.main import create_app, create_runtime
from tests.support.api import eventually, open_operation
from tests.support.postgres import free_port

TURNOUT = str(Path(sys.executable).with_name("turnout"))


def environment(settings, **more):
    variables = {"TURNOUT_DATA_DIR": str(settings.data_dir)}
    if settings.database_url:
        variables["TURNOUT_DATABASE_URL"] = settings.database_url
    return os.environ | variables | more


def turnout(settings, *arguments, **options):
    command, env = [TURNOUT, *map(str, arguments)], environment(settings)
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=300, **options)


class ServerProcess:
    """`turnout serve`, on a port that it keeps across restarts."""

    def __init__(self, settings, *command, **variables):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = [TURNOUT, *(command or ["serve"]), "--port", str(self.port)]
        usual = {"TURNOUT_LOG_FORMAT": "text", "TURNOUT_PREPARE_QUESTIONS": "false"}
        self.env = environment(settings, **usual | variables)
        self.log = settings.data_dir.parent / f"server-{self.port}.log"
        self.http = httpx.Client(base_url=self.url, timeout=60, trust_env=False)

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command, env=self.env, stdout=log, stderr=log, start_new_session=True
            )
        eventually(self._is_up, 120)

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.wait(60)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.http.close()
        self.stop()
        print(self.log.read_text())

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.http.get("/healthz").is_success
        except httpx.TransportError:
            return False


@pytest.fixture(scope="session")
def shared_app(sqlite_template):
    """FastAPI takes a while to analyse the routes, so tests share one and swap its runtime."""
    return create_app(Database(Settings(data_dir=sqlite_template.parent)))


@pytest.fixture
def http(shared_app, database):
    """With a clock that stands still, and nothing running in the background."""
    shared_app.state.runtime = create_runtime(database)
    return TestClient(shared_app)


@pytest.fixture
def api(http, database):
    return open_operation(http, database)


@pytest.fixture
def server(settings):
    """With planning and the real clock. `server.api` is an admin's client of one operation."""
    yield from _serving(settings, "serve")


@pytest.fixture
def web_server(settings):
    """The same without planning, whose process takes seconds to start."""
    yield from _serving(settings, "serve", "--no-worker")


def _serving(settings, *command):
    database = Database(settings)
    with ServerProcess(settings, *command) as server:
        server.api = open_operation(server.http, database)
        yield server
    database.close()
