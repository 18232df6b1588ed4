"""Get the solvers' compiled code ready without holding up plans that do without it."""

import logging
import threading
import time
from functools import cache

import solvers
from app.planning.worker import compiler
from solvers import compiling
from solvers.parts import parts_for

logger = logging.getLogger(__name__)

LIVE_FIRST = ("response", "ambulance", "rescue")

_loaded = threading.Event()
_searches: set[str] = set()
"""The packages whose `auto` is loaded, while other code still compiles."""
_in_rounds: set[str] = set()
"""Those whose `auto` can run with `rounds`, which comes earlier."""


def can_run(kind: str, method: str) -> bool:
    """`kind` is the problem's package."""
    is_early = method == "auto" and kind in _searches
    return _loaded.is_set() or is_early or not parts_for(kind, method)


def can_run_rounds(kind: str) -> bool:
    return kind in _in_rounds


def wait_if_compiled(seconds: float) -> bool:
    """Whether any are loaded. Loading takes a moment, and is worth the wait; compiling is not."""
    load_in_background()
    is_loaded = _loaded.is_set() or (solvers.is_compiled() and _loaded.wait(seconds))
    return is_loaded or bool(_searches or _in_rounds)


@cache
def load_in_background() -> None:
    threading.Thread(target=_load, name="kernels", daemon=True).start()


def _load() -> None:
    try:
        _load_searches_as_they_compile()
        solvers.warm_up()
    except Exception:
        logger.exception("The solvers could not be compiled, so plans are made without search")
    else:
        _loaded.set()
        _searches.clear()
        _in_rounds.clear()


def _load_searches_as_they_compile() -> None:
    if processes := compiler.start():
        import numba  # noqa: F401 (now, rather than when the first search is ready)
    while [process for process in processes if process.poll() is None]:
        for package in LIVE_FIRST:
            if compiling.can_search_in_rounds(package):
                _in_rounds.add(package)
            if package not in _searches and compiling.is_compiled_for(package, "auto"):
                compiling.prepare(package, "auto")
                _searches.add(package)
        time.sleep(0.1)
