"""Brings a row of a large table into the processor's cache, ahead of scattered reads from it.

One sweep is much quicker than a cache miss for each read. The sweep really loads, because some
processors ignore most of so many prefetch hints.
"""

from typing import Any

from numba.core import cgutils, config, types
from numba.extending import intrinsic

from solvers.arrays import Floats
from solvers.jit import inline

LONG_ROW = 400  # a square table of shorter rows stays in the cache anyway
FLOATS_A_LINE = 8


@inline
def preload(row: Floats) -> None:
    if len(row) >= LONG_ROW and not config.DISABLE_JIT:
        for index in range(0, len(row), FLOATS_A_LINE):
            _load(row, index)


@intrinsic  # type: ignore[untyped-decorator]
def _load(_: Any, row: Any, index: Any) -> Any:
    """An atomic load, which the optimiser keeps although its result is not used."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.gep(context.make_array(row)(context, builder, values[0]).data, values[1:])
        byte = builder.bitcast(address, cgutils.voidptr_t)
        builder.load_atomic(byte, "monotonic", align=1, typ=cgutils.int8_t)

    return types.void(row, index), generate
