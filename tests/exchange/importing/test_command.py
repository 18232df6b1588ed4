import gc
import shlex
import sys

import pytest

from app.cli import main
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.operations.service import enter
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


@pytest.fixture
def run(database, monkeypatch, capsys, tmp_path):
    """The exit status, standard output and standard error of importing this text."""
    monkeypatch.setattr("app.commands.importing.open_database", lambda: database)

    def run_import(kind, text, flags=""):
        (file := tmp_path / "list.csv").write_text(text)
        words = ["turnout", "import", kind, str(file), "--operation", "s", *shlex.split(flags)]
        monkeypatch.setattr(sys, "argv", words)
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    yield run_import
    gc.unfreeze()
    gc.enable()


def stored(database, model, *names):
    with database.read() as ctx:
        return [tuple(getattr(each, name) for name in names) for each in enter(ctx, "s").all(model)]


def test_every_stop_names_the_flags_that_get_past_it(run, database):
    sites = "name;x;y\nSul;-22,97;-43,19\n"
    status, _, complaint = run("hospitals", sites)
    assert (status, "--create" in complaint) == (2, True)

    status, _, complaint = run("hospitals", sites, "--create")
    assert status == 2
    [answer] = [line for line in complaint.splitlines() if '"x" is the latitude: around' in line]
    flags = answer.rpartition(": ")[2]
    assert run("hospitals", sites, f"{flags} --dry-run")[0] == 0
    assert stored(database, Hospital, "lat") == []
    assert "1 row makes 1 hospital (1 new)" in run("hospitals", sites, flags)[1]
    assert stored(database, Hospital, "lat", "lon") == [(-22.97, -43.19)]


def test_maps_filters_and_bad_rows(run, database):
    calls = "Type,lat,lon\nFire: house,47,9\nAlarm,47,9\nFlood,47.1,9\nFlood,north,9\n"
    flags = (
        "--create --column severity=Type --map 'severity:Fire: house=5' --default severity=2 "
        "--default requires=fire,medical --where Type!=Alarm"
    )
    status, _, complaint = run("incidents", calls, flags)
    assert (status, 'list.csv: Row 5, column "lat"' in complaint) == (2, True)

    status, output, _ = run("incidents", calls, f"{flags} --skip-bad-rows")
    assert status == 0
    assert "4 rows make 2 incidents (2 new). Filtered out: 1 row. Skipped for errors: 1" in output
    assert stored(database, Incident, "title", "severity") == [("Fire: house", 5), ("Flood", 2)]
    assert "FIELD=HEADER" in run("incidents", calls, "--column title")[2]
