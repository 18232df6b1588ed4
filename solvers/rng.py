"""Random numbers for kernels: SplitMix64, whose whole state is one word that the caller owns."""

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Ints
from solvers.jit import helper, inline

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@helper
def shuffle(rng: Rng, items: Ints, count: int) -> None:
    """Shuffle the first `count` items."""
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        items[last], items[other] = items[other], items[last]
