"""Worker processes, and sharing them between operations."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from app.core.errors import Invalid, TooManyRequests
from app.core.pool import Pool, WorkerLost
from app.planning.questions.pools import solve_document
from app.planning.worker.watch import Watch
from tests.support.api import eventually
from tests.support.databases import sqlite_only

pytestmark = sqlite_only


def process_id(_database):
    return os.getpid()


def hang(_database, sign):
    sign.touch()
    time.sleep(600)


def test_a_hung_worker_is_replaced_and_a_full_queue_refuses(database, tmp_path):
    with closing(Pool(database, 1)) as pool, ThreadPoolExecutor() as threads:
        first = pool.run(120, process_id)
        with pytest.raises(Invalid) as refusal:
            pool.run(120, solve_document, b'{"problem": "chess"}', "auto", 1, 0)
        assert refusal.value.extensions["errors"][0]["field"] == "problem"
        assert pool.run(120, process_id) == first

        hung = threads.submit(pool.run, 3, hang, tmp_path / "sign")
        eventually(lambda: (tmp_path / "sign").exists() or hung.done())
        with pytest.raises(TooManyRequests):
            pool.run(120, process_id)
        with pytest.raises(WorkerLost, match="no answer"):
            hung.result()
        assert pool.run(120, process_id) not in (first, os.getpid())


def test_a_search_gives_way_to_an_operation_that_is_kept_waiting(api, database, replan):
    replan()
    watch = Watch(database, api.get("")["id"], change_id=10**6, patience=0)
    assert not watch.is_set()
    api.post("/operations", slug="storm", name="Storm")
    eventually(watch.is_set)
    assert watch.has_yielded and not watch.is_outdated
