import os
import subprocess
import sys

import pytest

STARTS_A_WORKER = """
import os, subprocess, sys
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
from app.core.cores import give_all_cores, keep_to_one_core
keep_to_one_core()
with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as worker:
    give_all_cores(worker.pid)
    print(len(os.sched_getaffinity(0)), len(os.sched_getaffinity(worker.pid)))
    worker.communicate(b"\\n")
"""
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else 0


@pytest.mark.skipif(CORES < 2, reason="needs two cores that can be chosen")
def test_a_server_keeps_to_one_of_two_cores_and_its_workers_do_not():
    counts = subprocess.check_output([sys.executable, "-c", STARTS_A_WORKER], text=True)
    assert counts.split() == ["1", "2"]


STARTS_A_RENDER_PROCESS = """
import os
os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
from app.core.cores import keep_to_one_core, leave_parents_core
keep_to_one_core()
if os.fork():
    os.wait()
else:
    leave_parents_core()
print(*os.sched_getaffinity(0))
"""


@pytest.mark.skipif(CORES < 2, reason="needs two cores that can be chosen")
def test_the_render_process_takes_the_other_core():
    cores = subprocess.check_output([sys.executable, "-c", STARTS_A_RENDER_PROCESS], text=True)
    child, parent = cores.split()
    assert child != parent
