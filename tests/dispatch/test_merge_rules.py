"""No fact of a call is lost in a merge, an unmerge or an operation file."""

import random
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from app.exchange.archive.layout import CARRIED, column_names
from app.exchange.archive.reading import read_archive
from app.exchange.archive.renumbering import table_named_by
from app.incidents.merge_rules import COMBINED, KEPT
from app.incidents.models import Incident
from app.operations.models import Operation
from tests.support.databases import sqlite_only

VERSION_1 = Path(__file__).parents[1] / "exchange" / "exports" / "version-1.turnout"


@cache
def version_1():
    return read_archive(VERSION_1.read_bytes(), 1)


def merge(api, duplicate, survivor):
    api.post(f"incidents/{duplicate['id']}/merge", into_id=survivor["id"])


def unmerge(api, duplicate):
    api.post(f"incidents/{duplicate['id']}/unmerge")


def facts(api, incident):
    now = api.get(f"incidents/{incident['id']}")
    return now["severity"], now["requires"]


def test_every_incident_column_has_one_rule_for_merges():
    named = sorted([*COMBINED, *KEPT])
    assert named == sorted(Incident.__table__.columns.keys()), "see app/incidents/merge_rules.py"


@pytest.mark.parametrize("name", ["operation", *CARRIED])
def test_every_column_has_a_rule_for_the_operation_file(name):
    """The file carries every column. Older files need a default, and ids need new numbers."""
    model, old = CARRIED.get(name, Operation), version_1()
    rows = [old.operation] if name == "operation" else old.tables[name]
    for column in (model.__table__.columns[each] for each in column_names(model)):
        assert all(column.name in row for row in rows), f"{column} needs a default"
        for key in column.foreign_keys:
            assert table_named_by(column.name) == key.column.table.name, f"{column} keeps old ids"


def test_unmerging_one_call_keeps_what_another_brought(api):
    x = api.incident(severity=1, requires=["fire"])
    y, z = (api.incident(severity=5, requires=["medical"]) for _ in range(2))
    merge(api, y, x)
    merge(api, z, x)
    unmerge(api, y)
    assert facts(api, x) == (5, {"fire": 1, "medical": 1})
    unmerge(api, z)
    assert facts(api, x) == (1, {"fire": 1})


@sqlite_only
def test_the_first_of_a_chain_takes_its_facts_its_unit_and_its_patient_back(api):
    x = api.incident(severity=5, requires=["fire"])
    y, z = api.incident(severity=2, requires=["police"]), api.incident(requires=["search"])
    job, patient = api.send(api.unit(), x), api.patient(incident_id=x["id"])
    merge(api, x, y)
    merge(api, y, z)
    unmerge(api, x)
    assert facts(api, z) == (3, {"search": 1, "police": 1})

    merge(api, x, z)
    unmerge(api, y)
    assert facts(api, y) == (2, {"police": 1})
    unmerge(api, x)
    paths = f"assignments/{job['id']}", f"patients/{patient['id']}"
    assert {api.get(path)["incident_id"] for path in paths} == {x["id"]}


@sqlite_only
def test_a_need_added_by_hand_outlives_the_unmerge(api):
    x, y = api.incident(requires=["fire"]), api.incident(requires=["medical"])
    merge(api, y, x)
    api.patch(f"incidents/{x['id']}", requires={"fire": 2, "medical": 1, "police": 1})
    unmerge(api, y)
    assert facts(api, x)[1] == {"fire": 2, "police": 1}


@sqlite_only
def test_any_merges_and_unmerges_leave_each_survivor_with_what_is_merged_into_it(api):
    rng, keys = random.Random(1), ["fire", "medical", "police", "search"]
    calls = [
        api.incident(severity=rng.randint(1, 5), requires={rng.choice(keys): rng.randint(1, 3)})
        for _ in range(6)
    ]
    host_of = {}

    def expected(number):
        parts = [expected(each) for each, host in host_of.items() if host == number]
        severity, needs = calls[number]["severity"], Counter(calls[number]["requires"])
        for other_severity, other_needs in parts:
            severity, needs = max(severity, other_severity), needs | Counter(other_needs)
        return severity, dict(needs)

    for _ in range(60):
        apart = [number for number in range(6) if number not in host_of]
        if len(apart) > 1 and (not host_of or rng.random() < 0.6):
            duplicate, host = rng.sample(apart, 2)
            host_of[duplicate] = host
            merge(api, calls[duplicate], calls[host])
        else:
            del host_of[duplicate := rng.choice(sorted(host_of))]
            unmerge(api, calls[duplicate])
        found = [(each["severity"], each["requires"]) for each in api.items("incidents")]
        assert found == [expected(number) for number in range(6)]
