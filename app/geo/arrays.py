"""Array types, and helpers for many short runs laid end to end in one array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Int32s = NDArray[np.int32]
Flags = NDArray[np.bool_]
Shapes = NDArray[Any]  # of shapely geometries


def offsets(lengths: Ints) -> Ints:
    """Where each run starts, followed by where the last one ends: [2, 3] gives [0, 2, 5]."""
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def owners(lengths: Ints) -> Ints:
    """The run that each element belongs to: [2, 3] gives [0, 0, 1, 1, 1]."""
    return np.repeat(np.arange(len(lengths)), lengths)


def steps(lengths: Ints) -> Ints:
    """Each element's place within its run: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(lengths.sum()) - np.repeat(offsets(lengths)[:-1], lengths)
