"""Finds the keys of names that are a slip or two away from a typed one."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import OSA

_MOST_CLOSE = 12


class Spellings:
    """Measuring the distance to every key is too slow, so their sets of letters sift them first."""

    def __init__(self, keys: Iterable[str]) -> None:
        ordered = sorted(keys, key=len)
        self._keys = np.array(ordered, dtype=object)
        self._lengths = np.array([len(key) for key in ordered], dtype=np.int64)
        starts = np.cumsum(self._lengths) - self._lengths
        self._letters = np.bitwise_or.reduceat(_bits("".join(ordered)), starts)

    def close_to(self, key: str, edits: int) -> list[str]:
        """The closest first."""
        low, high = np.searchsorted(self._lengths, [len(key) - edits, len(key) + edits + 1])
        letters, own = self._letters[low:high], np.bitwise_or.reduce(_bits(key))
        # Each edit adds at most one letter to the set, and takes at most one away.
        possible = _has_at_most(letters & ~own, edits) & _has_at_most(own & ~letters, edits)
        keys: list[str] = self._keys[low:high][possible].tolist()
        found = process.extract(
            key, keys, scorer=OSA.distance, score_cutoff=edits, limit=_MOST_CLOSE
        )
        return [other for other, _, _ in found]


def _bits(text: str) -> NDArray[np.uint32]:
    """For each character, a number with one of 32 bits set."""
    codes = np.frombuffer(text.encode("utf-32-le"), dtype=np.uint32)
    return np.asarray(np.uint32(1) << codes % np.uint32(32))


def _has_at_most(bits: NDArray[np.uint32], count: int) -> NDArray[np.bool_]:
    for _ in range(count):
        bits = bits & (bits - np.uint32(1))  # clears the lowest bit that is set
    return np.asarray(bits == 0)
