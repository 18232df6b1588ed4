"""Get the solvers' compiled code ready without holding up plans that do without it."""

import logging
import os
import signal
import subprocess
import sys
import threading
from functools import cache

import solvers
from solvers.kinds import package_of

logger = logging.getLogger(__name__)

_loaded = threading.Event()


def can_run(kind: str, method: str) -> bool:
    return _loaded.is_set() or not package_of(kind).needs_kernels(method)


def wait_if_compiled(seconds: float) -> bool:
    """Whether they are loaded. Loading takes a moment, and is worth the wait; compiling is not."""
    load_in_background()
    return _loaded.is_set() or (solvers.is_compiled() and _loaded.wait(seconds))


@cache
def load_in_background() -> None:
    threading.Thread(target=_load, name="kernels", daemon=True).start()


def _load() -> None:
    try:
        if not solvers.is_compiled():
            _compile_elsewhere()
        solvers.warm_up()
    except Exception:
        logger.exception("The solvers could not be compiled, so plans are made without search")
    else:
        _loaded.set()


def _compile_elsewhere() -> None:
    """Compiling is Python work: in a thread it would compete with planning for the interpreter."""
    with subprocess.Popen([sys.executable, "-P", "-m", __name__], stdin=subprocess.PIPE) as process:
        process.wait()


def _compile_while_wanted() -> None:
    def exit_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    solvers.warm_up(lambda news: print(news, file=sys.stderr, flush=True))


if __name__ == "__main__":
    _compile_while_wanted()
