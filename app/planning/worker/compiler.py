"""Compiles the solvers in processes of their own, so that planning keeps its interpreter.

`python -m app.planning.worker.compiler PID LANE` is one of them. It ends with process PID.
"""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

import psutil

from solvers import compiling

MOST_PROCESSES = 3
# A starting server goes first. Once the live searches are compiled, so do its planners.
NICENESS, LATER_NICENESS = 5, 10


def start() -> list[subprocess.Popen[bytes]]:
    """One process for each core, unless all is compiled."""
    lanes = 0 if compiling.is_compiled() else min(os.cpu_count() or 1, MOST_PROCESSES)
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid())]
    return [
        subprocess.Popen([*command, str(lane)], stdin=subprocess.DEVNULL) for lane in range(lanes)
    ]


def _exit_with(owner: int) -> None:
    """Not by reading a pipe: on Windows, a thread that waits for one hangs NumPy's import."""
    with suppress(psutil.Error):
        psutil.Process(owner).wait()
    os._exit(1)


def _give_way(steps: int = LATER_NICENESS) -> None:
    if hasattr(os, "nice"):
        os.nice(steps)


def _main(owner: int, lane: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _give_way(NICENESS)
    threading.Thread(target=_exit_with, args=[owner], daemon=True).start()
    # Numba would import this only to offer linear algebra, which no kernel uses.
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
    compiling.compile_share(lane, lambda news: print(news, file=sys.stderr, flush=True), _give_way)
    os._exit(0)  # freeing Numba's objects one by one takes seconds


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
