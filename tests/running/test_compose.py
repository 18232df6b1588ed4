"""No container engine is needed: the services' own commands run here as plain processes."""

import re
import subprocess
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import yaml

from app.core.database import Database
from app.core.settings import Settings
from tests.support.api import Api, eventually, open_operation
from tests.support.postgres import free_port
from tests.support.service import TURNOUT, environment
from tests.support.streams import events, next_entry

ROOT = Path(__file__).parents[2]
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]


def test_the_services_are_checked_keep_their_data_and_have_no_default_secret():
    assert set(SERVICES) == {"database", "web", "worker"}
    for service in SERVICES.values():
        assert service["healthcheck"]["test"][0].startswith("CMD")
        assert {volume.partition(":")[0] for volume in service["volumes"]} <= set(
            COMPOSE["volumes"]
        )
        secrets = [value for name, value in service["environment"].items() if "PASSWORD" in name]
        assert [secret[:21] for secret in secrets] == ["${POSTGRES_PASSWORD:?"]


def test_the_image_copies_files_that_exist_and_does_not_run_as_root():
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\S+)", dockerfile, re.M) == ["turnout"]
    assert 'ENTRYPOINT ["turnout"]' in dockerfile
    sources = re.findall(r"^COPY (?!--from)(\S+)", dockerfile, re.M)
    assert sources
    assert all((ROOT / source).exists() for source in sources)


@contextmanager
def started(name, folder, database_url):
    """The service's command until its health check passes. Yields a client of its port."""
    folder.mkdir()
    port, service = free_port(), SERVICES[name]
    here = {"8000": str(port), "0.0.0.0": "127.0.0.1", "/tmp": str(folder)}

    def localised(words):
        pattern = "|".join(map(re.escape, here))
        return [re.sub(pattern, lambda match: here[match[0]], word) for word in words]

    kind, *check = localised(service["healthcheck"]["test"])
    check = ["sh", "-c", *check] if kind == "CMD-SHELL" else [sys.executable, *check[1:]]

    def is_healthy():
        return subprocess.run(check, capture_output=True).returncode == 0

    assert not is_healthy()
    env = environment(Settings(data_dir=folder, database_url=database_url))
    process = subprocess.Popen([TURNOUT, *localised(service["command"])], env=env)
    try:
        eventually(lambda: process.poll() is None and is_healthy(), 120)
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60) as http:
            yield http
    finally:
        process.terminate()
        process.wait(60)


def test_two_web_processes_and_a_worker_act_as_one(postgres, tmp_path):
    url = postgres.url(postgres.create_database())
    with (
        started("web", tmp_path / "one", url) as one,
        started("web", tmp_path / "other", url) as other,
        closing(Database(Settings(database_url=url))) as database,
    ):
        here = open_operation(one, database)
        there = Api(other, database)
        here.unit()
        with events(there) as stream:
            incident = here.incident()
            assert next_entry(stream, "incident")["record_id"] == incident["id"]
        assert here.get("plan")["version"] == 0

        with started("worker", tmp_path / "worker", url):
            (route,) = there.current_plan()["routes"]
        assert [stop["incident_id"] for stop in route["stops"]] == [incident["id"]]
