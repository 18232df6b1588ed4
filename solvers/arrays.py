"""Short names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

STRIP_ROWS = 32


def strips(rows: int) -> list[slice]:
    """Parts of a large table that stay in the processor's cache while they are worked on."""
    return [slice(first, first + STRIP_ROWS) for first in range(0, rows, STRIP_ROWS)]
