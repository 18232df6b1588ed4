"""Gets kernels ready before any clock starts."""

import functools
import gc
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from solvers.cache import kernel_folder
from solvers.kinds import PACKAGES, package_of
from solvers.parts import LIVE_PARTS, PARTS, Part, parts_for

Report = Callable[[str], object]


def is_compiled() -> bool:
    """Whether the disk cache holds every kernel, so that `solve` will not have to compile."""
    return all(map(_is_cached, PARTS))


def is_compiled_for(kind: str, method: str) -> bool:
    return all(map(_is_cached, parts_for(kind, method)))


def can_search_in_rounds(kind: str) -> bool:
    """Whether `auto` with `rounds` can run at once. It needs less code than with a time limit."""
    return _is_cached(Part(kind, "search"))


def warm_up(report: Report | None = None) -> None:
    """Compile every kernel, or load it from the cache. `report` is told about slow steps."""
    _fill_cache(PARTS, report)
    for kind in PACKAGES:
        _load(kind, None)


def prepare(kind: str, method: str, report: Report | None = None) -> None:
    """Get ready just what one method needs."""
    _fill_cache(parts_for(kind, method), report)
    _load(kind, method)


def prepare_rounds(kind: str) -> None:
    """Get `auto` with `rounds` ready. No clock runs, so its code may load on first use."""
    _fill_cache([Part(kind, "search")], None)


def compile_share(lane: int, report: Report, give_way: Callable[[], object]) -> None:
    """Compile what no other process has taken on, the most urgent first.

    Processes of the same lane take turns, so that the lanes limit how many work at once.
    `give_way` is called once live plans can be searched.
    """
    from filelock import FileLock

    with FileLock(kernel_folder(PARTS[0].package) / f"lane-{lane}.lock"):
        for part in PARTS:
            _try_to_compile(part, report, wait=False)
            if part == LIVE_PARTS[-1]:
                give_way()


@functools.cache
def _load(kind: str, method: str | None) -> None:
    package_of(kind).load(method)


def _is_cached(part: Part) -> bool:
    return _marker(part).exists()


def _marker(part: Part) -> Path:
    return kernel_folder(part.package) / f"{part.name}.ready"


def _fill_cache(parts: Sequence[Part], report: Report | None) -> None:
    """One process compiles each part; any others wait for it and then find the cache filled."""
    say = report or (lambda _: None)
    for part in [part for part in parts if not _try_to_compile(part, say, wait=False)]:
        say(f"Waiting for the {part.package} solvers, which another process is compiling.")
        _try_to_compile(part, say, wait=True)


def _try_to_compile(part: Part, say: Report, wait: bool) -> bool:
    """False if another process is at it, and there is no waiting."""
    if _is_cached(part):
        return True
    from filelock import FileLock, Timeout

    _marker(part).parent.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(_marker(part).with_suffix(".lock")).acquire(timeout=-1 if wait else 0)
    except Timeout:
        return False
    with held:
        if not _is_cached(part):
            say(f"Compiling the {part.package} solvers ({part.name}). This happens once.")
            with collector_paused():  # Numba makes millions of objects
                part.compile()
            if os.environ.get("NUMBA_DISABLE_JIT", "0") == "0":
                _marker(part).touch()
    return True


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
