"""On a small machine, the threads of a server keep to one core.

Only one of them runs Python at a time. Handing over to a thread on another core means waiting
for that core, which a solver has, and then for its caches to fill.
"""

import os
from contextlib import suppress

MOST_CORES = 2

# The cores that this process had. Empty where there is no way to tell.
_GIVEN = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
_IS_SMALL = 1 < len(_GIVEN) <= MOST_CORES


def keep_to_one_core() -> None:
    """For this thread and those that it starts from now on."""
    if _IS_SMALL:
        with suppress(OSError):
            os.sched_setaffinity(0, {sorted(_GIVEN)[os.getpid() % len(_GIVEN)]})


def give_all_cores(pid: int | None) -> None:
    """To a process that has just been started, and would inherit the one."""
    if pid and _IS_SMALL:
        with suppress(OSError):
            os.sched_setaffinity(pid, _GIVEN)


def leave_parents_core() -> None:
    """For a child that the server waits for. It would be woken on the server's core, and stay."""
    if _IS_SMALL:
        with suppress(OSError):
            os.sched_setaffinity(0, _GIVEN - os.sched_getaffinity(os.getppid()) or _GIVEN)
