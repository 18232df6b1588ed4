"""Schemathesis against our own OpenAPI document. TURNOUT_FUZZ_EXAMPLES sets how deep it digs."""

import os
import threading
from contextlib import contextmanager

import hypothesis
import pytest
import schemathesis
import uvicorn
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from app.server import address_of, listen
from tests.support.api import eventually
from tests.support.situations import fill_operation

EXAMPLES = int(os.environ.get("TURNOUT_FUZZ_EXAMPLES", "3"))


@contextmanager
def serving(app):
    """Without its background work, so that nothing the fuzzer stores is acted on."""
    listener = listen("127.0.0.1", 0)
    server = uvicorn.Server(uvicorn.Config(app, lifespan="off", log_level="error"))
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    try:
        eventually(lambda: server.started)
        yield address_of(listener)
    finally:
        server.should_exit = True
        thread.join()


def aim(case, ids):
    """At records that exist, so that requests get past a 404; and never at another host."""
    case.path_parameters.update({key: ids[key] for key in case.path_parameters.keys() & ids.keys()})
    if isinstance(case.body, dict) and "url" in case.body:
        case.body["url"] = "http://127.0.0.1:9/hook"
    if case.path.endswith("/solve"):
        case.query = {**(case.query or {}), "time_limit": 0}


def fuzz(operation, ids, token):
    strategies = [operation.as_strategy(generation_mode=mode) for mode in GenerationMode]

    @hypothesis.seed(2030)
    @hypothesis.settings(
        max_examples=EXAMPLES,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(hypothesis.strategies.one_of(strategies))
    def send(case):
        aim(case, ids)
        case.call_and_validate(
            headers={"Authorization": f"Bearer {token}"}, checks=[not_a_server_error], timeout=120
        )

    send()


# It refuses more than SQLite does: NUL characters, and numbers too large for a column.
@pytest.mark.parametrize("backend", ["postgresql"], indirect=True)
def test_no_request_causes_a_server_error(http, api):
    ids = fill_operation(api)
    with serving(http.app) as address:
        schema = schemathesis.openapi.from_url(f"{address}/openapi.json")
        schema.validate()
        operations = [
            each.ok() for each in schema.exclude(path_regex="/events$").get_all_operations()
        ]
        assert len(operations) > 100
        for operation in operations:
            fuzz(operation, ids, api.token)
    assert api.get("/me")["role"] == "admin"  # so the requests did get in
