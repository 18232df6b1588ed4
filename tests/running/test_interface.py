"""Programs written against a release keep working. tests/support/interface.py made the list."""

import gzip
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

from app import old_paths
from app.core.database import Database
from app.core.settings import Settings
from app.main import create_app
from tests.support.interface import arguments_of, flags, routes

RELEASED = json.loads(
    gzip.decompress((Path(__file__).with_name("releases") / "0.1.0-interface.json.gz").read_bytes())
)


def faults_in(old, new):
    """What a call that fitted the old arguments could now run into."""
    by_position = [[name for name, positional, _ in each if positional] for each in (old, new)]
    if by_position[1][: len(by_position[0])] != by_position[0]:
        yield f"took {by_position[0]} by position, now {by_position[1]}"
    if gone := {name for name, *_ in old} - {name for name, *_ in new}:
        yield f"lost {gone}"
    was_required, is_required = ({it[0] for it in each if it[2]} for each in (old, new))
    if added := is_required - was_required:
        yield f"now requires {added}"


def with_new_names(found, arguments):
    renamed = old_paths._ARGUMENTS.get(found.__module__, {}).get(found.__name__, {})
    return [[renamed.get(name, name), *rest] for name, *rest in arguments]


def test_every_released_function_and_class_takes_its_old_arguments():
    faults = []
    for path, names in RELEASED["python"].items():
        module = import_module(path)
        for name, old in names.items():
            try:
                found = reduce(getattr, name.split("."), module)
            except AttributeError:
                faults.append(f"{path}.{name} is gone")
                continue
            if old is not None:
                old = with_new_names(found, old)
                faults += [f"{path}.{name} {it}" for it in faults_in(old, arguments_of(found))]
    assert not faults, "\n".join(faults)


def test_every_released_flag_and_route_is_there(tmp_path):
    application = create_app(Database.open(Settings(data_dir=tmp_path)))

    assert set(RELEASED["flags"]) - set(flags()) == set()
    assert set(RELEASED["routes"]) - set(routes(application)) == set()


def test_old_paths_lead_to_the_same_objects():
    from app.planning.drafts import Draft

    from app.planning import situation

    from app.planning.problem import situation as moved  # isort: skip
    from app.planning.search.drafts import DraftPlan  # isort: skip

    assert situation is moved
    assert Draft is DraftPlan
    patient = situation.WaitingPatient(1, None, "red", 10, [], None, orders="old")
    assert patient.overrides == patient.orders == "old"
    assert patient._replace(orders="new").overrides == "new"
