"""The labels that wait to be extended, in a binary heap by load and then cost."""

from solvers.jit import inline
from solvers.rescue.kernels.pricing_layout import Workspace


@inline
def push(space: Workspace, index: int) -> None:
    heap, at = space.heap, space.state[0]["waiting"]
    space.state[0]["waiting"] += 1
    while at and _precedes(space, index, heap[(at - 1) >> 1]):
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = index


@inline
def pop(space: Workspace) -> int:
    space.state[0]["waiting"] -= 1
    heap, size, at = space.heap, space.state[0]["waiting"], 0
    top, last = heap[0], heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and _precedes(space, heap[child + 1], heap[child])
        if not _precedes(space, heap[child], last):
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
    return int(top)


@inline
def _precedes(space: Workspace, one: int, other: int) -> bool:
    first, second = space.labels[one], space.labels[other]
    if first["load"] == second["load"]:
        return bool(first["cost"] < second["cost"])
    return bool(first["load"] < second["load"])
