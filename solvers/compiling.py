"""Gets kernels ready before any clock starts."""

import functools
import gc
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solvers.cache import kernel_folder
from solvers.kinds import PACKAGES, package_of

Report = Callable[[str], object]


def is_compiled() -> bool:
    """Whether the disk cache holds every kernel, so that `solve` will not have to compile."""
    return all(_is_cached(kind) for kind in PACKAGES)


def warm_up(report: Report | None = None) -> None:
    """Compile every kernel, or load it from the cache. `report` is told about slow steps."""
    for kind in PACKAGES:
        _fill_cache(kind, report)
        _load(kind, None)


def prepare(kind: str, method: str, report: Report | None = None) -> None:
    """Get ready just what one method needs."""
    if package_of(kind).needs_kernels(method):
        _fill_cache(kind, report)
    _load(kind, method)


@functools.cache
def _load(kind: str, method: str | None) -> None:
    package_of(kind).load(method)


def _is_cached(kind: str) -> bool:
    return (kernel_folder(kind) / "ready").exists()


def _fill_cache(kind: str, report: Report | None) -> None:
    """One process compiles; any others wait for it and then find the cache filled."""
    if _is_cached(kind):
        return
    from filelock import FileLock, Timeout

    say = report or (lambda _: None)
    folder = kernel_folder(kind)
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "lock")
    try:
        held = lock.acquire(timeout=0)
    except Timeout:
        say(f"Waiting for the {kind} solvers, which another process is compiling.")
        held = lock.acquire()
    with held:
        if not _is_cached(kind):
            _compile(kind, say)


def _compile(kind: str, say: Report) -> None:
    say(f"Compiling the {kind} solvers. This happens once and takes about half a minute.")
    began = time.perf_counter()
    with collector_paused():  # Numba makes millions of objects
        _load(kind, None)
    if os.environ.get("NUMBA_DISABLE_JIT", "0") == "0":
        (kernel_folder(kind) / "ready").touch()
    say(f"Compiled the {kind} solvers in {time.perf_counter() - began:.0f} s.")


@contextmanager
def collector_paused() -> Iterator[None]:
    """For making many long-lived objects, which the collector would scan again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
