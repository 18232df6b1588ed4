"""Turnout behaves the same whatever the machine's own settings are."""

import json
import mimetypes
import re
import tomllib
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from sqlalchemy import update
from typer.testing import CliRunner

from app.cli import cli
from app.core.engine import database_url
from app.core.errors import Invalid
from app.core.settings import Settings
from app.core.zones import offsets_as_json, zone_named
from app.operations.models import Operation
from app.planning.questions.pools import MOST_RECORDS
from tests.support.databases import sqlite_only


@pytest.mark.parametrize("name", ["America/Vancouver", "Australia/Lord_Howe", "Africa/Casablanca"])
def test_pages_get_the_offsets_that_files_are_written_with(name):
    rules, zone = json.loads(offsets_as_json(name, 2026)), zone_named(name)
    edges = [start + shift for start, *_ in rules[1:] for shift in (-1, 0)]
    days = range(rules[0][0], int(datetime(2028, 12, 31, tzinfo=UTC).timestamp()), 5 * 86400)
    for time in (*edges, *days):
        minutes = [minutes for start, minutes, _ in rules if start <= time][-1]
        assert timedelta(minutes=minutes) == datetime.fromtimestamp(time, zone).utcoffset()


@sqlite_only
def test_localtime_is_refused_but_still_opens(api, database):
    api.patch("", 422, time_zone="localtime")
    with database.write() as ctx:
        ctx.session.execute(update(Operation).values(time_zone="localtime"))
    assert api.get("")["time_zone"] == "localtime"
    assert api.request("GET", "exports/incidents.csv").is_success


@sqlite_only
def test_scripts_are_served_as_scripts_whatever_the_registry_says(http, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert "javascript" in http.get("/static/js/core/wording.js").headers["content-type"]


@sqlite_only
def test_a_problem_that_is_too_large_gets_413(api):
    incidents = [{"id": f"i{n}", "location": 0} for n in range(MOST_RECORDS + 1)]
    assert "6,000" in api.post("/solve", 413, problem="rescue", incidents=incidents)["detail"]
    assert "6,000" in api.post("/solve", 413, problem="ambulance", stations=incidents)["detail"]


def test_the_version_a_home_folder_and_a_password_with_an_at_sign(monkeypatch):
    assert CliRunner().invoke(cli, ["--version"]).output.startswith("Turnout 0.")
    monkeypatch.setenv("TURNOUT_DATA_DIR", "~/turnout")
    assert Settings().data_dir == Path.home() / "turnout"
    with pytest.raises(Invalid, match="%40"):
        database_url(Settings(database_url="postgresql://turnout:se@cret@127.0.0.1/turnout"))


def test_no_version_is_allowed_that_is_older_than_the_one_tested():
    root, locked = Path(__file__).parents[2], defaultdict(list)
    lock = (root / "requirements" / "runtime.txt").read_text()
    for name, version in re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE):
        locked[canonicalize_name(name)].append(Version(version))
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"]):
        floors = [Version(it.version) for it in wanted.specifier if it.operator in (">=", "~=")]
        assert floors == [min(locked[canonicalize_name(wanted.name)])], wanted
